"""Proxies from a laser scan, and a planned flight against grids."""

from __future__ import annotations

import json
import shutil
import sys
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from typing import Any

import laspy
import numpy as np
import shapely
import trimesh
from datasets import BLOCK, ROOT, WORK, DataSet, children_cpu, engine, print_table, reports
from scipy.spatial import KDTree

from sam_recon.formats.vector.footprints import read_footprints
from sam_recon.geometry.arrays import Array

sys.path.append(str(ROOT / "tests"))
import flight_checks as checks

DELFT = DataSet("lidar-delft", "", "EPSG:28992", "bgt_pand.sqlite")
_POINTS_A_BUILDING = 300
_RANGES_M = np.array([80, np.inf])  # the planner's own, and none


def proxies() -> None:
    thinned, project, rows = _thinned_delft(), WORK / "delft", []
    runs = [(thinned, shape) for shape in ("footprint", "convex", "box", "hull")] + [(DELFT.path(""), "footprint")]
    for cloud, shape in runs:
        shutil.rmtree(project, ignore_errors=True)
        before = children_cpu()
        words = ["--cloud", cloud, "--buildings", DELFT.path(DELFT.footprints), "--out", project]
        usage = engine("proxies-from-points", *words, "--proxy-shape", shape, "--no-polygon-models")
        cpu = children_cpu() - before
        solids = [trimesh.load_mesh(path, process=False) for path in project.glob("*/proxy.ply")]
        solids = [trimesh.Trimesh(own.vertices - own.vertices[0], own.faces) for own in solids]
        reasons = sum(own["status"] == "failed" and bool(own["reason"]) for own in reports(project).values())
        figures = [sum(own.is_volume for own in solids), reasons, round(np.median([len(own.faces) for own in solids]))]
        rows.append(["thinned" if cloud == thinned else "whole", shape, *figures, f"{cpu:.1f}", f"{usage.seconds:.1f}"])
    header = ["cloud", "shape", "watertight", "with a reason", "median faces", "CPU s", "clock s"]
    print_table("Proxies of lidar-delft", header, rows)


def _thinned_delft() -> Path:
    """At most 300 random points in each footprint, and the same share of those outside."""
    tiles = [laspy.read(path) for path in sorted(DELFT.path("").glob("*.laz"))]
    x, y, z, classes = (np.concatenate([own[name] for own in tiles]) for name in ("x", "y", "z", "classification"))
    rng, inside, kept = np.random.default_rng(0), np.zeros(len(x), bool), np.zeros(len(x), bool)
    for footprint in read_footprints(str(DELFT.path(DELFT.footprints)), DELFT.crs, warn=lambda _: None):
        west, south, east, north = shapely.bounds(footprint.outline)
        rows = np.flatnonzero((x > west) & (x < east) & (y > south) & (y < north))
        rows = rows[shapely.contains_xy(footprint.outline, x[rows], y[rows])]
        inside[rows], kept[rng.permutation(rows)[:_POINTS_A_BUILDING]] = True, True
    kept |= ~inside & (rng.random(len(x)) < kept.sum() / inside.sum())
    thinned = laspy.create(point_format=0)
    thinned.x, thinned.y, thinned.z, thinned.classification = x[kept], y[kept], z[kept], classes[kept]
    thinned.write(WORK / "delft-thinned.laz")
    return WORK / "delft-thinned.laz"


def flight() -> None:
    project = WORK / "flight-block"
    engine("reconstruct", *BLOCK.site(project))
    against_lawnmowers(project)


def against_lawnmowers(project: Path) -> None:
    solids = [checks.triangles_of(path) for path in sorted(project.glob("*/proxy.ply"))]
    triangles, hulls = np.concatenate(solids), np.concatenate([checks.hull_of(own) for own in solids])
    samples, rows = checks.wall_samples(triangles, 2000), []

    def shares(route: checks.Route) -> Array:
        return (checks.view_counts(route, samples, triangles, _RANGES_M[:, None]) >= 3).mean(axis=1)

    def cell(route: checks.Route, share: float) -> str:
        """With the median distance from a photo to the nearest wall."""
        return f"{share:.1%} from {np.median(KDTree(samples[0]).query(route.points[route.photos])[0]):.0f} m"

    for most in (0, 20):
        route, summary, cpu = _planned(project, "--max-photos", most)
        count, ground_z = int(route.photos.sum()), summary["take_off"][2]
        least = f"{checks.least_distance(route.points, hulls):.1f}"
        rows.append(
            [
                f"plan, {summary['length_m']:.0f} m, {cpu:.1f} CPU s",
                count,
                least,
                *(cell(route, own) for own in shares(route)),
            ]
        )
        for name, pitches in (("nadir", [90]), ("oblique", [30, 45, 60])):
            grids = list(_lawnmowers(triangles.reshape(-1, 3), count, ground_z, pitches))
            scores = np.array([shares(grid) for grid in grids])
            best = [cell(grids[own.argmax()], own.max()) for own in scores.T]
            rows.append([f"best of {len(grids)} {name} grids", f"{count} or more", "not held to it", *best])
    header = ["flight", "photos", "nearest hull (m)", "walls in 3 views within 80 m", "at any range"]
    print_table("Flights over oblique-block", header, rows)


def _planned(project: Path, *words: object) -> tuple[checks.Route, dict[str, Any], float]:
    out, before = WORK / "flight-plan", children_cpu()
    engine("plan-flight", "--project", project, "--out", out, *words)
    stored = json.loads((out / "flight.json").read_bytes())
    summary = stored["flights"][0]
    return checks.read_route(out / "scene.csv", stored["crs"], summary["take_off"][2]), summary, children_cpu() - before


def _lawnmowers(corners: Array, count: int, ground_z: float, pitches: list[int]) -> Iterator[checks.Route]:
    """Single and double grids, whose camera looks along each line and is set back so that it aims at the site."""
    box = shapely.get_coordinates(shapely.oriented_envelope(shapely.multipoints(corners[:, :2])))
    middle, sides = box[:4].mean(axis=0), np.array([box[1] - box[0], box[3] - box[0]])
    for pitch, height, size, passes in product(pitches, (35, 45, 60, 90), (0.6, 1.0, 1.4), ([0], [1], [0, 1])):
        points, headings = [], []
        for along, across in ((sides[own], sides[1 - own]) for own in passes):
            lines = max(2, 2 * round(np.sqrt(count / len(passes)) / 2))
            each = -(-count // (len(passes) * lines))
            for line, step in product(range(lines), range(each)):
                ahead = along / np.linalg.norm(along) * (-1) ** line
                aim = middle + size * (across * ((line + 0.5) / lines - 0.5) + along * ((step + 0.5) / each - 0.5))
                points.append([*(aim - ahead * height / np.tan(np.radians(pitch))), ground_z + height])
                headings.append(np.degrees(np.arctan2(*ahead)))
        yield checks.Route(
            np.array(points), np.array(headings), np.full(len(points), -pitch), np.ones(len(points), bool)
        )
