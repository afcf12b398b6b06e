import numpy as np
from shapely import box

from sam_recon.methods.proxy import rows_by_footprint, without_strays


def test_eaves_go_to_their_building_but_a_neighbours_roof_does_not():
    points = np.array([[x, 2, 5] for x in (-1, -0.4, 2, 4.3, 8.4)], float)
    left, right = rows_by_footprint(points, [box(0, 0, 4, 4), box(4, 0, 8, 4)])
    assert (left.tolist(), right.tolist()) == ([1, 2], [3, 4])


def test_a_branch_over_the_roof_is_left_out_but_a_tower_is_not():
    rng = np.random.default_rng(0)
    roof, high = rng.uniform((0, 0, 6), (20, 10, 7), (300, 3)), rng.uniform((2, 2, 20), (4, 4, 20.5), (30, 3))
    points = np.vstack([roof, high])
    assert without_strays(np.arange(304), points).tolist() == list(range(300))
    assert len(without_strays(np.arange(330), points)) == 330
