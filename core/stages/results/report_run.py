"""report-run: one page about all of a project's buildings."""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from datetime import date
from pathlib import Path
from urllib.parse import quote

import shapely
from pyproj import CRS

from ...formats.base.crs import is_defined, label
from ...formats.base.destination import marked, side_destination
from ...formats.reports.run_page import Entry, to_review_first, write_run_page
from ...geometry.cameras.survey import has_scale
from ...spec.errors import InputError
from ...spec.events import Listener, Message
from ...spec.results.handing_over import RUN_REPORT, RunReport
from ...store.building import Building
from ...store.project import Project

_IS_RUN_PAGE = marked(rb'<meta name="generator" content="SAM Recon run">')


def report_run(request: RunReport, listener: Listener) -> dict[str, str | int]:
    project = Project.open(Path(request.project))
    ids = request.ids or list(project.folders)
    pages = (building.page_path for building in project.each_building(ids))
    path = side_destination(request.out, project.folder / RUN_REPORT, _IS_RUN_PAGE, (".html", ".htm"), pages)
    entries = write_report(path, project, ids, lambda building: _address(building.page_path, path.parent))
    listener(Message(f"Wrote the report of {len(entries)} building(s) to {path}"))
    return {"out": str(path), "buildings": len(entries), "to_review": len(to_review_first(entries))}


def write_report(path: Path, project: Project, ids: Sequence[str], link: Callable[[Building], str]) -> list[Entry]:
    """`link` is asked only about buildings that have a page."""
    entries = [
        Entry(
            building.id,
            shapely.from_wkt(building.report.footprint),
            building.report.status,
            building.report.reason,
            building.review,
            {name: value for name, value in building.latest_figures().items() if isinstance(value, (int, float))},
            link(building) if building.has("report") else "",
        )
        for building in project.each_building(ids)
    ]
    if not entries:
        raise InputError(f"The project in {project.folder} has no buildings yet. Reconstruct some first.")
    place = label(CRS(project.crs)) if is_defined(project.crs) else "No CRS"
    if not has_scale(project.crs):
        place = "The survey has no scale, so lengths are in arbitrary units"
    write_run_page(path, f"Buildings of {project.folder.name}", f"{place}. Written on {date.today()}.", entries)
    return entries


def _address(page: Path, seen_from: Path) -> str:
    try:
        return quote(os.fsencode(Path(os.path.relpath(page, seen_from)).as_posix()))
    except ValueError:  # on another drive
        return page.as_uri()
