"""The spatial join saves work, and loses no photo."""

import numpy as np
import shapely

from sam_recon.geometry.cameras.camera import Camera, View
from sam_recon.geometry.cameras.framing import rotation_from
from sam_recon.geometry.cameras.survey import Footprint, Photo, Survey
from sam_recon.geometry.volume import Volume
from sam_recon.methods.views.coverage import Coverage
from sam_recon.methods.views.level import ground_outline
from sam_recon.stages.building.nearby_photos import NearbyPhotos
from sam_recon.store.surveys.survey import SurveyFile


def test_a_tower_keeps_the_photos_whose_outline_is_elsewhere_missing_or_wrong(tmp_path):
    rng, camera = np.random.default_rng(0), Camera.pinhole(1400, 1000, 2900, 700, 500)
    centres = rng.uniform((0, 0, 420), (4000, 600, 440), (600, 3))
    views = [View(str(n), camera, rotation_from(90 * n, 45), centre) for n, centre in enumerate(centres)]
    survey = Survey("EPSG:28992", tuple(Photo(view, "c", tmp_path / "a.jpg", 0.0) for view in views))
    outlines = [ground_outline(view, 0) for view in views]
    outlines[::7] = [None] * len(outlines[::7])
    outlines[1::7] = [shapely.box(9e4, 9e4, 9e4 + 1, 9e4 + 1)] * len(outlines[1::7])
    store = SurveyFile(tmp_path / "survey.gpkg")
    store.write(survey, tmp_path, outlines, {})
    towers = [Footprint(str(x), shapely.box(x, 290, x + 20, 310)) for x in range(200, 4000, 370)]

    everything = Coverage(survey.photos)
    for (tower,), coverage in NearbyPhotos(store, survey, towers).by_cell(towers):
        volume = Volume(tower.outline, -100, 250)
        assert coverage.boxes(volume) == everything.boxes(volume) != {}
        assert len(coverage.boxes(Volume(shapely.box(0, 0, 4000, 600), 0, 1))) < 500
