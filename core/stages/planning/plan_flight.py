"""plan-flight: viewpoints and a safe route around a project's proxies."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import asdict, dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from ...formats.base.listing import first_few
from ...formats.missions.coverage_plot import write_coverage_plot
from ...formats.missions.mission import CAUTION, Compass, Mission
from ...formats.vector.take_off import read_take_offs
from ...geometry.arrays import Array
from ...methods import flight as planner
from ...methods.flight import MAP_SCALE_TOLERANCE, Flight, Structure
from ...spec.errors import BuildingError, InputError
from ...spec.events import Listener, Message, Progress
from ...spec.inputs import ProjectInput
from ...spec.planning.flight import FlightSite, SafetyOptions, ViewOptions
from ...store.flight_folder import FlightFolder, Table, joined
from ...store.project import Project
from .flight_scene import ProjectScene

_WHOLE_SCENE = "scene"
_RAISED_TAKE_OFF_M = 5.0
_POORLY_COVERED = 0.7


@dataclass(frozen=True, eq=False)
class _Plan:
    targets: list[Structure]
    flight: Flight
    mission: Mission


def plan_flight(
    source: ProjectInput, site: FlightSite, safety: SafetyOptions, views: ViewOptions, listener: Listener
) -> dict[str, str | int | float]:
    warn = cache(lambda text: listener(Message(text, warning=True)))
    if views.distance <= safety.clearance:
        raise InputError(f"--distance is {views.distance:g}. It must exceed the --clearance of {safety.clearance:g}.")
    project = Project.open(Path(source.project))
    scene = ProjectScene(project, site.surface_model, safety.unknown_height, warn)
    targets = _targets(project, source, scene, warn)
    compass = Compass(project.crs, targets[0].extremes[0], MAP_SCALE_TOLERANCE, warn)
    take_offs = read_take_offs(site.take_off, project.crs, warn) if site.take_off else np.empty((0, 2))
    if safety.take_off_z is not None and len(take_offs) != 1:
        raise InputError("--take-off-z is the height of one place. Give that place as --take-off.")
    groups = {target.id: [target] for target in targets} if site.per_building else {_WHOLE_SCENE: targets}
    folder = FlightFolder(Path(site.out), list(groups))

    plans, failures = [], {}
    for number, (name, group) in enumerate(groups.items()):
        listener(Progress(number / len(groups), f"plan-flight {name}"))
        take_off = _nearest(take_offs, group)
        try:
            around = scene.within(planner.working_area(group, take_off, safety, views))
            flight = planner.plan_flight(around, group, take_off, safety, views)
        except (BuildingError, InputError) as error:
            failures[name] = str(error)
            continue
        route = flight.take_off.position, flight.waypoints, flight.aims_deg, flight.photos
        plans.append(
            _Plan(group, flight, compass.mission(folder.stems[name], *route, _notes(flight, group, site, safety)))
        )
    if not plans:
        raise InputError(next(iter(failures.values())))
    for name, reason in failures.items():
        warn(f"{name} gets no flight. {reason}")
    for plan in plans:
        for note in plan.mission.notes:
            warn(note)
    if poor := [name for plan in plans for name, share in _covered_shares(plan).items() if share < _POORLY_COVERED]:
        warn(f"Buildings with less than {_POORLY_COVERED:.0%} in three photos: {first_few(poor)}. See the coverage.")
    settings = {"crs": project.crs, "parameters": asdict(safety) | asdict(views), "without_flight": failures}
    return _write(folder, plans, settings, listener)


def _targets(
    project: Project, source: ProjectInput, scene: ProjectScene, warn: Callable[[str], None]
) -> list[Structure]:
    wanted = [building.id for building in project.each_building(source.ids or project.selection)]
    lacking = [building_id for building_id in wanted if building_id not in scene.structures]
    if len(lacking) == len(wanted):
        raise InputError(
            f"The chosen buildings in {project.folder} have no proxy. Run proxies-from-points, proxy or reconstruct."
        )
    if lacking:
        warn(f"Buildings without a proxy are not photographed: {first_few(lacking)}.")
    return [scene.structures[building_id] for building_id in wanted if building_id in scene.structures]


def _nearest(places: Array, targets: list[Structure]) -> Array | None:
    middle = np.mean([target.extremes[:, :2].mean(axis=0) for target in targets], axis=0)
    return places[np.linalg.norm(places - middle, axis=1).argmin()] if len(places) else None


def _notes(flight: Flight, targets: list[Structure], site: FlightSite, safety: SafetyOptions) -> tuple[str, ...]:
    notes = [CAUTION]
    if flight.unknown_share:
        taken = f"taken to reach {safety.unknown_height:g} m" if safety.unknown_height else "TAKEN TO BE BARE GROUND"
        notes.append(
            f"The route passes over places where the surface was not measured. What stands there is {taken} "
            "(--unknown-height). A --surface-model fills them."
        )
    if not site.take_off:
        notes.append("The take-off is a suggestion, and all heights count from it. To start elsewhere, plan again.")
    if not flight.take_off.is_measured:
        level = "" if safety.take_off_z is not None else ", and its height is estimated (--take-off-z)"
        notes.append(f"The surface around the take-off was not all measured{level}. See that the climb is free.")
    if (rise := flight.take_off.position[2] - max(target.ground_z for target in targets)) > _RAISED_TAKE_OFF_M:
        notes.append(f"The take-off is taken to be {rise:.0f} m above the buildings' ground. From lower, do not fly.")
    return tuple(notes)


def _write(
    folder: FlightFolder, plans: list[_Plan], settings: dict[str, Any], listener: Listener
) -> dict[str, str | int | float]:
    missions, coverage = [plan.mission for plan in plans], joined([_coverage(plan) for plan in plans])
    total = _figures([plan.flight for plan in plans])
    layers = folder.write(missions, coverage, settings["crs"], {**settings, "flights": list(map(_summary, plans))})
    text = (
        f"{total['photos']} photos on {total['length_m']:.0f} m. Seen three times or more: "
        f"{total['covered_share']:.1%} of the proxies, {total['walls_covered_share']:.1%} of their walls."
    )
    points, normals = (
        np.concatenate([getattr(plan.flight.samples, n) for plan in plans]) for n in ("points", "normals")
    )
    proxies = [target.proxy for plan in plans for target in plan.targets]
    write_coverage_plot(folder.picture_path, missions, proxies, points, normals, coverage["views"], text)
    listener(Progress(1.0))
    reference = missions[0].height_reference if len(plans) == 1 else "Heights are above each flight's take-off."
    listener(Message(f"{text} {reference} Results: {folder.folder}"))
    return {
        "out": str(folder.folder),
        **{f"{name}_layer": source for name, source in layers.items()},
        "picture": str(folder.picture_path),
        **{name: total[name] for name in ("photos", "covered_share")},
    }


def _coverage(plan: _Plan) -> Table:
    samples = plan.flight.samples
    return {
        "geometry": shapely.points(samples.points),
        "flight": np.full(len(samples), plan.mission.name),
        "id": np.array([target.id for target in plan.targets])[samples.owners],
        "part": np.where(samples.on_wall, "wall", "roof"),
        "area_m2": samples.areas_m2.round(3),
        "views": plan.flight.views,
        "reconstructability": plan.flight.reconstructability.round(2),
    }


def _figures(flights: list[Flight]) -> dict[str, Any]:
    columns = ((flight.samples.areas_m2, flight.samples.on_wall, flight.is_covered) for flight in flights)
    areas, on_wall, covered = map(np.concatenate, zip(*columns))
    return {
        "photos": sum(int(flight.photos.sum()) for flight in flights),
        "length_m": round(sum(flight.length_m for flight in flights), 1),
        "covered_share": round(float(areas[covered].sum() / areas.sum()), 3),
        "walls_covered_share": round(float(areas[covered & on_wall].sum() / (areas[on_wall].sum() or 1)), 3),
    }


def _summary(plan: _Plan) -> dict[str, Any]:
    flight, mission = plan.flight, plan.mission
    return {
        "name": mission.name,
        **_figures([flight]),
        "take_off": mission.take_off.tolist(),
        "height_reference": mission.height_reference,
        "lowest_m": round(mission.heights_m.min(), 2),
        "highest_m": round(mission.heights_m.max(), 2),
        "return_home_height_m": int(np.ceil(flight.return_z - mission.take_off[2])),
        "share_over_unknown": round(flight.unknown_share, 3),
        "notes": mission.notes,
        "covered_share_by_building": _covered_shares(plan),
    }


def _covered_shares(plan: _Plan) -> dict[str, float]:
    """0 for a building that lies inside another."""
    areas, owners = plan.flight.samples.areas_m2, plan.flight.samples.owners
    covered, whole = (
        np.bincount(owners, weights, len(plan.targets)) for weights in (areas * plan.flight.is_covered, areas)
    )
    return {target.id: round(part / (area or 1), 3) for target, part, area in zip(plan.targets, covered, whole)}
