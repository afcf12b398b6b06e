"""Coloured clouds with normals, as compressed LAS 1.4."""

from __future__ import annotations

from datetime import date
from pathlib import Path

import laspy
import numpy as np
from laspy.vlrs.known import WktCoordinateSystemVlr
from pyproj import CRS
from pyproj.exceptions import CRSError

from ...geometry.cloud import Cloud
from ...spec.errors import InputError
from ..base.atomic import replacing
from .las_files import BACKEND, read_las

_NORMALS = ("NormalX", "NormalY", "NormalZ")  # PDAL's names
_COLOURS = ("red", "green", "blue")
_SCALE_M = 0.001
_FIXED_DATE = date(2000, 1, 1)  # so that the same cloud gives the same bytes on any day


def write_cloud(path: Path, cloud: Cloud, crs: str) -> None:
    """Write a cloud that is in map coordinates, to the millimetre."""
    header = laspy.LasHeader(version="1.4", point_format=7)
    header.add_extra_dims([laspy.ExtraBytesParams(name, np.float32) for name in _NORMALS])
    header.scales = np.full(3, _SCALE_M)
    header.offsets = np.floor(cloud.points.min(axis=0)) if len(cloud) else np.zeros(3)
    header.generating_software = "SAM Recon"
    header.creation_date = _FIXED_DATE
    header.vlrs.append(WktCoordinateSystemVlr(_wkt(crs)))
    header.global_encoding.wkt = True

    las = laspy.LasData(header, laspy.ScaleAwarePointRecord.zeros(len(cloud), header=header))
    las.x, las.y, las.z = cloud.points.T
    las.return_number[:] = las.number_of_returns[:] = 1
    for axis in range(3):
        las[_NORMALS[axis]] = cloud.normals[:, axis]
        las[_COLOURS[axis]] = cloud.colours[:, axis].astype(np.uint16) * 257  # LAS colours have 16 bits
    with replacing(path) as scratch, scratch.open("wb") as file:
        las.write(file, do_compress=True, laz_backend=BACKEND)


def read_cloud(path: Path) -> Cloud:
    """A cloud that `write_cloud` wrote."""
    try:
        las = read_las(path)
    except (FileNotFoundError, ValueError) as error:
        raise InputError(f"{path} cannot be read ({error}). Run the stage that writes it again.") from None
    if lacking := sorted({*_NORMALS, *_COLOURS} - set(las.point_format.dimension_names)):
        raise InputError(f"{path} lacks {', '.join(lacking)}. Keep normals and colours when you edit it.")
    normals = np.column_stack([las[name] for name in _NORMALS]).astype(float)
    colours = (np.column_stack([las[name] for name in _COLOURS]) >> 8).astype(np.uint8)
    return Cloud(np.column_stack([las.x, las.y, las.z]), normals, colours)


def _wkt(crs: str) -> str:
    """LAS 1.4 asks for WKT 1, which a few newer systems cannot be written in."""
    system = CRS.from_user_input(crs)
    try:
        return system.to_wkt("WKT1_GDAL")
    except CRSError:
        return system.to_wkt()
