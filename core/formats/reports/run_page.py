"""The report of a whole run, as one HTML file that links to the buildings' own."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from html import escape
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from ...spec.project_files import OUTDATED
from ...spec.results.columns import COLUMNS
from ...spec.version import VERSION
from ..base.atomic import replacing

# The most urgent first: a mesh that looks finished and is wrong does more harm than one that is missing.
_CLASSES = {
    "review": ("Mesh, to review", "#7b3294"),
    "fallback": ("Proxy only", "#e69f00"),
    "failed": ("Failed", "#d55e00"),
    "pending": ("Not finished", "#808080"),
    "outdated": ("Outdated", "#4d4d4d"),
    "ok": ("Mesh, nothing to review", "#009e73"),
    "unjudged": ("Mesh, not checked", "#cc79a7"),
}
_NEED_A_LOOK = ("review", "fallback", "failed", "pending")
_FIGURES = {"eave_height_m": "{:.2f}", "ridge_height_m": "{:.2f}", "volume_m3": "{:.0f}", "seen_share": "{:.2f}"}
_MAP_PX = (1000, 620)
_MARGIN_PX = 40
_MOST_NUMBERED = 50
_STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; max-width: 66em; margin: 2em auto; padding: 0 1em; color: #222; }
h1 { overflow-wrap: anywhere; margin-bottom: 0; }
.note { color: #555; font-size: 0.9em; }
svg { width: 100%; background: #f6f7f9; border: 1px solid #ddd; }
svg path { fill-opacity: 0.45; fill-rule: evenodd; stroke-width: 1.5; stroke-linejoin: round; }
svg a:hover path { fill-opacity: 0.9; }
svg text { font-size: 14px; pointer-events: none; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; margin-bottom: 1em; }
th, td { padding: 0.25em 0.6em; border-bottom: 1px solid #ddd; text-align: left; vertical-align: top; }
td.number { text-align: right; }
.class { white-space: nowrap; border-left: 0.8em solid; padding-left: 0.4em; }
summary { cursor: pointer; margin: 0.5em 0; }
""" + "".join(
    f"path.{name} {{ fill: {colour}; stroke: {colour}; }} span.{name} {{ border-color: {colour}; }}\n"
    for name, (_, colour) in _CLASSES.items()
)


@dataclass(frozen=True, eq=False)
class Entry:
    """A building. `link` is the address of its page as seen from this one, or empty."""

    id: str
    outline: shapely.Geometry | None
    status: str
    reason: str
    review: str | None
    figures: Mapping[str, Any]
    link: str

    @property
    def kind(self) -> str:
        if self.review and self.review.startswith(OUTDATED):
            return "outdated"
        if self.status != "ok":
            return self.status
        return "review" if self.review else "unjudged" if self.review is None else "ok"

    @property
    def needs_a_look(self) -> bool:
        """A point cloud gives no mesh, and no review says that anything is wrong with that."""
        return self.kind in _NEED_A_LOOK and not (self.status == "fallback" and self.review is None)


def to_review_first(entries: Sequence[Entry]) -> list[Entry]:
    """By urgency, and then the largest first."""
    waiting = (entry for entry in entries if entry.needs_a_look)
    return sorted(waiting, key=lambda e: (_NEED_A_LOOK.index(e.kind), -(e.outline.area if e.outline else 0), e.id))


def write_run_page(path: Path, title: str, summary: str, entries: Sequence[Entry]) -> None:
    first = to_review_first(entries)
    parts = [
        '<!DOCTYPE html>\n<html lang="en">\n<meta charset="utf-8">\n<meta name="generator" content="SAM Recon run">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{escape(title)}</title>\n<style>{_STYLE}</style>",
        f'<h1>{escape(title)}</h1>\n<p class="note">{escape(summary)}</p>',
        _counts(entries),
        _map(entries, first),
        "<h2>Review these first</h2>",
        _reviews(first) if first else "<p>No building was marked for review, and none failed.</p>",
        f"<h2>All buildings</h2>\n<details{' open' * (len(entries) <= 200)}><summary>Measures</summary>",
        _measures(entries),
        f'</details>\n<p class="note">Heights are above the ground. SAM Recon {VERSION}</p>\n</html>\n',
    ]
    with replacing(path) as scratch:
        scratch.write_text("\n".join(parts), encoding="utf-8", errors="replace")


def _counts(entries: Sequence[Entry]) -> str:
    counts = Counter(entry.kind for entry in entries)
    rows = [f"<td>{_class(kind)}</td>{_number(counts[kind], '{}')}" for kind in _CLASSES if counts[kind]]
    return _table((), [*rows, f"<th>Buildings</th>{_number(len(entries), '{}')}"])


def _reviews(first: Sequence[Entry]) -> str:
    rows = [
        f"{_number(number, '{}')}<td>{_linked(entry, escape(entry.id))}</td><td>{_class(entry.kind)}</td>"
        f"<td>{escape(' '.join(filter(None, (entry.reason, entry.review))))}</td>"
        for number, entry in enumerate(first, 1)
    ]
    return _table(("", "Building", "Status", "What is wrong, and what to do"), rows)


def _measures(entries: Sequence[Entry]) -> str:
    rows = [
        f"<td>{_linked(entry, escape(entry.id))}</td><td>{_class(entry.kind)}</td>"
        + "".join(_number(entry.figures.get(name), form) for name, form in _FIGURES.items())
        for entry in entries
    ]
    return _table(("Building", "Status", *(COLUMNS[name].titled(COLUMNS[name].label) for name in _FIGURES)), rows)


def _map(entries: Sequence[Entry], first: Sequence[Entry]) -> str:
    """North is up. Those that need a look lie on top, with their number in the list."""
    drawn = {entry: entry.outline for entry in entries if entry.outline is not None and not entry.outline.is_empty}
    # One stray footprint that failed would shrink all others to a dot.
    framed = [outline for entry, outline in drawn.items() if entry.status != "failed"] or list(drawn.values())
    if not framed:
        return ""
    low, high = shapely.total_bounds(framed).reshape(2, 2)
    size = np.array(_MAP_PX)
    px_per_m = float(((size - 2 * _MARGIN_PX) / np.maximum(high - low, 1)).min())

    def on_page(outline: shapely.Geometry) -> shapely.Geometry:
        return shapely.transform(outline, lambda xy: (xy - (low + high) / 2) * (px_per_m, -px_per_m) + size / 2)

    shapes = [
        _linked(entry, f'<path class="{entry.kind}" d="{"".join(_rings(on_page(drawn[entry])))}">{_tip(entry)}</path>')
        for entry in sorted(drawn, key=lambda entry: entry.needs_a_look)
    ]
    for number, entry in enumerate(first[:_MOST_NUMBERED], 1):
        if entry in drawn:
            x, y = on_page(drawn[entry]).centroid.coords[0]
            shapes.append(f'<text x="{x:.0f}" y="{y + 5:.0f}" text-anchor="middle" font-weight="bold">{number}</text>')
    frame = f'<svg viewBox="0 0 {size[0]} {size[1]}" role="img" aria-label="Map of the buildings by status">'
    return "\n".join([frame, *shapes, _scale_bar(px_per_m), "</svg>"])


def _rings(outline: shapely.Geometry) -> Iterator[str]:
    for ring in shapely.get_rings(shapely.get_parts(outline.simplify(0.2))):
        yield "M" + "L".join(f"{x:.1f} {y:.1f}" for x, y in shapely.get_coordinates(ring)[:-1]) + "Z"


def _scale_bar(px_per_m: float) -> str:
    longest_m = _MAP_PX[0] / 5 / px_per_m
    length_m = max(step for step in np.array([1, 2, 5]) * 10 ** np.floor(np.log10(longest_m)) if step <= longest_m)
    y = _MAP_PX[1] - 12
    return (
        f'<rect x="12" y="{y}" width="{length_m * px_per_m:.1f}" height="3"/><text x="12" y="{y - 6}">{length_m:g} m'
        f'</text><text x="{_MAP_PX[0] - 12}" y="22" text-anchor="end">↑ N</text>'
    )


def _tip(entry: Entry) -> str:
    return f"<title>{escape(entry.id)}: {_CLASSES[entry.kind][0]}</title>"


def _class(kind: str) -> str:
    return f'<span class="class {kind}">{_CLASSES[kind][0]}</span>'


def _linked(entry: Entry, content: str) -> str:
    return f'<a href="{escape(entry.link)}">{content}</a>' if entry.link else content


def _number(value: Any, form: str) -> str:
    return f'<td class="number">{"" if value is None else form.format(value)}</td>'


def _table(headings: Sequence[str], rows: Sequence[str]) -> str:
    head = ["".join(f"<th>{heading}</th>" for heading in headings)] * bool(headings)
    return "<table>" + "\n".join(f"<tr>{row}</tr>" for row in [*head, *rows]) + "</table>"
