"""The columns of a sweep, and its layer: a row for each building and run."""

from __future__ import annotations

import sqlite3
from collections.abc import Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from ...spec.errors import InputError
from ..base.atomic import replacing
from ..vector.layers import layer_source, open_layer, write_layer

LAYER = "sweep"
Row = Mapping[str, Any]  # a figure that a run did not get to is absent


@dataclass(frozen=True)
class Measure:
    name: str
    heading: str
    style: str  # a format specification; whole numbers end in d

    def text(self, row: Row) -> str:
        return "" if row.get(self.name) is None else format(row[self.name], self.style)


def _distances(prefix: str, words: str) -> tuple[Measure, ...]:
    kinds = ("Mean", "Median", "Hausdorff")
    return tuple(Measure(f"{prefix}{kind.lower()}_m", f"{kind} distance{words} (m)", ".4f") for kind in kinds)


TOPICS = {
    "Quality": (
        *_distances("", ""),
        Measure("precision", "Precision", ".3f"),
        Measure("recall", "Recall", ".3f"),
        Measure("f1", "F1", ".3f"),
        Measure("error_90_m", "Error at 90% (m)", ".4f"),
        Measure("error_95_m", "Error at 95% (m)", ".4f"),
        Measure("completeness", "Completeness", ".3f"),
    ),
    "Denser and sparser half": (*_distances("denser_", ", denser"), *_distances("sparser_", ", sparser")),
    "Size": (
        Measure("kept_share", "Pixels kept", ".0%"),
        Measure("dense_points", "Dense points", ",d"),
        Measure("points_share", "Points of unmasked", ".0%"),
        Measure("dense_bytes", "Cloud bytes", ",d"),
        Measure("vertices", "Vertices", ",d"),
        Measure("faces", "Faces", ",d"),
        Measure("faces_share", "Faces of unmasked", ".0%"),
        Measure("mesh_bytes", "Mesh bytes", ",d"),
        Measure("bytes_share", "Bytes of unmasked", ".0%"),
    ),
    "Time": (
        Measure("matching_cpu_s", "Matching (CPU-s)", ".1f"),
        Measure("matching_share", "Matching of unmasked", ".0%"),
        Measure("preprocessing_cpu_s", "Preprocessing (CPU-s)", ".1f"),
        Measure("preprocessing_clock_s", "Preprocessing (clock s)", ".1f"),
        Measure("total_cpu_s", "With preprocessing (CPU-s)", ".1f"),
        Measure("total_share", "With preprocessing, of unmasked", ".0%"),
        Measure("meshing_cpu_s", "Meshing (CPU-s)", ".1f"),
    ),
    "Quality ratios": (
        Measure("mm_per_million_points", "mm per million points", ".1f"),
        Measure("mm_per_million_vertices", "mm per million vertices", ".1f"),
        Measure("mm_per_million_faces", "mm per million faces", ".1f"),
        Measure("sparser_mm_per_million_points", "mm per million points, sparser", ".1f"),
        Measure("mm_per_matching_s", "mm per CPU-s of matching", ".3f"),
        Measure("mm_per_total_s", "mm per CPU-s with preprocessing", ".3f"),
    ),
    "Sparse model": (
        Measure("extraction_cpu_s", "Extraction (CPU-s)", ".2f"),
        Measure("feature_matching_cpu_s", "Feature matching (CPU-s)", ".2f"),
        Measure("adjustment_cpu_s", "Reconstruction (CPU-s)", ".2f"),
        Measure("registered_images", "Images", "d"),
        Measure("tie_points", "Tie points", ",d"),
        Measure("observations_per_image", "Observations per image", ".1f"),
        Measure("track_length", "Track length", ".2f"),
        Measure("reprojection_px", "Reprojection error (px)", ".3f"),
    ),
}
MEASURES = {measure.name: measure for topic in TOPICS.values() for measure in topic}
_COUNTS = {name for name, measure in MEASURES.items() if measure.style.endswith("d")}


def check_replaceable(path: Path) -> None:
    """The whole file is replaced, so it may hold nothing but an earlier sweep."""
    if not path.exists() or not path.stat().st_size:
        return
    try:
        with closing(sqlite3.connect(path)) as database:
            tables = {name for (name,) in database.execute("SELECT table_name FROM gpkg_contents")}
    except sqlite3.Error:
        tables = set()
    if tables - {"layer_styles"} != {LAYER}:
        raise InputError(f"{path} holds something other than a sweep, which would be lost. Choose another name.")


def read_sweep_table(path: Path) -> list[Row]:
    layer = open_layer(layer_source(path, LAYER))
    columns = layer.columns(layer.fields)[1]
    rows: list[Row] = []
    for values in zip(*(columns[name].tolist() for name in layer.fields)):
        row = {name: value for name, value in zip(layer.fields, values) if value is not None and value == value}
        rows.append({name: int(value) if name in _COUNTS else value for name, value in row.items()})
    return rows


def write_sweep_table(path: Path, rows: Sequence[Row], footprints: Mapping[str, str | None], crs: str) -> None:
    """Each row lies on its building's footprint, which is given as WKT."""

    def column(name: str, kind: type) -> Any:
        return np.array([row.get(name) for row in rows], kind)

    columns = {
        **{name: column(name, object) for name in ("id", "run", "method", "setting")},
        "value": column("value", float),
        **{name: column(name, object) for name in ("status", "reason")},
    }
    for name in MEASURES:
        columns[name] = column(name, object if name in _COUNTS and any(name in row for row in rows) else float)
    columns["mesh_file"] = column("mesh_file", object)
    with replacing(path) as scratch:
        outlines = [shapely.from_wkt(footprints[row["id"]]) for row in rows]
        write_layer(scratch, LAYER, crs, "MultiPolygon", outlines, columns)
