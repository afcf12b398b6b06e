"""Divides a scene's cloud into buildings, each with its ground and its proxy, and a surface of the rest."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from scipy.spatial import KDTree

from ...formats.clouds.scene_cloud import SceneCloud
from ...geometry.arrays import Array, Points
from ...geometry.cameras.survey import Footprint
from ...geometry.meshes.mesh import Mesh
from ...geometry.terrain.bare_earth import bare_earth, strays
from ...geometry.terrain.height_grid import HeightGrid
from ...spec.errors import BuildingError, InputError
from ...spec.events import Listener, Message
from ...spec.options import ProxyOptions
from .layered import layered_proxy
from .membership import rows_by_footprint, rows_by_id, without_strays
from .surroundings import CELL_M, highest_points, surface_of_rest

_CLASSIFIED = 10  # with this many points of a class, the file's classes are believed
_MIN_REST = 0.03  # with a smaller share outside the buildings, a cloud has no ground
_NEIGHBOURHOOD_M = 30.0
_SURFACE_REACH_M = 500.0  # from the buildings
_MAX_CELLS = 25_000_000

Terrain = Callable[[Array], Array]


@dataclass(frozen=True, eq=False)
class Claim:
    """A building and the rows of its points. Without a footprint, its outline is their hull."""

    footprint: Footprint
    rows: Array


def claims_in(
    cloud: SceneCloud, footprints: Sequence[Footprint] | None, area: shapely.Geometry | None
) -> Iterator[Claim]:
    """By the footprints, or without them by the building ids of the points in `area`."""
    if footprints is None:
        found = False
        for number, rows in rows_by_id(cloud.ids).items():
            rows = without_strays(rows, cloud.points)
            outline = shapely.multipoints(cloud.points[rows, :2]).convex_hull.buffer(0.01, join_style="mitre")
            if area is None or area.intersects(outline):
                found = True
                yield Claim(Footprint(str(number), outline), rows)
        if not found:
            raise InputError("No point with a building id lies in the extent. Check the extent and its CRS.")
        return
    possible, marked = np.flatnonzero(cloud.may_be_building), cloud.is_building
    drawn = [footprint for footprint in footprints if footprint.outline is not None]
    for footprint, within in zip(
        drawn, rows_by_footprint(cloud.points[possible], [footprint.outline for footprint in drawn])
    ):
        rows = possible[within]
        rows = rows[marked[rows]] if marked[rows].sum() >= _CLASSIFIED else rows
        yield Claim(footprint, without_strays(rows, cloud.points))
    yield from (Claim(footprint, np.empty(0, int)) for footprint in footprints if footprint.outline is None)


def surface_grid(points: Points, claims: list[Claim]) -> HeightGrid:
    low, high = shapely.total_bounds([claim.footprint.outline for claim in claims]).reshape(2, 2)
    low = np.maximum(low - _SURFACE_REACH_M, points[:, :2].min(axis=0))
    high = np.maximum(np.minimum(high + _SURFACE_REACH_M, points[:, :2].max(axis=0)), low)
    if np.prod((high - low) / CELL_M) > _MAX_CELLS:
        east, north = (high - low) / 1000
        raise InputError(f"The scene spans {east:.1f} by {north:.1f} km: too much for one surface. Give an --extent.")
    return HeightGrid.unknown((*low, *high), CELL_M)


def terrain_of(cloud: SceneCloud, claims: list[Claim], listener: Listener) -> Terrain:
    if cloud.is_ground.sum() >= _CLASSIFIED:
        return bare_earth(cloud.points[cloud.is_ground]).at
    if sum(len(claim.rows) for claim in claims) <= (1 - _MIN_REST) * len(cloud.points):
        return bare_earth(cloud.points).at
    text = f"The cloud has no ground, so each building stands as low as the points within {_NEIGHBOURHOOD_M:g} m of it."
    listener(Message(text, warning=True))
    feet = np.array(
        [cloud.points[claim.rows[cloud.points[claim.rows, 2].argmin()]] for claim in claims if len(claim.rows)]
    )
    tree = KDTree(feet[:, :2])

    def lowest_near(xy: Array) -> Array:
        nearest = feet[tree.query(xy[:, :2])[1]]
        return np.array([feet[rows, 2].min() for rows in tree.query_ball_point(nearest[:, :2], _NEIGHBOURHOOD_M)])

    return lowest_near


def ground_under(footprint: Footprint, terrain: Terrain) -> float:
    """The given ground height, or else a low one along the outline, so that the proxy does not float on a slope."""
    if footprint.ground_z is not None:
        return footprint.ground_z
    return round(float(np.quantile(terrain(shapely.get_coordinates(shapely.segmentize(footprint.outline, 2))), 0.1)), 2)


def claim_proxy(points: Points, ground_z: float, outline: shapely.Geometry | None, options: ProxyOptions) -> Mesh:
    origin = np.round([*points[:, :2].mean(axis=0), 0])
    local = shapely.transform(outline, lambda xy: xy - origin[:2])
    try:
        solid = layered_proxy(points - origin, ground_z, local, options)
    except shapely.errors.GEOSException as error:
        raise BuildingError(f"Its outline could not be cut into steps ({error}). Try --proxy-shape hull.") from None
    if not len(solid.faces):
        raise BuildingError("Its outline is too narrow to enclose anything. Check its footprint.")
    return solid.moved(origin)


def lay_floor(grid: HeightGrid, outline: shapely.Geometry, ground_z: float) -> None:
    window, centres = grid.around(shapely.get_coordinates(outline))
    grid.heights[window][shapely.contains_xy(outline, centres[..., 0], centres[..., 1])] = ground_z


def scene_surfaces(
    cloud: SceneCloud, is_rest: Array, floors: HeightGrid, terrain: Terrain
) -> tuple[HeightGrid, HeightGrid]:
    """The surface without buildings, and the highest point of each cell. That keeps high strays: they may be masts."""
    points, (low, high) = cloud.points, np.reshape(floors.bounds, (2, 2))
    counts = ((points[:, :2] >= low) & (points[:, :2] < high)).all(axis=1)
    rest = np.flatnonzero(is_rest & counts)
    if cloud.is_ground.sum() < _CLASSIFIED and len(lone := rest[strays(points[rest])]):
        counts[lone] = points[lone, 2] > terrain(points[lone])
        rest = np.setdiff1d(rest, lone, assume_unique=True)
    return surface_of_rest(points[rest], floors), highest_points(points[counts], floors)
