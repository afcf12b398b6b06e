"""Polygon models against the truth and against 3DBAG, and every exported solid against val3dity."""

from __future__ import annotations

import json
import shutil
import subprocess
from pathlib import Path
from typing import Any

import numpy as np
import pyogrio
from datasets import BLOCK, FARM, HILL_TOWN, QUARTER, SHARED, WORK, DataSet, engine, print_table, reports

from sam_recon.geometry.meshes.mesh import Mesh
from sam_recon.geometry.meshes.surfaces import FLOOR
from sam_recon.methods.polygons.solids import STEEPEST_ROOF
from sam_recon.methods.straighten import measures_of, semantics_of

_3DBAG = SHARED / "data" / "3dbag" / "limburg.city.json"
_DELFT = SHARED / "data" / "lidar-delft"


def polygon_models() -> None:
    """It takes the projects that other parts have left, and makes those that are missing."""
    folders = {QUARTER: "quarter", BLOCK: "block", HILL_TOWN: "hill-town", FARM: "farm"}
    projects = {data_set.name: _polygonized(data_set, WORK / name) for data_set, name in folders.items()}
    projects["lidar-delft"] = _from_lidar(WORK / "delft")
    f1 = {own.name: own.scores(projects[own.name], "lod2.ply")["mean"]["f1_25"] for own in (QUARTER, BLOCK, HILL_TOWN)}
    rows = [[name, f1.get(name, ""), *_summary(project), *_validity(project)] for name, project in projects.items()]
    header = ("set", "F1 at 25 cm", "buildings", "all levels", "polygons", "RMSE, m", "CPU-s", "valid levels")
    print_table("Polygon models (medians)", (*header, "valid meshes and proxies"), rows)
    _roofs(projects[QUARTER.name])
    _against_3dbag(projects[BLOCK.name])
    first = _files(projects[QUARTER.name])
    print(f"\nA second run gives the same bytes: {first == _files(_polygonized(QUARTER, projects[QUARTER.name]))}")


def _polygonized(data_set: DataSet, project: Path) -> Path:
    if not (project / "project.json").exists():
        engine("reconstruct", *data_set.site(project))
    for path in project.glob("*/lod2.ply"):
        path.unlink()
    engine("polygonize", "--project", project, "--workers", 1)
    return project


def _from_lidar(project: Path) -> Path:
    shutil.rmtree(project, ignore_errors=True)
    clouds = ("--cloud", _DELFT / "ahn3_cropped_1.laz", "--more-clouds", _DELFT / "ahn3_cropped_2.laz")
    engine("proxies-from-points", *clouds, "--buildings", _DELFT / "bgt_pand.sqlite", "--out", project)
    return project


def _files(project: Path) -> dict[Path, bytes]:
    return {path: path.read_bytes() for path in project.glob("*/lod2.*")}


def _made(project: Path) -> dict[str, dict[str, Any]]:
    return {name: own for name, own in reports(project).items() if "polygonize" in own["figures"]}


def _summary(project: Path) -> list[object]:
    made = _made(project).values()
    figures = [own["figures"]["polygonize"] for own in made]
    whole = sum("could not" not in own["lod_reason"] and own["lod"] >= "2" for own in figures)
    polygons, rmse_m = (np.nanmedian([own.get(name, np.nan) for own in figures]) for name in ("polygons", "rmse_m"))
    seconds = np.median([own["cpu_seconds"]["polygonize"] for own in made])
    return [len(figures), whole, f"{polygons:g}", f"{rmse_m:.2f}", f"{seconds:.1f}"]


def _validity(project: Path) -> list[str]:
    """Of all geometries, those that are a Solid and pass. It needs val3dity on the PATH."""
    if not (val3dity := shutil.which("val3dity")):
        return ["no val3dity"] * 2
    counts = []
    for model in ("polygons", "mesh"):
        folder = WORK / "polygon-exports" / f"{project.name}-{model}"
        engine("export", "--project", project, "--out", folder, "--model", model)
        words = [val3dity, str(folder / "buildings.city.json"), "--report", str(folder / "val3dity.json")]
        subprocess.run(words, check=True, stdout=subprocess.DEVNULL)
        kinds = json.loads((folder / "val3dity.json").read_bytes())["primitives_overview"]
        valid = sum(kind["valid"] for kind in kinds if kind["type"] == "Solid")
        counts.append(f"{valid} of {sum(kind['total'] for kind in kinds)}")
    return counts


def _roofs(project: Path) -> None:
    """The true solids are measured by the product's own definitions of a roof and a gutter."""
    truth, made, rows = dict(np.load(QUARTER.path("truth/truth.npz"))), _made(project), []
    for number, (name, design) in enumerate(zip(truth["ids"], truth["designs"]), 1):
        if name not in made:
            continue
        corners = truth["triangles"][truth["triangle_owner"] == number].reshape(-1, 3).astype(float).round(4)
        vertices, faces = np.unique(corners, axis=0, return_inverse=True)
        mesh = Mesh(vertices, faces.reshape(-1, 3))
        semantics, areas = semantics_of(mesh), np.linalg.norm(mesh.area_vectors, axis=1)
        area = areas[(mesh.area_vectors[:, 2] > STEEPEST_ROOF * areas) & ~semantics.faces_of(FLOOR)].sum()
        gutter_z = measures_of(mesh, semantics).eave_height_m + vertices[:, 2].min() + truth["origin"][2]
        own = made[name]["figures"]["mesh"] | made[name]["figures"]["polygonize"]
        misses = own["roof_area_m2"] / area - 1, own["ground_z"] + own["eave_height_m"] - gutter_z
        rows.append([design, own["roof_type"], own["polygons"], f"{area:.0f}", f"{own['roof_area_m2']:.0f}", *misses])
    header = ("building", "roof type", "polygons", "true roof, m²", "roof, m²", "its error", "gutter's error, m")
    print_table("Roofs of quarter", header, rows)
    right = np.abs([row[-2:] for row in rows]) <= (0.05, 0.2)
    print(f"\nOf {len(rows)}: area within 5% {right[:, 0].sum()}, gutter within 0.2 m {right[:, 1].sum()}.")


def _against_3dbag(project: Path) -> None:
    """The block was rendered from these very buildings."""
    objects = json.loads(_3DBAG.read_bytes())["CityObjects"]
    pairs = []
    for name, own in _made(project).items():
        parts = objects.get(f"NL.IMBAG.Pand.{name}", {}).get("children", ())
        solids = [solid for part in parts for solid in objects[part]["geometry"] if str(solid["lod"]) == "2.2"]
        if solids:
            pairs.append(
                (own["figures"]["polygonize"]["polygons"], sum(len(solid["boundaries"][0]) for solid in solids))
            )
    ours, theirs = np.array(pairs).T
    out = WORK / "polygon-exports" / "differences.gpkg"
    engine("compare-city-model", "--project", project, "--city-model", _3DBAG, "--out", out)
    meta, _, _, values = pyogrio.raw.read(out)
    columns = dict(zip(meta["fields"], values))
    volumes = columns["d_volume_m3"] / columns["city_volume_m3"]
    medians = [float(np.nanmedian(np.abs(own))) for own in (columns["d_height_z"], volumes, columns["roof_rmse_m"])]
    header = ("buildings", "polygons", "3DBAG's", "largest ratio", "height, m", "volume, share", "roof RMSE, m")
    row = [len(ours), ours.sum(), theirs.sum(), float((ours / theirs).max()), *medians]
    print_table("Against 3DBAG (median differences)", header, [row])
