"""What masks and an analyst's regions, drawn from the true shapes, do to the mesh of a made-up house."""

import numpy as np
import pytest
import shapely
import trimesh
from cloud_scenes import HOUSE, VOLUME_M3, assert_is_the_house, photographed, surface

from sam_recon.geometry.cameras.marked_photo import BUILDING, OTHER, MarkedPhoto
from sam_recon.geometry.meshes.mesh import Mesh
from sam_recon.geometry.meshes.raster import rasterize
from sam_recon.spec.errors import BuildingError

GARAGE = trimesh.creation.box(bounds=[(5, -3, 0), (9, 2, 3)])
SHED = trimesh.creation.box(bounds=[(6.5, -2, 0), (9.5, 2, 2.5)])
BARE_TREE = trimesh.creation.icosphere(radius=1.5).apply_translation((-4, -3.6, 5))  # no leaves, so not green


def cloud_of(*shapes):
    return surface(trimesh.boolean.union(shapes))


def shown(shape, others, view):
    own, *rest = (rasterize(Mesh(np.array(s.vertices), np.array(s.faces)), view)[0] for s in (shape, *others))
    return own < np.min([np.full(own.shape, np.inf), *rest], axis=0)


def regions(*marked, photo=5):
    """Each is a shape, its mark, and what can hide it."""

    def in_one_photo(views, sights):
        view, sight = views[photo], sights[photo]
        drawn = [shown(shape, others, view) * np.int8(mark) for shape, mark, *others in marked]
        return {"corrections": [MarkedPhoto(view, marks, sight) for marks in drawn]}

    return in_one_photo


def test_masks_vote_a_tree_away_that_neither_its_colour_nor_its_shape_gives_away():
    def masks(views, sights):
        pairs = list(zip(views, sights))[::2]
        return {"masks": [MarkedPhoto.of_mask(view, shown(HOUSE, [BARE_TREE], view), sight) for view, sight in pairs]}

    cloud = cloud_of(HOUSE, BARE_TREE)
    assert photographed(cloud)[1].bounds[0, 1] < -4.5
    assert_is_the_house(photographed(cloud, marked=masks)[1], 0.35)


@pytest.mark.parametrize("outline", [shapely.box(-5, -3, 5, 3), shapely.box(-5, -3, 5, 3) | shapely.box(5, -3, 9, 2)])
def test_a_neighbour_marked_in_one_photo_goes_with_its_hidden_sides(outline):
    _, solid = photographed(cloud_of(HOUSE, GARAGE), outline=outline, marked=regions((GARAGE, OTHER, HOUSE)))
    assert_is_the_house(solid, 0.3)


def test_the_later_region_counts():
    marked = regions((GARAGE, OTHER, HOUSE), (GARAGE, BUILDING, HOUSE))
    assert photographed(cloud_of(HOUSE, GARAGE), marked=marked)[1].volume == pytest.approx(VOLUME_M3 + 60, rel=0.03)


def test_a_detached_part_can_be_added():
    _, solid = photographed(cloud_of(HOUSE, SHED), marked=regions((SHED, BUILDING, HOUSE)))
    assert solid.volume == pytest.approx(VOLUME_M3 + SHED.volume, rel=0.03)


def test_marking_all_of_it_away_is_named_as_the_cause():
    with pytest.raises(BuildingError, match="marked as not the building"):
        photographed(cloud_of(HOUSE), marked=regions((HOUSE, OTHER)))
