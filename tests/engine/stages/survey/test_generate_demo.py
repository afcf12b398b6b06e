from pathlib import Path

import numpy as np
import pyogrio.raw
import pytest
import shapely

from sam_recon.formats.images.photos import read_photo
from sam_recon.formats.poses.delivery import read_orientation
from sam_recon.methods.synthetic import demo_scene, oblique_views
from sam_recon.spec.catalogue import STAGES
from sam_recon.spec.events import Progress
from sam_recon.spec.inputs import DemoOutput
from sam_recon.stages.survey.generate_demo import generate_demo


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    events = []
    return generate_demo(DemoOutput(str(tmp_path_factory.mktemp("street") / "new")), events.append), events


def test_returns_the_declared_outputs_and_reports_progress(run):
    outputs, events = run
    assert set(outputs) == {output.name for output in STAGES["generate-demo"].outputs}
    fractions = [event.fraction for event in events if isinstance(event, Progress)]
    assert fractions == sorted(fractions)
    assert fractions[-1] == 1


def test_every_oriented_photo_is_there_and_nearly_exact(run):
    outputs, _ = run
    scene = demo_scene()
    exact = {view.name: view for view in oblique_views(scene)}
    photos = read_orientation(Path(outputs["orientation"])).photos
    assert {photo.view.name for photo in photos} == set(exact)
    errors = []
    for photo in photos:
        view = photo.view
        image = read_photo(Path(outputs["images"], photo.camera_id, f"{view.name}.jpg"), view.camera)
        assert image.shape == (750, 1000, 3)
        errors.append(np.linalg.norm(view.project(scene.corners) - exact[view.name].project(scene.corners), axis=1))
    assert 0.3 < np.mean(errors) < 0.7


def test_footprints_are_a_decimetre_off_and_have_no_heights(run):
    outputs, _ = run
    path, layer = outputs["buildings_layer"].split("|layername=")
    about, _, outlines, (ids,) = pyogrio.raw.read(path, layer=layer)
    buildings = demo_scene().buildings
    assert (layer, about["crs"], list(about["fields"])) == ("buildings", "EPSG:28992", ["identificatie"])
    assert list(ids) == [building.id for building in buildings]
    true = shapely.centroid([building.footprint for building in buildings])
    assert shapely.distance(shapely.centroid(shapely.from_wkb(outlines)), true) == pytest.approx(0.1)
