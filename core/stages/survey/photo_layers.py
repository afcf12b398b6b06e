"""Photos and their links to buildings as plain vector layers."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np
import shapely

from ...formats.base.crs import azimuth_deg
from ...formats.base.destination import destination
from ...formats.vector.layers import has_other_layer, layer_source, write_layer
from ...geometry.arrays import Array
from ...geometry.cameras.survey import Photo, Survey
from ...spec.errors import InputError
from ...store.building import Building

_NADIR_DEG = 15.0
_DIRECTIONS = ("north", "east", "south", "west")
_PHOTO_FIELDS = ("photo", "camera", "path", "direction", "azimuth", "tilt")
_FIELDS = {
    "photo_footprints": (*_PHOTO_FIELDS, "x", "y", "z", "ground_z", "gsd_m"),
    "links": ("id", *_PHOTO_FIELDS, "left_px", "top_px", "right_px", "bottom_px", "gsd_m"),
}


def layer_destination(given: str, others: Iterable[str | None], layer: str | None = None) -> Path:
    """The GeoPackage to add a layer to. It is none of the files or layers in `others`."""
    files = [Path(source.partition("|")[0]).resolve() for source in others if source]
    path = destination(given, (".gpkg",), files)
    if path in files:
        raise InputError(f"The output {path} is a file that the run writes itself. Choose another name.")
    if layer and has_other_layer(path, layer, _FIELDS[layer]):
        raise InputError(f"{path} has a layer {layer} with other fields, which is left alone. Choose another file.")
    return path


def write_photos(path: Path, crs: str, photos: Sequence[Photo], outlines: Sequence[shapely.Geometry | None]) -> str:
    centres = np.array([photo.view.centre for photo in photos])
    columns = {
        **_photo_columns(photos, crs),
        **dict(zip(("x", "y", "z"), centres.T)),
        "ground_z": np.array([photo.ground_z for photo in photos], float).round(2),
        "gsd_m": np.array([_central_gsd_m(photo) for photo in photos]).round(4),
    }
    write_layer(path, "photo_footprints", crs, "MultiPolygon", outlines, columns)
    return layer_source(path, "photo_footprints")


def write_links(path: Path, survey: Survey, buildings: Sequence[Building]) -> str:
    """A feature per building and photo. Boxes are in the whole photo's pixels, from its top left."""
    by_name = {photo.view.name: photo for photo in survey.photos}
    linked = [building for building in buildings if building.has("link")]
    pairs = [(building, by_name[name]) for building in linked for name in building.report.boxes]
    boxes = np.array([building.report.boxes[photo.view.name] for building, photo in pairs]).reshape(-1, 4)
    columns = {
        "id": np.array([building.id for building, _ in pairs], object),
        **_photo_columns([photo for _, photo in pairs], survey.crs),
        **dict(zip(("left_px", "top_px", "right_px", "bottom_px"), boxes.T)),
        "gsd_m": np.array([photo.view.gsd_m(building.origin) for building, photo in pairs]).round(4),
    }
    outlines = [shapely.from_wkt(building.report.footprint) for building, _ in pairs]
    write_layer(path, "links", survey.crs, "MultiPolygon", outlines, columns)
    return layer_source(path, "links")


def _photo_columns(photos: Sequence[Photo], crs: str) -> dict[str, Array]:
    axes = np.array([photo.view.axis for photo in photos]).reshape(-1, 3)
    azimuths = azimuth_deg(axes, crs).round(1) % 360
    tilts = np.degrees(np.arccos(np.clip(-axes[:, 2], -1, 1))).round(1)
    directions = ["down" if t < _NADIR_DEG else _DIRECTIONS[round(a / 90) % 4] for a, t in zip(azimuths, tilts)]
    return {
        "photo": np.array([photo.view.name for photo in photos], object),
        "camera": np.array([photo.camera_id for photo in photos], object),
        "path": np.array([photo.path and str(photo.path) for photo in photos], object),
        "direction": np.array(directions, object),
        "azimuth": azimuths,
        "tilt": tilts,
    }


def _central_gsd_m(photo: Photo) -> float:
    """Where the camera's axis meets the ground."""
    view = photo.view
    if photo.ground_z is None or view.axis[2] >= 0 or view.centre[2] <= photo.ground_z:
        return np.nan
    return view.gsd_m(view.centre + view.axis * (photo.ground_z - view.centre[2]) / view.axis[2])
