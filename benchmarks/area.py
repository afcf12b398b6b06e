"""Mapping an area and checking a register. A map that is in build/bench/area already is not matched again."""

from __future__ import annotations

import shutil
import sys
from collections.abc import Mapping
from pathlib import Path

import cv2
import numpy as np
import shapely
from area_truth import raster_scores, truth_extent
from block_mesh import true_groups
from datasets import BLOCK, FARM, HILL_TOWN, QUARTER, WORK, DataSet, children_cpu, engine, print_table
from shapely import affinity

from sam_recon.formats.poses.angles import rotation_from_opk
from sam_recon.formats.poses.opt import write_opt
from sam_recon.formats.vector.footprints import read_footprints
from sam_recon.formats.vector.layers import layer_source, open_layer, write_layer
from sam_recon.geometry.cameras.camera import Camera, View
from sam_recon.geometry.cameras.survey import Photo
from sam_recon.geometry.polygons import bearing, iou

FOLDER = WORK / "area"
_ONE_CORE = ("--workers", 1)
_TILE_M = 76.8
_FIELD = shapely.box(340_686, 548_170, 340_698, 548_179)


def surfaces() -> None:
    """The quarter is one hectare."""
    rows = []
    for data in (QUARTER, HILL_TOWN):
        truth = data.path("truth/truth.npz")
        area = shapely.box(188_950, 343_950, 189_050, 344_050) if data is QUARTER else truth_extent(truth)
        shutil.rmtree(out := FOLDER / data.name, ignore_errors=True)
        cost = _measured("map-area", "--survey", _survey(data), _extent(area), "--out", out)
        scores = raster_scores(out, truth)
        rows += [[data.name, name, value] for name, value in {"hectares": area.area / 1e4, **scores, **cost}.items()]
    print_table("Surface and terrain", ["set", "figure", "value"], rows)


def registers() -> None:
    truth = np.load(QUARTER.path("truth/truth.npz"))
    found = _findings(QUARTER, QUARTER.path("bag.gpkg"), "--extent=188950,189050,343950,344050")
    rows = [[QUARTER.name, *row] for row in _changes(found, dict(zip(truth["ids"], truth["changes"])))]
    new = shapely.from_wkt(truth["outlines"][truth["changes"] == "new"][0])
    new = affinity.translate(new, *truth["origin"][:2]) if new.bounds[0] < 1000 else new
    rows.append([QUARTER.name, "IoU of the new house", "", max(iou(new, shape) for _, shape in found.values()), ""])
    found = _findings(BLOCK, BLOCK.path("bag.gpkg"), _extent(truth_extent(BLOCK.path("truth/truth.npz")).buffer(10)))
    rows += [[BLOCK.name, *row] for row in _changes(found, dict.fromkeys(found, "same"))] or [[BLOCK.name, "none"]]

    true = {own.id: own.outline for own in read_footprints(str(FARM.path("buildings.gpkg")), FARM.crs, warn=print)}
    register = {**true, "barn-south": _shortened(true["barn-south"], 4.0), "on-the-field": _FIELD}
    del register["shed"]
    path = FOLDER / "farm-register.gpkg"
    write_layer(path, "buildings", FARM.crs, "MultiPolygon", list(register.values()), {"id": np.array([*register])})
    found = _findings(FARM, path, "--extent=340580,340710,548020,548205")
    rows += [[FARM.name, *row] for row in _changes(found, {"barn-south": "larger", "on-the-field": "gone"})]
    for name in ("shed", "barn-south"):
        rows.append([FARM.name, f"IoU of {name}", "", max(iou(true[name], shape) for _, shape in found.values()), ""])
    print_table("Findings", ["set", "building", "expected", "found", "m²"], rows)


def buildings_on_the_surface() -> None:
    """On the map of the block that `registers` leaves."""
    out, survey, rows = FOLDER / BLOCK.name, _survey(BLOCK), []
    rasters = ("--orthophoto", out / "orthophoto.tif", "--surface-model", out / "surface.tif")
    for name, words in (
        ("find-buildings", ("--survey", survey, "--map", out, *_ONE_CORE)),
        ("outline-buildings", (*rasters, "--terrain", out / "terrain.tif", "--outline-mode", "surface")),
    ):
        engine(name, *words, "--out", layer := FOLDER / f"{name}.gpkg")
        found = [own.outline for own in read_footprints(str(layer), BLOCK.crs, warn=lambda _: None)]
        ious = np.array([max(iou(true, own) for own in found) for true in true_groups()])
        rows.append([name, len(found), f"{(ious >= 0.6).sum()} of {len(ious)}", np.median(ious), ious.min()])
    print_table("Buildings on the surface", ["command", "found", "matched at IoU 0.6", "median IoU", "worst"], rows)


def memory() -> None:
    """On four generated photos of flat ground, with tiles of the usual size."""
    survey, rows = _plain_survey(FOLDER / "plain"), []
    for columns, tile_rows in ((1, 1), (5, 2)):
        area = shapely.box(*(_TILE_M * np.array([2000, 6000, 2000 + columns, 6000 + tile_rows])))
        shutil.rmtree(out := FOLDER / "plain" / "map", ignore_errors=True)
        cost = _measured("map-area", "--survey", survey, _extent(area.buffer(-0.1)), "--out", out)
        rows.append([area.area / 1e4, *cost.values()])
    print_table("Memory by area", ["hectares", "CPU-s", "GB"], rows)


def _measured(*words: object) -> dict[str, float]:
    started = children_cpu()
    peak_gb = engine(*words, *_ONE_CORE).peak_gb
    return {"CPU-s": children_cpu() - started, "GB": peak_gb}


def _survey(data: DataSet) -> Path:
    if not (survey := FOLDER / f"{data.name}.gpkg").exists():
        delivery = ("--orientation", data.path(data.orientation), "--images", data.path("images"), "--crs", data.crs)
        engine("import-survey", *delivery, "--out", survey)
    return survey


def _extent(area: shapely.Geometry) -> str:
    west, south, east, north = area.bounds
    return f"--extent={west},{east},{south},{north}"


def _findings(data: DataSet, register: Path, *more: str) -> dict[str, tuple[str, shapely.Geometry]]:
    out = FOLDER / data.name
    engine("check-register", "--survey", _survey(data), "--buildings", register, *more, "--out", out, *_ONE_CORE)
    layer = open_layer(layer_source(out / "register.gpkg", "findings"))
    fids, columns = layer.columns(["id", "finding"])
    return dict(zip(columns["id"], zip(columns["finding"], layer.shapes(fids))))


def _changes(found: Mapping[str, tuple[str, shapely.Geometry]], expected: Mapping[str, str]) -> list[list[object]]:
    rows = [[id, expected.get(id, ""), kind, round(shape.area)] for id, (kind, shape) in found.items()]
    return [row for row in rows if row[2] != "same" or row[1] not in ("same", "")]


def _shortened(outline: shapely.Geometry, by_m: float) -> shapely.Geometry:
    """At its south end."""
    axes = [np.array([np.cos(angle), np.sin(angle)]) for angle in bearing(outline) + np.array([0, np.pi / 2])]
    along = max(axes, key=lambda axis: np.ptp(shapely.get_coordinates(outline) @ axis))
    west, south, east, north = outline.bounds
    end = shapely.get_coordinates(outline) @ (along := along * np.sign(along[1]))
    start, across = np.array([west, south]) + along * (end.min() + by_m - [west, south] @ along), along[::-1] * [-1, 1]
    reach = east - west + north - south
    return outline & shapely.Polygon(
        [start + reach * (a * across + b * along) for a, b in ((-1, 0), (1, 0), (1, 1), (-1, 1))]
    )


def _plain_survey(folder: Path) -> Path:
    (folder / "images").mkdir(parents=True, exist_ok=True)
    texture = cv2.GaussianBlur(np.random.default_rng(0).integers(0, 256, (2500, 2500), np.uint8), (0, 0), 0.6)
    corners = np.array([[0, 0], [1, 0], [1, 1], [0, 1]], np.float32)
    middle, camera, photos = np.array([2002.5, 6002, 0]) * _TILE_M, Camera.pinhole(6400, 5400, 10_000, 3200, 2700), []
    ground = middle + np.column_stack([700 * (corners - 0.5), np.zeros(4)])
    for number, corner in enumerate(corners):
        view = View(f"plain_{number}", camera, rotation_from_opk(0, 0, 0), middle + np.r_[80 * (corner - 0.5), 800])
        warp = cv2.getPerspectiveTransform(2500 * corners, (view.project(ground) - 0.5).astype(np.float32))
        path = folder / "images" / f"{view.name}.jpg"
        cv2.imwrite(str(path), cv2.warpPerspective(texture, warp, (camera.width, camera.height)))
        photos.append(Photo(view, "plain", path, 0.0))
    write_opt(folder / "plain.opt", photos, 0.01)
    delivery = ("--orientation", folder / "plain.opt", "--images", folder / "images", "--crs", "EPSG:28992")
    engine("import-survey", *delivery, "--out", folder / "survey.gpkg")
    return folder / "survey.gpkg"


if __name__ == "__main__":
    for part in sys.argv[1:] or ("surfaces", "registers", "buildings_on_the_surface", "memory"):
        globals()[part]()
