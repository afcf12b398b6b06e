"""crop: chooses each building's photos, and cuts all crops of a photo while it is decoded."""

from __future__ import annotations

import zlib
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from ...formats.base.atomic import remove, replacing
from ...formats.base.listing import first_few
from ...formats.images.photos import open_photo, write_png
from ...geometry.cameras.camera import View
from ...geometry.cameras.survey import Photo
from ...methods.views.cropping import cut_crop, plan_crops
from ...methods.views.selection import choose_views
from ...run.batch import Batch, Outputs, Step, run_in_project, timed
from ...run.workers import Worker, WorkerCrashError
from ...spec.errors import PhotoError
from ...spec.events import Listener
from ...spec.inputs import ProjectInput
from ...spec.options import CropOptions, Execution
from ...store.building import Building, Effort
from ...store.crops import write_crop_views
from ...store.left_out import read_left_out
from ...store.names import file_name
from ...store.surveys.survey import read_survey
from .missing_photos import spare_if_photos_are_lost
from .volumes import matching_volume, reach_volume


@dataclass
class _Plan:
    """One building's crops, by photo name, on their way to its folder."""

    building: Building
    parameters: dict[str, Any]
    restores: bool  # the same crops as were discarded
    views: dict[str, View] = field(default_factory=dict)
    problems: dict[str, str] = field(default_factory=dict)
    efforts: list[Effort] = field(default_factory=list)

    @property
    def staging(self) -> Path:
        return self.building.folder / ".crops"


def crop(source: ProjectInput, options: CropOptions, execution: Execution, listener: Listener) -> Outputs:
    return run_in_project(source, "crop", "link", lambda batch: crop_buildings(batch, options), execution, listener)


def crop_buildings(batch: Batch, options: CropOptions, later: Sequence[Step] = ()) -> None:
    """Crops that were discarded are cut again, unless all of the `later` steps are done."""
    photos = {photo.view.name: photo for photo in read_survey(batch.project.survey).photos}
    stamp = cache(lambda name: photo_stamp(photos[name].path) if name in photos else "")
    left_out = read_left_out(batch.project)
    wanted = []
    for building in (building for building in batch.buildings if batch.can_work_on(building, "link")):
        parameters = asdict(options)
        if ruled_out := left_out.get(building.id):
            parameters["left_out"] = ruled_out
            if unknown := [name for name in ruled_out if name not in photos]:
                batch.warn(f"{batch.project.left_out_path} names photos that the survey lacks: {first_few(unknown)}.")
        # A photo that has gone missing changes nothing; one that was mended or replaced does.
        same = all(stamp(name) in ("", old) for name, old in building.report.photo_stamps.items())
        restores = same and building.was_discarded("crop", parameters)
        unneeded = restores and later and all(step.is_done(building) for step in later)
        if unneeded or (same and building.is_current("crop", parameters)):
            building.keep("crop")
        else:
            wanted.append(_Plan(building, parameters, restores))

    def plan_views(worker: Worker, plan: _Plan) -> None:
        building, ruled_out = plan.building, plan.parameters.get("left_out", ())
        usable = [photos[name] for name in building.report.boxes if name in photos and name not in ruled_out]
        if done := batch.attempt(worker, building, "crop", _planned_views, building, usable, options):
            plan.views = done[0]
            plan.efforts.append(done[1])

    batch.workers.each(plan_views, wanted)
    plans = [plan for plan in wanted if plan.efforts]
    batch.advance("crop", len(batch.buildings) - len(plans))

    users = defaultdict(list)
    for plan in plans:
        remove(plan.staging)
        plan.staging.mkdir()
        for name in plan.views:
            users[name].append(plan)

    def cut(worker: Worker, name: str) -> None:
        _cut_for(batch, worker, photos[name], users[name])
        batch.advance("crop", len(plans) / len(users), f"crop {name}")

    batch.workers.each(cut, users)
    for plan in plans:
        if _would_lose_photos(batch, plan, photos):
            remove(plan.staging)
        else:
            _settle(plan, {name: stamp(name) for name in plan.views})


def _planned_views(building: Building, photos: Sequence[Photo], options: CropOptions) -> dict[str, View]:
    """By the photo's name, the crop's camera, named after its file."""
    views = [photo.view.relative_to(building.origin) for photo in photos if photo.path is not None]
    chosen = choose_views(views, matching_volume(building), options.max_views)
    framed = reach_volume(building, options.context)
    planned = {}
    taken: set[str] = set()
    for view in plan_crops(chosen, framed, options.max_crop_size) if chosen else []:
        stem = file_name(view.name, taken, spaces=False)  # COLMAP's text files end a name at a space
        taken.add(stem.casefold())
        planned[view.name] = replace(view, name=f"{stem}.png")
    return planned


def _cut_for(batch: Batch, worker: Worker, photo: Photo, plans: Sequence[_Plan]) -> None:
    name = photo.view.name
    targets = {plan.staging / plan.views[name].name: plan.views[name] for plan in plans}
    try:
        _, effort = worker.call(timed, _cut_photo, photo, targets)
    except (PhotoError, WorkerCrashError, MemoryError) as error:
        problem = str(error)
        if not isinstance(error, PhotoError):
            problem = f"Reading {photo.path} crashed ({problem or 'out of memory'}). Run again with fewer workers."
        batch.warn(problem)
        for plan in plans:
            plan.problems[name] = problem
    else:
        for plan in plans:
            plan.efforts.append(Effort(effort.cpu_seconds / len(plans), effort.seconds / len(plans)))


def _cut_photo(photo: Photo, targets: dict[Path, View]) -> None:
    if photo.path is not None:
        with open_photo(photo.path, photo.view.camera) as image:
            for path, target in targets.items():
                write_png(path, cut_crop(photo.view, image, target).image)


def _would_lose_photos(batch: Batch, plan: _Plan, photos: dict[str, Photo]) -> bool:
    def is_lost(name: str) -> bool:
        return name in plan.problems or (name in photos and photos[name].path is None)

    earlier = plan.building.report.figures.get("crop", {}).get("photos_used", 0)
    is_fewer = len(plan.views) - len(plan.problems) < earlier
    return is_fewer and spare_if_photos_are_lost(batch, plan.building, plan.parameters.get("left_out", ()), is_lost)


def _settle(plan: _Plan, stamps: dict[str, str]) -> None:
    building = plan.building
    views = {name: view for name, view in plan.views.items() if name not in plan.problems}
    if len(views) < 2:
        remove(plan.staging)
        linked = f"Of the {len(building.report.boxes)} linked to it, the others have no file or show too little of it."
        cause = "Too many were left out." if "left_out" in plan.parameters else linked
        causes = list(plan.problems.values())[:2] or [cause]
        building.fail("crop", " ".join(["Fewer than two usable photos show it.", *causes]))
        return
    if not plan.restores or plan.problems != building.report.figures["crop"]["photos_left_out"]:
        building.begin("crop")
    with replacing(building.images_path) as scratch:
        plan.staging.rename(scratch)
    write_crop_views(building, list(views.values()), list(views))
    building.report.photo_stamps = stamps
    figures = {
        "photos_used": len(views),
        "photos_left_out": plan.problems,
        "gsd_m": round(float(np.median([view.gsd_m(building.volume.centre) for view in views.values()])), 4),
        "megapixels": round(sum(view.camera.width * view.camera.height for view in views.values()) / 1e6, 2),
    }
    building.finish("crop", plan.parameters, figures, sum(plan.efforts, Effort()))


def photo_stamp(path: Path | None) -> str:
    """Tells one version of a photo from another without reading it all, and survives copying. Empty if absent."""
    if path is None:
        return ""
    try:
        with path.open("rb") as file:
            size = file.seek(0, 2)
            file.seek(size // 2)
            return f"{size}-{zlib.crc32(file.read(1 << 16)):08x}"
    except OSError:
        return ""
