"""What the numbers in a height model's first band are in metres. Terrain and surface models are all read through it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from pyproj import CRS
from rasterio.io import DatasetReader

from ...geometry.arrays import Array
from ..base.crs import height_unit_m, is_defined, label, length_unit_m, vertical_part

_PLAUSIBLE_M = (-999.0, 9000.0)  # beyond lie no-data values that a file does not declare
_UNIT_TAGS = ("units", "unit", "unittype", "z_units", "vertical_units")


@dataclass(frozen=True)
class HeightBand:
    unit_m: float
    scale: float
    offset: float

    def metres(self, values: Array) -> Array:
        """NaN for what cannot be a height."""
        with np.errstate(over="ignore", invalid="ignore"):
            heights = (values.astype(float) * self.scale + self.offset) * self.unit_m
        return np.where((heights > _PLAUSIBLE_M[0]) & (heights < _PLAUSIBLE_M[1]), heights, np.nan)


def height_band(raster: DatasetReader, beside: str | None, warn: Callable[[str], None] | None = None) -> HeightBand:
    """The unit is the band's, else that of the CRS's heights, else that of the map. `beside` is the work's CRS."""
    crs, warn = raster_crs(raster), warn or (lambda _: None)
    tags = {key.lower(): value for key, value in {**raster.tags(), **raster.tags(1)}.items()}
    named = raster.units[0] or next((tags[key] for key in _UNIT_TAGS if length_unit_m(tags.get(key, ""))), None)
    unit_m = height_unit_m(crs, named)
    if unit_m is None:
        axis = CRS(crs).axis_info[0] if crs and CRS(crs).is_projected else None
        unit_m, unit = (axis.unit_conversion_factor, axis.unit_name) if axis else (1.0, "metre")
        if named or unit_m != 1:
            finding = f"has heights in the unknown unit {named!r}" if named else "names no unit for its heights"
            warn(f"{raster.name} {finding}. It is taken to be the {unit}. If not, set it with gdal_edit -units.")
    wanted = vertical_part(beside)
    if wanted and (datum := vertical_part(crs)) and CRS(datum).datum != CRS(wanted).datum:
        warn(f"The heights of {raster.name} are {label(CRS(datum))}, and are not converted to {label(CRS(wanted))}.")
    return HeightBand(unit_m, raster.scales[0], raster.offsets[0])


def raster_crs(raster: DatasetReader) -> str | None:
    stated = raster.crs.to_wkt() if raster.crs else None
    return stated if is_defined(stated) else None
