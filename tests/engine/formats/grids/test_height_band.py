"""Every reader of height models gives metres."""

import numpy as np
import pytest
import rasterio
import shapely
from pyproj import Transformer

from sam_recon.formats.grids.height_raster import read_highest
from sam_recon.formats.grids.map_raster import open_heights, open_map
from sam_recon.formats.grids.terrain import ground_heights
from sam_recon.geometry.terrain.height_grid import HeightGrid
from sam_recon.geometry.terrain.patch import Patch

UTM, X, Y = "EPSG:26918", 588_700, 4_505_980
HOUSE = shapely.box(X, Y, X + 10, Y + 8)
FEET = 2.84 * 3937 / 1200


def saved(path, crs, value, unit=None, dtype="float32", nodata=None):
    x, y = Transformer.from_crs(UTM, crs, always_xy=True).transform(X, Y)
    grid = rasterio.Affine(4, 0, x - 200, 0, -4, y + 200)
    with rasterio.open(path, "w", "GTiff", 100, 100, 1, crs, grid, dtype, nodata) as raster:
        raster.write(np.full((1, 100, 100), value, dtype))
        if unit:
            raster.units = [unit]
    return str(path)


def as_terrain(path, warn):
    return ground_heights(path, UTM, [HOUSE], warn)[0]


def as_obstacles(path, warn):
    return read_highest(path, HeightGrid(X, Y, 2.0, np.zeros((4, 4), np.float32)), UTM, warn).heights


def beside_an_orthophoto(path, warn):
    with open_map(saved(f"{path}.photo.tif", UTM, 9)) as photo, open_heights(path, photo, warn) as model:
        return model.heights(Patch.around(HOUSE, 1, 1, 0))


@pytest.mark.parametrize("read", [as_terrain, as_obstacles, beside_an_orthophoto])
@pytest.mark.parametrize(
    ("crs", "value", "unit", "warning"),
    [
        (f"{UTM}+6360", FEET, None, ""),
        (UTM, FEET, "US survey foot", ""),
        (UTM, 284, "cm", ""),
        ("EPSG:2263", 2.84, "metre", ""),
        ("EPSG:2263", FEET, None, "taken to be the US survey foot"),
        (UTM, 2.84, "cubits", "unknown unit 'cubits'"),
    ],
)
def test_heights_come_in_metres(tmp_path, read, crs, value, unit, warning):
    notes = []
    assert read(saved(tmp_path / "z.tif", crs, value, unit), notes.append) == pytest.approx(2.84, abs=1e-3)
    assert [warning in note for note in notes] == [True] * bool(warning)


def test_no_data_of_whole_numbers_is_no_obstacle(tmp_path):
    assert np.isnan(as_obstacles(saved(tmp_path / "z.tif", UTM, 0, dtype="int16", nodata=0), print)).all()


def test_a_terrain_on_another_vertical_datum_gets_a_warning(tmp_path):
    notes = []
    ground_heights(saved(tmp_path / "z.tif", f"{UTM}+3855", 3), f"{UTM}+5703", [HOUSE], notes.append)
    assert "are not converted to EPSG:5703" in notes[0]
