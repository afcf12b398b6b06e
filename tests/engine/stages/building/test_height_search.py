from dataclasses import replace

import numpy as np
import pytest

from sam_recon.geometry.cameras.survey import Footprint
from sam_recon.methods.synthetic import as_delivered
from sam_recon.stages.building.height_search import find_heights
from sam_recon.store.surveys.survey import read_survey


@pytest.mark.parametrize("off_px", [3, 10, 20])
def test_ground_and_roof_are_found_on_a_rough_orientation(street, tmp_path, off_px):
    rng, house = np.random.default_rng(off_px), street.scene.buildings[0]
    photos = [replace(own, view=as_delivered(own.view, rng, off_px)) for own in read_survey(street.survey).photos]
    heights = find_heights(Footprint(house.id, house.footprint, None, None), 75.0, photos, tmp_path, 1)
    # The photos' mean error moves the whole house.
    assert heights.ground_z == pytest.approx(house.mesh.vertices[:, 2].min(), abs=1.0)
    assert heights.roof_z - heights.ground_z == pytest.approx(np.ptp(house.mesh.vertices[:, 2]), abs=0.8)
