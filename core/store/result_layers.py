"""The result layers, and the features that a building has in each."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import shapely

from ..formats.base.crs import azimuth_deg
from ..formats.meshes.ply import read_mesh
from ..formats.meshes.surfaces import read_surfaces
from ..geometry.meshes.surfaces import SemanticSurface, roof_planes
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
_ROOF_PLANE: dict[str, type] = {"slope_deg": float, "azimuth_deg": float, "area_m2": float, "planar": bool}


@dataclass(frozen=True)
class ResultLayer:
    """Every layer has the building's `id` before its own `columns`."""

    name: str
    geometry_type: str
    columns: dict[str, type]
    features: Callable[[Building], list[Feature]]
    one_each: bool = True  # a building has one feature at most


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
    }
    return [(shapely.multipolygons([outline]) if isinstance(outline, shapely.Polygon) else outline, values)]


def _mesh(building: Building) -> list[Feature]:
    return _solid(building.mesh_path) if building.has("straighten") else []


def _proxy(building: Building) -> list[Feature]:
    return _solid(building.proxy_path) if building.has("proxy") else []


def _roof_planes(building: Building) -> list[Feature]:
    if not building.has("straighten"):
        return []
    planes = roof_planes(read_mesh(building.mesh_path), read_surfaces(building.surfaces_path))
    return [(outline, _plane_values(surface, building.report.crs)) for surface, outline in planes]


def _plane_values(surface: SemanticSurface, crs: str) -> dict[str, Any]:
    values = {name: getattr(surface, name) for name in _ROOF_PLANE}
    return values if surface.azimuth_deg is None else values | {"azimuth_deg": float(azimuth_deg(surface.normal, crs))}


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
    },
    _footprint,
)
LAYERS = (
    BUILDINGS,
    ResultLayer("meshes", "MultiPolygon Z", {}, _mesh),
    ResultLayer("proxies", "MultiPolygon Z", {}, _proxy),
    ResultLayer("roof_planes", "MultiPolygon Z", _ROOF_PLANE, _roof_planes, one_each=False),
)
