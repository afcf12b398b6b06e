"""The photo inspector's tools against the demo's truth: measuring, setting the ground, and a click with SAM."""

from __future__ import annotations

import itertools
import time
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

import cv2
import numpy as np
import shapely
import trimesh
from datasets import WORK, engine, use_test_weights

from sam_recon.formats.vector.layers import write_layer
from sam_recon.geometry.arrays import Array, Points
from sam_recon.geometry.cameras.camera import Camera, View
from sam_recon.geometry.cameras.regions import carried, region_mask
from sam_recon.geometry.meshes.mesh import Mesh
from sam_recon.geometry.meshes.raster import rasterize
from sam_recon.geometry.meshes.sampling import face_samples
from sam_recon.methods.synthetic import demo_scene, oblique_views
from sam_recon.native.library_process import cpu_seconds
from sam_recon.spec.building.masks import ModelOptions
from sam_recon.spec.results.clicks import Question
from sam_recon.spec.results.photo_listing import LISTING, ListedPhoto, Listing
from sam_recon.stages.results.answer_clicks import Session
from sam_recon.stages.results.picture_views import PictureViews

FOLDER = WORK / "inspector"
_SCENE = demo_scene()
_TRUE_VIEWS = {view.name: view for view in oblique_views(_SCENE)}
_DETACHED, _PAIR = (0, 1, 4), (2, 3)
_TOLERANCE_M = 0.15


@dataclass(frozen=True, eq=False)
class _Picture:
    listed: ListedPhoto
    session: Session

    def pixels(self, points: Points) -> Array:
        """Where the photo truly shows them, whatever its delivered orientation says."""
        views = PictureViews.from_values(self.listed.views)
        return carried(_TRUE_VIEWS[self.listed.name].project(points), views.photo, views.picture)

    def shows(self, points: Points) -> Array:
        """Trees are not counted as cover."""
        view, shown = _TRUE_VIEWS[self.listed.name], []
        for x, y, depth in view.to_cam(points):
            one_pixel = replace(view, camera=Camera.pinhole(1, 1, 1, 0.5 - x / depth, 0.5 - y / depth))
            shown.append(_true_depth(one_pixel).min() > depth - 0.02)
        return np.array(shown, bool)


def inspector() -> None:
    engine("generate-demo", "--out", FOLDER / "demo")
    delivery = ("--orientation", FOLDER / "demo" / "demo.opt", "--images", FOLDER / "demo" / "images")
    engine("import-survey", *delivery, "--crs", _SCENE.crs, "--out", FOLDER / "survey.gpkg")
    both = shapely.union_all([_SCENE.buildings[index].footprint for index in _PAIR])
    write_layer(FOLDER / "pair.gpkg", "pair", _SCENE.crs, "Polygon", [both], {"id": np.array(["pair"], object)})
    ids = [_SCENE.buildings[index].id for index in _DETACHED]
    engine("reconstruct", *_site("demo/buildings.gpkg", "project"), "--ids", *ids)
    engine("reconstruct", *_site("pair.gpkg", "pair"), "--preset", "fast")
    measuring()
    clicking()


def measuring() -> None:
    """Clicks on true points that a photo shows, in one photo from each side."""
    errors: dict[str, list[float]] = defaultdict(list)
    areas, rng = [], np.random.default_rng(0)
    for building in (_SCENE.buildings[index] for index in _DETACHED):
        corners, feet = _main_corners(building.mesh), _feet(building.footprint)
        for picture in _pictures("demo/buildings.gpkg", "project", building.id):
            anywhere = rng.choice(face_samples(building.mesh, 0.2)[0], 50)
            for kind, points in {"anywhere": anywhere, "edges": _edges(building.mesh), "corners": corners}.items():
                for name, error, is_warned in _pair_errors(picture, points[picture.shows(points)]):
                    errors[f"{name}, {kind}"].append(error)
                    errors[f"{name}, {kind}, without a warning"] += [] if is_warned else [error]
            areas += _area_errors(picture, building.mesh)
            errors["ground"] += _ground_errors(picture, feet)
        for picture in _pictures("demo/buildings.gpkg", "no project", building.id):
            errors["ground, without a model"] += _ground_errors(picture, feet)
    print("\n| measured | cases | median error | 95th percentile | within 0.15 m |\n|---|---|---|---|---|")
    for name, found in errors.items():
        sizes = np.abs(found)
        median, high = np.percentile(sizes, [50, 95])
        print(f"| {name} | {len(sizes)} | {median:.2f} m | {high:.2f} m | {(sizes <= _TOLERANCE_M).mean():.0%} |")
    median, high = np.percentile(areas, [50, 95])
    print(f"| area, corners, without a warning | {len(areas)} | {median:.1%} | {high:.1%} | |")


def clicking() -> None:
    """Three clicks on each of the semi-detached houses, which share one footprint, in one photo from each side."""
    use_test_weights()
    rng, scores, times, reading = np.random.default_rng(0), [], [], []
    for picture in _pictures("pair.gpkg", "pair", "pair"):
        name, view = picture.listed.picture, PictureViews.from_values(picture.listed.views)
        depths = _true_depth(view.matched)
        houses = [np.isfinite(depths[index]) & (depths[index] <= depths.min(axis=0)) for index in _PAIR]
        started = cpu_seconds()
        picture.session.answer(Question("prepare", name))
        reading.append(cpu_seconds() - started)
        for house in houses:
            inset = cv2.distanceTransform(house.astype(np.uint8), cv2.DIST_L2, 3)
            for row, column in rng.choice(np.argwhere(inset > 0.35 * inset.max()), 3).tolist():
                before = np.array([time.perf_counter(), cpu_seconds()])
                region = picture.session.answer(Question("select", name, [[column + 0.5, row + 0.5]])).region
                picture.session.answer(Question("mask", name, regions=(region,) if region else ()))
                times.append(np.array([time.perf_counter(), cpu_seconds()]) - before)
                taken = np.any(houses, axis=0) & (region_mask(region, view.photo, view.picture) if region else False)
                scores.append((taken & house).sum() / (taken | house).sum())
    (seconds, cpu), (longest, most_cpu) = np.median(times, axis=0), np.max(times, axis=0)
    print(f"\n{len(scores)} clicks: IoU with the clicked house {np.median(scores):.2f}, at least {min(scores):.2f}.")
    print(f"From click to mask: {seconds:.2f} s, at most {longest:.2f}; {cpu:.2f} CPU-s, at most {most_cpu:.2f}.")
    print(f"Reading a photo: {np.median(reading[1:]):.1f} CPU-s. The first, with loading SAM: {reading[0]:.1f}.")


def _site(layer: str, project: str) -> tuple[object, ...]:
    return "--survey", FOLDER / "survey.gpkg", "--buildings", FOLDER / layer, "--out", FOLDER / project


def _pictures(layer: str, project: str, building_id: str) -> Iterator[_Picture]:
    folder = Path(FOLDER, "pictures")
    engine("inspect-photos", *_site(layer, project), "--ids", building_id, "--pictures", folder)
    session = Session(folder, ModelOptions())
    return (_Picture(photo, session) for photo in Listing.from_json((folder / LISTING).read_bytes()).photos[:4])


def _true_depth(view: View) -> Array:
    """Of each building."""
    return np.array([rasterize(building.mesh, view)[0] for building in _SCENE.buildings])


def _main_corners(mesh: Mesh) -> Points:
    """Those of its walls and roofs, without chimneys and trim."""
    large = mesh.faces[np.linalg.norm(mesh.area_vectors, axis=1) > 3]
    return np.unique(mesh.vertices[large.ravel()].round(3), axis=0)


def _edges(mesh: Mesh) -> Points:
    """The middles of its ridges, eaves and other outward edges of 3 m or more."""
    solid = trimesh.Trimesh(mesh.vertices - _SCENE.origin, mesh.faces)
    ends = solid.vertices[solid.face_adjacency_edges[solid.face_adjacency_convex & (solid.face_adjacency_angles > 0.5)]]
    return ends[np.linalg.norm(ends[:, 0] - ends[:, 1], axis=1) >= 3].mean(axis=1) + _SCENE.origin


def _feet(footprint: shapely.Geometry) -> Points:
    """The middle of each wall, on the ground."""
    ring = shapely.get_coordinates(footprint.simplify(0.01))
    middles = (ring[1:] + ring[:-1]) / 2
    return np.column_stack([middles, _SCENE.ground_z_at(middles)])


def _pair_errors(picture: _Picture, true: Points) -> Iterator[tuple[str, float, bool]]:
    """Of the height and the distance between every two points, and whether the inspector warns of it."""
    pixels = picture.pixels(true) + np.random.default_rng(0).uniform(-0.5, 0.5, (len(true), 2))  # as a hand clicks
    questions = (Question("measure", picture.listed.picture, [pixel]) for pixel in pixels.tolist())
    found = [picture.session.answer(question).measurement for question in questions]
    for (a, first), (b, second) in itertools.combinations(enumerate(found), 2):
        if first and second:
            step, is_warned = np.subtract(first.points[0], second.points[0]), bool(first.doubt_m or second.doubt_m)
            yield "height", step[2] - (true[a] - true[b])[2], is_warned
            yield "distance", float(np.linalg.norm(step) - np.linalg.norm(true[a] - true[b])), is_warned


def _area_errors(picture: _Picture, mesh: Mesh) -> list[float]:
    """Of the true triangles of 5 m² or more that bring no warning, as shares."""
    areas, errors = np.linalg.norm(mesh.area_vectors, axis=1), []
    shown = picture.shows(mesh.vertices)[mesh.faces].all(axis=1) & (areas >= 5)
    for corners, area in zip(mesh.triangles[shown], areas[shown]):
        question = Question("measure", picture.listed.picture, picture.pixels(corners).tolist())
        if (found := picture.session.answer(question).measurement) and not found.doubt_m:
            errors.append(abs(found.area_m2 / area - 1))
    return errors


def _ground_errors(picture: _Picture, feet: Points) -> list[float]:
    """Walls that are refused as too steep do not count."""
    feet = feet[picture.shows(feet)]
    questions = (Question("ground", picture.listed.picture, [pixel]) for pixel in picture.pixels(feet).tolist())
    found = [picture.session.answer(question).ground_z for question in questions]
    return [z - foot[2] for z, foot in zip(found, feet) if z is not None]


if __name__ == "__main__":
    inspector()
