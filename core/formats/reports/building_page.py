"""A building's report as one HTML file that needs no other."""

from __future__ import annotations

import base64
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from html import escape
from pathlib import Path
from typing import Any

import numpy as np

from ...geometry.arrays import Array, Image
from ...geometry.meshes.textured import Page
from ...spec.version import VERSION
from ..base.atomic import replacing

RESIDUAL_RANGE_M = 0.3
_BINS = 40
# By heading: each figure's name in report.json, its label, and its format.
_TOPICS = {
    "Shape": (
        ("ground_z", "Ground height", "{:.2f} m"),
        ("ground_plane", "Ground plane, local coefficients", "{:.3f}"),
        ("ridge_height_m", "Ridge above the ground", "{:.2f} m"),
        ("eave_height_m", "Eaves above the ground", "{:.2f} m"),
        ("volume_m3", "Volume", "{:,.0f} m³"),
        ("roof_area_m2", "Roof area", "{:,.1f} m²"),
        ("wall_area_m2", "Wall area", "{:,.1f} m²"),
        ("roof_planes", "Roof planes", "{:,}"),
        ("faces", "Faces of the mesh", "{:,}"),
        ("proxy_faces", "Faces of the proxy", "{:,}"),
    ),
    "Polygon model": (
        ("lod", "Level of detail", "{}"),
        ("polygons", "Polygons", "{:,}"),
        ("roof_type", "Roof type", "{}"),
        ("shared_wall_m2", "Wall against a neighbour", "{:,.1f} m²"),
        ("rmse_m", "Dense points to the polygons: RMSE", "{:.3f} m"),
    ),
    "How much was seen": (
        ("seen_share", "Surface that matched points support", "{:.0%}"),
        ("textured_share", "Surface that a photo is on", "{:.0%}"),
        ("photos_linked", "Photos that show the building", "{:,}"),
        ("photos_used", "Photos used", "{:,}"),
        ("gsd_m", "Ground sample distance", "{:.3f} m"),
        ("texel_m", "Texel size", "{:.3f} m"),
        ("dense_points", "Dense points", "{:,}"),
    ),
    "Agreement with the photos": (
        ("unexplained_share", "Matched points that the mesh leaves unexplained", "{:.1%}"),
        ("seen_through_share", "Surface that lines of sight pass through", "{:.1%}"),
        ("guessed_share", "Surface that neither points nor the footprint support", "{:.0%}"),
        ("open_share", "Footprint with nothing on it", "{:.0%}"),
        ("footprint_shift_m", "Shift from the footprint to the building", "{:.2f} m"),
    ),
    "Residuals": (
        ("tie_points", "Tie points", "{:,}"),
        ("reprojection_px", "Their mean reprojection error", "{:.2f} px"),
        ("pose_correction_px", "Median correction of the orientation", "{:.2f} px"),
        ("median_residual_m", "Dense points to the mesh: median", "{:.3f} m"),
        ("residual_95_m", "Dense points to the mesh: 95%", "{:.3f} m"),
    ),
}
_STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; max-width: 72em; margin: 2em auto; padding: 0 1em; color: #222; }
h1 { overflow-wrap: anywhere; margin-bottom: 0; }
.grid { display: grid; grid-template-columns: repeat(auto-fill, minmax(20em, 1fr)); gap: 0.8em 2em; }
.small { grid-template-columns: repeat(auto-fill, minmax(10em, 1fr)); gap: 0.8em; margin-bottom: 1em; }
figure { margin: 0; }
img, svg { width: 100%; }
.small img { aspect-ratio: 1; object-fit: contain; background: #f6f7f9; }
figcaption, .note { color: #555; font-size: 0.9em; overflow-wrap: anywhere; }
.reason { border-left: 4px solid #d97706; background: #fef6e7; padding: 0.5em 1em; }
.review { border-left: 8px solid #7b3294; background: #f5ecf8; padding: 0.8em 1em; font-size: 1.15em; }
.review strong { display: block; color: #7b3294; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; width: 100%; max-width: 44em; }
th, td { padding: 0.25em 0.5em; border-bottom: 1px solid #ddd; text-align: right; }
th:first-child, td:first-child { text-align: left; overflow-wrap: anywhere; }
section td:last-child { white-space: nowrap; }
summary { cursor: pointer; margin: 0.5em 0; }
"""


@dataclass(frozen=True, eq=False)
class BuildingPage:
    id: str
    summary: str
    reason: str
    figures: Mapping[str, Any]
    renders: Mapping[str, Image]  # by caption
    photos: Sequence[str]
    thumbnails: Mapping[str, Image]  # by photo
    residuals_m: Array  # positive outside the mesh
    seconds: Mapping[str, tuple[float, float]]  # by stage: of the processor, and of the clock
    parameters: Mapping[str, Mapping[str, Any]]  # by stage
    review: str | None = None  # empty if the model passed, None if it was not judged


def write_building_page(path: Path, page: BuildingPage) -> None:
    parts = [
        '<!DOCTYPE html>\n<html lang="en">\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>Building {escape(page.id)}</title>\n<style>{_STYLE}</style>",
        f'<h1>Building {escape(page.id)}</h1>\n<p class="note">{escape(page.summary)}</p>',
        _verdict(page.review),
        f'<p class="reason">{escape(page.reason)}</p>' if page.reason else "",
        _gallery(page.renders, "grid"),
        '<div class="grid">',
        *(f"<section>{section}</section>" for section in _figures(page)),
        "</div>",
        *_photos(page),
        *_effort(page),
        f'<p class="note">SAM Recon {VERSION}</p>\n</html>\n',
    ]
    with replacing(path) as scratch:
        scratch.write_text("\n".join(filter(None, parts)), encoding="utf-8", errors="replace")


def _verdict(review: str | None) -> str:
    if review:
        return f'<p class="review"><strong>Review this model</strong>{escape(review)}</p>'
    return "" if review is None else "<p>The checks against the photos found nothing to review.</p>"


def _formatted(form: str, value: Any) -> str:
    return (
        ", ".join(_formatted(form, item) for item in value) if isinstance(value, (list, tuple)) else form.format(value)
    )


def _figures(page: BuildingPage) -> Iterator[str]:
    for topic, entries in _TOPICS.items():
        known = [(label, form, page.figures.get(name)) for name, label, form in entries]
        if rows := [(label, _formatted(form, value)) for label, form, value in known if value is not None]:
            chart = _histogram(page.residuals_m) if topic == "Residuals" and len(page.residuals_m) else ""
            yield f"<h2>{topic}</h2>{_table((), rows)}{chart}"


def _photos(page: BuildingPage) -> Iterator[str]:
    if not page.photos:
        return
    shares, problems = page.figures.get("photo_shares", {}), page.figures.get("photos_left_out", {})
    names = sorted(page.photos, key=lambda name: -shares.get(name, 0))
    rows = [
        (name, f"left out: {problems[name]}" if name in problems else f"{shares.get(name, 0):.1%}") for name in names
    ]
    yield "<h2>Photos used</h2>"
    yield _gallery(
        {f"{name}: {shares.get(name, 0):.0%}": thumbnail for name, thumbnail in page.thumbnails.items()}, "grid small"
    )
    yield _folded(f"All {len(rows)} photos", _table(("Photo", "Share of the surface that it is on"), rows))


def _effort(page: BuildingPage) -> Iterator[str]:
    seconds = {**page.seconds, "all": np.sum([(0, 0), *page.seconds.values()], axis=0)}
    rows = [(stage, f"{processor:.1f}", f"{clock:.1f}") for stage, (processor, clock) in seconds.items()]
    yield "<h2>Timings</h2>" + _table(("Stage", "Processor (s)", "Clock (s)"), rows)
    given = [
        (f"{stage}: {name}", value) for stage, parameter in page.parameters.items() for name, value in parameter.items()
    ]
    yield _folded("Settings", _table((), [(name, str(value)) for name, value in given if value is not None]))


def _histogram(residuals_m: Array) -> str:
    counts = np.histogram(residuals_m, _BINS, (-RESIDUAL_RANGE_M, RESIDUAL_RANGE_M))[0]
    bars = "".join(
        f'<rect x="{10 * index}" y="{100 - height:.1f}" width="9" height="{height:.1f}"/>'
        for index, height in enumerate(95 * counts / max(counts.max(), 1))
    )
    reach = f"{100 * RESIDUAL_RANGE_M:.0f} cm"
    labels = (
        (0, "start", f"{reach} inside"),
        (5 * _BINS, "middle", "on the mesh"),
        (10 * _BINS, "end", f"{reach} outside"),
    )
    texts = "".join(f'<text x="{x}" y="118" text-anchor="{anchor}">{text}</text>' for x, anchor, text in labels)
    return (
        f'<svg viewBox="0 0 {10 * _BINS} 124" role="img" aria-label="Histogram of the residuals">'
        f'<g fill="#3b6ea5">{bars}</g><path d="M0 100.5H{10 * _BINS}" stroke="#999"/>'
        f'<g font-size="14" fill="#555">{texts}</g></svg>'
    )


def _gallery(pictures: Mapping[str, Image], style: str) -> str:
    figures = (
        f'<figure><img alt="{escape(caption)}" '
        f'src="data:image/jpeg;base64,{base64.b64encode(Page.of(picture).data).decode("ascii")}">'
        f"<figcaption>{escape(caption)}</figcaption></figure>"
        for caption, picture in pictures.items()
    )
    return f'<div class="{style}">' + "\n".join(figures) + "</div>"


def _folded(title: str, content: str) -> str:
    return f"<details><summary>{title}</summary>{content}</details>"


def _table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [("th", headings)] * bool(headings) + [("td", row) for row in rows]
    cells = ("".join(f"<{tag}>{escape(text)}</{tag}>" for text in texts) for tag, texts in lines)
    return "<table>" + "\n".join(f"<tr>{cell}</tr>" for cell in cells) + "</table>"
