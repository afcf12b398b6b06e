"""The result layers, and the features that a building has in each."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import Any

import shapely

from ..formats.base.crs import azimuth_deg
from ..formats.city.polygon_model import read_polygon_model
from ..formats.meshes.ply import read_mesh
from ..formats.meshes.surfaces import read_surfaces
from ..geometry.meshes.polyhedron import PolygonModel
from ..geometry.meshes.surfaces import WALL, SemanticSurface, roof_planes
from .building import Building

Feature = tuple["shapely.Geometry | None", dict[str, Any]]

_FIGURES = (
    "ground_z",
    "roof_z",
    "photos_linked",
    "photos_used",
    "gsd_m",
    "tie_points",
    "reprojection_px",
    "dense_points",
    "seen_share",
    "textured_share",
    "mesh_residual_m",
    "faces",
    "volume_m3",
    "roof_area_m2",
    "wall_area_m2",
    "ground_area_m2",
    "ridge_height_m",
    "eave_height_m",
)
_OF_POLYGONS: dict[str, type] = {
    "lod": str,
    "lod_reason": str,
    "roof_type": str,
    "polygons": int,
    "rmse_m": float,
    "shared_wall_m2": float,
}
_HEIGHTS: dict[str, type] = {"min_z": float, "max_z": float}
_WALL: dict[str, type] = dict.fromkeys(("area_m2", "azimuth_deg", "height_m", "shared_share", "seen_share"), float)
_ROOF_PLANE: dict[str, type] = {"slope_deg": float, "azimuth_deg": float, "area_m2": float, "planar": bool}


@dataclass(frozen=True)
class ResultLayer:
    """Every layer has the building's `id` before its own `columns`."""

    name: str
    geometry_type: str
    columns: dict[str, type]
    features: Callable[[Building], list[Feature]]
    one_each: bool = True  # a building has one feature at most
    upright: bool = False  # its features are lines on the map


def revision(building: Building) -> str:
    """Changes whenever the building's features do."""
    report = building.report
    state = [report.keys, report.status, report.reason, report.footprint, report.seconds, report.photo_stamps]
    state += [report.outdated] if report.outdated else []
    return hashlib.sha256(json.dumps(state, sort_keys=True).encode()).hexdigest()[:16]


def _footprint(building: Building) -> list[Feature]:
    report, figures = building.report, building.latest_figures()
    outline = shapely.from_wkt(report.footprint)
    values = {
        "status": report.status,
        "reason": report.reason,
        "review": building.review,
        **{name: figures.get(name) for name in _FIGURES},
        "seconds": round(sum(report.seconds.values()), 1),
        "folder": building.folder.name,
        "revision": revision(building),
        **{name: figures.get(name) for name in _OF_POLYGONS},
    }
    return [(shapely.multipolygons([outline]) if isinstance(outline, shapely.Polygon) else outline, values)]


def _mesh(building: Building) -> list[Feature]:
    return _solid(building.mesh_path) if building.has("straighten") else []


def _proxy(building: Building) -> list[Feature]:
    return _solid(building.proxy_path) if building.has("proxy") else []


def _polygons(building: Building) -> PolygonModel | None:
    return read_polygon_model(building.polygons_path) if building.has("polygonize") else None


def _polygon_model(building: Building) -> list[Feature]:
    model = _polygons(building)
    return [(shapely.multipolygons(model.finest.shapes), {"lod": model.lod})] if model else []


def _roof_planes(building: Building) -> list[Feature]:
    """Those of the mesh serve until there is a polygon model that is more than a block."""
    if (model := _polygons(building)) and model.has_roof_shape:
        surfaces = zip(model.finest.surfaces, model.finest.shapes)
        planes = [(surface, shapely.MultiPolygon([shape])) for surface, shape in surfaces if surface.is_roof_plane]
    elif building.has("straighten"):
        planes = roof_planes(read_mesh(building.mesh_path), read_surfaces(building.surfaces_path))
    else:
        planes = []
    return [(outline, _plane_values(surface, outline, building.report.crs)) for surface, outline in planes]


def _plane_values(surface: SemanticSurface, outline: shapely.Geometry, crs: str) -> dict[str, Any]:
    values = {name: getattr(surface, name) for name in _ROOF_PLANE} | dict(zip(_HEIGHTS, _height_range(outline)))
    return values if surface.azimuth_deg is None else values | {"azimuth_deg": float(azimuth_deg(surface.normal, crs))}


def _walls(building: Building) -> list[Feature]:
    if not (model := _polygons(building)):
        return []
    features: list[Feature] = []
    for surface, shape, shared, seen in zip(model.finest.surfaces, model.finest.shapes, model.shared, model.seen):
        if surface.type == WALL:
            low, high = _height_range(shape)
            azimuth = round(float(azimuth_deg(surface.normal, building.report.crs)), 1) % 360
            values = (round(surface.area_m2, 2), azimuth, round(high - low, 3), shared, seen)
            features.append((shapely.MultiPolygon([shape]), dict(zip(_WALL, values))))
    return features


def _height_range(shape: shapely.Geometry) -> tuple[float, float]:
    heights = shapely.get_coordinates(shape, include_z=True)[:, 2]
    return round(float(heights.min()), 3), round(float(heights.max()), 3)


def _solid(path: Path) -> list[Feature]:
    return [(shapely.multipolygons(shapely.polygons(read_mesh(path).triangles)), {})]


BUILDINGS = ResultLayer(
    "buildings",
    "MultiPolygon",
    {
        "status": str,
        "reason": str,
        "review": str,
        **dict.fromkeys(_FIGURES, float),
        "seconds": float,
        "folder": str,
        "revision": str,
        **_OF_POLYGONS,
    },
    _footprint,
)
LAYERS = (
    BUILDINGS,
    ResultLayer("meshes", "MultiPolygon Z", {}, _mesh),
    ResultLayer("proxies", "MultiPolygon Z", {}, _proxy),
    ResultLayer("roof_planes", "MultiPolygon Z", _ROOF_PLANE | _HEIGHTS, _roof_planes, one_each=False),
    ResultLayer("polygon_models", "MultiPolygon Z", {"lod": str}, _polygon_model),
    ResultLayer("walls", "MultiPolygon Z", _WALL, _walls, one_each=False, upright=True),
)
# What version 0.1 did not have, so that whatever has such a name in its files is the user's own.
LATER_LAYERS = ("polygon_models", "walls")
POLYGON_COLUMNS = {"buildings": tuple(_OF_POLYGONS), "roof_planes": tuple(_HEIGHTS)}


def free_name(name: str, taken: Iterable[str]) -> str:
    """For a user's column whose name is now needed."""
    lower = {other.lower() for other in taken}
    return next(free for number in count(1) if (free := f"{name}_{number}") not in lower)
