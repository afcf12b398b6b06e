"""From proxies and a surface to one flight."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import ndimage
from scipy.spatial import cKDTree

from ...geometry.arrays import Array, Points
from ...geometry.terrain.height_grid import Bounds
from ...spec.errors import BuildingError, InputError
from ...spec.planning.flight import SafetyOptions, ViewOptions
from .airspace import Obstacles, find_obstacles, reach_of, safe_heights
from .roadmap import Roadmap, build_roadmap
from .samples import Samples, outer_areas, sample_proxies
from .scene import CELL_M, Scene, Structure
from .selection import ENOUGH_VIEWS, select_views
from .sight import FURTHEST, exposed, find_sightings, occluders
from .take_off import TakeOff, find_take_off
from .tour import short_tour

# In units of `ViewOptions.distance`, the wanted distance from camera to building.
_LATTICE, _LEVELS = 1 / 4, 1 / 8
_VIEWPOINT_RANGE = (0.6, 1.25)  # from the nearest sample
_SAMPLE_SPACING = (1 / 25, 1 / 8)
_LONGEST_DETOUR = 4.0

_USUAL_SAMPLES, _MAX_SAMPLES = 4000, 25_000
_WIDEST_M = 2500.0
_FEWER = "Choose fewer buildings with --ids, or use --per-building"


@dataclass(frozen=True, eq=False)
class Flight:
    """The waypoints begin and end straight above the take-off. Those without a photo have the aim of the next."""

    take_off: TakeOff
    waypoints: Points
    aims_deg: Array  # heading from grid north, and pitch
    photos: Array  # true where one is taken
    samples: Samples
    views: Array  # of each sample
    reconstructability: Array
    unknown_share: float  # the share of the route that passes within the clearance of unknown surface, on the map
    return_z: float  # from this height a straight line between any two places in the area is clear

    @property
    def length_m(self) -> float:
        return float(np.linalg.norm(np.diff(self.waypoints, axis=0), axis=1).sum())

    @property
    def is_covered(self) -> Array:
        return self.views >= ENOUGH_VIEWS


def working_area(targets: list[Structure], take_off: Array | None, safety: SafetyOptions, views: ViewOptions) -> Bounds:
    """What the scene of a flight has to cover."""
    xy = np.concatenate([*(target.extremes[:, :2] for target in targets), *([] if take_off is None else [[take_off]])])
    if (width := np.ptp(xy, axis=0).max()) > _WIDEST_M:
        cure = _FEWER if take_off is None else f"Check the place and the CRS of the take-off. {_FEWER}"
        raise InputError(f"The flight would span {width / 1000:.1f} km, and {_WIDEST_M / 1000:g} is the most. {cure}.")
    margin = FURTHEST * views.distance + _border_m(safety)
    return (*(xy.min(axis=0) - margin), *(xy.max(axis=0) + margin))


def plan_flight(
    scene: Scene, targets: list[Structure], take_off: Array | None, safety: SafetyOptions, views: ViewOptions
) -> Flight:
    """Raises BuildingError if no safe position sees the targets."""
    relief, proxies = occluders(scene)
    samples = exposed(_samples(targets, views.distance), proxies)
    if not len(samples):
        raise BuildingError("It lies inside another building.")
    obstacles = find_obstacles(scene)
    middle = samples.points[:, :2].mean(axis=0)
    start = find_take_off(scene, obstacles, middle, safety.clearance, take_off, safety.take_off_z)
    safe = safe_heights(obstacles.tops(safety.unknown_height), safety.clearance)
    useful_z = max(safe.top, samples.points[:, 2].max() + _VIEWPOINT_RANGE[1] * views.distance)
    levels = _levels(start.position[2], useful_z, safety, _LEVELS * views.distance)
    roadmap = build_roadmap(safe, start.position, levels, _LATTICE * views.distance, _border_m(safety))

    candidates = _candidates(roadmap, samples, views.distance)
    chosen = select_views(samples, find_sightings(samples, roadmap.nodes[candidates], relief, views), views)
    if not len(chosen.positions):
        raise _out_of_sight(views.distance)
    stops = np.array([roadmap.home, *candidates[chosen.positions]])
    tour = short_tour(roadmap.distances(stops, _LONGEST_DETOUR * views.distance))
    ways = [[roadmap.home], *(roadmap.way(*stops[leg]) for leg in np.column_stack([tour[:-1], tour[1:]]))]
    waypoints, lengths = roadmap.nodes[np.concatenate(ways)], [len(way) for way in ways]
    photos = np.isin(np.arange(len(waypoints)), np.cumsum(lengths)[1:-1] - 1)
    aims = np.repeat(chosen.aims_deg[np.array([tour[1], *tour[1:-1], tour[-2]]) - 1], lengths, axis=0)
    unknown = _unknown_share(waypoints, obstacles, safety.clearance)
    return Flight(start, waypoints, aims, photos, samples, chosen.views, chosen.reconstructability, unknown, safe.top)


def _border_m(safety: SafetyOptions) -> float:
    return reach_of(safety.clearance) + 2 * CELL_M


def _samples(targets: list[Structure], distance_m: float) -> Samples:
    area = sum(outer_areas(target.proxy).sum() for target in targets)
    spacing = np.clip(np.sqrt(area / _USUAL_SAMPLES), *np.multiply(_SAMPLE_SPACING, distance_m))
    if area / spacing**2 > _MAX_SAMPLES:
        raise InputError(
            f"{area:.0f} m² of walls and roofs is too much for one flight. {_FEWER}, or give a larger --distance."
        )
    return sample_proxies([target.proxy for target in targets], float(spacing))


def _levels(ground_z: float, useful_z: float, safety: SafetyOptions, step_m: float) -> Array:
    """From the floor to the ceiling, or to the first that is above `useful_z`."""
    count = round((safety.ceiling - safety.floor) / step_m) + 1
    levels = ground_z + np.linspace(safety.floor, safety.ceiling, max(count, 2))
    return levels[: np.searchsorted(levels, useful_z) + 1]


def _candidates(roadmap: Roadmap, samples: Samples, distance_m: float) -> Array:
    """The nodes at about the distance from the buildings. Where the limits leave few, any within range."""
    tree = cKDTree(samples.points)
    ranges = tree.query(roadmap.nodes, distance_upper_bound=FURTHEST * distance_m)[0] / distance_m
    ranges[roadmap.home] = np.inf
    nearest = max(ranges.min(), _VIEWPOINT_RANGE[0])
    if not np.isfinite(nearest):
        raise _out_of_sight(distance_m)
    furthest = min(nearest + np.ptp(_VIEWPOINT_RANGE), FURTHEST)
    return np.flatnonzero((ranges >= _VIEWPOINT_RANGE[0]) & (ranges <= furthest) & roadmap.staggered)


def _out_of_sight(distance_m: float) -> BuildingError:
    return BuildingError(
        f"No safe position within {FURTHEST * distance_m:g} m has a view. Raise --distance or --ceiling, "
        "or lower --floor, --clearance or --unknown-height."
    )


def _unknown_share(waypoints: Points, obstacles: Obstacles, clearance_m: float) -> float:
    if not obstacles.unknown.any():
        return 0.0
    gaps = obstacles.ground.holding(ndimage.distance_transform_edt(~obstacles.unknown, sampling=CELL_M))
    along = np.concatenate([[0], np.cumsum(np.linalg.norm(np.diff(waypoints, axis=0), axis=1))])
    track = np.column_stack([np.interp(np.arange(0, along[-1], CELL_M), along, axis) for axis in waypoints.T])
    return float(np.mean(gaps.at(track) <= reach_of(clearance_m) + CELL_M))
