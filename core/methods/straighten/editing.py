"""A mesh that is changed in rounds of guarded edits, and knows which planes each vertex lies on."""

from __future__ import annotations

import numpy as np

from ...geometry.arrays import Array, Points
from ...geometry.meshes.boxes import box_tree
from ...geometry.meshes.mesh import Mesh
from ...geometry.meshes.topology import Edges, vertex_kinds
from .guard import MOST_FACES, Anchors, EditBuffer, Limits, Sheet, try_edits

NO_PLANE = -1
_CLEARANCE = 2e-3  # tolerances: far above the rounding of map coordinates, and of single precision near the origin
BARELY = 0.005  # the share of the clearance that is required of faces which already grazed each other in the input
_REACH = 3.0  # tolerances


def is_among(planes: Array, others: Array) -> Array:
    """For (..., 3) planes of vertices, which are also in the same row of `others`."""
    return (planes != NO_PLANE) & (
        (planes == others[..., :1]) | (planes == others[..., 1:2]) | (planes == others[..., 2:])
    )


def in_a_plane(on: Array) -> Array:
    """For the (n, 3, 3) planes of faces' corners, whether all three have one in common."""
    return (is_among(on[:, 0], on[:, 1]) & is_among(on[:, 0], on[:, 2])).sum(axis=1) > 0


class EditedMesh:
    """Planes are (n, 4) rows of a unit normal and an offset: normal . x = offset. The last is that of the base."""

    def __init__(self, mesh: Mesh, planes: Array, tolerance: float) -> None:
        """The faces should be in spatial order."""
        self.vertices, self.faces = np.array(mesh.vertices, np.float64, order="C"), np.array(mesh.faces, np.int64)
        self.planes, self.tolerance, self.clearance = planes, tolerance, _CLEARANCE * tolerance
        self.on = np.full((len(self.vertices), 3), NO_PLANE)  # each vertex's planes; free places come last
        self.kinds = vertex_kinds(mesh, Edges.of(self.faces))
        self.changed = np.ones(len(self.vertices), bool)  # vertices whose faces changed since this was last cleared
        self.strictness = 1.0  # the share of the anchors' slack that edits may use
        self.anchor(np.empty(0, np.int64), np.empty(0))

    @property
    def mesh(self) -> Mesh:
        return Mesh(self.vertices, self.faces)

    def anchor(self, vertices: Array, slack: Array) -> None:
        """From now on the surface stays within `slack` of where these vertices are."""
        a_face = np.zeros(len(self.vertices), np.int64)
        a_face[self.faces] = np.arange(len(self.faces))[:, None]
        self._anchor_points, self._slack, self._anchor_faces = self.vertices[vertices], slack, a_face[vertices]

    def fans(self) -> tuple[Array, Array]:
        """The faces around each vertex, as `(starts, faces)`: those of v are `faces[starts[v] : starts[v + 1]]`."""
        corners = self.faces.ravel()
        starts = np.r_[0, np.cumsum(np.bincount(corners, minlength=len(self.vertices)))]
        return starts, np.argsort(corners, kind="stable") // 3

    def move(self, vertices: Array, targets: Points, on: Array) -> Array:
        """Move vertices onto the planes `on`, where the guard allows it. Gives a mask of the moves made."""
        made = self._try(np.column_stack([vertices, vertices]), targets, False, self.clearance)
        self.on[vertices[made]] = on[made]
        return made

    def merge(self, pairs: Array, targets: Points, on: Array, caution: float = 1.0) -> int:
        """Merge the first of each pair into the second, each vertex once at most. The rest are renumbered.

        `caution` scales the clearance. Below 0, faces may cross and turn over.
        """
        made = self._try(pairs, targets, False, caution * self.clearance)
        self.on[pairs[made, 1]] = on[made]
        alive, kept = self.faces[:, 0] >= 0, np.ones(len(self.vertices), bool)
        kept[pairs[made, 0]] = False
        self._anchor_faces = (np.cumsum(alive) - 1)[self._anchor_faces]
        self.faces = (np.cumsum(kept) - 1)[self.faces[alive]]
        self.vertices, self.on = self.vertices[kept], self.on[kept]
        self.kinds, self.changed = self.kinds[kept], self.changed[kept]
        return int(made.sum())

    def flip(self, edges: Array) -> int:
        return int(self._try(edges, np.zeros((len(edges), 3)), True, self.clearance).sum())

    def _try(self, pairs: Array, targets: Points, flip: bool, clearance: float) -> Array:
        made, vertex_count, face_count = np.zeros(len(pairs), bool), len(self.vertices), len(self.faces)
        if not len(pairs):
            return made
        tree, spent = box_tree(self.vertices, self.faces), np.zeros(vertex_count, bool)
        sheet = Sheet(self.vertices, self.faces, self.kinds, *self.fans(), tree, spent, self.changed)
        lists = np.full(face_count, -1), *np.empty((2, len(self._slack)), np.int64)
        anchors = Anchors(self._anchor_points, self._slack * self.strictness, self._anchor_faces, *lists)
        rows = np.empty(MOST_FACES, np.int64), np.empty((MOST_FACES, 3), np.int64)
        before, after = np.empty((2, MOST_FACES, 9))
        marks = np.full(face_count, -1), np.full(vertex_count, -1)
        patch = EditBuffer(*rows, before, after, np.empty(face_count, np.int64), *marks)
        limits = Limits(clearance, _REACH * self.tolerance, self.tolerance / 2)
        try_edits(sheet, anchors, patch, limits, np.ascontiguousarray(pairs), np.ascontiguousarray(targets), flip, made)
        return made
