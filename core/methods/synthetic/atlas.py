"""Paints and lights a scene once, into one texture that all its photos look up."""

from __future__ import annotations

from dataclasses import dataclass

import cv2
import numpy as np
import shapely

from ...geometry.arrays import Array, Image
from ...geometry.meshes.mesh import Mesh
from .canvas import TEXEL_M, Canvas
from .daylight import Daylight
from .facets import Facet
from .materials import GRASS
from .scene import Scene
from .windows import add_openings

_LIGHT_TEXELS = 3  # light is computed on a coarser grid, which also softens the shadows' edges
_LEAF_COLUMNS = 256


@dataclass(frozen=True, eq=False)
class Atlas:
    """`mesh` is relative to the scene's origin. `texel_from_point` is a 2 x 4 affine map for each face."""

    mesh: Mesh
    texel_from_point: Array
    texture: Image


@dataclass(frozen=True, eq=False)
class _Chart:
    """Some faces with a texture of their own."""

    triangles: Array
    texel_from_point: Array
    texture: Image


def bake(scene: Scene) -> Atlas:
    rng = np.random.default_rng([scene.seed, 0])
    crowns = [tree.leaves(float(scene.slope @ (tree.x, tree.y)), rng) for tree in scene.trees]
    daylight = Daylight(_soup([*(facet.triangles for facet in scene.facets), *(crown[0] for crown in crowns)]))
    charts = [_ground_chart(scene, daylight, rng)]
    charts += [_facet_chart(facet, daylight, rng) for facet in scene.facets]
    charts += [_leaf_chart(*crown, daylight) for crown in crowns]
    return _packed(charts)


def _ground_chart(scene: Scene, daylight: Daylight, rng: np.random.Generator) -> _Chart:
    low, high = scene.corners.min(axis=0) - scene.origin, scene.corners.max(axis=0) - scene.origin
    # Far enough to fill the corners of oblique frames that are aimed at half the height.
    radius_m, height_m = np.linalg.norm(high[:2] - low[:2]) / 2, high[2] - low[2]
    reach_m = max(58, 1.7 * radius_m + 0.4 * height_m + 12) + height_m / 2
    west, south, east, north = np.add.outer([-reach_m, reach_m], (low[:2] + high[:2]) / 2).ravel()
    canvas = Canvas.over((west, south, east, north), rng)
    texture = GRASS.paint(canvas)
    for paving in scene.pavings:
        rows, columns = canvas.box(paving.west, paving.south, paving.east, paving.north)
        if texture[rows, columns].size:
            texture[rows, columns] = paving.material.paint(Canvas(canvas.s[:, columns], canvas.t[rows], rng))

    axes = np.column_stack([np.eye(2), scene.slope])
    normal = np.cross(*axes) / np.linalg.norm(np.cross(*axes))
    corners = np.array([[west, south], [east, south], [east, north], [west, north]]) @ axes
    lit = _lit(texture, canvas, axes, np.zeros(3), normal, daylight)
    return _flat_chart(corners[[[0, 1, 2], [0, 2, 3]]], np.eye(2, 3), canvas, lit)


def _facet_chart(facet: Facet, daylight: Daylight, rng: np.random.Generator) -> _Chart:
    axes = facet.axes[:2]
    shape = shapely.union_all(shapely.polygons(facet.triangles @ axes.T))
    canvas = Canvas.over(shape.bounds, rng)
    texture = facet.material.paint(canvas)
    if facet.floor_z is not None:
        add_openings(texture, canvas, shape, facet.floor_z)
    start = facet.normal * (facet.normal @ facet.triangles[0, 0])
    return _flat_chart(facet.triangles, axes, canvas, _lit(texture, canvas, axes, start, facet.normal, daylight))


def _leaf_chart(triangles: Array, outward: Array, colours: Array, daylight: Daylight) -> _Chart:
    """One texel for each leaf. It is lit a little way out, as light filters through a crown."""
    light = daylight.on(triangles.mean(axis=1) + 0.3 * outward, outward) * (0.9 + 0.2 * outward[:, 2:])
    rows, columns = np.divmod(np.arange(len(triangles)), _LEAF_COLUMNS)
    texture = np.zeros((rows[-1] + 1, _LEAF_COLUMNS, 3), np.uint8)
    texture[rows, columns] = np.clip(colours * light, 0, 255)
    texel_from_point = np.zeros((len(triangles), 2, 4))
    texel_from_point[:, :, 3] = np.column_stack([columns, rows])
    return _Chart(triangles, texel_from_point, texture)


def _flat_chart(triangles: Array, axes: Array, canvas: Canvas, texture: Image) -> _Chart:
    texel_from_point = np.column_stack([axes, [-canvas.s[0, 0], -canvas.t[0, 0]]]) / TEXEL_M
    return _Chart(triangles, np.tile(texel_from_point, (len(triangles), 1, 1)), texture)


def _lit(texture: Image, canvas: Canvas, axes: Array, start: Array, normal: Array, daylight: Daylight) -> Image:
    """The texture in daylight, for a canvas whose (s, t) lies at `start + (s, t) @ axes`."""
    height, width = canvas.shape
    coarse = (width // _LIGHT_TEXELS + 1, height // _LIGHT_TEXELS + 1)
    s, t = cv2.resize(canvas.s, (coarse[0], 1)), cv2.resize(canvas.t, (1, coarse[1]))
    points = start + s[..., None] * axes[0] + t[..., None] * axes[1]
    light = daylight.on(points.reshape(-1, 3), normal).reshape(points.shape)
    levels = cv2.convertScaleAbs(cv2.GaussianBlur(light, (3, 3), 0.7), alpha=128)
    return cv2.multiply(texture, cv2.resize(levels, (width, height)), scale=1 / 128)


def _packed(charts: list[_Chart]) -> Atlas:
    """The charts on shelves, the tallest first."""
    charts = sorted(charts, key=lambda chart: -len(chart.texture))
    width = max(chart.texture.shape[1] for chart in charts)
    places = []
    left = top = bottom = 0
    for chart in charts:
        if left + chart.texture.shape[1] > width:
            left, top = 0, bottom
        places.append((left, top))
        left, bottom = left + chart.texture.shape[1], max(bottom, top + len(chart.texture))

    texture = np.zeros((bottom, width, 3), np.uint8)
    maps = []
    for chart, (left, top) in zip(charts, places):
        texture[top : top + len(chart.texture), left : left + chart.texture.shape[1]] = chart.texture
        maps.append(chart.texel_from_point + np.array([[0, 0, 0, left], [0, 0, 0, top]]))
    return Atlas(_soup([chart.triangles for chart in charts]), np.concatenate(maps), texture)


def _soup(triangles: list[Array]) -> Mesh:
    vertices = np.concatenate(triangles).reshape(-1, 3)
    return Mesh(vertices, np.arange(len(vertices)).reshape(-1, 3))
