"""Cutting buildings from a city mesh: how well the ground is found, and what two million faces cost."""

from __future__ import annotations

import importlib.util
import shutil
import sys
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import shapely
import trimesh
from block_mesh import block_mesh
from datasets import BLOCK, ROOT, SHARED, WORK, children_cpu, engine, print_table, reports

from sam_recon.formats.meshes.foreign_mesh import read_any_mesh
from sam_recon.formats.meshes.mesh_files import write_any_mesh
from sam_recon.formats.meshes.ply import read_mesh
from sam_recon.formats.vector.footprints import read_footprints
from sam_recon.formats.vector.layers import write_layer
from sam_recon.geometry.arrays import Array
from sam_recon.geometry.meshes.mesh import Mesh
from sam_recon.geometry.meshes.nearest import Surface
from sam_recon.geometry.meshes.textured import Page, Texture, TexturedMesh
from sam_recon.methods.citymesh import find_ground
from sam_recon.methods.citymesh.facets import Facets
from sam_recon.methods.citymesh.mending import mended
from sam_recon.methods.citymesh.screening import screened, slicing_for
from sam_recon.methods.citymesh.splitting import clipped
from sam_recon.methods.straighten import validity_of
from sam_recon.spec.city.city_mesh import GroundOptions

sys.path.append(str(ROOT / "tests"))
from city_scenes import CASES, f1

_MEASURES = ("js-emd", "js", "emd")
_MARGIN_M = 3.0
_OFF_GROUND_M = 0.5  # the truth has no trees: what is further than this from the ground is not taken for it
_MANY_FACES = 2_000_000
Labelled = tuple[Mesh, Array]


def city_mesh() -> None:
    ground()
    cuts()
    size()


def ground() -> None:
    sets = {
        "oblique-block": _block_cuts(),
        **{name: _generated(make) for name, make in CASES.items()},
        "tiny_test_c.ply": [_sum_scrap()],
    }
    filters: dict[str, Callable[[Mesh], Array]] = {name: _ours(name) for name in _MEASURES}
    if importlib.util.find_spec("CSF"):
        filters |= {"cloth, 0.5 m": lambda mesh: _cloth(mesh, 0.5), "cloth, 0.15 m": lambda mesh: _cloth(mesh, 0.15)}
    else:
        print("For the cloth simulation filter: pip install cloth-simulation-filter", file=sys.stderr)
    rows = []
    for name, cases in sets.items():
        scores = [[f1(label(mesh), truth) for mesh, truth in cases] for label in filters.values()]
        rows.append([name, len(cases), *(f"{np.mean(own):.3f} ({min(own):.3f})" for own in scores)])
    print_table("Ground F1 by faces: mean (lowest)", ("set", "meshes", *filters), rows)
    rows = [
        [name, *(float(np.mean([f1(_screened(mesh, own), truth) for mesh, truth in sets[name]])) for own in _MEASURES)]
        for name in ("oblique-block", "tiny_test_c.ply")
    ]
    print_table("The same, of the screening alone", ("set", *_MEASURES), rows)


def cuts() -> None:
    """The whole command on the block's mesh. The mesh itself, scored as one file, shows what the cut loses."""
    rows = []
    for flag in ("--no-closed-base", "--closed-base"):
        project = _cut(block_mesh(), BLOCK.path("bag.gpkg"), flag)[0]
        stored, scores = reports(project), BLOCK.scores(project, "mesh.ply")["mean"]
        ok = sum(own["status"] == "ok" for own in stored.values())
        checks = [validity_of(read_mesh(path)) for path in project.glob("*/mesh.ply")]
        closed = f"{sum(not own.border_edges for own in checks)}, {sum(own.is_solid for own in checks)}"
        rows.append([flag, f"{ok} of {len(stored)}", closed, scores["precision_25"], scores["recall_25"]])
    scores = BLOCK.scores(block_mesh(), "")["mean"]
    rows.append(["the uncut mesh", "", "", scores["precision_25"], scores["recall_25"]])
    print_table(
        "individualize-mesh on oblique-block", ("", "ok", "closed, valid", "precision", "recall at 25 cm"), rows
    )


def size(suffixes: Sequence[str] = (".ply", ".obj")) -> None:
    """On a town of copies of the block's mesh, in one textured file, with one worker."""
    rows = []
    for suffix in suffixes:
        mesh, layer = _town(suffix)
        project, cost = _cut(mesh, layer)
        rows.append([f"individualize-mesh, {len(reports(project))} buildings", suffix, *cost])
    for stage, out in (("render-orthophoto", "town.tif"), ("label-ground", "town-ground.ply")):
        rows.append([stage, suffixes[0], *_cost(stage, "--mesh", _town(suffixes[0])[0], "--out", WORK / "city" / out)])
    print_table(f"{_MANY_FACES:,} faces", ("command", "file", "CPU-s", "seconds", "peak GB"), rows)


def _ours(measure: str) -> Callable[[Mesh], Array]:
    return lambda mesh: find_ground(mended(TexturedMesh(mesh)).mesh, GroundOptions(change_measure=measure)).faces


def _screened(mesh: Mesh, measure: str) -> Array:
    facets, options = Facets.of(mesh, 0.3), GroundOptions(change_measure=measure)
    chosen = screened(facets, slicing_for(facets, options), options)
    return np.bincount(facets.owners, chosen - 0.5) > 0


def _cloth(mesh: Mesh, threshold_m: float) -> Array:
    """On the faces' centres. Its other settings are those that it comes with, but for a cloth as fine as our raster."""
    import CSF

    cloth, ground, rest = CSF.CSF(), CSF.VecInt(), CSF.VecInt()
    cloth.params.cloth_resolution, cloth.params.class_threshold = 0.5, threshold_m
    cloth.setPointCloud(mesh.triangles.mean(axis=1))
    cloth.do_filtering(ground, rest, exportCloth=False)
    return np.isin(np.arange(len(mesh.faces)), list(ground))


def _generated(make: Callable) -> list[Labelled]:
    scraps = (make(edge_m=edge, noise_m=noise) for edge, noise in ((0, 0), (1, 0.05), (0.5, 0.03), (0.2, 0.06)))
    return [(own.mesh, own.ground) for own in scraps]


def _block_cuts() -> list[Labelled]:
    """A face is ground if its centre is nearer to the true ground than to any true building, and near enough."""
    truth = np.load(BLOCK.path("truth/truth.npz"))
    mesh, origin, plane = read_mesh(block_mesh()).moved(-truth["origin"]), truth["origin"], truth["ground_plane"]
    corners = truth["triangles"].astype(float).reshape(-1, 3)
    buildings, cases = Surface(Mesh(corners, np.arange(len(corners)).reshape(-1, 3))), []
    xy = mesh.triangles.mean(axis=1)[:, :2]
    for outline in _outlines():
        region = shapely.transform(outline, lambda places: places - origin[:2]).buffer(_MARGIN_M, join_style="mitre")
        cut = clipped(Mesh(mesh.vertices, mesh.faces[shapely.contains_xy(region.buffer(1), xy)]), region).mesh
        centres = cut.triangles.mean(axis=1)
        above = centres[:, 2] - centres[:, :2] @ plane[:2] - plane[2]
        cases.append((cut, above < np.minimum(buildings.nearest(centres).distances, _OFF_GROUND_M)))
    return cases


def _sum_scrap() -> Labelled:
    path = SHARED / "data" / "meshes" / "tiny_test_c.ply"
    with path.open("rb") as file:
        stored = trimesh.exchange.ply.load_ply(file, fix_texture=False, skip_materials=True)
    mesh = read_any_mesh(path)
    return mesh.moved(-mesh.vertices.mean(axis=0)), np.ravel(
        stored["metadata"]["_ply_raw"]["face"]["data"]["label"]
    ) == 1


def _outlines() -> list[shapely.Geometry]:
    return [own.outline for own in read_footprints(str(BLOCK.path("bag.gpkg")), BLOCK.crs, warn=print)]


def _town(suffix: str) -> tuple[Path, Path]:
    """Its texture is a picture of 4096 pixels a side, laid over it from above."""
    block, path, layer = read_mesh(block_mesh()), WORK / "city" / f"town{suffix}", WORK / "city" / "town.gpkg"
    steps = [np.ptp(block.vertices, axis=0) * (n, 0, 0) for n in range(-(-_MANY_FACES // len(block.faces)))]
    west_first = block.faces[np.argsort(block.triangles[:, 0, 0])]
    faces = np.vstack([west_first + n * len(block.vertices) for n in range(len(steps))])[:_MANY_FACES]
    town = replace(block, vertices=np.vstack([block.vertices + step for step in steps]), faces=faces, colours=None)
    if not path.exists():
        uv = (town.triangles - town.vertices.min(axis=0))[..., :2] / np.ptp(town.vertices, axis=0)[:2]
        page = Page.of(np.random.default_rng(0).integers(0, 256, (512, 512, 3), np.uint8).repeat(8, 0).repeat(8, 1))
        write_any_mesh(path, TexturedMesh(town, Texture((page,), np.zeros(len(faces), int), uv)), BLOCK.crs)
    east = town.vertices[faces[-1], 0].max()
    moved = [shapely.affinity.translate(outline, step[0]) for step in steps for outline in _outlines()]
    outlines = [outline for outline in moved if outline.bounds[2] < east]
    write_layer(layer, "buildings", BLOCK.crs, "MultiPolygon", outlines, {"id": np.arange(len(outlines)).astype(str)})
    return path, layer


def _cut(mesh: Path, layer: Path, *flags: str) -> tuple[Path, list[str]]:
    project = WORK / "city" / f"cut-{mesh.stem}{''.join(flags)}"
    shutil.rmtree(project, ignore_errors=True)
    words = ("--mesh", mesh, "--buildings", layer, "--out", project, "--workers", 1, *flags)
    return project, _cost("individualize-mesh", *words)


def _cost(*words: object) -> list[str]:
    started = children_cpu()
    usage = engine(*words)
    return [f"{children_cpu() - started:.0f}", f"{usage.seconds:.0f}", f"{usage.peak_gb:.1f}"]
