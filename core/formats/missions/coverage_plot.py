"""A picture of planned flights: the routes from above, and how often each wall and roof is seen."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ...geometry.arrays import Array, Points
from ...geometry.meshes.mesh import Mesh
from ..base.atomic import replacing
from .mission import Mission

_CLASSES = (("Not seen", "#d55e00"), ("1 or 2 views", "#e69f00"), ("3 to 5", "#56b4e9"), ("6 or more", "#0072b2"))
_MIN_VIEWS = (1, 3, 6)
_SIDES = {"south-west": 225, "north-east": 45}
_ELEVATION = np.radians(30)
_LIGHT = np.array([-0.6, 0.7, 0.4])


def write_coverage_plot(
    path: Path,
    missions: Sequence[Mission],
    proxies: Sequence[Mesh],
    samples: Points,
    normals: Array,
    views: Array,
    title: str,
) -> None:
    figure = Figure((13, 7), layout="constrained")
    panels = figure.subplot_mosaic([["map", side] for side in _SIDES])
    colours = np.array([colour for _, colour in _CLASSES])[np.digitize(views, _MIN_VIEWS)]
    size = float(np.clip(12_000 / len(samples), 1, 25))
    worst_last = np.argsort(-views, kind="stable")
    panels["map"].scatter(samples[worst_last, 0], samples[worst_last, 1], size / 2, colours[worst_last], linewidths=0)
    _draw_solids(panels["map"], proxies, np.eye(3))
    _draw_routes(panels["map"], missions)
    for side, azimuth in _SIDES.items():
        east, north = np.sin(np.radians(azimuth)), np.cos(np.radians(azimuth))
        towards = np.array([east * np.cos(_ELEVATION), north * np.cos(_ELEVATION), np.sin(_ELEVATION)])
        right = np.array([-north, east, 0])
        _draw_solids(panels[side], proxies, np.array([right, np.cross(towards, right), towards]))
        order = np.argsort(samples @ towards)
        order = order[normals[order] @ towards > 0]
        flat = samples[order] @ right, samples[order] @ np.cross(towards, right)
        panels[side].scatter(*flat, size, colours[order], linewidths=0)
        panels[side].set(title=f"From the {side}", aspect="equal")
        panels[side].set_axis_off()
    keys = [Line2D([], [], color=colour, marker="o", linestyle="", label=name) for name, colour in _CLASSES]
    keys.append(Line2D([], [], color="black", marker="^", linestyle="", label="Take-off"))
    figure.legend(handles=keys, loc="outside lower center", ncols=len(keys), frameon=False)
    figure.suptitle(title)
    with replacing(path) as scratch:
        figure.savefig(scratch, format="png", dpi=100)


def _draw_solids(panel: Axes, proxies: Sequence[Mesh], axes: Array) -> None:
    """In grey, from far to near. The rows of `axes` point right, up and at the viewer."""
    corners = np.concatenate([proxy.triangles for proxy in proxies]) @ axes.T
    normals = np.concatenate([proxy.area_vectors for proxy in proxies]) @ axes.T
    order = np.argsort(corners[..., 2].mean(axis=1))
    order = order[normals[order, 2] > 1e-6]
    greys = 0.78 + 0.15 * (normals[order] @ _LIGHT) / np.linalg.norm(normals[order], axis=1)
    faces = PolyCollection(list(corners[order, :, :2]), facecolors=np.tile(greys[:, None], 3), antialiaseds=False)
    panel.add_collection(faces).set_zorder(0)


def _draw_routes(panel: Axes, missions: Sequence[Mission]) -> None:
    for mission in missions:
        panel.plot(*mission.waypoints[:, :2].T, color="#808080", linewidth=0.8)
        panel.plot(*mission.take_off[:2], "^", color="black", markersize=9)
    places = np.concatenate([mission.waypoints[mission.photos] for mission in missions])
    heights = np.concatenate([mission.heights_m[mission.photos] for mission in missions])
    headings = np.radians(np.concatenate([mission.headings_deg[mission.photos] for mission in missions]))
    arrows = panel.quiver(*places[:, :2].T, np.sin(headings), np.cos(headings), heights, cmap="copper_r", scale=28)
    panel.figure.colorbar(arrows, ax=panel, shrink=0.6, label="Height above the take-off (m)")
    panel.set(title="Route and photos", aspect="equal")
    panel.ticklabel_format(useOffset=False, style="plain")
    panel.locator_params(nbins=5)
