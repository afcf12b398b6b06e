"""The CRS that a LAS file states, as WKT or as the keys of GeoTIFF."""

from __future__ import annotations

import io
import warnings
from functools import lru_cache

import laspy
import numpy as np
import PIL.Image
from PIL.TiffImagePlugin import ImageFileDirectory_v2
from PIL.TiffTags import ASCII, DOUBLE, SHORT
from pyproj.database import get_units_map

_WKT, _KEYS, _NUMBERS, _TEXTS = 2112, 34735, 34736, 34737  # ids of records, and the last three of TIFF tags
_MODEL_KEY, _GEOGRAPHIC_KEY, _PROJECTED_KEY, _VERTICAL_UNITS_KEY = 1024, 2048, 3072, 4099


def las_crs(header: laspy.LasHeader) -> str:
    """As WKT; "" if it states none."""
    records = _records(header)
    if wkt := records.get(_WKT, b"").decode("utf-8", "replace").strip("\0 \n'\""):
        return wkt
    return _from_keys(*(records.get(name, b"") for name in (_KEYS, _NUMBERS, _TEXTS)))


def las_height_unit_m(header: laspy.LasHeader) -> float | None:
    """The key for it goes before the vertical CRS: American files name NAVD88 in metres, and then feet as its unit."""
    keys = _keys(_records(header).get(_KEYS, b""))
    codes = {str(value) for key, _, _, value in keys if key == _VERTICAL_UNITS_KEY}
    units = get_units_map("EPSG", "linear").values() if codes else ()
    return next((unit.conv_factor for unit in units if unit.code in codes), None)


def _records(header: laspy.LasHeader) -> dict[int, bytes]:
    records = [*header.vlrs, *(header.evlrs or ())]
    return {record.record_id: record.record_data_bytes() for record in records if record.user_id == "LASF_Projection"}


def _keys(directory: bytes) -> list[list[int]]:
    """Writers pad the directory with empty keys, which GDAL takes for damage."""
    rows = np.frombuffer(directory[: len(directory) // 8 * 8], "<u2").reshape(-1, 4)[1:]
    return rows[rows[:, 0] > 0].tolist()


@lru_cache(maxsize=16)
def _from_keys(directory: bytes, numbers: bytes, texts: bytes) -> str:
    """GDAL reads them from a TIFF of one pixel. laspy knows only EPSG's codes: it takes any other projection for
    degrees, and overlooks a unit that replaces the code's."""
    import rasterio  # slow to import, and LAS 1.4 needs none of it

    keys = _keys(directory)
    present = {key for key, *_ in keys}
    if not present & {_GEOGRAPHIC_KEY, _PROJECTED_KEY, _MODEL_KEY}:
        return ""
    if _MODEL_KEY not in present:
        keys.append([_MODEL_KEY, 0, 1, 1 if _PROJECTED_KEY in present else 2])
    tags = ImageFileDirectory_v2()
    for tag, kind, values in (
        (_KEYS, SHORT, (1, 1, 0, len(keys), *(number for key in sorted(keys) for number in key))),
        (_NUMBERS, DOUBLE, tuple(np.frombuffer(numbers[: len(numbers) // 8 * 8], "<f8").tolist())),
        (_TEXTS, ASCII, texts.replace(b"\0", b"|").decode("ascii", "replace")),
    ):
        if values:
            tags.tagtype[tag], tags[tag] = kind, values
    PIL.Image.new("L", (1, 1)).save(tiff := io.BytesIO(), "TIFF", tiffinfo=tags)
    with warnings.catch_warnings(), rasterio.Env(GTIFF_REPORT_COMPD_CS=True):
        warnings.simplefilter("ignore")  # that the pixel has no place
        with rasterio.MemoryFile(tiff.getvalue()) as file, file.open() as raster:
            return raster.crs.to_wkt(version="WKT2_2019") if raster.crs else ""
