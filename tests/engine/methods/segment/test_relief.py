import numpy as np
import pytest
import shapely
import trimesh

from sam_recon.geometry.cameras.camera import Camera, View
from sam_recon.geometry.cameras.sparse import SparseModel
from sam_recon.geometry.meshes.mesh import Mesh
from sam_recon.geometry.meshes.raster import rasterize
from sam_recon.geometry.volume import Volume
from sam_recon.methods.segment.relief import relief_from
from sam_recon.methods.views.cropping import facing_view

VOLUME = Volume(shapely.box(-4, -3, 4, 3), 0, 8)


def iou(a, b):
    return (a & b).sum() / (a | b).sum()


@pytest.fixture(scope="module")
def terrace():
    """A gabled house, its taller neighbour and the ground: tie points on all, and the house's true masks."""
    gable = [(x, y, z) for x in (-4, 4) for y, z in ((-3, 0), (3, 0), (-3, 4), (3, 4), (0, 8))]
    house = trimesh.Trimesh(gable).convex_hull
    others = [trimesh.creation.box(bounds=box) for box in ([(4, -3, 0), (8, 3, 9)], [(-9, -8, -1), (9, 8, 0)])]
    scene = trimesh.util.concatenate([house, *others])
    points = trimesh.sample.sample_surface(scene, 9000, seed=0)[0]
    views, seen, truths = [], [], []
    for angle in np.radians(np.arange(10, 360, 45)):
        centre = 300 * np.array([np.cos(angle), np.sin(angle), 1])
        photo = View("", Camera.pinhole(10, 10, 6000, 5, 5), np.eye(3), centre)
        view = facing_view(photo, VOLUME.grown(5))
        depth, faces = rasterize(Mesh(scene.vertices, scene.faces), view)
        inside = np.flatnonzero(view.sees(points))
        columns, rows = view.project(points[inside]).astype(int).T
        seen.append(inside[np.abs(view.to_cam(points[inside])[:, 2] - depth[rows, columns]) < 0.1])
        views.append(view)
        truths.append((faces >= 0) & (faces < len(house.faces)))
    used, pixels = np.unique(np.concatenate(seen)), [view.project(points[own]) for view, own in zip(views, seen)]
    return SparseModel(views, points[used], [np.searchsorted(used, own) for own in seen], pixels), truths


def test_the_relief_knows_the_roof_and_the_neighbour_that_the_volume_does_not(terrace):
    model, truths = terrace
    relief = relief_from(model, VOLUME)
    assert np.mean([iou(relief.mask_in(view), true) for view, true in zip(model.views, truths)]) > 0.88
    assert np.mean([iou(VOLUME.mask_in(view), true) for view, true in zip(model.views, truths)]) < 0.7


def test_without_evidence_the_relief_is_the_volume(terrace):
    views = terrace[0].views
    far = np.array([[50.0, 50, 0], [60, 50, 0]])
    relief = relief_from(SparseModel(views, far, [np.arange(2)] * len(views), []), VOLUME)
    assert min(iou(relief.mask_in(view), VOLUME.mask_in(view)) for view in views) > 0.93
