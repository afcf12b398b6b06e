"""A mesh seen from straight above, in square blocks of pixels that are counted from the map's origin."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...geometry.arrays import Array, Image
from ...geometry.cameras.framing import direction
from ...geometry.meshes.mesh import Mesh
from ...geometry.meshes.raster import rasterize_plan
from ...geometry.meshes.textured import TexturedMesh
from ...geometry.meshes.topology import normalised

BLOCK_PX = 1024
_SUN = direction(315, 45)


@dataclass(frozen=True, eq=False)
class Block:
    """Column 0 of the map starts at x = 0, and row 0 runs south from y = 0."""

    column: int  # of the first pixel
    row: int
    heights: Array  # float32, NaN where there is no face
    colours: Image

    def over(self, other: Block) -> Block:
        """Whichever of two tiles is the higher, at each pixel."""
        shows = (self.heights > other.heights) | np.isnan(other.heights)
        colours = np.where(shows[..., None], self.colours, other.colours)
        return Block(self.column, self.row, np.where(shows, self.heights, other.heights), colours)


def blocks_from_above(model: TexturedMesh, pixel_m: float) -> Iterator[tuple[Block, float]]:
    """Those that show anything, each with the share that is done. A mesh without colours is shaded as a relief."""
    mesh = model.mesh
    places = mesh.vertices * (1 / pixel_m, -1 / pixel_m, 1)
    blocks = np.floor(places[:, :2] / BLOCK_PX).astype(np.int32)[mesh.faces]
    first, last = blocks.min(axis=1), blocks.max(axis=1)
    columns, rows = (range(first[:, axis].min(), last[:, axis].max() + 1) for axis in range(2))
    for done, row in enumerate(rows, 1):
        strip = np.flatnonzero((first[:, 1] <= row) & (last[:, 1] >= row))
        for column in columns if len(strip) else ():
            faces = strip[(first[strip, 0] <= column) & (last[strip, 0] >= column)]
            if len(faces) and (block := _block(model, places, faces, column * BLOCK_PX, row * BLOCK_PX)):
                yield block, done / len(rows)


def _block(model: TexturedMesh, places: Array, faces: Array, column: int, row: int) -> Block | None:
    corners = places[model.mesh.faces[faces]] - (column, row, 0)
    shown = rasterize_plan(Mesh(corners.reshape(-1, 3), np.arange(corners.size // 3).reshape(-1, 3)), (BLOCK_PX,) * 2)
    rows, columns = np.nonzero(shown >= 0)
    if not len(rows):
        return None
    seen = shown[rows, columns]
    x, y = corners[seen, :, 0] - (columns[:, None] + 0.5), corners[seen, :, 1] - (rows[:, None] + 0.5)
    weights = np.abs(x[:, [1, 2, 0]] * y[:, [2, 0, 1]] - x[:, [2, 0, 1]] * y[:, [1, 2, 0]]) + 1e-300
    weights /= weights.sum(axis=1, keepdims=True)
    heights, colours = np.full(shown.shape, np.nan, np.float32), np.zeros((*shown.shape, 3), np.uint8)
    heights[rows, columns] = np.einsum("ij,ij->i", weights, corners[seen, :, 2])
    colours[rows, columns] = _colours(model, faces, seen, weights)
    return Block(column, row, heights, colours)


def _colours(model: TexturedMesh, faces: Array, seen: Array, weights: Array) -> Array:
    mesh = model.mesh
    if model.texture:
        return model.texture.colours_at(faces[seen], weights)
    if mesh.colours is not None:
        return np.rint(np.einsum("ij,ijk->ik", weights, mesh.colours[mesh.faces[faces]][seen]))
    normals = normalised(Mesh(mesh.vertices, mesh.faces[faces]).area_vectors)
    return (50 + 200 * np.maximum(normals @ _SUN * np.sign(normals[:, 2]), 0))[seen, None]
