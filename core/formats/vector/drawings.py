"""The buildings of a CAD drawing, where one outline may be a polyline, a hatch, loose lines or a set of faces."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace

import numpy as np
import shapely

from ...geometry.arrays import Array
from ...geometry.polygons import polygons_of
from ...spec.errors import InputError
from ..base.listing import first_few
from .building_words import names_buildings
from .dataset import Features, copied, text_of
from .ogr_layer import Layer
from .outline import simple_parts, valid_outline

DRIVERS = ("DXF", "DGN")
_SNAP = 1e-3
_SAME_SHARE = 0.98

Outlines = dict[int, shapely.Geometry]  # by the row of the first entity that it is made of


def drawn_buildings(drawing: Layer) -> Layer:
    """A feature per closed outline, with the number and fields of its entity.

    Where some of the drawing's layers are named for buildings, and the user has set no filter, only those count.
    """
    fids, columns = drawing.columns(drawing.fields)
    shapes, count = drawing.shapes(fids), len(fids)

    def texts(field: str) -> Array:
        return np.array([text_of(value) for value in columns.get(field, [None] * count)], object)

    layers, classes = texts("Layer") + texts("Level"), texts("SubClasses")
    on_map = ~np.isin(texts("PaperSpace"), ("1", "True")) & np.isfinite(shapely.bounds(shapes)).all(axis=1)
    on_map &= np.array([not ("Dimension" in text or "Leader" in text) for text in classes], bool)
    by_layer = {
        name: _outlines(shapes, np.flatnonzero(on_map & (layers == name)), classes) for name in dict.fromkeys(layers)
    }
    by_layer = {name: outlines for name, outlines in by_layer.items() if outlines}
    if not by_layer:
        raise InputError(
            f"{drawing.path} has no closed outline among {count} entities. Close the buildings' polylines."
        )
    named = [name for name in by_layer if drawing.subset or names_buildings(name)]
    outlines = {row: shape for name in named or by_layer for row, shape in by_layer[name].items()}
    outlines = _without_doubles(outlines)
    outlines = _with_courtyards(outlines, layers) if named else outlines
    rows = sorted(outlines)

    notes = list(drawing.notes)
    example = f"{drawing.path}|subset=Layer='NAME'" if "Layer" in columns else f"{drawing.path}|subset=Level=NUMBER"
    if others := [name for name in by_layer if named and name not in named]:
        notes.append(
            f"The buildings of {drawing.path} are taken from {first_few(named)}, and not from {first_few(others)}. "
            f"Choose otherwise with {example}."
        )
    elif not named and len(by_layer) > 1:
        counts = (f"{number} on {name}" for name, number in Counter(layers[rows]).most_common())
        notes.append(
            f"Every closed outline of {drawing.path} is taken for a building: {first_few(counts, 12)}. "
            f"Choose with {example}."
        )
    fields = {name: columns[name][rows] for name in drawing.fields}
    features = Features(drawing.name, drawing.crs, shapely.to_wkb([outlines[row] for row in rows]), fields, fids[rows])
    dataset = replace(drawing.dataset, name=copied([features], drawing.dataset.scratch), options={})
    return replace(drawing, opened=dataset, driver="GPKG", subset=None, notes=tuple(notes))


def _outlines(shapes: Array, rows: Array, classes: Array) -> Outlines:
    """Of one layer of the drawing."""
    faces = [row for row in rows.tolist() if "AcDbFace" in classes[row]]
    found = {row: valid_outline(shapes[row])[0] for row in sorted(set(rows.tolist()) - set(faces))}
    outlines = {row: outline for row, outline in found.items() if outline is not None}
    loose = [row for row, outline in found.items() if outline is None and shapely.get_dimensions(shapes[row]) == 1]
    lines = [part for row in loose for part in simple_parts(shapes[row]) if isinstance(part, shapely.LineString)]
    # Houses that share a wall stay apart.
    enclosed = shapely.polygonize(shapely.get_parts(shapely.union_all(lines, grid_size=_SNAP)))
    covered = shapely.union_all([valid_outline(shapes[row])[0] for row in faces])
    for sources, pieces in ((loose, polygons_of(enclosed)), (faces, polygons_of(covered))):
        tree = shapely.STRtree(shapes[sources])
        for piece in pieces:
            near = (sources[place] for place in np.sort(tree.query(piece, "dwithin", 2 * _SNAP)))
            if (row := next((row for row in near if row not in outlines), None)) is not None:
                outlines[row] = piece
    return outlines


def _pairs(outlines: Outlines) -> list[tuple[int, int]]:
    """The rows of each two outlines of which the first lies all but wholly in the second, or in its courtyards."""
    rows, shapes = np.array(list(outlines)), np.array(list(outlines.values()), object)
    filled = np.array(
        [shapely.union_all(shapely.polygons(shapely.get_exterior_ring(polygons_of(s)))) for s in shapes], object
    )
    inner, outer = shapely.STRtree(filled).query(shapes, "intersects")
    shared = shapely.area(shapely.intersection(shapes[inner], filled[outer]))
    is_inside = (inner != outer) & (shared >= _SAME_SHARE * shapely.area(shapes[inner]))
    return list(zip(rows[inner[is_inside]].tolist(), rows[outer[is_inside]].tolist()))


def _without_doubles(outlines: Outlines) -> Outlines:
    """A hatch lies on the polyline that bounds it. The one with a courtyard stays, or else the first."""
    pairs = set(_pairs(outlines))
    doubles = {max(pair, key=lambda row: (round(outlines[row].area, 1), row)) for pair in pairs if pair[::-1] in pairs}
    return {row: outline for row, outline in outlines.items() if row not in doubles}


def _with_courtyards(outlines: Outlines, layers: Array) -> Outlines:
    """An outline that lies free inside another on its layer is a courtyard, and one inside that is a building again."""
    around: dict[int, list[int]] = {}
    for inner, outer in _pairs(outlines):
        is_free = not outlines[inner].intersects(shapely.get_exterior_ring(polygons_of(outlines[outer])[0]))
        if layers[inner] == layers[outer] and is_free:
            around.setdefault(inner, []).append(outer)
    kept = dict(outlines)
    for inner, outers in around.items():
        if len(outers) % 2:
            outer = max(outers, key=lambda row: len(around.get(row, ())))
            courtyard = kept.pop(inner)
            if outer in kept:
                kept[outer] = kept[outer].difference(courtyard)
    return kept
