"""From a click in one picture to a place on the map."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from scipy import ndimage

from ...geometry.arrays import Array, Points
from ...geometry.cameras.camera import View
from ...geometry.meshes.mesh import Mesh
from ...geometry.meshes.topology import normalised
from ...spec.results.clicks import Measurement
from .height_search import LOWEST_BUILDING_M

_SNAP_PX, _CORNER_PX, _EDGE_PX = 3.0, 2.0, 1.0
_SAME_SURFACE_PX = 15.0  # in depth, and in sizes of a pixel
_LEAST_POINTS = 3
_SHARP = 0.4  # the faces' least spread of directions, where the corner of a box has 1.57


@dataclass(frozen=True, eq=False)
class Rendering:
    """A model in a view, as `rasterize` gives it."""

    mesh: Mesh
    view: View
    depth: Array
    faces: Array

    @cached_property
    def corners(self) -> Points:
        """The visible vertices at which the faces turn in more than one direction."""
        mesh, view = self.mesh, self.view
        normals = normalised(mesh.area_vectors)
        edges = normalised(np.roll(mesh.triangles, -1, axis=1) - mesh.triangles)
        angles = np.arccos(np.clip(-(edges * np.roll(edges, 1, axis=1)).sum(axis=2), -1, 1))
        spread = np.zeros((len(mesh.vertices), 3, 3))
        np.add.at(spread, mesh.faces, np.einsum("fc,fi,fj->fcij", angles, normals, normals))
        corners = mesh.vertices[np.linalg.eigvalsh(spread)[:, 0] > _SHARP]
        depths = view.to_cam(corners)[:, 2]
        farthest = ndimage.maximum_filter(self.depth, 3)
        return corners[depths * (1 - _SNAP_PX / view.camera.focal_px) < view.sample(farthest, corners)]


@dataclass(frozen=True, eq=False)
class Place:
    point: Array
    doubt_m: float = 0.0  # how far apart the surfaces around the click lie, if it could mean more than one


@dataclass(frozen=True)
class WallFoot:
    z: float
    leverage: float  # metres of error in `z` for each metre that the wall is misplaced


def point_on_model(rendering: Rendering, pixel: Array) -> Place | None:
    """People click on corners and edges. So a corner close by gives the depth, or else the foremost surface there."""
    view = rendering.view
    low = np.maximum(np.floor(pixel - _SNAP_PX), 0).astype(int)
    high = np.maximum(np.ceil(pixel + _SNAP_PX), 0).astype(int)
    window = np.s_[low[1] : high[1], low[0] : high[0]]
    rows, columns = np.nonzero(rendering.faces[window] >= 0)
    offsets = np.linalg.norm(np.column_stack([columns, rows]) + low + 0.5 - pixel, axis=1)
    rows, columns, offsets = (values[offsets <= _SNAP_PX] for values in (rows, columns, offsets))
    if not len(offsets):
        return None
    depths = rendering.depth[window][rows, columns]
    pixel_m = depths.min() / view.camera.focal_px
    ray, faces = view.rays(pixel[None])[0], rendering.faces[window][rows, columns]
    triangles = rendering.mesh.vertices[rendering.mesh.faces[faces]]
    normals = normalised(np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0]))
    near = offsets <= offsets.min() + _EDGE_PX
    near &= depths < depths[near].min() + _SAME_SURFACE_PX * pixel_m
    # Of the two faces at a ridge, the one that is seen more squarely places the click better.
    taken = np.where(near, (1 + offsets) / np.maximum(np.abs(normals @ ray), 1e-3), np.inf).argmin()
    face, normal = triangles[taken], normals[taken]
    # The face's plane carries on to the click, but not far where it is seen edge on.
    slack = 1.5 * offsets[taken] * pixel_m
    on_plane = (face[0] - view.centre) @ normal / (ray @ normal or 1e-12)
    depth = np.clip(on_plane, depths[taken] - slack, depths[taken] + slack)
    apart_px = np.linalg.norm(view.project(rendering.corners) - pixel, axis=1)
    if (apart_px <= _CORNER_PX).any():
        depth = view.to_cam(rendering.corners)[apart_px.argmin(), 2]
    spread_m = float(np.ptp(depths))
    return Place(view.centre + depth * ray, spread_m if spread_m > _SAME_SURFACE_PX * pixel_m else 0.0)


def point_on_cloud(points: Points, view: View, pixel: Array) -> Place | None:
    """On the nearest surface that several points around the pixel agree on."""
    near = np.linalg.norm(view.project(points) - pixel, axis=1) <= _SNAP_PX
    depths = np.sort(view.to_cam(points[near])[:, 2])
    ends = np.searchsorted(depths, depths * (1 + _SAME_SURFACE_PX / view.camera.focal_px))
    starts = np.flatnonzero(ends - np.arange(len(depths)) >= _LEAST_POINTS)
    if not len(starts):
        return None
    return Place(view.centre + view.rays(pixel[None])[0] * np.median(depths[starts[0] : ends[starts[0]]]))


def measured(places: Sequence[Place]) -> Measurement:
    points = np.array([place.point for place in places])
    steps, around = np.diff(points, axis=0), points - points.mean(axis=0)
    area_vector = np.cross(around, np.roll(around, -1, axis=0)).sum(axis=0) / 2
    area = float(np.linalg.norm(area_vector))
    normal = area_vector / area if area else np.array([0, 0, 1])
    return Measurement(
        points=points.tolist(),
        height_m=float(abs(points[-1, 2] - points[0, 2])),
        length_m=float(np.linalg.norm(steps, axis=1).sum()),
        level_length_m=float(np.linalg.norm(steps[:, :2], axis=1).sum()),
        area_m2=area,
        slope_deg=float(np.degrees(np.arccos(min(abs(normal[2]), 1)))),
        warp_m=float(np.abs(around @ normal).max()),
        doubt_m=max(place.doubt_m for place in places),
    )


def wall_foot(outline: shapely.Geometry, view: View, pixel: Array, expected_z: float) -> WallFoot | None:
    """Where the pixel's ray meets a wall on `outline` that faces the camera. The walls have no bottom and no top.

    A ray can pass over a wing first. Then the meeting nearest to `expected_z` counts.
    """
    ray = view.rays(pixel[None])[0]
    parts = shapely.get_parts(shapely.orient_polygons(outline))
    rings = [shapely.get_coordinates(ring) - view.centre[:2] for ring in shapely.get_rings(parts)]
    if not rings:
        return None
    starts, sides = np.vstack([ring[:-1] for ring in rings]), np.vstack([np.diff(ring, axis=0) for ring in rings])
    outwards = sides[:, ::-1] * [1, -1]
    closing = outwards @ ray[:2]
    with np.errstate(divide="ignore", invalid="ignore"):
        depths = (starts * outwards).sum(axis=1) / closing
        along = ((depths[:, None] * ray[:2] - starts) * sides).sum(axis=1) / (sides**2).sum(axis=1)
        leverages = np.abs(ray[2] * np.linalg.norm(sides, axis=1) / closing)
    met = np.flatnonzero((along >= 0) & (along <= 1) & (depths > 0))
    heights, feet, passed_z = view.centre[2] + depths * ray[2], [], np.inf
    for wall in met[np.argsort(depths[met])]:
        if closing[wall] > 0:
            passed_z = heights[wall]
        elif passed_z - heights[wall] > LOWEST_BUILDING_M:
            feet.append(WallFoot(float(heights[wall]), float(leverages[wall])))
    return min(feet, key=lambda foot: abs(foot.z - expected_z), default=None)
