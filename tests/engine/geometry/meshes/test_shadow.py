import numpy as np
import shapely

from sam_recon.geometry.meshes.shadow import ShadowMap
from sam_recon.geometry.meshes.solid import prism, surface_of


def test_a_block_shades_the_ground_behind_it_and_not_its_own_roof():
    shadows = ShadowMap(surface_of(prism(shapely.box(-2, -2, 2, 2), 0, 5)), 180, 45, 300)
    roof, before, behind, past_the_tip, far_aside = shadows.lit(
        np.array([[0, 0, 5], [0, -3, 0], [0, 6.7, 0], [0, 7.3, 0], [90, 4, 0]]), np.array([0, 0, 1])
    )
    assert roof and before and past_the_tip and far_aside
    assert not behind
