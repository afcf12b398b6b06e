"""A sweep as one HTML file that needs no other."""

from __future__ import annotations

import base64
import io
from collections.abc import Iterable, Iterator, Mapping, Sequence
from html import escape
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from ..base.atomic import replacing
from .sweep_plots import sweep_plots
from .sweep_table import TOPICS, Row

_HEAD = """<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>SAM Recon sweep</title>
<style>
body { font: 15px/1.45 system-ui, sans-serif; max-width: 72em; margin: 2em auto; padding: 0 1em; color: #222; }
img { max-width: 100%; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { padding: 0.25em 0.7em; border-bottom: 1px solid #ddd; text-align: right; vertical-align: bottom; }
th:first-child, td:first-child, .words td, .words th { text-align: left; }
td:first-child { white-space: nowrap; }
</style>
<h1>Sweep</h1>
<p>Distances are to the mesh of the unmasked run: they show what a setting changes, not how true the mesh is.
Preprocessing is making the importance maps. A quality ratio is the median distance divided by a size or a time.
The sparse model of a run comes from its thresholded images, and serves these statistics only.</p>"""


def write_sweep_report(path: Path, rows: Sequence[Row], settings: Mapping[str, Any]) -> None:
    parts = [_HEAD]
    for building in dict.fromkeys(row["id"] for row in rows):
        parts += _building(building, [row for row in rows if row["id"] == building])
    given = ((name, str(value)) for name, value in settings.items() if value is not None)
    parts += ["<h2>Settings</h2>", _table(("Setting", "Value"), given, "words"), "</html>"]
    with replacing(path) as scratch:
        scratch.write_text("\n".join(parts), encoding="utf-8")


def topic_tables(rows: Sequence[Row]) -> Iterator[tuple[str, list[str], list[list[str]]]]:
    """Each topic that has figures: its name, its headings, and the runs as text."""
    for topic, measures in TOPICS.items():
        cells = [[row["run"], *(measure.text(row) for measure in measures)] for row in rows]
        if filled := [line for line in cells if any(line[1:])]:
            yield topic, ["Run", *(measure.heading for measure in measures)], filled


def _building(building: str, rows: Sequence[Row]) -> Iterator[str]:
    yield f"<h2>Building {escape(building)}</h2>"
    if failed := [(row["run"], row["reason"]) for row in rows if row["status"] == "failed"]:
        yield "<h3>Runs that failed</h3>" + _table(("Run", "Reason"), failed, "words")
    for caption, figure in sweep_plots(rows).items():
        yield f'<h3>{caption}</h3><img alt="{caption}" src="{_embedded(figure)}">'
    for topic, headings, cells in topic_tables(rows):
        yield f"<h3>{topic}</h3>" + _table(headings, cells, "figures")


def _table(headings: Sequence[str], cells: Iterable[Sequence[str]], style: str) -> str:
    def line(tag: str, texts: Sequence[str]) -> str:
        return "<tr>" + "".join(f"<{tag}>{escape(text)}</{tag}>" for text in texts) + "</tr>"

    return "\n".join(
        [f'<table class="{style}">', line("th", headings), *(line("td", cell) for cell in cells), "</table>"]
    )


def _embedded(figure: Figure) -> str:
    picture = io.BytesIO()
    figure.savefig(picture, format="png", dpi=130)
    return "data:image/png;base64," + base64.b64encode(picture.getvalue()).decode("ascii")
