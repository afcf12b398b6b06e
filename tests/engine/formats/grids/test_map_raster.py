import numpy as np
import pytest
import rasterio
import shapely
from map_scenes import CRS, ORIGIN, Scene, on_map
from rasterio import Affine
from rasterio.vrt import WarpedVRT

from sam_recon.formats.grids.map_raster import open_heights, open_map
from sam_recon.geometry.polygons import iou
from sam_recon.geometry.terrain.patch import Patch
from sam_recon.spec.errors import InputError

HOUSE = on_map(shapely.box(8, 8, 20, 16), 20)


@pytest.fixture(scope="module")
def scene():
    made = Scene(30, 24)
    made.block(HOUSE, colour=(230, 220, 220))
    return made


def assert_shows_the_house(path, pixel_m=0.1):
    with open_map(str(path)) as photo:
        (house,) = photo.to_metric(np.array([HOUSE]), CRS)
        patch = Patch.around(house, 15, pixel_m, 0.3)
        image, valid = photo.picture(patch)
    assert house.area == pytest.approx(HOUSE.area, rel=0.005)
    assert iou(shapely.MultiPolygon(patch.traced(image[..., 0] > 160)), house) > 0.96
    return valid.sum() * pixel_m**2


@pytest.mark.parametrize("crs", ["EPSG:4326", "EPSG:3857", "EPSG:32631", "+proj=utm +zone=31 +datum=WGS84 +units=ft"])
def test_any_crs_is_read_in_true_metres(scene, tmp_path, crs):
    with rasterio.open(scene.write(tmp_path / "rd.tif")) as source, WarpedVRT(source, crs=crs) as moved:
        scene.write(tmp_path / "moved.tif", moved.read().transpose(1, 2, 0), crs=crs, transform=moved.transform)
    assert_shows_the_house(tmp_path / "moved.tif")


@pytest.mark.parametrize("pixel_m", [0.05, 0.3])
def test_depth_grey_and_row_order_do_not_matter(scene, tmp_path, pixel_m):
    upwards = Affine(scene.pixel_m, 0, ORIGIN[0], 0, scene.pixel_m, ORIGIN[1])
    for pixels, profile in (
        (scene.image.astype(np.uint16) * 9 + 3000, {}),
        (scene.image[..., 0], {}),
        (scene.image / np.float32(255), {}),
        (scene.image[::-1], {"transform": upwards}),
    ):
        seen_m2 = assert_shows_the_house(scene.write(tmp_path / "photo.tif", pixels, **profile), pixel_m)
        assert seen_m2 == pytest.approx(30 * 24, rel=0.02)


def test_alpha_and_nodata_mark_what_is_missing(scene, tmp_path):
    there = (scene.x < 25)[..., None]
    with_alpha = np.dstack([np.where(there, scene.image, 255), 255 * there]).astype(np.uint8)
    for pixels, profile in (
        (with_alpha, {"photometric": "RGB", "alpha": "YES"}),
        (np.where(there, scene.image.astype(np.uint16) * 4, 65535), {"nodata": 65535}),
    ):
        seen_m2 = assert_shows_the_house(scene.write(tmp_path / "photo.tif", pixels, **profile))
        assert seen_m2 == pytest.approx(25 * 24, rel=0.02)


def test_a_raster_far_larger_than_memory_is_read_by_windows(scene, tmp_path):
    side, transform = 400_000, scene.transform(-200_000, -200_000)
    profile = {"tiled": True, "blockxsize": 1024, "blockysize": 1024, "sparse_ok": True, "compress": "deflate"}
    with rasterio.open(tmp_path / "big.tif", "w", "GTiff", side, side, 3, CRS, transform, "uint8", **profile) as big:
        where = tuple((200_000, 200_000 + own) for own in scene.grid.shape)
        big.write(scene.image.transpose(2, 0, 1), window=where)
    assert_shows_the_house(tmp_path / "big.tif")


def test_heights_come_in_metres_without_their_no_data(scene, tmp_path):
    feet = np.where(scene.x < 25, scene.z / 0.3048, np.float32(-3.4e38))
    with rasterio.open(scene.write(tmp_path / "z.tif", feet), "r+") as raster:
        raster.units = ["ft"]
    with open_map(str(scene.write(tmp_path / "p.tif"))) as photo, open_heights(raster.name, photo, print) as model:
        heights = model.heights(scene.grid)
    assert heights == pytest.approx(np.where(scene.x < 25, scene.z, np.nan), abs=1e-3, nan_ok=True)


@pytest.mark.filterwarnings("ignore::rasterio.errors.NotGeoreferencedWarning")
def test_bad_rasters_are_refused_with_their_cause(scene, tmp_path):
    (tmp_path / "text.tif").write_text("no picture")
    far = scene.transform(50_000)
    with open_map(str(scene.write(tmp_path / "photo.tif"))) as photo:
        for path, cause in (
            (tmp_path / "absent.tif", "does not exist"),
            (tmp_path / "text.tif", "cannot be read"),
            (scene.write(tmp_path / "plain.tif", scene.z, transform=None, crs=None), "not georeferenced"),
            (scene.write(tmp_path / "far.tif", scene.z, transform=far), "does not overlap"),
            (photo.path, "is a colour picture"),
        ):
            with pytest.raises(InputError, match=cause), open_heights(str(path), photo, print):
                pass
