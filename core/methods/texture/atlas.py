"""Lays a mesh's charts out on pages, and tells which point of the surface each texel shows.

Every chart has a box of its own on a grid of cells, so that neither filtering nor JPEG's blocks mix two charts.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import count

import cv2
import numba
import numpy as np

from ...geometry.arrays import Array, Image, Points
from ...geometry.meshes.mesh import Mesh
from ...geometry.meshes.textured import Page, Texture
from .charts import Charts, bounds, cut_into_charts, unit_normals

CELL_PX = 8
_MARGIN_PX = 2
_REACH_PX = 1.5  # bilinear filtering reads texels this far outside a face
_ROUNDS = 2
_HIDDEN_DETAIL = 0.125


@dataclass(frozen=True, eq=False)
class Texels:
    """Those of one page that show the surface."""

    rows: Array
    columns: Array
    faces: Array
    points: Points


@dataclass(frozen=True, eq=False)
class Atlas:
    texel_m: float
    chart_of: Array  # per face
    boxes: Array  # per chart: page, left, top, width, height
    corners_px: Array  # (faces, 3, 2)
    point_from_pixel: Array  # (faces, 3, 3), for x, y, 1

    @property
    def page_count(self) -> int:
        return int(self.boxes[:, 0].max()) + 1

    @property
    def page_of(self) -> Array:
        return self.boxes[self.chart_of, 0]

    def size(self, page: int) -> tuple[int, int]:
        """Width and height."""
        on_page = self.boxes[self.boxes[:, 0] == page]
        return int((on_page[:, 1] + on_page[:, 3]).max()), int((on_page[:, 2] + on_page[:, 4]).max())

    def texels(self, page: int) -> Texels:
        face_map = self.draw(page)[0]
        rows, columns = np.nonzero(face_map >= 0)
        faces = face_map[rows, columns]
        by_x, by_y, start = (self.point_from_pixel[:, :, term].take(faces, axis=0) for term in range(3))
        return Texels(rows, columns, faces, start + by_x * (columns[:, None] + 0.5) + by_y * (rows[:, None] + 0.5))

    def draw(self, page: int) -> tuple[Array, Array]:
        """The face of each texel, or -1; and which faces lie on top of an earlier one."""
        face_map = np.full(self.size(page)[::-1], -1, np.int32)
        overlapping = np.zeros(len(self.chart_of), bool)
        insides = np.full(face_map.shape, -_REACH_PX, np.float32)
        _draw(self.corners_px, np.flatnonzero(self.page_of == page), face_map, insides, overlapping)
        return face_map, overlapping

    def picture(self, page: int, texels: Texels, colours: Array) -> Image:
        """Texels that show nothing repeat the nearest that does, for the sake of distant views."""
        empty = np.ones(self.size(page)[::-1], np.uint8)
        empty[texels.rows, texels.columns] = 0
        # The labels count the texels in reading order, from 1.
        nearest = cv2.distanceTransformWithLabels(empty, cv2.DIST_L2, 3, labelType=cv2.DIST_LABEL_PIXEL)[1]
        return colours.take(nearest.astype(int) - 1, axis=0, mode="clip")

    def texture(self, pages: Sequence[Page]) -> Texture:
        sizes = np.array([self.size(page) for page in range(self.page_count)])
        return Texture(tuple(pages), self.page_of, self.corners_px / sizes[self.page_of, None])


def unwrap(mesh: Mesh, texel_m: float, page_px: int, hidden: Array | None = None) -> Atlas:
    """As many pages as it takes, of at most `page_px` a side. `hidden` faces get few texels."""
    page_px -= page_px % CELL_PX
    hidden = np.zeros(len(mesh.faces), bool) if hidden is None else hidden
    groups = hidden.astype(np.int64)
    for attempt in count(1):
        charts = cut_into_charts(mesh, texel_m, 0.4 * page_px * texel_m, groups)
        atlas = _laid_out(mesh, charts, texel_m, page_px, hidden)
        overlapping = np.any([atlas.draw(page)[1] for page in range(atlas.page_count)], axis=0)
        if not overlapping.any():
            break
        # A patch that winds over itself loses those faces to new charts, and in the end to one each.
        fresh = np.arange(overlapping.sum()) if attempt >= _ROUNDS else groups[overlapping]
        groups[overlapping] = groups.max() + 1 + fresh
    return atlas


def unwrap_on_one_page(mesh: Mesh, texel_m: float, page_px: int, hidden: Array) -> Atlas:
    """Texels are made larger until it fits. The page grows only if there are more charts than it has cells."""
    texel_m = max(texel_m, np.sqrt(unit_normals(mesh)[1][~hidden].sum() / 0.8) / page_px)
    while (atlas := unwrap(mesh, texel_m, page_px, hidden)).page_count > 1:
        if 2 * len(atlas.boxes) > (page_px // CELL_PX) ** 2:
            page_px *= 2
        else:
            texel_m *= 1.15
    return atlas


def _laid_out(mesh: Mesh, charts: Charts, texel_m: float, page_px: int, hidden: Array) -> Atlas:
    chart_of, frames = charts.chart_of, charts.frames[charts.chart_of]
    flat = np.einsum("fij,fcj->fci", frames[:, :2], mesh.triangles)
    low, high = bounds(flat, chart_of)
    scales = np.full(len(low), 1 / texel_m)
    scales[chart_of[hidden]] *= _HIDDEN_DETAIL
    scales = np.minimum(scales, (page_px - 2 * _MARGIN_PX - 1) / np.maximum((high - low).max(axis=1), 1e-300))
    spans = (high - low) * scales[:, None]
    boxes = shelved(np.ceil((spans + 2 * _MARGIN_PX) / CELL_PX).astype(int) * CELL_PX, page_px)
    shifts = boxes[:, 1:3] + (boxes[:, 3:] - spans) / 2 - low * scales[:, None]
    corners_px = flat * scales[chart_of, None, None] + shifts[chart_of, None]

    # A step on the page is a step in the chart's plane, and then outward or inward until it meets the face.
    normals, areas = unit_normals(mesh)
    normals = np.where(areas[:, None] > 0, normals, frames[:, 2])
    slopes = np.einsum("fij,fj->fi", frames, normals)
    steps = frames[:, :2] - (slopes[:, :2] / slopes[:, 2:])[:, :, None] * frames[:, 2:]
    steps /= scales[chart_of, None, None]
    starts = mesh.triangles[:, 0] - np.einsum("fi,fij->fj", corners_px[:, 0], steps)
    return Atlas(texel_m, chart_of, boxes, corners_px, np.stack([steps[:, 0], steps[:, 1], starts], axis=2))


def shelved(sizes: Array, page_px: int) -> Array:
    """Boxes in rows, the highest first, each in the first row that has room."""
    side = np.sqrt(1.1 * sizes.prod(axis=1).sum())
    width = min(max(int(side), sizes[:, 0].max()), page_px)
    boxes = np.column_stack([np.zeros((len(sizes), 3), int), sizes])
    shelves: list[list[int]] = []  # page, left of the free part, top
    page = bottom = 0
    for chart in np.lexsort((-sizes[:, 0], -sizes[:, 1])):
        box_width, box_height = sizes[chart].tolist()
        shelf = next((shelf for shelf in shelves if shelf[1] + box_width <= width), None)
        if shelf is None:
            if bottom + box_height > page_px:
                page, bottom = page + 1, 0
            shelves.append(shelf := [page, 0, bottom])
            bottom += box_height
        boxes[chart, :3] = shelf
        shelf[1] += box_width
        if shelf[1] + CELL_PX > width:
            shelves.remove(shelf)
    return boxes


@numba.njit(cache=True, nogil=True)
def _draw(corners: Array, faces: Array, face_map: Array, insides: Array, overlapping: Array) -> None:
    """A texel goes to the face that it lies deepest in. `insides` holds that depth in texels, negative outside."""
    height, width = face_map.shape
    edges = np.empty((3, 3))  # a x + b y + c is the distance from the edge, inwards
    for face in faces:
        left, right, top, bottom = np.inf, -np.inf, np.inf, -np.inf
        for i in range(3):
            x, y = corners[face, i, 0], corners[face, i, 1]
            a, b = corners[face, (i + 1) % 3, 1] - y, x - corners[face, (i + 1) % 3, 0]
            length = max(np.hypot(a, b), 1e-30)
            edges[i, 0], edges[i, 1], edges[i, 2] = a / length, b / length, -(a * x + b * y) / length
            left, right, top, bottom = min(left, x), max(right, x), min(top, y), max(bottom, y)
        for row in range(max(int(top - 1), 0), min(int(bottom + 2), height)):
            for column in range(max(int(left - 1), 0), min(int(right + 2), width)):
                x, y = column + 0.5, row + 0.5
                inside = min(x - left, right - x, y - top, bottom - y)
                for i in range(3):
                    inside = min(inside, edges[i, 0] * x + edges[i, 1] * y + edges[i, 2])
                if min(inside, insides[row, column]) > 0.05:
                    overlapping[face] = True
                if inside > insides[row, column]:
                    insides[row, column], face_map[row, column] = inside, face
