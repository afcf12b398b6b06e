"""Clouds from any program, and writing them again with more attributes."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path

import laspy
import numpy as np
from laspy.vlrs.known import WktCoordinateSystemVlr
from laspy.vlrs.vlrlist import VLRList
from pyproj import CRS

from ...geometry.arrays import Array, Points
from ...spec.errors import InputError
from ..base.atomic import replacing
from ..base.crs import height_unit_m
from ..base.map_points import metric_crs, parsed_crs, to_map
from ..meshes.foreign_ply import ply_crs, positions, stored_colours
from ..meshes.ply_tables import Table, read_tables
from .las_crs import las_crs, las_height_unit_m
from .las_files import BACKEND, read_las

LAS_SUFFIXES = (".laz", ".las")
_STEPS = 1e9  # along the longest side; LAS has 32-bit integers


class ForeignCloud:
    """A LAS file keeps all its attributes and its CRS, and a PLY file its colours and CRS.

    `points` have one unit on all axes: that of the map, or metres if the file is in degrees.
    """

    def __init__(self, path: Path) -> None:
        if not path.is_file():
            raise InputError(f"{path} is not a file. Check the path.")
        if path.suffix.lower() not in (*LAS_SUFFIXES, ".ply"):
            raise InputError(f"{path} is not a cloud that can be read. Save it as LAS, LAZ or PLY.")
        try:
            self._las = _read_ply(path) if path.suffix.lower() == ".ply" else _read_las(path)
            stated, unit_m = _known(las_crs(self._las.header)), las_height_unit_m(self._las.header)
        except MemoryError:
            raise
        except Exception as error:  # the parsers raise whatever a damaged file runs them into
            raise InputError(f"{path} cannot be read as a point cloud ({error}). Export it again.") from None
        self.points: Points = np.column_stack([self._las.x, self._las.y, self._las.z])
        if stated and stated.is_geographic and len(self.points):
            crs = metric_crs(stated, lambda: self.points[0], path)
            self.points = to_map(stated, crs, path, lambda _: None, unit_m)(self.points)
        elif stated and stated.is_projected and (unit_m := unit_m or height_unit_m(stated)):
            self.points[:, 2] *= unit_m / stated.axis_info[0].unit_conversion_factor

    def write(self, path: Path, attributes: Mapping[str, Array]) -> None:
        """As LAZ or LAS, by the suffix. The attributes replace any of the same name."""
        las = self._las
        if stale := [name for name in las.point_format.extra_dimension_names if name in attributes]:
            las.remove_extra_dims(stale)
        las.add_extra_dims([laspy.ExtraBytesParams(name, np.float32) for name in attributes])
        for name, values in attributes.items():
            las[name] = values
        with replacing(path) as scratch, scratch.open("wb") as file:
            las.write(file, do_compress=path.suffix.lower() == ".laz", laz_backend=BACKEND)


def _known(crs: str) -> CRS | None:
    try:
        return parsed_crs(crs, "") if crs else None
    except InputError:
        return None


def _read_las(path: Path) -> laspy.LasData:
    las = read_las(path)
    # A COPC index describes the bytes of the old file.
    las.header.vlrs = VLRList(record for record in las.header.vlrs if record.user_id != "copc")
    if las.header.evlrs:
        las.header.evlrs = VLRList(record for record in las.header.evlrs if record.user_id != "copc")
    return las


def _read_ply(path: Path) -> laspy.LasData:
    vertex = read_tables(path).get("vertex", Table())
    points, colours = positions(vertex), stored_colours(vertex)
    if not len(points) or not np.isfinite(points).all():
        raise ValueError("some coordinates are not numbers" if len(points) else "it has no points")
    header = laspy.LasHeader(version="1.4", point_format=6 if colours is None else 7)
    header.offsets = points.min(axis=0)
    header.scales = np.full(3, 10 ** np.ceil(np.log10((np.ptp(points, axis=0).max() or 1) / _STEPS)))
    header.generating_software = "SAM Recon"
    header.global_encoding.wkt = True
    if stated := _known(ply_crs(path)):
        header.vlrs.append(WktCoordinateSystemVlr(stated.to_wkt()))
    las = laspy.LasData(header, laspy.ScaleAwarePointRecord.zeros(len(points), header=header))
    las.x, las.y, las.z = points.T
    las.return_number[:] = las.number_of_returns[:] = 1
    if colours is not None:
        white = next((top for top in (1, 255) if colours[:, :3].max() <= top), 65535)
        white = 255 if colours.dtype == np.uint8 else white
        las.red, las.green, las.blue = np.rint(colours[:, :3].T * (65535 / white)).astype(np.uint16)
    return las
