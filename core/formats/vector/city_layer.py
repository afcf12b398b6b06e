"""The buildings of a CityJSON file or sequence, such as a tile of 3DBAG, as a layer of footprints."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from ...geometry.arrays import Points
from ..base.documents import read_json, well_formed
from ..base.text import first_text
from ..poses.map_frame import stated_crs
from .dataset import Dataset, Features, Scratch, columns_of, copied
from .ogr_layer import Layer
from .outline import valid_outline

LOWEST_FIELD, HIGHEST_FIELD = "lowest_z", "highest_z"

_LAYER = "Building"
_MARK = re.compile(r'"CityObjects"\s*:|"type"\s*:\s*"CityJSON"|"vertices"\s*:\s*\[\s*\[')
_LEVELS_ABOVE_SURFACE = {"MultiSurface": 1, "CompositeSurface": 1, "Solid": 2, "MultiSolid": 3, "CompositeSolid": 3}

Json = Mapping[str, Any]


class CityLayer(Layer):
    """Of a city model. Its fields are the id, the attributes, and the lowest and highest point of each building."""


def is_city_json(source: str) -> bool:
    start = first_text(Path(source)) if Path(source).is_file() else ""
    return start.startswith("{") and _MARK.search(start) is not None


def open_city_layer(path: Path) -> CityLayer:
    return CityLayer.within(city_dataset(path, Scratch()), str(path), _LAYER)


def city_dataset(path: Path, scratch: Scratch) -> Dataset:
    documents = read_json(path)
    with well_formed(path, "CityJSON"):
        buildings = [_building(*found) for found in city_buildings(documents)]
        crs = city_crs(documents, path)
        wkb = [None if shape is None else shape.wkb for _, shape in buildings]
        columns = columns_of([record for record, _ in buildings])
        name = copied([Features(_LAYER, crs, wkb, columns, np.arange(len(wkb)))], scratch)
    return Dataset(name, scratch, is_city_model=True)


def city_buildings(documents: Sequence[Json]) -> Iterator[tuple[str, Json, Points]]:
    """Each building's id, with the objects and the vertices of its document."""
    transform = documents[0].get("transform", {"scale": 1, "translate": 0})
    for document in documents:
        vertices = np.array(document["vertices"], float).reshape(-1, 3) * transform["scale"] + transform["translate"]
        objects = document["CityObjects"]
        yield from ((id, objects, vertices) for id, entry in objects.items() if entry["type"] == "Building")


def city_crs(documents: Sequence[Json], path: Path) -> str | None:
    system = documents[0].get("metadata", {}).get("referenceSystem")
    return stated_crs(system.replace("https://", "http://"), path) if system else None


def _building(id: str, objects: Json, vertices: Points) -> tuple[Json, shapely.Geometry | None]:
    """The outline is that of LoD 0, else the ground surfaces, else the whole building from above."""
    surfaces = [surface for geometry in geometries_of(id, objects) for surface in surfaces_of(geometry)]
    kinds = {kind for kind, _ in surfaces}
    best = next((kind for kind in ("LoD0", "GroundSurface") if kind in kinds), None)
    polygons = [
        shapely.Polygon(vertices[rings[0], :2], [vertices[ring, :2] for ring in rings[1:] if len(ring) > 2])
        for kind, rings in surfaces
        if best in (None, kind) and len(rings[0]) > 2
    ]
    heights = vertices[[index for kind, rings in surfaces if kind != "LoD0" for index in rings[0]], 2]
    extremes = {LOWEST_FIELD: heights.min(), HIGHEST_FIELD: heights.max()} if len(heights) else {}
    return {"id": id, **extremes, **objects[id].get("attributes", {})}, valid_outline(shapely.MultiPolygon(polygons))[0]


def geometries_of(id: str, objects: Json) -> Iterator[Json]:
    """The building's own, and those of its parts."""
    family = [id]
    for member in family:
        yield from objects[member].get("geometry", ())
        children = (child for child in objects[member].get("children", ()) if child in objects and child not in family)
        family += [child for child in children if objects[child]["type"] == "BuildingPart"]


def surfaces_of(geometry: Json) -> Iterator[tuple[str, list[list[int]]]]:
    """Each surface's kind and rings."""
    if geometry["type"] not in _LEVELS_ABOVE_SURFACE:
        return
    semantics = geometry.get("semantics") or {}
    nested = [(geometry["boundaries"], semantics.get("values"))]
    for _ in range(_LEVELS_ABOVE_SURFACE[geometry["type"]]):
        nested = [pair for parts, values in nested for pair in zip(parts, values or [None] * len(parts))]
    for rings, value in nested:
        kind = "" if value is None else semantics["surfaces"][value]["type"]
        yield "LoD0" if str(geometry.get("lod")).startswith("0") else kind, rings
