"""Any well-known binary as a shapely geometry, though shapely knows neither triangles, TINs, solids nor curves."""

from __future__ import annotations

import io
import struct
import warnings
from collections.abc import Iterator

import numpy as np
import pyogrio
import shapely
from pyogrio.errors import DataLayerError, DataSourceError

from ...geometry.arrays import Array

_POINT, _LINE, _POLYGON, _COLLECTION, _CIRCULAR_STRING, _TRIANGLE = 1, 2, 3, 7, 8, 17
_CURVED_WHOLES = (9, 10)  # CompoundCurve, CurvePolygon
_COLLECTIONS = (4, 5, 6, 7, 11, 12, 15, 16)  # the last two: PolyhedralSurface, TIN
_HAS_Z, _HAS_M, _HAS_SRID = 1 << 31, 1 << 30, 1 << 29


def shapes_from_wkb(wkb: Array) -> Array:
    """In 2D, and None for what cannot be read. What shapely does not know becomes a collection of its parts."""
    shapes = np.full(len(wkb), None, object)
    try:
        shapes[:] = shapely.from_wkb(wkb, on_invalid="fix")
    except NotImplementedError:  # a curve
        shapes[:] = [_plain(data) for data in wkb]
    # From version 2.2 shapely takes curves in, also inside collections, but can do nothing with them.
    for row in np.flatnonzero(shapely.is_missing(shapes) | (shapely.get_type_id(shapes) >= _COLLECTION)):
        shapes[row] = _from_parts(wkb[row]) if wkb[row] else None
    solid = shapely.has_z(shapes) | shapely.has_m(shapes)
    shapes[solid] = shapely.force_2d(shapes[solid])
    return shapes


def _plain(data: bytes | None) -> shapely.Geometry | None:
    try:
        shape = shapely.from_wkb(data, on_invalid="fix")
    except NotImplementedError:
        return None
    return shape if shapely.get_type_id(shape) < _COLLECTION else None


def _from_parts(data: bytes) -> shapely.Geometry | None:
    try:
        parts = [_plain(part) or _straightened(part) for part in _parts(data, io.BytesIO(data))]
    except (struct.error, ValueError, OverflowError, RecursionError):
        return None
    return shapely.geometrycollections(np.array(parts, object)) if parts else None


def _parts(data: bytes, stream: io.BytesIO) -> Iterator[bytes]:
    """The points, lines and surfaces of the geometry that `stream` is at. A triangle is laid out as a polygon is."""
    start = stream.tell()
    order = "<" if stream.read(1) == b"\1" else ">"

    def number() -> int:
        return struct.unpack(f"{order}I", stream.read(4))[0]

    code = number()
    if code & _HAS_SRID:
        number()
    thousands, kind = divmod(code & 0xFFFF, 1000)
    point_bytes = 8 * (2 + bool(code & _HAS_Z) + bool(code & _HAS_M) + (thousands + 1) // 2)
    if kind in _COLLECTIONS:
        for _ in range(number()):
            yield from _parts(data, stream)
        return
    if kind in _CURVED_WHOLES:
        for _ in range(number()):
            list(_parts(data, stream))
    elif kind in (_POLYGON, _TRIANGLE, _LINE, _CIRCULAR_STRING):
        for _ in range(number() if kind in (_POLYGON, _TRIANGLE) else 1):
            stream.seek(number() * point_bytes, io.SEEK_CUR)
    elif kind == _POINT:
        stream.seek(point_bytes, io.SEEK_CUR)
    else:
        raise ValueError(f"unknown geometry type {code}")
    if stream.tell() > len(data):
        raise ValueError("the geometry is cut short")
    code += _POLYGON - _TRIANGLE if kind == _TRIANGLE else 0
    yield data[start : start + 1] + struct.pack(f"{order}I", code) + data[start + 5 : stream.tell()]


def _straightened(curve: bytes) -> shapely.Geometry | None:
    """pyogrio has GDAL cut a curve into straight pieces when it reads one, though not one inside a collection."""
    file = io.BytesIO()
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            pyogrio.raw.write(file, np.array([curve], object), [], [], driver="FlatGeobuf", geometry_type="Unknown")
            return _plain(next(iter(pyogrio.raw.read(file.getvalue())[2]), None))
    except (DataSourceError, DataLayerError):
        return None
