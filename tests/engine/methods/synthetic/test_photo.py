import cv2
import numpy as np
import pytest

from sam_recon.geometry.meshes.raster import rasterize
from sam_recon.methods.synthetic import Tree, build_scene, bungalow, oblique_views, render_photo, tower
from sam_recon.methods.synthetic.atlas import bake
from sam_recon.methods.synthetic.photo import look_up_texels


def small_scene(seed=0):
    return build_scene([bungalow()], trees=[Tree(-12, 0)], seed=seed)


@pytest.fixture(scope="module")
def scene():
    return small_scene()


def orthophoto(scene, view, x, y, z):
    """A level square of 4 m, resampled from the photo."""
    east, north = np.meshgrid(np.linspace(x - 2, x + 2, 60), np.linspace(y - 2, y + 2, 60))
    points = np.column_stack([east.ravel(), north.ravel(), np.full(east.size, z)]) + scene.origin
    pixels = (view.project(points) - 0.5).reshape(60, 60, 2).astype(np.float32)
    return cv2.remap(render_photo(scene, view), pixels, None, cv2.INTER_LINEAR).mean(axis=2)


def test_opposite_photos_agree_on_the_roof_at_its_true_height_only(scene):
    views = oblique_views(scene, per_head=1, size=(300, 300))[::2]
    below, true, above = (
        np.corrcoef([orthophoto(scene, view, 0, 0, z).ravel() for view in views])[0, 1] for z in (2.98, 3, 3.02)
    )
    assert true > 0.9
    assert true > max(below, above) + 0.02
    assert above == pytest.approx(below, abs=0.02)


def test_a_building_shades_the_ground_to_its_north(scene):
    view = oblique_views(scene, per_head=1, size=(300, 300))[1]
    assert orthophoto(scene, view, 2, 5.6, 0)[:25].mean() < 0.75 * orthophoto(scene, view, 2, 9, 0).mean()


def test_a_seed_fixes_every_pixel(scene):
    view = oblique_views(scene, size=(300, 300))[0]
    photo = render_photo(scene, view)
    np.testing.assert_array_equal(render_photo(small_scene(), view), photo)
    assert np.abs(render_photo(small_scene(seed=1), view).astype(int) - photo).mean() > 5


@pytest.mark.parametrize("designs", [[tower()], [bungalow(-25, -25), bungalow(25, 25)]], ids=["tall", "wide"])
def test_ground_fills_every_frame(designs):
    scene = build_scene(designs)
    mesh = bake(scene).mesh
    for view in oblique_views(scene, per_head=7):
        assert np.isfinite(rasterize(mesh, view.relative_to(scene.origin))[0]).all()


def test_the_texel_kernel_agrees_with_numpy():
    rng = np.random.default_rng(0)
    depth, faces, maps = (
        rng.uniform(1, 9, (5, 7)),
        rng.integers(-1, 3, (5, 7), np.int32),
        rng.random((3, 2, 4)),
    )
    rows, columns = np.indices(depth.shape) + 0.5
    pixels = np.stack([columns * depth, rows * depth, depth, np.ones_like(depth)], axis=2)
    expected = np.where(faces[..., None] >= 0, np.einsum("rcij,rcj->rci", maps[faces], pixels), -2)
    texels = np.full((5, 7, 2), -2, np.float32)
    look_up_texels(depth, faces, maps, texels)
    np.testing.assert_allclose(texels, expected, rtol=1e-6)
