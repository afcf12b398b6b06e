"""One outline per building: pieces are joined across tiles, and no ground is claimed twice."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from ...geometry.mark import Mark
from ...geometry.polygons import polygons_of

_SAME = 0.6  # of the smaller one's area
_SEAM_PX = 3.0  # detectors stop a little short of a tile's border
_SLIVER_M = 0.1


def joined_across_tiles(marks: Sequence[Mark], pixel_m: float) -> list[Mark]:
    """A piece that a tile's border cuts gives way to a whole detection, or else joins the pieces that continue it."""
    if len({mark.tile for mark in marks}) < 2:
        return list(marks)
    seam_m = _SEAM_PX * pixel_m
    is_cut = [mark.tile is not None and mark.shape.dwithin(mark.tile.boundary, seam_m) for mark in marks]
    whole = [mark for mark, cut in zip(marks, is_cut) if not cut]
    tree = shapely.STRtree([mark.shape for mark in whole])

    def is_known(piece: shapely.Geometry) -> bool:
        return piece.intersection(shapely.union_all(tree.geometries[tree.query(piece)])).area > _SAME * piece.area

    pieces = [mark for mark, cut in zip(marks, is_cut) if cut and not is_known(mark.shape)]
    if not pieces:
        return whole
    shapes = [piece.shape for piece in pieces]
    near = shapely.STRtree(shapes).query(shapes, "dwithin", 2 * seam_m)
    links = near[:, [a < b and _continues(pieces[a], pieces[b], seam_m) for a, b in near.T]]
    count, groups = connected_components(coo_array((np.ones(links.shape[1]), tuple(links)), (len(pieces),) * 2))
    return whole + [_joined([pieces[row] for row in np.flatnonzero(groups == group)], seam_m) for group in range(count)]


def without_overlaps(marks: Sequence[Mark]) -> tuple[list[Mark], list[Mark]]:
    """The marks that stay, in their order, and the duplicates. The higher score keeps what two share."""
    shapes = [mark.shape for mark in marks]
    tree = shapely.STRtree(shapes)
    kept: dict[int, shapely.Geometry] = {}
    for row in sorted(range(len(marks)), key=lambda row: (-(marks[row].score or 0), -shapes[row].area)):
        shape = shapes[row]
        taken = shapely.union_all([kept[other] for other in tree.query(shape, "intersects") if other in kept])
        shared = shape.intersection(taken).area
        if shared > _SAME * shape.area:
            continue
        if shared > 1e-6 * shape.area:
            rest = shape.difference(taken)
            body = rest.buffer(-_SLIVER_M, join_style="mitre").buffer(_SLIVER_M, join_style="mitre")
            parts = polygons_of(body.simplify(1e-3))
            shape = shapely.MultiPolygon([part for part in parts if part.area > 0.1 * rest.area] or parts)
        if not shape.is_empty:
            kept[row] = shape
    return (
        [replace(marks[row], shape=kept[row]) for row in sorted(kept)],
        [mark for row, mark in enumerate(marks) if row not in kept],
    )


def _continues(first: Mark, second: Mark, seam_m: float) -> bool:
    """Whether two pieces are one building: they overlap in the strip that their tiles have in common."""
    if first.tile == second.tile:
        return False
    strip = shapely.intersection_all(shapely.buffer([first.tile, second.tile], seam_m / 2, join_style="mitre"))
    a, b = shapely.intersection(shapely.buffer([first.shape, second.shape], 1.5 * seam_m, join_style="mitre"), strip)
    return bool(a.intersection(b).area > _SAME * min(a.area, b.area))


def _joined(pieces: list[Mark], seam_m: float) -> Mark:
    if len(pieces) == 1:
        return pieces[0]
    grown = shapely.union_all(shapely.buffer([piece.shape for piece in pieces], seam_m, join_style="mitre"))
    shape, best = grown.buffer(-seam_m, join_style="mitre"), max(pieces, key=lambda piece: piece.shape.area)
    return replace(best, shape=shape.envelope) if best.kind == "box" else replace(best, shape=shape, kind="mask")
