"""report: a web page for each building."""

from __future__ import annotations

from typing import Any

import cv2
import numpy as np
import shapely

from ...formats.base.crs import azimuth_deg
from ...formats.city.polygon_model import read_polygon_model
from ...formats.clouds.laz_points import read_points
from ...formats.images.photos import read_png
from ...formats.reports.building_page import RESIDUAL_RANGE_M, BuildingPage, write_building_page
from ...geometry.arrays import Array, Image
from ...geometry.cameras.framing import direction
from ...geometry.cameras.survey import has_scale
from ...geometry.meshes.mesh import Mesh
from ...geometry.meshes.model import BuildingModel
from ...geometry.meshes.nearest import Surface
from ...geometry.meshes.polyhedron import PolygonModel
from ...geometry.meshes.surfaces import ROOF
from ...geometry.meshes.textured import Texture, TexturedMesh
from ...methods.render import picture
from ...methods.render.shading import CLAY
from ...methods.render.textured import textured_picture
from ...run.batch import Figures, Outputs, Step, run_alone
from ...spec.events import Listener
from ...spec.inputs import ProjectInput
from ...spec.options import Execution
from ...spec.parameters import Record
from ...store.building import NEIGHBOURS, Building, Report
from ...store.crops import read_crop_photos
from ...store.models import read_model

_COMPASS = ("north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west")
_OFF_WALL_DEG = 40
_ELEVATION_DEG = 28
_RENDER_SIZE, _SUPERSAMPLING = (420, 300), 1.5
_ROOF_COLOUR = (214, 110, 88)
_THUMBNAILS, _THUMBNAIL_PX = 6, 200
_MAX_POINTS = 30_000


def report(source: ProjectInput, execution: Execution, listener: Listener) -> Outputs:
    return run_alone(report_step(), source, execution, listener)


def report_step() -> Step:
    return Step("report", _report_building, Record(), needs="proxy")


def _report_building(building: Building, _options: Record, _threads: int) -> Figures:
    model, stored = read_model(building), building.report
    residuals = _residuals(building, model.mesh.mesh) if model.mesh and building.has("match-dense") else np.empty(0)
    polygons = read_polygon_model(building.polygons_path) if building.has("polygonize") else None
    figures = {}
    if len(residuals):
        median, most = np.quantile(np.abs(residuals), [0.5, 0.95]).round(3).tolist()
        figures = {"median_residual_m": median, "residual_95_m": most}
    page = BuildingPage(
        building.id,
        f"Status: {stored.status}. {_place(stored)}",
        stored.reason,
        building.latest_figures() | figures,
        _renders(model, polygons, building.volume.outline, stored.crs),
        list(stored.photo_stamps),
        _thumbnails(building),
        residuals,
        {stage: (seconds, stored.seconds[stage]) for stage, seconds in stored.cpu_seconds.items()},
        _settings(building),
        building.review,
    )
    write_building_page(building.page_path, page)
    return figures


def _settings(building: Building) -> dict[str, dict[str, Any]]:
    """The neighbours are counted, since their outlines would fill the page."""
    settings = building.report.parameters
    if NEIGHBOURS not in settings["link"]:
        return settings
    return {**settings, "link": {**settings["link"], NEIGHBOURS: len(building.neighbours)}}


def _place(stored: Report) -> str:
    if not has_scale(stored.crs):
        return "The survey has no scale: every length is in arbitrary units, not metres."
    name = stored.crs.split('"')[1] if '"' in stored.crs else stored.crs[:60]  # WKT starts with it
    return f"At {stored.origin[0]:.0f}, {stored.origin[1]:.0f} in {name}."


def _renders(
    model: BuildingModel, polygons: PolygonModel | None, outline: shapely.Geometry, crs: str
) -> dict[str, Image]:
    """Each looks at a corner, so that it shows two sides."""
    east, north = np.diff(shapely.get_coordinates(shapely.oriented_envelope(outline))[:2], axis=0)[0]
    first = 135 + (np.degrees(np.arctan2(east, north)) + _OFF_WALL_DEG - 135) % 90
    scenes = {}
    if model.mesh and model.semantics:
        for quarter in range(4):
            side = _COMPASS[round(float(azimuth_deg(direction(first + 90 * quarter, 0), crs)) / 45) % 8]
            scenes[f"From the {side}"] = model.mesh, first + 90 * quarter
        caption, mesh, semantics = "Roofs and walls", model.mesh.mesh, model.semantics
        if polygons and polygons.has_roof_shape:
            caption, mesh, semantics = f"{caption}, LoD{polygons.lod}", polygons.finest.mesh, polygons.finest.semantics
        kinds = Texture.plain([CLAY, _ROOF_COLOUR], semantics.faces_of(ROOF).astype(int))
        scenes[caption] = TexturedMesh(mesh, kinds), first
    if model.proxy:
        scenes["Proxy"] = TexturedMesh(model.proxy), first
    return {caption: _render(*scene) for caption, scene in scenes.items()}


def _render(shape: TexturedMesh, from_deg: float) -> Image:
    if shape.texture is None and shape.mesh.colours is not None:
        return picture([shape.mesh], from_deg, _ELEVATION_DEG, _RENDER_SIZE)
    return textured_picture([shape], from_deg, _ELEVATION_DEG, _RENDER_SIZE, _SUPERSAMPLING)


def _residuals(building: Building, mesh: Mesh) -> Array:
    """Signed distances of the points over the footprint, the ground left out. Outside it are trees and neighbours."""
    points = read_points(building.dense_path)
    points = points[:: len(points) // _MAX_POINTS + 1]
    outline = shapely.from_wkt(building.report.footprint).buffer(RESIDUAL_RANGE_M)
    above_ground = points[:, 2] > mesh.vertices[:, 2].min() + RESIDUAL_RANGE_M
    points = points[above_ground & shapely.contains_xy(outline, points[:, 0], points[:, 1])]
    nearest = Surface(mesh).nearest(points)
    return np.copysign(
        nearest.distances, np.einsum("ij,ij->i", points - nearest.points, mesh.area_vectors[nearest.faces])
    )


def _thumbnails(building: Building) -> dict[str, Image]:
    """Of the photos that most of the texture comes from, unless their crops were discarded."""
    if not (building.has("texture") and building.has("crop")):
        return {}
    shares = building.report.figures["texture"]["photo_shares"]
    crops = {photo: crop for crop, photo in read_crop_photos(building).items()}
    pictures = {}
    for photo in sorted(shares, key=shares.get, reverse=True)[:_THUMBNAILS]:
        image = read_png(building.images_path / crops[photo])
        size = np.ceil(np.array(image.shape[1::-1]) * _THUMBNAIL_PX / max(image.shape)).astype(int).tolist()
        small = cv2.resize(image, size, interpolation=cv2.INTER_AREA)
        pictures[photo] = small if small.ndim == 3 else cv2.cvtColor(small, cv2.COLOR_GRAY2RGB)
    return pictures
