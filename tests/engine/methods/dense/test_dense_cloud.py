"""The matcher on a plastered house, with exact poses."""

from dataclasses import replace

import numpy as np
import pytest
import trimesh
from scipy.spatial import cKDTree

from sam_recon.geometry.volume import Volume
from sam_recon.methods.dense import MaskedCrop, dense_cloud
from sam_recon.methods.dense.regions import blank_pixels, label_regions
from sam_recon.methods.dense.triangulation_prior import triangulation_prior
from sam_recon.methods.synthetic import build_scene, l_shaped_house, oblique_views, render_photo
from sam_recon.methods.views.cropping import cut_crop, facing_view
from sam_recon.spec.building.matching import DenseOptions

NO_PRIORS = DenseOptions(segment_prior=False, triangulation_prior=False)


class House:
    def __init__(self):
        scene = build_scene([l_shaped_house()])
        building = scene.buildings[0]
        volume = Volume(building.footprint, building.ground_z, building.roof_z).grown(1, 0.7, 1)
        origin = volume.centre.round()
        self.volume, self.ground_z, self.photos = volume.moved(-origin), building.ground_z - origin[2], []
        for photo in oblique_views(scene, 4, 0.07, (420, 340)):
            crop = cut_crop(photo, render_photo(scene, photo), facing_view(photo, volume.grown(1)))
            crop = replace(crop, view=crop.view.relative_to(origin))
            self.photos.append(MaskedCrop(crop, self.volume.mask_in(crop.view) & crop.covered(4)))
        truth = trimesh.Trimesh(building.mesh.vertices - origin, building.mesh.faces, process=False)
        self.surface, faces = trimesh.sample.sample_surface(truth, int(truth.area * 600), seed=0)
        self.normals = truth.face_normals[faces]

    def match(self, options=None, threads=2, **changes):
        photos = [replace(photo, **{name: make(photo) for name, make in changes.items()}) for photo in self.photos]
        return dense_cloud(photos, self.volume, options or DenseOptions(), threads)

    def precision(self, cloud):
        return (cKDTree(self.surface).query(cloud.points[cloud.points[:, 2] > self.ground_z + 0.5])[0] < 0.12).mean()

    def recall(self, cloud):
        wanted = self.surface[(self.surface[:, 2] > self.ground_z + 0.5) & (self.normals[:, 2] > -0.5)]
        return (cKDTree(cloud.points).query(wanted[::20])[0] < 0.15).mean()


@pytest.fixture(scope="module")
def house():
    return House()


@pytest.fixture(scope="module")
def matched(house):
    return house.match()


def test_the_cloud_lies_on_the_house_and_faces_outwards(house, matched):
    cloud = matched[0][matched[0].points[:, 2] > house.ground_z + 0.5]
    assert house.precision(cloud) > 0.85 and house.recall(cloud) > 0.75
    nearest = cKDTree(house.surface).query(cloud.points)[1]
    assert np.median((cloud.normals * house.normals[nearest]).sum(axis=1)) > 0.99


def test_the_priors_make_plaster_flatter(house, matched):
    def median_tilt(cloud):
        cloud = cloud[cloud.points[:, 2] > house.ground_z + 0.5]
        true_normals = house.normals[cKDTree(house.surface).query(cloud.points)[1]]
        on_walls = np.abs(true_normals[:, 2]) < 0.1
        return np.median(np.linalg.norm(cloud.normals - true_normals, axis=1)[on_walls])

    assert house.precision(matched[0]) > 0.95
    assert median_tilt(matched[0]) < median_tilt(house.match(NO_PRIORS)[0])


def test_the_number_of_threads_changes_nothing(house, matched):
    assert np.array_equal(house.match(threads=1)[0].points, matched[0].points)


def test_nothing_is_matched_outside_the_mask(house):
    west = Volume(house.volume.outline.intersection(house.volume.moved(np.array([-10, 0, 0])).outline), -9, 9)
    cloud, depth_maps = house.match(mask=lambda photo: photo.mask & west.mask_in(photo.crop.view))
    assert len(cloud) > 5000
    for depth_map in depth_maps:
        outside = ~west.mask_in(depth_map.view)
        assert not depth_map.active[outside].any() and np.isnan(depth_map.pictures()["depth"][outside]).all()


def test_pixels_that_are_not_kept_thin_out_and_leave_no_hole(house, matched):
    cloud, depth_maps = house.match(kept=lambda photo: np.zeros_like(photo.mask))
    assert not any(depth_map.active.any() for depth_map in depth_maps)
    assert len(cloud) < 0.7 * len(matched[0]) and house.recall(cloud) > 0.8 * house.recall(matched[0])


def test_photos_from_one_spot_give_no_points(house):
    assert len(dense_cloud([house.photos[0]] * 4, house.volume, DenseOptions())[0]) == 0


def test_a_triangle_spans_a_blank_patch_of_a_plane(matched):
    columns, rows = np.meshgrid(np.arange(60), np.arange(60))
    blank = np.hypot(columns - 30, rows - 30) < 15
    planes = np.zeros((60, 60, 4), np.float32)
    planes[..., 0] = np.where(blank, 1, 0.01 + 1e-5 * columns - 2e-5 * rows)
    prior = triangulation_prior(replace(matched[1][0], planes=planes, mask=np.ones_like(blank)), blank)
    assert prior[blank] == pytest.approx(np.tile([1e-5, -2e-5, 0.01], (blank.sum(), 1)), rel=1e-2)
    assert not prior[~blank].any()


def test_regions_end_at_edges_and_at_the_borders_of_parts():
    grey = np.where(np.arange(60) < 20, 100, 140).astype(np.float32) * np.ones((40, 1), np.float32)
    parts = (np.arange(60) > 40).astype(np.uint16) * np.ones((40, 1), np.uint16)
    assert list(label_regions(blank_pixels(grey))[20, [5, 30, 55]]) == [1, 2, 2]
    assert list(label_regions(blank_pixels(grey), parts)[20, [5, 30, 55]]) == [1, 2, 3]
    assert list(label_regions(blank_pixels(grey), 3 - parts)[20, [5, 30, 55]]) == [2, 2, 1]
