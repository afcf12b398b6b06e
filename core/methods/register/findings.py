"""A finding for each footprint, and one for each building that has none."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import cv2
import numpy as np
import shapely
from shapely import affinity

from ...geometry.arrays import Array
from ...geometry.finding import Finding, Part
from ...geometry.polygons import largest, polygons_of
from ...geometry.terrain.filters import shaped
from ...geometry.terrain.patch import Patch
from ...spec.area.register import ADDED, GONE, LARGER, NEW, REMOVED, SAME, SHIFTED, SMALLER, UNSEEN, RegisterOptions
from .cover import Cover, Land
from .shifts import REACH_M, own_shift
from .standing import (
    NARROWEST_M,
    SLACK_M,
    WIDEST_VEHICLE_M,
    Straightener,
    built_regions,
    covered,
    is_wider_than,
    walled_share,
)

_GONE_EMPTY, _GONE_BARE, _GONE_ROOFED = 0.75, 0.4, 0.1  # shares of a footprint
_SEEN, _FILLED = 0.25, 0.7
_AROUND_M = 1.5
_ON_WALLS = 0.6
_JOINED_M = 2.0  # the least length of wall that an extension shares with its building
_HOUSE_M2, _HOUSE_SHARE = 35.0, 0.75  # a part this large, and this share of its neighbour, is a building of its own
_SURE_M2 = 15.0
_SLIVER_M = 0.5
_SHARING_CELL_M = 0.1
_ROOF_PERCENTILE = 99.5
_NOTHING = shapely.STRtree([])


def compared(
    footprints: Mapping[str, shapely.Geometry],
    unchecked: Sequence[shapely.Geometry],
    shift: Array,
    land: Land,
    straightened: Straightener,
    options: RegisterOptions,
    progress: Callable[[float], None] = lambda _: None,
) -> list[Finding]:
    """`shift` is the one that all footprints share. `unchecked` are the register's other buildings."""
    outlines = [affinity.translate(outline, *shift) for outline in (*footprints.values(), *unchecked)]
    tree, findings = shapely.STRtree(outlines), []
    for row, (id, registered) in enumerate(footprints.items()):
        progress(row / len(footprints))
        finding = Finding(id, UNSEEN, outlines[row], registered)
        if land.shows(finding.outline):
            cover = land.around(finding.outline, REACH_M)
            others = shapely.STRtree([outlines[other] for other in tree.query(cover.patch.outline) if other != row])
            finding = _checked(finding, cover, covered(cover.patch, others), straightened, options)
        findings.append(finding)

    standing = [shapely.Polygon() if finding.kind == GONE else finding.outline for finding in findings]
    known, added, new = shapely.STRtree([*standing, *outlines[len(findings) :]]), defaultdict(list), []
    regions = built_regions(land, known, options.smallest_area)
    for region in (piece for whole in regions for piece in _by_house(whole, known, options.smallest_area)):
        host, shape = _host(region, known), straightened(region)
        shape = _joined(shape, shapely.union_all(known.geometries[known.query(shape, "dwithin", 3 * SLACK_M)]))
        if shape.area < options.smallest_area or (host is None and not is_wider_than(region, WIDEST_VEHICLE_M)):
            continue
        cover = land.around(shape)
        part = Part(ADDED, shape, _sureness(walled_share(region, cover, known), cover.built, shape, cover))
        if host is None:
            new.append(_with_heights(Finding("", NEW, shape, None, part.confidence, parts=(part,)), cover))
        else:
            added[host].append(part)
    for row in (row for row in added if row < len(findings)):
        findings[row] = _with_parts(findings[row], added[row])
        findings[row] = _with_heights(findings[row], land.around(findings[row].outline))
    return [*findings, *sorted(new, key=lambda finding: (-finding.outline.centroid.y, finding.outline.centroid.x))]


def _checked(
    finding: Finding, cover: Cover, others: Array, straightened: Straightener, options: RegisterOptions
) -> Finding:
    """Whether it stands where the footprint says, and whole."""
    shift, support = own_shift(finding.outline, cover, others, options.smallest_shift)
    outline = affinity.translate(finding.outline, *shift)
    inside = cover.patch.covered_by(outline)
    if not inside.any():
        return finding
    finding = _with_heights(replace(finding, outline=outline), cover)
    roofed, empty, bare = (float(mask[inside].mean()) for mask in (cover.roofed, cover.empty, cover.bare))
    if empty >= _GONE_EMPTY and walled_share(outline.buffer(-SLACK_M), cover, _NOTHING) > _ON_WALLS:
        # Its roof was taken for the terrain, or it is lower than a shed.
        return replace(finding, kind=SAME, confidence=0.5, ground_z=None)
    if empty >= _GONE_EMPTY and bare >= _GONE_BARE and roofed <= _GONE_ROOFED:
        sure = _sureness(empty, cover.bare, outline, cover)
        return replace(finding, kind=GONE, confidence=sure, parts=(Part(REMOVED, outline, sure),), roof_z=None)
    if roofed < _SEEN * (1 - empty) or roofed <= _GONE_ROOFED / 2:
        fit = _filling(outline, cover, others)
        return replace(finding, kind=SAME, confidence=fit) if fit > _FILLED else replace(finding, roof_z=None)
    kind, confidence = (SHIFTED, support) if support else (SAME, min(roofed + empty, 1.0))
    finding = replace(finding, kind=kind, confidence=confidence, shift=(float(shift[0]), float(shift[1])))
    return _with_parts(finding, _removed_parts(outline, cover, straightened, options.smallest_area))


def _filling(outline: shapely.Geometry, cover: Cover, others: Array) -> float:
    """How well something closed fills the outline and ends there. A spire or a shed does, and a crown does not."""
    inside, beyond = cover.patch.covered_by(outline), cover.patch.covered_by(outline.buffer(_SLIVER_M))
    around = cover.patch.covered_by(outline.buffer(_AROUND_M)) & ~beyond
    closed = np.isfinite(cover.window.surface) & ~cover.low & ~cover.open
    return float(min(closed[inside].mean(), (cover.empty | cover.open | others)[around].mean()))


def _removed_parts(outline: shapely.Geometry, cover: Cover, straightened: Straightener, least_m2: float) -> list[Part]:
    patch, parts = cover.patch, []
    missing = shaped(cover.empty & patch.covered_by(outline), cv2.MORPH_OPEN, NARROWEST_M, patch)
    for region in (region for region in patch.traced(missing) if region.area >= least_m2 / 2):
        # Up to the wall, where the eaves of what remains hang over it.
        gap = (cover.empty | cover.open) & patch.covered_by(region.buffer(NARROWEST_M, join_style="mitre"))
        shape = straightened(shapely.union_all([piece for piece in patch.traced(gap) if piece.intersects(region)]))
        shape = _without_slivers(outline.difference(_without_slivers(outline.difference(shape))))
        if shape.area >= least_m2 and cover.bare[patch.covered_by(region)].mean() >= _GONE_BARE:
            parts.append(Part(REMOVED, shape, _sureness(1.0, cover.bare, shape, cover)))
    return parts


def _shared_walls(region: shapely.Geometry, known: shapely.STRtree) -> list[int]:
    """The footprints that a region is built against, the one with the longest wall first."""
    rows = known.query(region, "dwithin", 3 * SLACK_M)
    shared = shapely.length(shapely.intersection(region.boundary, shapely.buffer(known.geometries[rows], 3 * SLACK_M)))
    return [int(rows[i]) for i in np.argsort(-shared) if shared[i] >= _JOINED_M]


def _host(region: shapely.Geometry, known: shapely.STRtree) -> int | None:
    """The footprint that a region extends. None if it is a building of its own."""
    rows = _shared_walls(region, known)
    return rows[0] if rows and region.area <= max(_HOUSE_M2, _HOUSE_SHARE * known.geometries[rows[0]].area) else None


def _by_house(region: shapely.Polygon, known: shapely.STRtree, least_m2: float) -> list[shapely.Polygon]:
    """Neighbours in a row extend their houses side by side. Each gets the part that is nearest to it."""
    hosts = known.geometries[_shared_walls(region, known)]
    if len(hosts) < 2 or len(polygons_of(shapely.union_all(shapely.buffer(hosts, SLACK_M)))) > 1:
        return [region]
    patch = Patch.around(region, 4 * SLACK_M, _SHARING_CELL_M)
    inside, insets = patch.covered_by(region), np.array([patch.inset_m(host) for host in hosts])
    areas_m2 = np.bincount(insets.argmax(axis=0)[inside], minlength=len(hosts)) * patch.pixel_m**2
    if (areas_m2 >= least_m2).sum() < 2:
        return [region]
    nearest = insets[areas_m2 >= least_m2].argmax(axis=0)
    pieces = [largest(shapely.MultiPolygon(patch.traced(inside & (nearest == i)))) for i in np.unique(nearest[inside])]
    return pieces if all(_host(piece, known) is not None for piece in pieces) else [region]


def _joined(shape: shapely.Geometry, neighbours: shapely.Geometry) -> shapely.Geometry:
    """The shape, up to the walls of the neighbours that it nearly touches."""
    if neighbours.is_empty:
        return shape
    reach_m = 2 * SLACK_M
    closed = shape.union(neighbours).buffer(reach_m, join_style="mitre").buffer(-reach_m, join_style="mitre")
    return _without_slivers(closed.intersection(shape.buffer(2 * reach_m, join_style="mitre")).difference(neighbours))


def _without_slivers(shape: shapely.Geometry) -> shapely.Geometry:
    core = shape.buffer(-_SLIVER_M, join_style="mitre").buffer(_SLIVER_M + 0.01, join_style="mitre")
    return shapely.union_all(polygons_of(shape.intersection(core)))


def _with_parts(finding: Finding, parts: Sequence[Part]) -> Finding:
    if not parts:
        return finding
    outline = finding.outline
    for part in parts:
        # A hair wider, so that no crack is left along the wall that they share.
        shape = part.shape.buffer(0.02, join_style="mitre")
        outline = outline.union(shape) if part.change == ADDED else outline.difference(shape)
    finding = replace(
        finding, outline=shapely.union_all(polygons_of(outline.simplify(0.05))), parts=(*finding.parts, *parts)
    )
    kind = LARGER if finding.area_m2(ADDED) >= finding.area_m2(REMOVED) else SMALLER
    return replace(finding, kind=kind, confidence=max(part.confidence for part in finding.parts))


def _sureness(support: float, evidence: Array, shape: shapely.Geometry, cover: Cover) -> float:
    """A rank, and no probability: it rises with the share of the shape that bears it out, and with its size."""
    inside = cover.patch.covered_by(shape)
    return float(support * (evidence & inside).sum() / max(inside.sum(), 1) * (1 - np.exp(-2 * shape.area / _SURE_M2)))


def _with_heights(finding: Finding, cover: Cover) -> Finding:
    inside = cover.patch.covered_by(finding.outline)
    ground, roof = cover.window.terrain[inside], cover.window.surface[inside & ~cover.empty]
    ground, roof = ground[np.isfinite(ground)], roof[np.isfinite(roof)]
    return replace(
        finding,
        ground_z=float(ground.min()) if len(ground) else None,
        roof_z=float(np.percentile(roof, _ROOF_PERCENTILE)) if len(roof) else None,
    )
