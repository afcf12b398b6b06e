"""Where SAM is asked, and what becomes of outlines."""

import numpy as np
import pytest
import shapely
from shapely import affinity

from sam_recon.methods.instances import cues_of, roof_clusters
from sam_recon.methods.instances.roofs import blocks_around
from sam_recon.methods.instances.shapes import as_footprint
from sam_recon.spec.area.instances import BuildingCues


def test_a_prompt_gets_a_block_with_room_around_it_and_then_larger_ones():
    size, firsts = np.array([4000, 3000]), set()
    for pixel in np.random.default_rng(0).uniform(0, size, (300, 2)):
        blocks = blocks_around(pixel, size, 1000)
        low, high = blocks[0].reshape(2, 2)
        assert (low <= np.maximum(pixel - 250, 0)).all() and (high >= np.minimum(pixel + 250, size)).all()
        assert [(own[2:] - own[:2]).tolist() for own in blocks] == [[1000, 1000], [2000, 2000], [4000, 3000]]
        firsts.add(tuple(blocks[0]))
    assert len(firsts) <= 7 * 5


@pytest.mark.parametrize(("green_is_vegetation", "expected_x"), [(True, [-20]), (False, [-20, 0])])
def test_a_leafless_tree_is_no_cluster_and_a_green_roof_is_one_on_request(green_is_vegetation, expected_x):
    rng = np.random.default_rng(0)
    points = np.column_stack([rng.uniform(-35, 35, (5000, 2)), rng.normal(0, 0.03, 5000)])
    roof, green_roof, tree = ((abs(points[:, :2] - (x, 0)) < 5).all(axis=1) for x in (-20, 0, 20))
    points[roof | green_roof, 2] += 6
    points[tree, 2] += rng.uniform(4, 12, tree.sum())
    colours = np.where(green_roof[:, None], (60, 130, 60), (120, 110, 100))
    cues = cues_of(points, colours, 0.05, BuildingCues(green_is_vegetation=green_is_vegetation))
    assert sorted(own.outline.centroid.x for own in roof_clusters(cues, 15)) == pytest.approx(expected_x, abs=1)


def test_a_ragged_rectangle_becomes_one_and_an_l_stays_an_l():
    def placed(shape):
        return affinity.translate(affinity.rotate(shape, 25, (0, 0)), 187_400, 319_600)

    box = shapely.box(0, 0, 20, 10)
    footprint = as_footprint(placed((box | shapely.box(5, 9, 5.6, 14)) - shapely.Point(12, 0).buffer(1.5)), 15)
    assert len(footprint.exterior.coords) == 5
    assert (footprint ^ placed(box)).area < 4
    corner = placed(box | shapely.box(0, 0, 8, 20))
    assert (as_footprint(corner, 15) ^ corner).area < 2
