"""From exact depth maps of a flat-roofed house with wide eaves."""

import numpy as np
import pytest
import shapely
import trimesh

from sam_recon.geometry.cameras.camera import Camera, View
from sam_recon.geometry.cameras.crop import Crop
from sam_recon.geometry.cameras.framing import direction, rotation_from
from sam_recon.geometry.cameras.sight import Sight
from sam_recon.geometry.cloud import Cloud
from sam_recon.geometry.meshes.mesh import Mesh
from sam_recon.geometry.meshes.raster import rasterize
from sam_recon.geometry.terrain.patch import Patch
from sam_recon.methods.surface import tile_rasters
from sam_recon.methods.surface.projection import projected

PATCH = Patch(-10, 10, 0.2, 100, 100)
WALLS, ROOF = shapely.box(-3, -3, 3, 3), shapely.box(-4.4, -4.4, 4.4, 4.4)
BLANK, SHADOW, BEYOND = shapely.box(-2, 0, 2, 3), shapely.box(4.4, -2, 7, 2), shapely.box(-10, -10, -8, 10)
GROUND_RGB, WALL_RGB, ROOF_RGB = (40, 140, 40), (40, 40, 220), (200, 40, 40)


def seen_from(azimuth_deg, size, focal_px):
    camera = Camera.pinhole(size, size, focal_px, size / 2, size / 2)
    return View(str(azimuth_deg), camera, rotation_from(azimuth_deg, 45), 300 * direction(azimuth_deg, 45))


@pytest.fixture(scope="module")
def rasters():
    """The matcher has found nothing on a part of the roof, nor in the shadow beside it. The ground ends at x = -8."""
    bounds = ([[-8, -14, -1], [14, 14, 0]], [[-3, -3, 0], [3, 3, 5]], [[-4.4, -4.4, 5], [4.4, 4.4, 5.2]])
    whole = trimesh.util.concatenate([trimesh.creation.box(bounds=own) for own in bounds])
    mesh, sights, crops, points, normals = Mesh(whole.vertices, whole.faces), [], [], [], []
    for azimuth_deg in range(10, 360, 45):
        view, halved = seen_from(azimuth_deg, 200, 1800), seen_from(azimuth_deg, 100, 900)
        depths, faces = rasterize(mesh, view)
        crops.append(Crop(view, np.uint8([GROUND_RGB, WALL_RGB, ROOF_RGB])[np.maximum(faces, 0) // 12]))
        hits = view.centre + view.rays(np.argwhere(faces >= 0)[:, ::-1] + 0.5) * depths[faces >= 0, None]
        found = ~shapely.contains_xy(BLANK.union(SHADOW), hits[:, 0], hits[:, 1])
        points.append(hits[found])
        normals.append(whole.face_normals[faces[faces >= 0]][found])
        sights.append(Sight(halved, np.nan_to_num(rasterize(mesh, halved)[0], posinf=0).astype(np.float32)))
    cloud = Cloud(np.vstack(points), np.vstack(normals), np.zeros((sum(map(len, points)), 3), np.uint8))
    return tile_rasters(cloud, sights, crops, PATCH)


def test_a_gap_in_the_roof_is_closed_at_its_height_and_one_beside_it_on_the_ground(rasters):
    assert rasters.surface[PATCH.covered_by(ROOF.buffer(-0.4))] == pytest.approx(5.2, abs=0.01)
    assert rasters.surface[PATCH.covered_by(SHADOW.difference(ROOF.buffer(0.4)))] == pytest.approx(0, abs=0.01)


def test_what_no_photo_shows_has_no_height_and_no_colour(rasters):
    beyond = PATCH.covered_by(BEYOND.buffer(-0.3))
    assert np.isnan(rasters.surface[beyond]).all()
    assert not rasters.colours[beyond].any()


def test_lines_of_sight_pass_under_the_eaves_and_stop_at_the_walls(rasters):
    assert np.median(rasters.clearance[PATCH.covered_by(ROOF.difference(WALLS))]) < 0.5
    assert np.nanmin(rasters.clearance[PATCH.covered_by(WALLS.buffer(-0.2))]) > 5


def test_no_wall_and_no_roof_is_painted_on_the_ground(rasters):
    ground = PATCH.covered_by(shapely.box(-7, -9, 9, 9).difference(ROOF.buffer(0.6, join_style="mitre")))
    assert np.abs(rasters.colours[ground] - np.array(GROUND_RGB)).max() < 10
    assert np.abs(rasters.colours[PATCH.covered_by(ROOF.buffer(-0.6))] - np.array(ROOF_RGB)).max() < 10


def test_the_kernel_projects_as_a_view_does():
    view, points = seen_from(30, 200, 1800), np.random.default_rng(0).normal(0, 10, (50, 3))
    assert projected(view, points) == pytest.approx(np.c_[view.project(points), view.to_cam(points)[:, 2]], abs=1e-3)
