"""check-register: where the footprints and the photos disagree."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import shapely

from ...formats.base.destination import claim
from ...formats.base.listing import first_few
from ...formats.vector.area import overlapping, read_area
from ...formats.vector.footprints import read_footprints, standing_shapes
from ...formats.vector.layers import layer_source
from ...formats.vector.outline import valid_outline
from ...geometry.arrays import Array
from ...geometry.cameras.survey import Footprint, Survey
from ...geometry.finding import Finding
from ...geometry.volume import Volume
from ...methods.outline.corners import cornered
from ...methods.register import Land, best_photo, compared, shared_shift
from ...methods.views.coverage import Coverage
from ...spec.area.mapping import MapOptions, TileExecution
from ...spec.area.outlining import OutlineOptions
from ...spec.area.register import (
    CHANGES,
    FINDINGS,
    NEW,
    PARTS,
    REGISTER,
    SAME,
    UNSEEN,
    CheckedRegister,
    RegisterOptions,
)
from ...spec.errors import InputError
from ...spec.events import Listener, Message, Progress
from ...spec.survey.orienting import SurveyPlace
from ...store.register_file import WAITING, check_crs, is_register_file, write_findings
from ...store.surveys.survey_stores import survey_source
from ..city.city_source import within
from .map_area import mapped, surveyed_part

_AROUND_M = 30.0  # the ground around the footprints in which new buildings are looked for
_CONTEXT_M = 10.0  # and the least that is mapped around one
_COARSEST_CELL_M = 0.3
_MAPPED = 0.95  # progress


def check_register(
    given: CheckedRegister,
    options: RegisterOptions,
    mapping: MapOptions,
    execution: TileExecution,
    place: SurveyPlace,
    listener: Listener,
) -> dict[str, str | int | float]:
    def warn(text: str) -> None:
        listener(Message(text, warning=True))

    store = survey_source(given.survey, place.database, place.schema)
    survey = store.read()
    path = _destination(given, survey)
    if mapping.cell_size > _COARSEST_CELL_M:
        warn(f"With cells of over {_COARSEST_CELL_M:g} m, small buildings and changes are missed.")
    interest = read_area(given.area, given.extent, survey.crs, warn)
    footprints = _read_register(given, interest, survey.crs, warn)
    outlines = {own.id: own.outline for own in footprints if own.outline is not None}
    shapes = np.array(list(outlines.values()), object)
    if interest is None:
        shapely.prepare(shown := surveyed_part(store, survey, shapely.box(*shapely.total_bounds(shapes))))
        if not (in_survey := shapely.intersects(shown, shapes)).any():
            raise InputError(f"The footprints of {given.buildings} lie outside the survey. Check the CRS of both.")
        interest = shapely.GeometryCollection(list(shapes[in_survey])).convex_hull.buffer(_AROUND_M, quad_segs=2)
    on_rim = shapes[shapely.dwithin(shapes, interest.boundary, _CONTEXT_M)]
    area = surveyed_part(store, survey, shapely.union_all([interest, *shapely.buffer(on_rim, _CONTEXT_M, quad_segs=2)]))
    unchecked = _unchecked(given, shapes, area, survey.crs)

    with mapped(survey, area, path.parent, mapping, execution, within(listener, 0, _MAPPED)) as made:
        land = Land(made.mosaic)
        # Neighbours in turn, since the tiles that they lie on are then still in memory.
        tiling = made.mosaic.tiling
        outlines = dict(sorted(outlines.items(), key=lambda own: tiling.tiles_in(tiling.window_around(own[1]))[0]))
        shift = shared_shift([*outlines.values(), *unchecked], land)

        def progress(done: float) -> None:
            listener(Progress(_MAPPED + (1 - _MAPPED) * done, "Comparing the footprints"))

        found = compared(outlines, unchecked, shift, land, straightened, options, progress)
        found = [own for own in found if own.kind != NEW or interest.intersects(own.outline)]
        found += [Finding(own.id, UNSEEN, shapely.MultiPolygon(), None) for own in footprints if own.outline is None]
        findings, waiting = write_findings(path, survey.crs, _with_photos(found, survey, land))
    if waiting:
        warn(f"{waiting} marked finding(s) were not made again. Their marks are kept in the table {WAITING}.")
    _report(findings, shift, path, listener)
    return {
        **made.outputs,
        "findings": layer_source(path, FINDINGS),
        "parts": layer_source(path, PARTS),
        "changes": sum(finding.kind in CHANGES for finding in findings),
        "shift_east": round(float(shift[0]), 2),
        "shift_north": round(float(shift[1]), 2),
    }


def straightened(traced: shapely.Geometry) -> shapely.Geometry:
    """The orthophoto shows the eaves and not the walls, so its edges are not followed."""
    return cornered(traced, None, 0.4, OutlineOptions())


def _destination(given: CheckedRegister, survey: Survey) -> Path:
    if not survey.has_scale:
        raise InputError("The survey has no scale or place on the map. Orient it again with --control-points.")
    path = claim(Path(given.out).resolve() / REGISTER, is_register_file)
    inputs = [Path(source.partition("|")[0]) for source in (given.buildings, given.neighbours, given.area) if source]
    if path.exists() and any(source.exists() and path.samefile(source) for source in inputs):
        raise InputError(f"The output {path} is also an input, and would be overwritten. Choose another folder.")
    check_crs(path, survey.crs)
    return path


def _read_register(
    given: CheckedRegister, area: shapely.Geometry | None, crs: str, warn: Callable[[str], None]
) -> list[Footprint]:
    footprints = read_footprints(given.buildings, crs, id_field=given.id_field, near=area, warn=warn)
    if area is not None:
        rows = overlapping([own.outline for own in footprints], area, f"building of {given.buildings}")
        footprints = [footprints[row] for row in rows]
    if faulty := [own for own in footprints if own.outline is None]:
        text = f"These footprints cannot be checked: {first_few(own.id for own in faulty)}. {faulty[0].problem}"
        if len(faulty) == len(footprints):
            raise InputError(text)
        warn(text)
    return footprints


def _unchecked(given: CheckedRegister, checked: Array, area: shapely.Geometry, crs: str) -> list[shapely.Geometry]:
    """The register's other buildings in and around the area."""
    around = area.buffer(_AROUND_M, quad_segs=2)
    shapes = standing_shapes(given.neighbours or given.buildings, crs, around.envelope, given.id_field)
    shapely.prepare(around)
    others = [own for shape in shapes if (own := valid_outline(shape)[0]) is not None and around.intersects(own)]
    are_checked = set(shapely.STRtree(checked).query(shapely.point_on_surface(np.array(others, object)), "within")[0])
    return [own for row, own in enumerate(others) if row not in are_checked]


def _with_photos(findings: Sequence[Finding], survey: Survey, land: Land) -> list[Finding]:
    coverage = Coverage([photo for photo in survey.photos if photo.path is not None])

    def photo_of(finding: Finding) -> str | None:
        if finding.ground_z is None:
            return None
        photos = coverage.boxes(Volume(finding.outline, finding.ground_z, finding.roof_z or finding.ground_z + 1))
        return best_photo(finding, [photo.view for photo in photos], land)

    return [replace(finding, photo=photo_of(finding)) for finding in findings]


def _report(findings: Sequence[Finding], shift: Array, path: Path, listener: Listener) -> None:
    if shift.any():
        text = (
            f"The photos show all buildings {shift[0]:+.1f} m east and {shift[1]:+.1f} m north of their footprints. "
            "That is no finding: check the orientation and the CRS. The measured outlines follow the photos."
        )
        listener(Message(text, warning=True))
    counts = Counter(finding.kind for finding in findings)
    tally = ", ".join(f"{counts[kind]} {kind}" for kind in (SAME, *CHANGES, UNSEEN) if counts[kind])
    listener(Progress(1.0))
    listener(Message(f"Findings: {tally}. Results: {path}"))
