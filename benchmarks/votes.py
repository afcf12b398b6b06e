"""What SAM's votes do to a model: against the truth of the rendered surveys, and in real photos that were held out."""

from __future__ import annotations

import shutil
import sys
from collections.abc import Sequence
from pathlib import Path

import cv2
import numpy as np
from datasets import (
    FARM,
    HILL_TOWN,
    QUARTER,
    TOWERS,
    WEIGHTS,
    WORK,
    DataSet,
    engine,
    print_table,
    reports,
    use_test_weights,
)

from sam_recon.formats.meshes.ply import read_mesh
from sam_recon.geometry.arrays import Array
from sam_recon.geometry.cameras.crop import Crop
from sam_recon.geometry.cameras.survey import Photo
from sam_recon.geometry.meshes.mesh import Mesh
from sam_recon.geometry.meshes.nearest import Surface
from sam_recon.geometry.meshes.raster import rasterize
from sam_recon.methods.segment.expectation import Expectation
from sam_recon.methods.segment.masking import cleaned
from sam_recon.methods.segment.prompt import no_pixels
from sam_recon.methods.segment.prompts import prompt_around
from sam_recon.methods.segment.remote import RemoteModel
from sam_recon.methods.views.cropping import cut_crop, facing_view
from sam_recon.methods.views.selection import share_in_frame
from sam_recon.spec.building.masks import ModelOptions
from sam_recon.spec.project_files import encode_left_out
from sam_recon.stages.setup.sam_setup import set_up_sam
from sam_recon.store.building import Building
from sam_recon.store.project import Project
from sam_recon.store.source_photos import read_whole
from sam_recon.store.surveys.survey import read_survey

COTTAGE = "0999001100000014"
_STRAY_M, _CLEAR_OF_GROUND_M = 0.25, 0.5


def rendered() -> None:
    rows = []
    for data_set, ids in ((HILL_TOWN, ()), (QUARTER, (COTTAGE,))):
        project = WORK / f"votes-{data_set.name}"
        engine("reconstruct", *data_set.site(project), *(["--ids", *ids] if ids else []))
        rows += rendered_rows(data_set, project, with_votes(project), ids)
    header = ("building", "mesh F1", "with SAM", "m² over 25 cm off", "with SAM", "CPU-s that SAM adds")
    print_table("SAM's votes", header, rows)


def rendered_rows(data_set: DataSet, plain: Path, voted: Path, ids: Sequence[str]) -> list[list[object]]:
    scores = [data_set.scores(project, "mesh.ply", ids) for project in (plain, voted)]
    truth, rows = dict(np.load(data_set.path("truth/truth.npz"))), []
    for name in ids or reports(voted):
        strays = [f"{_stray_m2(truth, name, project):.2f}" for project in (plain, voted)]
        rows.append(
            [name, *(own[name]["f1_10"] for own in scores), *strays, f"{_added_seconds(plain, voted, name):.1f}"]
        )
    return [*rows, [f"{data_set.name}, mean", *(own["mean"]["f1_10"] for own in scores), "", "", ""]]


def real() -> None:
    rows = []
    for data_set in (FARM, TOWERS):
        project = without_two_photos(data_set)
        rows += real_rows(project, with_votes(project))
    print_table("Silhouettes in photos that were held out", ("building", "photo", "IoU", "with SAM"), rows)


def without_two_photos(data_set: DataSet) -> Path:
    project = WORK / f"votes-{data_set.name}"
    site = data_set.site(project)
    engine("link", *site)
    held = {own.id: [photo.view.name for photo in _held_out(own)] for own in _buildings(project)}
    Project.open(project).left_out_path.write_bytes(encode_left_out(held))
    engine("reconstruct", *site)
    return project


def with_votes(project: Path) -> Path:
    use_test_weights()
    voted = project.with_name(f"{project.name}-sam")
    shutil.rmtree(voted, ignore_errors=True)
    shutil.copytree(project, voted)
    for stage in ("vote", "mesh", "straighten", "texture"):
        print(f"{stage}: peak {engine(stage, '--project', voted).peak_gb:.2f} GB", file=sys.stderr)
    return voted


def real_rows(plain: Path, voted: Path) -> list[list[object]]:
    """The labels are ViT-B's, prompted from the footprint and so from neither model. Pictures of them are kept."""
    labeller = set_up_sam(ModelOptions(str(WEIGHTS / "vit_b.safetensors")), "this benchmark").load(WORK / "labels")
    rows: list[list[object]] = []
    for building in _buildings(plain):
        meshes = [read_mesh(project / building.folder.name / "mesh.ply") for project in (plain, voted)]
        for photo in _held_out(building):
            crop, label = _labelled(labeller, building, photo)
            silhouettes = [np.isfinite(rasterize(mesh, crop.view)[0]) & crop.covered() for mesh in meshes]
            ious = [float((label & own).sum() / (label | own).sum()) for own in silhouettes]
            rows.append([building.id, photo.view.name, *ious])
            _draw(WORK / "labels" / f"{building.folder.name}-{photo.view.name}.jpg", crop, [label, *silhouettes])
    return [*rows, ["mean", "", *np.array([row[2:] for row in rows], float).mean(axis=0)]]


def _buildings(project: Path) -> list[Building]:
    opened = Project.open(project)
    return opened.buildings(sorted(opened.selection))


def _held_out(building: Building) -> list[Photo]:
    """Chosen by rule: of the photos that frame all of it, those at a third and at two thirds."""
    volume = building.volume.moved(building.origin)
    photos = read_survey(Project.open(building.folder.parent).survey).photos
    shares = [share_in_frame(photo.view, volume) for photo in photos]
    whole = sorted((p for p, share in zip(photos, shares) if share == max(shares)), key=lambda p: p.view.name)
    return [whole[len(whole) // 3], whole[2 * len(whole) // 3]]


def _labelled(labeller: RemoteModel, building: Building, photo: Photo) -> tuple[Crop, Array]:
    volume = building.volume.moved(building.origin)
    view = facing_view(photo.view, volume.grown(4.0, up=3.0))
    crop = cut_crop(photo.view, read_whole(photo), view)
    expected = Expectation(view, volume.mask_in(view), crop.covered(), no_pixels(), view.gsd_m(volume.centre))
    readings, _ = labeller.each(lambda box: labeller.readings(crop.image, box), [prompt_around(expected, 1, 0)], 1)[0]
    return crop, cleaned(max(readings > 0, key=expected.agreement), expected.gsd_m) & expected.covered


def _draw(path: Path, crop: Crop, masks: Sequence[Array]) -> None:
    """The label in white, the plain model in red, and the one with votes in green."""
    picture = crop.image[..., ::-1].copy()
    for mask, colour in zip(masks, ((255, 255, 255), (0, 0, 255), (0, 255, 0))):
        outlines = cv2.findContours(mask.view(np.uint8), cv2.RETR_LIST, cv2.CHAIN_APPROX_NONE)[0]
        cv2.drawContours(picture, outlines, -1, colour, 1 + max(mask.shape) // 600)
    cv2.imwrite(str(path), picture)


def _stray_m2(truth: dict[str, Array], name: str, project: Path) -> float:
    """The area above the ground that lies far from every true building, however far outside the footprint."""
    mesh = read_mesh(project / name / "mesh.ply").moved(-truth["origin"])
    areas, random = np.linalg.norm(mesh.area_vectors, axis=1), np.random.default_rng(0)
    faces = random.choice(len(areas), count := 100_000, p=areas / areas.sum())
    points = np.einsum("ij,ijk->ik", random.dirichlet(np.ones(3), count), mesh.triangles[faces])
    index = truth["ids"].tolist().index(name)
    plane = truth["ground_planes"][index] if "ground_planes" in truth else truth["ground_plane"]
    points = points[points[:, 2] > points[:, :2] @ plane[:2] + plane[2] + _CLEAR_OF_GROUND_M]
    corners = (truth["vertices"][truth["faces"]] if "faces" in truth else truth["triangles"]).reshape(-1, 3)
    true = Surface(Mesh(corners.astype(float), np.arange(len(corners)).reshape(-1, 3)))
    return float((true.nearest(points).distances > _STRAY_M).sum() / count * areas.sum())


def _added_seconds(plain: Path, voted: Path, name: str) -> float:
    without, with_sam = (reports(project)[name]["cpu_seconds"] for project in (plain, voted))
    return float(sum(with_sam.get(stage, 0) - without.get(stage, 0) for stage in ("vote", "mesh", "texture")))
