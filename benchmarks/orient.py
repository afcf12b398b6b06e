"""orient-photos on real photos and on a rendered walk around a house, and one object from its masks."""

from __future__ import annotations

import shutil
import sqlite3
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path

import numpy as np
import pycolmap
import shapely
from datasets import FARM, SHARED, WORK, children_cpu, engine, print_table, reports
from scipy.spatial import KDTree
from scipy.spatial.transform import Rotation

from sam_recon.formats.clouds.laz import read_cloud
from sam_recon.formats.images.photos import write_png
from sam_recon.formats.poses.colmap import read_colmap
from sam_recon.geometry.arrays import Array
from sam_recon.geometry.cameras.camera import Camera, View
from sam_recon.geometry.cameras.framing import direction, rotation_from
from sam_recon.geometry.meshes.nearest import Surface
from sam_recon.geometry.meshes.raster import rasterize
from sam_recon.methods.sfm.tracks import reprojection_px
from sam_recon.methods.synthetic import Scene, Tree, build_scene, l_shaped_house, render_photo
from sam_recon.store.surveys.survey import SurveyFile

HEADER = ("photos", "placed by", "oriented", "tie points", "error, px", "residuals in plan, height, m", "CPU-s")


def orient() -> None:
    folder = WORK / "orient"
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    control = write_farm_control(folder / "gcp_list.txt")
    truth = write_walk(folder / "walk")
    rows = [
        _oriented(folder / "gps.gpkg", "gps-photos", "GPS", SHARED / "data" / "gps-photos"),
        _oriented(folder / "farm.gpkg", "farm-photos", "nothing", FARM.path("images")),
        _oriented(folder / "control.gpkg", "farm-photos", "5 control points", FARM.path("images"), control),
        _oriented(folder / "walk.gpkg", "rendered walk", "nothing", folder / "walk" / "images"),
    ]
    print_table("Orienting photos", HEADER, rows)
    farm = [photo.view for photo in read_colmap(FARM.path("colmap")).photos]
    rows = [
        [name, *(f"{value:.2f}" for value in _against(folder / f"{name}.gpkg", views)[1:])]
        for name, views in (("farm", farm), ("walk", truth))
    ]
    print_table("Surveys without scale", ("survey", "tilt, degrees", "cameras off, m"), rows)
    print_table("One object from its masks", ("status", "outline IoU", "median miss, m"), [walk_object(folder, truth)])


def write_farm_control(path: Path) -> Path:
    """Tie points of the set's own COLMAP model: five as control, in the corners and the middle, and four as checks."""
    model = pycolmap.Reconstruction(FARM.path("colmap"))
    points = [point for _, point in sorted(model.points3D.items()) if point.track.length() >= 5 and point.error < 1]
    xy = np.array([point.xyz[:2] for point in points])
    low, high = np.percentile(xy, [3, 97], axis=0)
    places = [(0, 0), (0, 1), (1, 0), (1, 1), (0.5, 0.5), (0.5, 0.1), (0.1, 0.5), (0.9, 0.5), (0.5, 0.9)]
    lines = [FARM.crs]
    for number, index in enumerate(KDTree(xy).query(low + np.array(places) * (high - low))[1], 1):
        x, y, z = points[index].xyz
        for element in points[index].track.elements[:5]:
            image = model.image(element.image_id)
            column, row = image.points2D[element.point2D_idx].xy - 0.5
            name = f"{'CHK-' if number > 5 else ''}{number}"
            lines.append(f"{x:.3f} {y:.3f} {z:.3f} {column:.1f} {row:.1f} {image.name} {name}")
    path.write_text("\n".join(lines) + "\n")
    return path


def walk_scene() -> Scene:
    return build_scene([l_shaped_house(0, 0)], trees=[Tree(-26, 9), Tree(24, -18), Tree(8, 29)])


def write_walk(folder: Path, count: int = 36) -> list[View]:
    """Photos from eye height around a house, without any tags, and a mask for every third."""
    scene, rng, views = walk_scene(), np.random.default_rng(0), []
    for number in range(count):
        azimuth = 360 * number / count
        centre = scene.origin + rng.normal(18, 0.7) * direction(azimuth, 0)
        centre[2] += (centre - scene.origin)[:2] @ scene.slope + 1.7
        shake = Rotation.from_rotvec(rng.normal(0, 1.5, 3), degrees=True).as_matrix()
        camera = Camera.pinhole(1000, 750, 780, 500, 375)
        views.append(View(f"IMG_{number}.png", camera, shake @ rotation_from(azimuth, -4), centre))
        write_png(folder / "images" / views[-1].name, render_photo(scene, views[-1]))
        if number % 3 == 0:
            mask = np.isfinite(rasterize(scene.buildings[0].mesh, views[-1])[0])
            write_png(folder / "masks" / views[-1].name, 255 * mask.astype(np.uint8))
    return views


def walk_object(folder: Path, truth: Sequence[View]) -> list[object]:
    """Measured after the similarity that takes the cameras to their true places."""
    project, house = folder / "object", walk_scene().buildings[0]
    site = ("--survey", folder / "walk.gpkg", "--object-masks", folder / "walk" / "masks", "--out", project)
    engine("reconstruct", *site, "--workers", 1)
    matrix, report = _against(folder / "walk.gpkg", truth)[0], reports(project)["object"]
    outline = shapely.transform(shapely.from_wkt(report["footprint"]), lambda xy: xy @ matrix[:2, :2].T + matrix[:2, 3])
    points = read_cloud(project / "object" / "dense.laz").points @ matrix[:, :3].T + matrix[:, 3]
    misses = Surface(house.mesh).nearest(points).distances
    overlap = outline.intersection(house.footprint).area / outline.union(house.footprint).area
    return [report["status"], overlap, float(np.median(misses))]


def _oriented(out: Path, name: str, by: str, images: Path, control: Path | None = None) -> list[object]:
    started, words = children_cpu(), ["--control-points", control] if control else []
    engine("orient-photos", "--images", images, "--out", out, "--workers", 1, *words)
    seconds, store = children_cpu() - started, SurveyFile(out)
    views, ties = [photo.view for photo in store.read().photos], store.read_tie_points()
    if ties is None:
        raise SystemExit(f"{out} has no tie points.")
    residuals = []
    if by != "nothing":
        query = "SELECT kind, avg(dx_m * dx_m + dy_m * dy_m), avg(dz_m * dz_m) FROM survey_residuals GROUP BY kind"
        with closing(sqlite3.connect(out)) as database:
            residuals = [f"{kind} {plan**0.5:.2f}, {z**0.5:.2f}" for kind, plan, z in database.execute(query)]
    share, error = f"{len(views)} of {len(list(images.iterdir()))}", f"{reprojection_px(views, ties):.2f}"
    return [name, by, share, f"{len(ties):,}", error, "; ".join(residuals), round(seconds)]


def _against(survey: Path, truth: Sequence[View]) -> tuple[Array, float, float]:
    """The similarity from a survey's cameras to the true ones, its tilt in degrees, and what it leaves in metres."""
    views, true = [photo.view for photo in SurveyFile(survey).read().photos], {view.name: view for view in truth}
    ours, theirs = np.array([view.centre for view in views]), np.array([true[view.name].centre for view in views])
    similarity = pycolmap.estimate_sim3d(ours, theirs)
    if similarity is None:
        raise SystemExit(f"The cameras of {survey} fit no similarity.")
    matrix = similarity.matrix()
    misses = np.linalg.norm(ours @ matrix[:, :3].T + matrix[:, 3] - theirs, axis=1)
    tilt = np.degrees(np.arccos(matrix[2, 2] / np.linalg.norm(matrix[:, 2])))
    return matrix, float(tilt), float(np.sqrt((misses**2).mean()))
