"""Linking a district, frames of 151 megapixels, and runs that are disturbed. It makes all of its own data."""

from __future__ import annotations

import argparse
import json
import os
import random
import shutil
import sys
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

import cv2
import numpy as np
import psutil
import shapely
from datasets import ROOT, WORK, cpu_seconds, engine, print_table, reports

from sam_recon.formats.vector.layers import write_layer
from sam_recon.geometry.cameras.camera import Camera, View
from sam_recon.geometry.cameras.framing import rotation_from
from sam_recon.geometry.cameras.survey import Photo, Survey
from sam_recon.methods.synthetic import build_scene, bungalow, head_of, oblique_views, render_photo
from sam_recon.methods.views.level import ground_outline
from sam_recon.store.postgis import Schema, geometry
from sam_recon.store.surveys.survey import SurveyFile
from sam_recon.store.surveys.survey_database import SurveyDatabase

sys.path.append(str(ROOT / "tests"))
import disturbances
from postgres import private_postgres

RD = "EPSG:28992"
FRAME = (14204, 10652)
HEIGHTS = ("--ground-field", "low", "--roof-field", "high")
_CORNER, _SIDE_M = np.array([130_000.0, 456_000.0]), 2000


def link(counts: Sequence[int] = (10_000, 100_000)) -> None:
    """Buildings with known heights on 4 km², under 3,000 photos of the thesis's rig."""
    folder, survey = _fresh("link"), _district()
    outlines = [ground_outline(photo.view, 0) for photo in survey.photos]
    rows = []
    with private_postgres() as server:
        os.environ["PGPASSWORD"] = server.password
        schema = Schema(server.connection(server.new_database()), "district")
        postmaster = psutil.Process(int(Path(server.socket_folder, "data", "postmaster.pid").read_text().split()[0]))
        sources: dict[str, list[object]] = {
            "GeoPackage": ["--survey", folder / "survey.gpkg", "--buildings", folder / "bag.gpkg"],
            "PostGIS": ["--database", schema.database, "--schema", schema.name, "--buildings", "postgis:pand"],
        }
        for count in counts:
            for store in (SurveyFile(folder / "survey.gpkg"), SurveyDatabase(schema)):
                store.write(survey, folder, outlines, {})
            _write_houses(count, folder / "bag.gpkg", schema)
            for name, source in sources.items():
                shutil.rmtree(folder / "project", ignore_errors=True)
                before = _cpu_of_children(postmaster)
                usage = engine("link", *source, *HEIGHTS, "--out", folder / "project")
                cpu = _cpu_of_children(postmaster) - before
                written = (folder / "project").glob("*/report.json")
                links = sum(len(json.loads(path.read_bytes())["boxes"]) for path in written)
                rows.append([name, count, links, f"{usage.seconds:.1f}", f"{cpu:.1f}", f"{usage.peak_gb:.2f}"])
    shutil.rmtree(folder)
    print_table("Linking", ["store", "buildings", "links", "seconds", "CPU-seconds", "peak GB"], sorted(rows))


def frames() -> None:
    """Twenty bungalows in twelve full frames at 2 cm, on two workers."""
    folder = _fresh("frames")
    ids = _deliver_full_frames(folder)
    site = ["--survey", folder / "survey.gpkg", "--buildings", folder / "bag.gpkg", "--workers", 2]
    small = [*HEIGHTS, "--max-crop-size", 200]
    cases = [("default, heights searched", ids[:2], []), ("small crops", ids[:2], small), ("small crops", ids, small)]
    rows = []
    for number, (name, chosen, flags) in enumerate(cases):
        project = folder / f"project{number}"
        with disturbances.counting_decodings(folder / f"counter{number}") as decodings:
            usage = engine("reconstruct", *site, *flags, "--ids", *chosen, "--out", project)
        most = [
            max((n for (own, _), n in decodings.items() if own == kind), default=0) for kind in ("full", "overview")
        ]
        ok = sum(report["status"] == "ok" for report in reports(project).values())
        each = f"{cpu_seconds(project, 'crop') / sum(kind == 'full' for kind, _ in decodings):.1f}"
        rows.append([name, f"{ok} of {len(chosen)}", *most, each, f"{usage.peak_gb:.2f}"])
    megabytes = np.mean([path.stat().st_size for path in folder.glob("*.jpg")]) / 1e6
    shutil.rmtree(folder)
    header = ["settings", "ok", "most decodings of a frame", "of its overview", "crop CPU-s a frame", "peak GB"]
    print_table(f"Frames of {FRAME[0]} x {FRAME[1]}, {megabytes:.0f} MB each", header, rows)


def disturbed() -> None:
    """Four small houses in two chunks, against an undisturbed run in one."""
    folder, rng = _fresh("disturbed"), random.Random(0)
    engine("import-survey", *disturbances.deliver_hamlet(folder, 4), "--out", folder / "survey.gpkg")
    plain = ["reconstruct", *disturbances.hamlet_site(folder)]
    engine(*plain, "--out", folder / "undisturbed", "--workers", 1)
    words, expected, rows = [*plain, "--chunk-size", "2"], disturbances.outcome(folder / "undisturbed"), []

    def compare(what: str, project: Path) -> None:
        found = disturbances.outcome(project)
        rows.append([what, len(expected), sum(found.get(key) != expected.get(key) for key in {*found, *expected})])

    kills = sum(disturbances.run_killed([*words, "--out", folder / "killed"], rng, 4) for _ in range(10))
    engine(*words, "--out", folder / "killed")
    compare(f"killed {kills} times", folder / "killed")
    for number in range(2):
        status, failure = disturbances.run_out_of_disk(words, folder / f"full{number}", rng, 30)
        engine(*words, "--out", folder / f"full{number}")
        compare(
            f"disk filled (status {status}, {'named' if 'is full' in failure else failure})", folder / f"full{number}"
        )
    status, _ = disturbances.run_losing_a_worker([*words, "--out", folder / "cluster"], folder / "dask", "match-dense")
    compare(f"one of two Dask workers killed (status {status})", folder / "cluster")
    print_table("Disturbed runs", ["disturbance", "files and layers compared", "different"], rows)


def _fresh(name: str) -> Path:
    shutil.rmtree(WORK / f"scale-{name}", ignore_errors=True)
    (WORK / f"scale-{name}").mkdir(parents=True)
    return WORK / f"scale-{name}"


def _cpu_of_children(postmaster: psutil.Process) -> float:
    """Of the engine and of the database server's sessions."""
    times = [psutil.Process().cpu_times(), postmaster.cpu_times()]
    return sum(own.children_user + own.children_system for own in times)


def _district() -> Survey:
    """Four heads at 45 degrees and 430 m up, in 15 strips 150 m apart with a station every 50 m."""
    camera = Camera.pinhole(*FRAME, 108.7 / 0.00376, FRAME[0] / 2, FRAME[1] / 2)
    photos: list[Photo] = []
    for strip, station in np.ndindex(15, 50):
        centre = np.array([*(_CORNER + np.array([50 * station - 225, 150 * strip - 50])), 430])
        for head, azimuth_deg in zip(("Back", "Fwd", "Left", "Right"), (90, 270, 180, 0)):
            view = View(
                f"262{len(photos):06d}_{strip:04d}_01_{station:04d}_P00_01",
                camera,
                rotation_from(azimuth_deg, 45),
                centre,
            )
            photos.append(Photo(view, head, WORK / "scale-link" / f"{view.name}.jpg", 0.0))
    return Survey(RD, tuple(photos))


def _write_houses(count: int, path: Path, schema: Schema) -> None:
    """L-shaped, in random order, as a register lists them."""
    rng = np.random.default_rng(0)
    plan = np.array([(0, 0), (8, 0), (8, 4), (5, 4), (5, 9), (0, 9)])
    outlines = shapely.polygons((_CORNER + rng.uniform(0, _SIDE_M, (count, 1, 2)) + plan).round(3))
    ids = np.array([f"034410{number:010d}" for number in range(count)])
    low, high = np.zeros(count), rng.uniform(3, 20, count).round(2)
    path.unlink(missing_ok=True)
    write_layer(path, "pand", RD, "Polygon", outlines, {"identificatie": ids, "low": low, "high": high})
    with schema.transaction(write=True) as database:
        columns = "identificatie text PRIMARY KEY, low float8, high float8, geom geometry(Polygon, 28992)"
        database.run(f"DROP TABLE IF EXISTS district.pand; CREATE TABLE district.pand ({columns})")
        shapes = (geometry(outline.wkb, 28992) for outline in outlines)
        database.insert("pand", ["identificatie", "low", "high", "geom"], zip(ids, low.tolist(), high.tolist(), shapes))


def _deliver_full_frames(folder: Path, enlarged: int = 4) -> list[str]:
    """The scene is rendered coarsely and enlarged into the middle of each frame. Noise fills the rest."""
    scene = build_scene([bungalow(14 * (number % 5), 11 * (number // 5)) for number in range(20)])
    noise = np.random.default_rng(0).integers(96, 160, (FRAME[1] // 4, FRAME[0] // 4, 3), np.uint8)
    photos = []
    for view in oblique_views(scene, 3, 0.021 * enlarged, (1200, 900)):
        camera = view.camera.resized(view.camera.width * enlarged, view.camera.height * enlarged)
        left, top = (FRAME[0] - camera.width) // 2, (FRAME[1] - camera.height) // 2
        frame = np.tile(noise, (4, 4, 1))
        frame[top : top + camera.height, left : left + camera.width] = cv2.resize(
            render_photo(scene, view)[..., ::-1], (camera.width, camera.height), interpolation=cv2.INTER_CUBIC
        )
        cv2.imwrite(str(folder / f"{view.name}.jpg"), frame, [cv2.IMWRITE_JPEG_QUALITY, 99])
        whole = Camera.pinhole(*FRAME, camera.focal_px, *(camera.matrix[:2, 2] + (left, top)))
        photos.append(Photo(replace(view, camera=whole), head_of(view), folder / f"{view.name}.jpg", 70.0))
    outlines = [ground_outline(photo.view, 70) for photo in photos]
    SurveyFile(folder / "survey.gpkg").write(Survey(scene.crs, tuple(photos)), folder, outlines, {})
    ids, low, high = zip(*((own.id, own.ground_z, own.roof_z) for own in scene.buildings))
    columns = {"id": np.array(ids), "low": np.array(low), "high": np.array(high)}
    write_layer(folder / "bag.gpkg", "pand", scene.crs, "MultiPolygon", [b.footprint for b in scene.buildings], columns)
    return list(ids)


PARTS: dict[str, Callable[[], None]] = {"link": link, "frames": frames, "disturbed": disturbed}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"some of: {', '.join(PARTS)}")
    parts = parser.parse_args().parts or list(PARTS)
    if unknown := set(parts) - set(PARTS):
        parser.error(f"no such part: {', '.join(unknown)}")
    for part in parts:
        PARTS[part]()
