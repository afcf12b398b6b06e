"""Puts oriented photos on the map: by control points, else by GPS, else level at an arbitrary scale."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pycolmap
from pyproj import CRS

from ...formats.base.crs import label
from ...formats.base.listing import first_few
from ...formats.poses.workspace import posed_views
from ...geometry.arrays import Array, Points
from ...geometry.cameras.camera import View
from ...geometry.cameras.control import ControlPoint, Residual
from ...geometry.cameras.survey import NO_SCALE_CRS
from ...geometry.cameras.tie_points import TiePoints
from ...geometry.similarity import Similarity
from ...spec.errors import InputError
from ...spec.events import Listener, Message
from .anchoring import agreeing_marks, intersection, on_control, on_gps
from .levelling import Vertical, scene_vertical
from .photo_features import PhotoFeatures
from .placement import Placement, levelled, placed
from .tracks import tie_points_of

MIN_CONTROL, _MIN_GPS = 2, 3
_CONTROL_M, _GPS_M = 0.02, 0.02  # the best that either is believed to be
_DOUBTFUL_SCALE, _USELESS_SCALE = 0.03, 0.25
_USELESS_CONTROL = 0.1  # residuals as a share of the points' spread
_LEVELS_DEG = 1.0  # positions that fix the tilt no better than this leave it to the scene


@dataclass(frozen=True, eq=False)
class Reference:
    """What is known of the photos' place. `gps` has a row per photo, which is NaN where it has none."""

    crs: str | None
    gps: Points
    control: list[ControlPoint]
    source: str

    @property
    def plan(self) -> Array:
        return self.gps[:, :2]


@dataclass(frozen=True, eq=False)
class Block:
    """A model in its own frame. The other fields have an entry per photo, posed or not."""

    model: pycolmap.Reconstruction
    names: Sequence[str]
    tops: Array
    features: Sequence[PhotoFeatures]

    @cached_property
    def rows(self) -> Array:
        return np.array(sorted(self.model.reg_image_ids())) - 1

    @cached_property
    def views(self) -> list[View]:
        return [replace(view, name=self.names[row]) for row, view in zip(self.rows, posed_views(self.model))]

    @cached_property
    def centres(self) -> Points:
        return np.array([view.centre for view in self.views])

    @cached_property
    def ties(self) -> TiePoints:
        return tie_points_of(self.model, self.features)

    @cached_property
    def vertical(self) -> Vertical:
        return scene_vertical(self.views, self.tops[self.rows], self.ties.points)


@dataclass(frozen=True, eq=False)
class Placed:
    by: str  # control, gps or nothing
    crs: str
    views: list[View]
    ties: TiePoints
    residuals: list[Residual]


def georeferenced(block: Block, reference: Reference, height_offset: float, listener: Listener) -> Placed:
    for by, method in (("control", _by_control), ("gps", _by_gps)):
        if reference.crs and (found := method(block, reference, listener)):
            block, similarity, residuals = found
            if not any(residual.used and np.isfinite(residual.position[2]) for residual in residuals):
                listener(Message("No heights are given, so they are counted from the ground.", warning=True))
                ground = np.percentile(similarity.apply(block.ties.points)[:, 2], 5)
                similarity = replace(similarity, translation=similarity.translation - [0, 0, ground])
            return _moved(block, similarity, height_offset, by, reference.crs, residuals)
    listener(
        Message(
            "The survey has NO SCALE and no place on the map, for want of GPS or control points. It is levelled, but "
            "north is unknown, and every length and height made from it is in arbitrary units, whatever its name says.",
            warning=True,
        )
    )
    ties = block.ties
    distances = [np.linalg.norm(ties.points[seen] - centre, axis=1) for centre, seen in zip(block.centres, ties.seen)]
    similarity = levelled(block.views, ties.points, float(np.median(np.concatenate(distances))), block.vertical)
    return _moved(block, similarity, height_offset, "nothing", NO_SCALE_CRS, [])


def _moved(block: Block, similarity: Similarity, rise: float, by: str, crs: str, residuals: list[Residual]) -> Placed:
    similarity = replace(similarity, translation=similarity.translation + np.array([0, 0, rise]))
    ties = replace(block.ties, points=similarity.apply(block.ties.points))
    return Placed(by, crs, [similarity.of_view(view) for view in block.views], ties, residuals)


def _by_gps(block: Block, reference: Reference, listener: Listener) -> tuple[Block, Similarity, list[Residual]] | None:
    known = np.flatnonzero(np.isfinite(reference.gps[block.rows, 0]))
    given = reference.gps[block.rows[known]]
    if not len(known):
        return None

    def fitted(block: Block) -> Placement | None:
        return placed(block.centres[known], given, block.vertical, _GPS_M, is_gps=True)

    fit = fitted(block) if len(known) >= _MIN_GPS else None
    if fit is None or fit.scale_doubt > _USELESS_SCALE:
        cause = "lie too close together for their error" if len(known) >= _MIN_GPS else "are too few"
        listener(Message(f"The {len(known)} GPS position(s) {cause} to give a scale, and are not used.", warning=True))
        return None
    if (whole := fit.used & np.isfinite(given[:, 2])).sum() >= _MIN_GPS:
        positions = dict(zip((block.rows[known[whole]] + 1).tolist(), given[whole]))
        block = replace(block, model=on_gps(block.model, fit.similarity, positions, fit.shared_deviation_m))
        fit = fitted(block) or fit
    offsets = fit.similarity.apply(block.centres[known]) - given
    residuals = [
        Residual(block.views[index].name, "gps", position, offset, bool(used))
        for index, position, offset, used in zip(known, given, offsets, fit.used)
    ]
    _report(residuals, fit, "GPS positions", reference, listener)
    listener(Message("The place is no better than the GPS, and heights count from the level that the camera wrote."))
    return block, fit.similarity, residuals


def _by_control(
    block: Block, reference: Reference, listener: Listener
) -> tuple[Block, Similarity, list[Residual]] | None:
    if not reference.control:
        return None
    points = _with_sound_marks(block, reference.control, listener)
    fitting = np.array([not point.is_check for point in points], bool)
    given = np.array([point.position for point in points]).reshape(-1, 3)

    def fitted(block: Block, targets: Points = given) -> Placement | None:
        return placed(_places(block, points)[fitting], targets[fitting], block.vertical, _CONTROL_M, is_gps=False)

    fit = fitted(block) if fitting.sum() >= MIN_CONTROL else None
    if fit is None:
        listener(Message(f"{reference.source} is not used: the oriented photos show too few of its points.", True))
        return None
    if fit.deviation_m[0] > _USELESS_CONTROL * np.linalg.norm(given[fitting, :2].std(axis=0)):
        mirrored = fitted(block, given[:, [1, 0, 2]])
        swapped = mirrored and mirrored.deviation_m[0] < fit.deviation_m[0] / 5
        raise InputError(
            f"The control points of {reference.source} miss the photos by about {fit.deviation_m[0]:.1f} m. "
            + (
                "X and Y seem swapped: easting comes first."
                if swapped
                else "Check their coordinates. Among five, a wrong one is named."
            )
        )
    used = fitting.copy()
    used[fitting] = fit.used
    if fit.tilt_doubt_deg < _LEVELS_DEG:
        numbers = {view.name: int(row) + 1 for view, row in zip(block.views, block.rows)}
        anchors = [
            (point.position, {numbers[name]: pixel for name, pixel in point.marks.items()})
            for point, is_used in zip(points, used)
            if is_used and np.isfinite(point.position[2])
        ]
        block = replace(block, model=on_control(block.model, fit.similarity, anchors))
        fit = fitted(block) or fit
        used[fitting] = fit.used
    residuals = [
        Residual(point.name, "check" if point.is_check else "control", point.position, offset, bool(is_used))
        for point, offset, is_used in zip(points, fit.similarity.apply(_places(block, points)) - given, used)
    ]
    for residual in residuals:
        x, y, z = residual.offset
        height = f", dz {z:+.3f}" if np.isfinite(z) else ""
        listener(Message(f"Residual of {residual.kind} point {residual.name}: dx {x:+.3f}, dy {y:+.3f}{height} m."))
    _report(residuals, fit, "control points", reference, listener)
    if fitting.sum() == MIN_CONTROL:
        listener(Message("Two control points always fit in plan, so their residuals prove nothing.", warning=True))
    return block, fit.similarity, residuals


def _with_sound_marks(block: Block, points: Sequence[ControlPoint], listener: Listener) -> list[ControlPoint]:
    """The points that can be intersected, with the marks that agree."""
    views, sound = {view.name: view for view in block.views}, []
    for point in points:
        names = [name for name in point.marks if name in views]
        agreeing = agreeing_marks([views[name] for name in names], [point.marks[name] for name in names])
        if not agreeing.any():
            listener(Message(f"{point.name} is left out: no two of its marks in oriented photos meet.", warning=True))
            continue
        if stray := [name for name, agrees in zip(names, agreeing) if not agrees]:
            listener(
                Message(f"The mark of {point.name} in {first_few(stray)} misses its others, and is left out.", True)
            )
        sound.append(replace(point, marks={name: point.marks[name] for name in names if name not in stray}))
    return sound


def _places(block: Block, points: Sequence[ControlPoint]) -> Points:
    views = {view.name: view for view in block.views}
    return np.array(
        [intersection([views[name] for name in point.marks], list(point.marks.values())) for point in points]
    )


def _report(residuals: Sequence[Residual], fit: Placement, what: str, reference: Reference, listener: Listener) -> None:
    used, checks = (
        [residual for residual in residuals if residual.used],
        [residual for residual in residuals if residual.kind == "check"],
    )
    listener(Message(f"Placed in {label(CRS(reference.crs))} by {len(used)} {what}. Residuals: {_rms(used)}."))
    if checks:
        listener(Message(f"Residuals of {len(checks)} check point(s): {_rms(checks)}."))
    if blunders := [residual.name for residual in residuals if not residual.used and residual.kind != "check"]:
        listener(Message(f"These {what} are far off, and were not used: {', '.join(blunders)}.", warning=True))
    if fit.tilt_doubt_deg > _LEVELS_DEG:
        listener(Message(f"The {what} hardly fix the tilt, so the ground and the cameras' horizons level the survey."))
    if fit.scale_doubt > _DOUBTFUL_SCALE:
        listener(Message(f"The {what} give the scale to about {fit.scale_doubt:.0%} only.", warning=True))


def _rms(residuals: Sequence[Residual]) -> str:
    offsets = np.array([residual.offset for residual in residuals])
    heights = offsets[np.isfinite(offsets[:, 2]), 2]
    plan = f"{np.sqrt((offsets[:, :2] ** 2).sum(axis=1).mean()):.2f} m RMS in plan"
    return f"{plan}, {np.sqrt((heights**2).mean()):.2f} m in height" if len(heights) else plan
