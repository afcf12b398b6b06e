"""Straightening: of the block's buildings, of other people's meshes, and how its time grows."""

from __future__ import annotations

import json
from pathlib import Path

import numpy as np
import pymeshlab
import trimesh
from datasets import BLOCK, SHARED, WORK, children_cpu, cpu_seconds, engine, print_table, reports

from sam_recon.formats.meshes.foreign_mesh import read_any_mesh
from sam_recon.formats.meshes.ply import read_mesh, write_mesh
from sam_recon.geometry.meshes.mesh import Mesh
from sam_recon.geometry.meshes.nearest import Surface

_MESHES = SHARED / "data" / "meshes"
_CHIMNEY_WIDTH_M = 2.0


def buildings(project: Path = WORK / "block") -> None:
    """On the project that the part `block` leaves; it is made if it is not there."""
    if not project.is_dir():
        engine("reconstruct", *BLOCK.site(project))
    ids, rows = list(reports(project)), []
    for name, stage in (("poisson.ply", "mesh"), ("mesh.ply", "straighten")):
        paths = [project / building / name for building in ids]
        faces = [len(read_mesh(path).faces) for path in paths]
        scores, chimneys = BLOCK.scores(project, name), _chimney_recalls(project, name)
        rows.append(
            [
                name,
                f"{sum(map(_is_solid, paths))} of {len(paths)}",
                f"{np.median(faces):.0f}",
                max(faces),
                scores["mean"]["f1_10"],
                min(own["f1_10"] for own in scores.values()),
                f"{sum(top < 0.3 for top, _ in chimneys)} of {len(chimneys)}",
                float(np.mean([recall for _, recall in chimneys])),
                f"{cpu_seconds(project, stage) / len(ids):.1f}",
            ]
        )
    header = ("file", "valid solids", "median faces", "most", "mean F1", "lowest", "chimneys", "their recall", "CPU-s")
    print_table("oblique-block, before and after straightening", header, rows)


def meshes() -> None:
    rows = []
    for name in ("block.off", "house_a.off"):
        source, out = _MESHES / name, WORK / f"straight-{name}"
        engine("straighten-mesh", "--mesh", source, "--out", out)
        figures = json.loads(out.with_suffix(".json").read_bytes())
        before, after = figures["before"]["faces"], figures["after"]["faces"]
        defects = [f"{old} → {new}" for old, new in zip(_defects(source), _defects(out))]
        within = f"{figures['share_within_tolerance']:.1%}"
        moved = np.quantile(Surface(read_any_mesh(out)).nearest(read_any_mesh(source).vertices).distances, 0.95)
        faces = f"{before} → {after}", f"{1 - after / before:.1%}"
        rows.append([name, *faces, *defects, figures["snap_tolerance"], within, float(moved)])
    header = ("mesh", "faces", "fewer", "self-intersecting faces", "non-manifold edges", "tolerance", "within it")
    print_table("straighten-mesh", (*header, "95% within"), rows)


def growth() -> None:
    """The whole command, on a town of copies of block.off, each turned and sized differently."""
    block, rows = read_any_mesh(_MESHES / "block.off"), []
    for faces in (100_000, 1_000_000):
        write_mesh(WORK / "town.ply", _town(block, faces), "")
        started = children_cpu()
        usage = engine("straighten-mesh", "--mesh", WORK / "town.ply", "--out", WORK / "straight-town.ply")
        rows.append([faces, f"{children_cpu() - started:.1f}", f"{usage.seconds:.1f}", f"{usage.peak_gb:.2f}"])
    print_table("straighten-mesh by size", ("faces", "CPU-s", "seconds", "peak GB"), rows)


def straighten() -> None:
    buildings()
    meshes()
    growth()


def _town(block: Mesh, faces: int) -> Mesh:
    rng, centred = np.random.default_rng(0), block.vertices - block.vertices.mean(axis=0)
    copies = range(-(-faces // len(block.faces)))
    turns = [trimesh.transformations.rotation_matrix(rng.uniform(0, 6), (0, 0, 1))[:3, :3] for _ in copies]
    places = [centred @ turns[n] * rng.uniform(0.9, 1.1) + (200 * (n % 5), 200 * (n // 5), 0) for n in copies]
    west_first = block.faces[np.argsort(block.triangles[:, 0, 0])]
    return Mesh(np.vstack(places), np.vstack([west_first + n * len(centred) for n in copies])[:faces])


def _defects(path: Path) -> tuple[int, int]:
    """Self-intersecting faces and non-manifold edges as MeshLab counts them, so that we do not judge ourselves."""
    loaded = pymeshlab.MeshSet()
    loaded.load_new_mesh(str(path))
    loaded.compute_selection_by_self_intersections_per_face()
    return loaded.current_mesh().selected_face_number(), loaded.get_topological_measures()["non_two_manifold_edges"]


def _is_solid(path: Path) -> bool:
    mesh = read_mesh(path)
    welded = trimesh.Trimesh(mesh.vertices - mesh.vertices[0], mesh.faces)
    return bool(welded.is_volume) and not any(_defects(path))


def _chimney_recalls(project: Path, name: str) -> list[tuple[float, float]]:
    """For each true chimney: how far the middle of its top is from the mesh, and its recall at 10 cm."""
    truth, found = dict(np.load(BLOCK.path("truth/truth.npz"))), []
    for owner, building in enumerate(truth["ids"], 1):
        triangles = truth["triangles"][truth["triangle_owner"] == owner].astype(float)
        shape = trimesh.Trimesh(**trimesh.triangles.to_kwargs(triangles))
        seen = truth["samples"][(truth["sample_owner"] == owner) & (truth["sample_views"] >= 3)].astype(float)
        for faces in trimesh.graph.connected_components(shape.face_adjacency, engine="scipy"):
            corners = shape.triangles[faces].reshape(-1, 3)
            if np.ptp(corners[:, :2], axis=0).max() < _CHIMNEY_WIDTH_M:
                chimney = Surface(Mesh(corners, np.arange(len(corners)).reshape(-1, 3)))
                top = [*(corners.min(axis=0) + corners.max(axis=0))[:2] / 2, corners[:, 2].max()]
                probes = np.vstack([top, seen[chimney.nearest(seen).distances < 0.003]]) + truth["origin"]
                distances = Surface(read_mesh(project / str(building) / name)).nearest(probes).distances
                found.append((float(distances[0]), float((distances[1:] < 0.1).mean())))
    return found
