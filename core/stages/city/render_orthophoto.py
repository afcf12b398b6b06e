"""render-orthophoto: a true orthophoto and a surface model of a city mesh."""

from __future__ import annotations

import os
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import rasterio

from ...formats.base.atomic import SCRATCH_PREFIX, delivery
from ...formats.base.destination import destination, side_destination
from ...formats.grids.geotiff import NO_HEIGHT, Frame, writing_geotiff
from ...geometry.arrays import Array
from ...methods.citymesh.orthophoto import Block, blocks_from_above
from ...spec.city.city_mesh import CityMesh, OrthophotoFiles, Resolution
from ...spec.errors import InputError
from ...spec.events import Listener, Message, Progress
from .city_source import CitySource

_SUFFIXES = (".tif", ".tiff")
_MAX_PIXELS = 2e10


def render_orthophoto(
    mesh: CityMesh, files: OrthophotoFiles, resolution: Resolution, listener: Listener
) -> dict[str, str | int]:
    source = CitySource.open(mesh, listener)
    photo = destination(files.out, _SUFFIXES, source.files)
    beside, is_ours = photo.with_stem(f"{photo.stem}_surface"), partial(_is_our_surface, photo=photo)
    heights = side_destination(files.surface_model, beside, is_ours, _SUFFIXES, source.files)
    if heights == photo:
        raise InputError(f"The orthophoto and the surface model are both {photo}. Give each a file of its own.")
    if source.crs is None:
        listener(Message("The mesh names no CRS, so the rasters have none. Give it with --crs.", warning=True))
    frame = write_rasters(source, photo, heights, resolution.pixel_size, listener)
    listener(Message(f"Wrote {frame.width} x {frame.height} pixels to {photo} and {heights}"))
    return {"out": str(photo), "surface_model": str(heights)}


def write_rasters(source: CitySource, photo: Path, heights: Path, pixel_m: float, listener: Listener) -> Frame:
    """The blocks wait on disk, since their extent is known only when the last tile has been read."""
    photo.parent.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(prefix=f"{SCRATCH_PREFIX}{os.getpid()}-", dir=photo.parent) as scratch, delivery():
        low, high = _draw_tiles(source, pixel_m, Path(scratch), listener)
        width, height = (high - low).tolist()
        frame = Frame(source.crs, low[0] * pixel_m, -low[1] * pixel_m, pixel_m, width, height)
        stored = sorted(Path(scratch).iterdir())
        with writing_geotiff(photo, frame, True) as paint, writing_geotiff(heights, frame, False) as measure:
            for done, block in enumerate(map(_load, stored), 1):
                column, row = int(block.column - low[0]), int(block.row - low[1])
                paint(np.dstack([block.colours, np.isfinite(block.heights) * np.uint8(255)]), column, row)
                measure(block.heights, column, row)
                listener(Progress(0.7 + 0.3 * done / len(stored), "writing"))
    return frame


def _is_our_surface(path: Path, photo: Path) -> bool:
    """Version 0.1 did not sign its rasters, so there it is one of our kind on the orthophoto's very grid."""
    try:
        with rasterio.open(path, driver="GTiff") as heights:
            if heights.dtypes != ("float32",) or heights.nodata != NO_HEIGHT:
                return False
            if heights.tags().get("TIFFTAG_SOFTWARE") == "SAM Recon":
                return True
            with rasterio.open(photo, driver="GTiff") as picture:
                return (picture.transform, picture.shape) == (heights.transform, heights.shape)
    except rasterio.errors.RasterioError:
        return False


def _draw_tiles(source: CitySource, pixel_m: float, scratch: Path, listener: Listener) -> tuple[Array, Array]:
    """Gives the first column and row that show anything, and those after the last."""
    corners, plain = [], False
    for number, tile in enumerate(source.tiles()):
        plain |= tile.texture is None and tile.mesh.colours is None
        _check_size(source, np.ptp(tile.mesh.vertices[:, :2], axis=0) / pixel_m)
        for block, share in blocks_from_above(tile, pixel_m):
            path = scratch / f"{block.row}_{block.column}.npz"
            both = block.over(_load(path)) if path.exists() else block
            np.savez(path, place=[block.column, block.row], heights=both.heights, colours=both.colours)
            columns, rows = (np.flatnonzero(np.isfinite(block.heights).any(axis=axis)) for axis in (0, 1))
            corners += [(block.column + columns[end], block.row + rows[end]) for end in (0, -1)]
            listener(Progress(0.7 * (number + share) / len(source.files), "drawing"))
    if not corners:
        raise InputError(
            f"From above, {source.path} covers no pixel of {pixel_m:g} m. It must be in metres, with z up."
        )
    if plain:
        listener(Message("Where the mesh has neither texture nor colours, it is drawn as a relief.", warning=True))
    low, high = np.min(corners, axis=0), np.max(corners, axis=0) + 1
    _check_size(source, high - low)
    return low, high


def _check_size(source: CitySource, size_px: Array) -> None:
    if size_px.astype(float).prod() > _MAX_PIXELS:
        raise InputError(
            f"{source.path} would take {size_px[0]:,.0f} x {size_px[1]:,.0f} pixels. Choose a larger pixel size, and "
            "check that the mesh is in metres and that its tiles lie together."
        )


def _load(path: Path) -> Block:
    with np.load(path) as stored:
        column, row = stored["place"].tolist()
        return Block(column, row, stored["heights"], stored["colours"])
