"""The plots of one building's sweep."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from ...spec.research.sweep import METHODS, POISSON, UNMASKED
from .sweep_table import MEASURES, Row

_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")  # Okabe-Ito
_SELECTIONS: dict[str, dict[str, Any]] = {
    "threshold": {"marker": "s", "linestyle": "--", "markerfacecolor": "white"},
    "keep_share": {"marker": "o", "linestyle": "-"},
}
_BY_KEPT_SHARE = (
    "f1",
    "median_m",
    "sparser_median_m",
    "dense_points",
    "faces",
    "tie_points",
    "matching_cpu_s",
    "total_cpu_s",
    "mm_per_million_points",
)
_BY_THRESHOLD = (
    "kept_share",
    "median_m",
    "dense_points",
    "matching_cpu_s",
    "mm_per_million_faces",
    "mm_per_matching_s",
)
_BY_POISSON_SETTING = ("median_m", "faces", "meshing_cpu_s")
_PANEL_INCHES = (3.7, 2.5)
_ACROSS = 3


def sweep_plots(rows: Sequence[Row]) -> dict[str, Figure]:
    """By caption. There is none of what was not swept."""
    unmasked = next(row for row in rows if row["method"] == UNMASKED)
    masked = [row for row in rows if row["method"] in METHODS and "kept_share" in row]
    plots = {}
    if masked:
        plots["By the share of the pixels kept"] = _methods(masked, unmasked, "kept_share", _BY_KEPT_SHARE)
    if by_threshold := [row for row in masked if row["setting"] == "threshold"]:
        plots["By threshold"] = _methods(by_threshold, unmasked, "value", _BY_THRESHOLD)
    if poisson := [row for row in rows if row["method"] == POISSON and "faces" in row]:
        plots["Poisson settings, one at a time"] = _poisson(poisson, unmasked)
    return plots


def _methods(rows: Sequence[Row], unmasked: Row, along: str, names: Sequence[str]) -> Figure:
    names = [name for name in names if any(name in row for row in rows)] or [along]
    figure, panels = _panels(len(names))
    for panel, name in zip(panels, names):
        for number, method in enumerate(METHODS):
            for setting, style in _SELECTIONS.items():
                series = [row for row in rows if (row["method"], row["setting"]) == (method, setting)]
                label = f"{method}, by {setting.removeprefix('keep_')}"
                _line(panel, series, along, name, label=label, color=_COLOURS[number % len(_COLOURS)], **style)
        _finish(panel, name, unmasked, "Pixels kept" if along == "kept_share" else "Threshold")
        panel.set_xlim(-0.03, 1.03)
        if along == "kept_share":
            panel.xaxis.set_major_formatter(PercentFormatter(1))
    return _with_legend(figure)


def _poisson(rows: Sequence[Row], unmasked: Row) -> Figure:
    settings = list(dict.fromkeys(row["setting"] for row in rows))
    figure, panels = _panels(len(settings) * len(_BY_POISSON_SETTING))
    for panel, (setting, name) in zip(panels, ((s, n) for s in settings for n in _BY_POISSON_SETTING)):
        series = [row for row in rows if row["setting"] == setting]
        _line(panel, series, "value", name, color=_COLOURS[0], marker="o")
        if setting != "depth":
            panel.set_xscale("symlog", linthresh=1, linscale=0.3)
            panel.minorticks_off()
        panel.set_xticks([row["value"] for row in series], [f"{row['value']:g}" for row in series])
        _finish(panel, name, unmasked, setting.replace("_", " ").capitalize())
    return _with_legend(figure)


def _panels(count: int) -> tuple[Figure, list[Axes]]:
    down = -(-count // _ACROSS)
    figure = Figure((_ACROSS * _PANEL_INCHES[0], down * _PANEL_INCHES[1] + 0.5), layout="constrained")
    return figure, [figure.add_subplot(down, _ACROSS, place + 1) for place in range(count)]


def _line(panel: Axes, rows: Sequence[Row], along: str, name: str, **style: Any) -> None:
    if points := sorted((row[along], row[name]) for row in rows if name in row):
        panel.plot(*zip(*points), markersize=5, **style)


def _finish(panel: Axes, name: str, unmasked: Row, x_label: str) -> None:
    if name in unmasked:
        panel.axhline(unmasked[name], color="0.35", linestyle=":", label=UNMASKED)
    low, high = panel.dataLim.intervaly
    if name == "total_cpu_s" and high > 20 * low > 0:  # SAM's time would flatten all other lines
        panel.set_yscale("log")
    elif name != "f1" and high > 0:
        panel.set_ylim(-0.03 * high, 1.08 * high)
    if name == "kept_share":
        panel.yaxis.set_major_formatter(PercentFormatter(1))
    panel.set_title(MEASURES[name].heading, fontsize=11, loc="left")
    panel.set_xlabel(x_label)
    panel.grid(color="0.92")
    panel.spines[["top", "right"]].set_visible(False)


def _with_legend(figure: Figure) -> Figure:
    lines = {label: line for panel in figure.axes for line, label in zip(*panel.get_legend_handles_labels())}
    if lines:
        figure.legend(lines.values(), lines, loc="outside upper center", ncols=5, frameon=False, fontsize=9)
    return figure
