"""compare-city-model: how each polygon model differs from the building with its id in a city model."""

from __future__ import annotations

from dataclasses import asdict, fields
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from ...formats.base.destination import destination
from ...formats.base.listing import first_few
from ...formats.city.city_model import Levels, read_city_model
from ...formats.city.polygon_model import read_polygon_model
from ...formats.vector.layers import has_other_layer, layer_source, write_layer
from ...geometry.cameras.no_scale import warn_of_no_scale
from ...methods.polygons.difference import Sizes, roof_gap, sizes_of
from ...spec.errors import InputError
from ...spec.events import Listener, Message, Progress
from ...spec.results.exporting import CityModelComparison
from ...store.building import Building
from ...store.project import Project
from .chosen_buildings import handed_on

_LAYER = "differences"
_TEXTS = ("id", "remark", "lod", "city_lod")
_NUMBERS = (
    *(f"{prefix}{size.name}" for size in fields(Sizes) for prefix in ("", "city_", "d_")),
    "roof_rmse_m",
    "overlap",
)


def compare_city_model(comparison: CityModelComparison, listener: Listener) -> dict[str, str | int]:
    def warn(text: str) -> None:
        listener(Message(text, warning=True))

    project = Project.open(Path(comparison.project))
    warn_of_no_scale(project.crs, listener)
    out = destination(comparison.out, (".gpkg",), (comparison.city_model, project.results_path))
    if has_other_layer(out, _LAYER, (*_TEXTS, *_NUMBERS)):
        raise InputError(f"{out} has a layer {_LAYER} that is not an earlier result of this. Choose another file.")
    ids = handed_on(project, (), listener)[0]
    if not any(building.has("polygonize") for building in project.each_building(ids)):
        raise InputError(f"The buildings in {project.folder} have no polygon models yet. Run polygonize first.")
    city = read_city_model(Path(comparison.city_model), project.crs, ids, warn)
    rows, outlines = [], []
    for building in project.each_building(ids):
        rows.append({"id": building.id, **_differences(building, city.get(building.id))})
        outlines.append(shapely.from_wkt(building.report.footprint))
        listener(Progress(len(rows) / len(ids), f"compare {building.id}"))
    columns = {name: np.array([row.get(name) for row in rows], object) for name in _TEXTS}
    columns |= {name: np.array([row.get(name) for row in rows], float).round(3) for name in _NUMBERS}
    write_layer(out, _LAYER, project.crs, "MultiPolygon", outlines, columns)
    if remarked := [row["id"] for row in rows if row["remark"]]:
        warn(f"Read the remark of these buildings: {first_few(remarked, 10)}.")
    compared = sum("overlap" in row for row in rows)
    listener(Message(f"Compared {compared} of {len(rows)} buildings. The differences are in {out}."))
    return {"out": layer_source(out, _LAYER), "compared": compared}


def _differences(building: Building, theirs: Levels | None) -> dict[str, Any]:
    if not building.has("polygonize"):
        return {"remark": "It has no polygon model."}
    if not theirs:
        return {"remark": "The city model has no building with this id."}
    ours = read_polygon_model(building.polygons_path).levels
    lod, city_lod = _like_with_like(list(ours), list(theirs))
    meshes = ours[lod].mesh, theirs[city_lod]
    own, other = map(sizes_of, meshes)
    if own is None or other is None:
        return {"remark": "In the city model it has no roof that faces up."}
    rmse_m, overlap = roof_gap(*meshes)
    row = {"remark": "" if overlap else "In the city model it stands elsewhere.", "lod": lod, "city_lod": city_lod}
    sizes: dict[str, float] = {}
    for (name, value), city_value in zip(asdict(own).items(), asdict(other).values()):
        sizes |= {name: value, f"city_{name}": city_value, f"d_{name}": value - city_value}
    return {**row, **sizes, "roof_rmse_m": rmse_m, "overlap": overlap}


def _like_with_like(ours: list[str], theirs: list[str]) -> tuple[str, str]:
    """The finest level that both have. Else their finest, and our nearest: a plain LoD2 has no overhangs."""
    nearest = {lod: lod if lod in ("1.3", "2.3") else {"1": "1.2", "2": "2.2"}.get(lod[0], "2.3") for lod in theirs}
    city_lod = max([lod for lod in theirs if nearest[lod] in ours] or theirs)
    return nearest[city_lod] if nearest[city_lod] in ours else max(ours), city_lod
