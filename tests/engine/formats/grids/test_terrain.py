import numpy as np
import pytest
import rasterio
import shapely
from pyproj import Transformer

from sam_recon.formats.grids.terrain import ground_heights
from sam_recon.spec.errors import InputError

RD = "EPSG:28992"
HOUSE = shapely.box(155_040, 463_040, 155_060, 463_060)


def terrain(path, crs=RD, cell=0.5, hole=0.0, fill=-9999.0, nodata=-9999.0):
    """A slope that is 15 m high at the middle of the house, with no data on it and `hole` metres around."""
    grid_crs = crs or RD
    west, north = Transformer.from_crs(RD, grid_crs, always_xy=True).transform(155_000, 463_100)
    rows, columns = np.indices((200, 200)) + 0.5
    x, y = Transformer.from_crs(grid_crs, RD, always_xy=True).transform(west + cell * columns, north - cell * rows)
    heights = np.where(shapely.contains_xy(HOUSE.buffer(hole), x, y), fill, 10 + 0.1 * (x - 155_000))
    transform = rasterio.Affine(cell, 0, west, 0, -cell, north)
    with rasterio.open(path, "w", "GTiff", 200, 200, 1, crs, transform, "float32", nodata) as raster:
        raster.write(heights, 1)
    return str(path)


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"hole": 6},
        {"crs": None},
        {"crs": "EPSG:7415"},
        {"crs": "EPSG:4326", "cell": 1e-5},
        {"hole": 6, "fill": np.nan, "nodata": None},
        {"hole": 6, "fill": 3.4e38, "nodata": None},
    ],
    ids=str,
)
def test_the_ground_is_read_around_the_building(tmp_path, options):
    assert ground_heights(terrain(tmp_path / "a.tif", **options), RD, [HOUSE]) == [pytest.approx(15, abs=0.2)]


def test_there_is_no_height_off_the_raster_or_far_from_data(tmp_path):
    assert ground_heights(terrain(tmp_path / "a.tif", hole=35), RD, [HOUSE, shapely.box(0, 0, 9, 9)]) == [
        None,
        None,
    ]


def test_an_unreadable_raster_is_named(tmp_path):
    with pytest.raises(InputError, match=r"absent\.tif cannot be read"):
        ground_heights(str(tmp_path / "absent.tif"), RD, [HOUSE])
