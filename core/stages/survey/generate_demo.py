"""Writes a generated survey as a supplier would deliver it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import PIL.Image
from shapely import affinity

from ...formats.base.atomic import replacing
from ...formats.base.destination import claim, marked
from ...formats.grids.geotiff import Frame, writing_geotiff
from ...formats.poses.opt import write_opt
from ...formats.vector.layers import layer_source, open_layer, write_layer
from ...geometry.cameras.camera import View
from ...geometry.cameras.survey import Photo
from ...methods.synthetic import (
    PIXEL_SIZE_MM,
    Scene,
    as_delivered,
    demo_scene,
    head_of,
    oblique_views,
    render_from_above,
    render_photo,
)
from ...spec.errors import InputError
from ...spec.events import Listener, Message, Progress
from ...spec.inputs import DemoOutput

_LAYER = "buildings"
_FOOTPRINT_ERROR_M = 0.1
_JPEG_QUALITY = 93
_ID_PREFIX = "99991000"  # no municipality has this code in the BAG
_IS_DEMO_ORIENTATION = marked(rb"\ACameraId[^\n]*\nFwd\t11\.3\t1000\t750\t108\.01029")
_IS_OUR_RASTER = marked(rb"SAM Recon")
_ORTHOPHOTO, _ORTHOPHOTO_PX, _ORTHOPHOTO_PIXEL_M = "demo-orthophoto.tif", 1100, 0.1
_IS_JPEG = marked(rb"\A\xff\xd8")


@dataclass(frozen=True)
class DeliveredFiles:
    orientation: Path
    images: Path
    buildings: Path


def generate_demo(output: DemoOutput, listener: Listener) -> dict[str, str | int]:
    folder = Path(output.out).absolute()
    scene = demo_scene()
    views = oblique_views(scene)
    _claim_files(_files_in(folder), views)
    orthophoto = claim(folder / _ORTHOPHOTO, _IS_OUR_RASTER)
    files = write_delivery(scene, folder, listener, views)
    _write_orthophoto(scene, orthophoto)
    return {
        "out": str(folder),
        "orientation": str(files.orientation),
        "images": str(files.images),
        "buildings_layer": f"{files.buildings}|layername={_LAYER}",
        "orthophoto": str(orthophoto),
    }


def write_delivery(
    scene: Scene, folder: Path, listener: Listener, views: Sequence[View] | None = None
) -> DeliveredFiles:
    """Exact photos, with an orientation and footprints that have a survey's usual errors.

    `views` are some of those from `oblique_views`; by default, all that it gives.
    """
    files = _files_in(folder)
    views = oblique_views(scene) if views is None else views
    rng = np.random.default_rng([scene.seed, 3])
    _write_footprints(scene, files.buildings, rng)
    photos = []
    for done, view in enumerate(views):
        listener(Progress(done / len(views), f"Rendering photo {done + 1} of {len(views)}"))
        path = _photo_path(files, view)
        with replacing(path) as scratch:
            PIL.Image.fromarray(render_photo(scene, view)).save(scratch, quality=_JPEG_QUALITY)
        photos.append(Photo(as_delivered(view, rng), head_of(view), path, None))
    write_opt(files.orientation, photos, PIXEL_SIZE_MM)
    listener(Progress(1.0))
    listener(Message(f"Wrote {len(photos)} photos, their orientation in {scene.crs} and footprints to {folder}."))
    return files


def _write_orthophoto(scene: Scene, path: Path) -> None:
    half_m, picture = (
        _ORTHOPHOTO_PX * _ORTHOPHOTO_PIXEL_M / 2,
        render_from_above(scene, _ORTHOPHOTO_PX, _ORTHOPHOTO_PIXEL_M),
    )
    frame = Frame(
        scene.crs, scene.origin[0] - half_m, scene.origin[1] + half_m, _ORTHOPHOTO_PIXEL_M, *picture.shape[:2]
    )
    with writing_geotiff(path, frame, picture=True) as write:
        write(np.dstack([picture, np.full(picture.shape[:2], 255, np.uint8)]), 0, 0)


def _files_in(folder: Path) -> DeliveredFiles:
    return DeliveredFiles(folder / "demo.opt", folder / "images", folder / "buildings.gpkg")


def _photo_path(files: DeliveredFiles, view: View) -> Path:
    return files.images / head_of(view) / f"{view.name}.jpg"


def _claim_files(files: DeliveredFiles, views: Sequence[View]) -> None:
    """The photos are the demo's if its footprints, which are written first, or its orientation lie beside them."""
    earlier = [claim(files.buildings, _holds_demo_footprints), claim(files.orientation, _IS_DEMO_ORIENTATION)]
    for view in views:
        claim(_photo_path(files, view), lambda path: any(map(Path.exists, earlier)) and _IS_JPEG(path))


def _holds_demo_footprints(path: Path) -> bool:
    """Not if a building or a column was added to them."""
    try:
        layer = open_layer(layer_source(path, _LAYER))
        if layer.fields != ("identificatie",):
            return False
        ids = layer.columns(layer.fields)[1]["identificatie"]
    except InputError:
        return False
    return len(ids) > 0 and all(str(id).startswith(_ID_PREFIX) for id in ids)


def _write_footprints(scene: Scene, path: Path, rng: np.random.Generator) -> None:
    # One shift for all, so that neighbours still share their party wall.
    angle = rng.uniform(0, 2 * np.pi)
    east, north = _FOOTPRINT_ERROR_M * np.cos(angle), _FOOTPRINT_ERROR_M * np.sin(angle)
    outlines = [affinity.translate(building.footprint, east, north) for building in scene.buildings]
    ids = np.array([building.id for building in scene.buildings], object)
    write_layer(path, _LAYER, scene.crs, "MultiPolygon", outlines, {"identificatie": ids})
