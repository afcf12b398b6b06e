"""The one kernel that changes a mesh. It tries edits in turn, and makes those that keep the mesh sound.

An edit replaces a few faces by others. It is refused if it changes the topology, turns a face over, makes a
needle, makes a face cross or graze another, or takes the surface too far from an anchor.
"""

from __future__ import annotations

from typing import NamedTuple

import numba
import numpy as np

from ...geometry.arrays import Array, Points
from ...geometry.meshes.boxes import around_both, box_at, box_of, faces_in, overlap, place
from ...geometry.meshes.crossing import corners_of, faces_cross, triangle_of
from ...geometry.meshes.topology import BORDER
from ...geometry.meshes.triangles import Triangle, Vector, along, dot, minus, normal_of, row, to_triangle, unit

MOST_FACES = 256  # in one edit
_SHARPEST_FOLD = -0.97  # the cosine between neighbours' normals
_THINNEST = 1e-3  # a face's height over its length


class Sheet(NamedTuple):
    """A mesh during one round of edits. A removed face has -1 as its first corner."""

    vertices: Points
    faces: Array
    kinds: Array
    fan_starts: Array  # vertex v's faces, as the round began, are fans[fan_starts[v] : fan_starts[v + 1]]
    fans: Array
    tree: Array
    spent: Array  # vertices whose faces are no longer those in `fans`
    changed: Array  # vertices of the faces that changed


class Anchors(NamedTuple):
    """Points that the surface must stay near, in a linked list for each face."""

    points: Points
    slack: Array
    face: Array
    first: Array  # by face; -1 ends a list
    next: Array
    trial: Array  # the face that an anchor would go to


class EditBuffer(NamedTuple):
    """Scratch space for one edit: row i replaces face `faces[i]`. Kept faces come before removed ones."""

    faces: Array
    corners: Array  # (MOST_FACES, 3) new vertex indices
    before: Array  # (MOST_FACES, 9) coordinates
    after: Array
    found: Array  # as long as the mesh has faces
    face_marks: Array  # the number of the last edit that a face was part of
    vertex_marks: Array


class Limits(NamedTuple):
    clearance: float  # between faces; below 0, crossings and turns are not looked for
    reach: float  # the maximum distance of a new vertex from the old faces
    border_slack: float  # the same for a new border


@numba.njit(cache=True, nogil=True)
def try_edits(
    sheet: Sheet,
    anchors: Anchors,
    patch: EditBuffer,
    limits: Limits,
    pairs: Array,
    targets: Points,
    flip: bool,
    made: Array,
) -> None:
    """Each (u, v) of `pairs` flips their edge, or merges u into v at its target. With u = v that is a move."""
    for anchor in range(len(anchors.face)):
        anchors.next[anchor] = anchors.first[anchors.face[anchor]]
        anchors.first[anchors.face[anchor]] = anchor
    spent = sheet.spent
    for edit in range(len(pairs)):
        u, v, target = pairs[edit, 0], pairs[edit, 1], row(targets, edit)
        if spent[u] or spent[v]:
            continue
        staying, count = _plan_flip(sheet, patch, u, v) if flip else _plan_merge(sheet, patch, u, v, edit)
        if not staying:
            continue
        _lay_out(sheet, patch, staying, count, -1 if flip else v, target, edit)
        on_border = u != v and sheet.kinds[u] == BORDER
        if (
            (limits.clearance < 0 or _keeps_shape(patch, staying, limits.clearance))
            and (flip or _stays_near(patch, staying, count, target, on_border, limits))
            and _holds_anchors(anchors, patch, staying, count)
            and (limits.clearance < 0 or _is_clear(sheet, patch, staying, limits.clearance, edit))
        ):
            _commit(sheet, anchors, patch, staying, count, flip)
            made[edit] = True
            spent[u] = spent[v] = u != v


@numba.njit(nogil=True)
def _plan_merge(sheet: Sheet, patch: EditBuffer, u: int, v: int, edit: int) -> tuple[int, int]:
    """Fill `patch`, and count the faces that are kept and those involved. (0, 0) if the topology would change."""
    faces, starts, marks = sheet.faces, sheet.fan_starts, patch.vertex_marks
    if starts[u + 1] - starts[u] + starts[v + 1] - starts[v] > MOST_FACES:
        return 0, 0
    staying, going, common, first_gone, last_gone = 0, 0, 0, 0, 0
    for side in range(1 + (u != v)):
        vertex = u if side else v
        for index in range(starts[vertex], starts[vertex + 1]):
            face = sheet.fans[index]
            if faces[face, 0] < 0:
                continue
            ends = 0
            for k in range(3):
                corner = faces[face, k]
                is_end = (corner == u) | (corner == v)
                ends += is_end
                patch.corners[staying, k] = v if is_end else corner
                if not is_end and not side:
                    marks[corner] = edit
                elif not is_end and marks[corner] == edit:
                    marks[corner], common = -1, common + 1
            if ends == 1:
                patch.faces[staying], staying = face, staying + 1
            elif side:
                first_gone, last_gone, going = last_gone, face, going + 1
    # The link condition: the two have no neighbour in common but the tips of the faces between them.
    if u != v and (common != going or going != (1 if sheet.kinds[u] == BORDER else 2) or staying < 2 * going - 1):
        return 0, 0
    if going:
        patch.faces[staying], patch.faces[staying + 1] = last_gone, first_gone
    return staying, staying + going


@numba.njit(nogil=True)
def _plan_flip(sheet: Sheet, patch: EditBuffer, u: int, v: int) -> tuple[int, int]:
    faces, starts, left, right = sheet.faces, sheet.fan_starts, -1, -1
    for index in range(starts[u], starts[u + 1]):
        face = sheet.fans[index]
        for k in range(3):
            if faces[face, k] == u and faces[face, (k + 1) % 3] == v:
                left, patch.faces[0] = faces[face, (k + 2) % 3], face
            elif faces[face, k] == v and faces[face, (k + 1) % 3] == u:
                right, patch.faces[1] = faces[face, (k + 2) % 3], face
    if left < 0 or right < 0 or sheet.spent[left] or sheet.spent[right]:
        return 0, 0
    for index in range(starts[left], starts[left + 1]):
        for k in range(3):
            if faces[sheet.fans[index], k] == right:
                return 0, 0
    for k in range(3):
        patch.corners[0, k], patch.corners[1, k] = (u, right, left)[k], (v, left, right)[k]
    return 2, 2


@numba.njit(nogil=True)
def _lay_out(sheet: Sheet, patch: EditBuffer, staying: int, count: int, moved: int, target: Vector, edit: int) -> None:
    for i in range(count):
        patch.face_marks[patch.faces[i]] = edit
        for k in range(3):
            old = sheet.faces[patch.faces[i], k]
            new = patch.corners[i, k] if i < staying else old
            for axis in range(3):
                patch.before[i, 3 * k + axis] = sheet.vertices[old, axis]
                patch.after[i, 3 * k + axis] = target[axis] if new == moved else sheet.vertices[new, axis]


@numba.njit(nogil=True)
def _triangle(rows: Array, i: int) -> Triangle:
    return (
        (rows[i, 0], rows[i, 1], rows[i, 2]),
        (rows[i, 3], rows[i, 4], rows[i, 5]),
        (rows[i, 6], rows[i, 7], rows[i, 8]),
    )


@numba.njit(nogil=True, error_model="numpy")
def _stoutness(triangle: Triangle, clearance: float) -> float:
    """A triangle's squared height over that of the thinnest one allowed, so below 1 for a needle."""
    ab, bc, ca = minus(triangle[0], triangle[1]), minus(triangle[1], triangle[2]), minus(triangle[2], triangle[0])
    normal, length = normal_of(triangle), max(dot(ab, ab), dot(bc, bc), dot(ca, ca), 1e-100)
    return dot(normal, normal) / length / max(_THINNEST**2 * length, 4 * clearance**2)


@numba.njit(nogil=True)
def _keeps_shape(patch: EditBuffer, staying: int, clearance: float) -> bool:
    for i in range(staying):
        before, after = _triangle(patch.before, i), _triangle(patch.after, i)
        was = _stoutness(before, clearance)
        if _stoutness(after, clearance) < min(was, 1.0):
            return False
        # The normal of a face with almost no area is noise, so it may flip.
        if was > 0.01 and dot(normal_of(before), normal_of(after)) <= 0:
            return False
    return True


@numba.njit(nogil=True)
def _nearest(rows: Array, count: int, point: Vector, start: int, enough: float) -> tuple[int, float]:
    """The nearest of the rows and its squared distance, or the first from `start` on that is near enough."""
    best, least = start, np.inf
    for step in range(count):
        i = start + step - (count if start + step >= count else 0)
        way = to_triangle(point, _triangle(rows, i))
        if dot(way, way) < least:
            best, least = i, dot(way, way)
            if least <= enough:
                break
    return best, least


@numba.njit(nogil=True)
def _stays_near(patch: EditBuffer, staying: int, count: int, target: Vector, on_border: bool, limits: Limits) -> bool:
    """Anchors keep the surface from shrinking. This keeps it from growing a spike, or across a notch in its border."""
    for probe in range(1 + 3 * staying * on_border):
        point, limit = target, limits.reach**2
        if probe:
            corner = _triangle(patch.after, (probe - 1) // 3)[probe % 3]
            point, limit = along(target, minus(corner, target), 0.5), limits.border_slack**2
        if _nearest(patch.before, count, point, probe % count, limit)[1] > limit:
            return False
    return True


@numba.njit(nogil=True)
def _holds_anchors(anchors: Anchors, patch: EditBuffer, staying: int, count: int) -> bool:
    for i in range(count - 1, -1, -1):
        anchor, best = anchors.first[patch.faces[i]], i % staying
        while anchor >= 0:
            limit = anchors.slack[anchor] ** 2
            best, least = _nearest(patch.after, staying, row(anchors.points, anchor), best, 0.05 * limit)
            if least > limit:
                return False
            anchors.trial[anchor] = patch.faces[best]
            anchor = anchors.next[anchor]
    return True


@numba.njit(nogil=True)
def _is_clear(sheet: Sheet, patch: EditBuffer, staying: int, clearance: float, edit: int) -> bool:
    vertices, faces, tree, after, corners = sheet.vertices, sheet.faces, sheet.tree, patch.after, patch.corners
    whole = box_of(_triangle(after, 0), clearance)
    for i in range(1, staying):
        whole = around_both(whole, box_of(_triangle(after, i), clearance))
    found, others = patch.found, 0
    for index in range(faces_in(tree, whole, found)):
        if faces[found[index], 0] >= 0 and patch.face_marks[found[index]] != edit:
            found[others], others = found[index], others + 1
    for i in range(staying):
        one, ids = _triangle(after, i), corners_of(corners, i)
        box = box_of(one, clearance)
        for j in range(-i, others):  # first the new faces before this one, then the rest of the mesh
            if j < 0:
                other, other_ids = _triangle(after, j + i), corners_of(corners, j + i)
            elif overlap(box, box_at(tree, len(tree) // 2 + found[j])):
                other_ids = corners_of(faces, found[j])
                other = triangle_of(vertices, other_ids)
            else:
                continue
            shared = 0
            for k in range(3):
                shared += (ids[k] == other_ids[0]) | (ids[k] == other_ids[1]) | (ids[k] == other_ids[2])
            if shared == 2 and dot(unit(normal_of(one)), unit(normal_of(other))) < _SHARPEST_FOLD:
                return False
            if faces_cross(one, ids, other, other_ids, clearance):
                return False
    return True


@numba.njit(nogil=True)
def _commit(sheet: Sheet, anchors: Anchors, patch: EditBuffer, staying: int, count: int, flip: bool) -> None:
    for i in range(count):
        patch.found[i], anchors.first[patch.faces[i]] = anchors.first[patch.faces[i]], -1
    for i in range(count):
        anchor, face = patch.found[i], patch.faces[i]
        while anchor >= 0:
            following, home = anchors.next[anchor], anchors.trial[anchor]
            anchors.face[anchor], anchors.next[anchor], anchors.first[home] = home, anchors.first[home], anchor
            anchor = following
        if i >= staying:
            sheet.faces[face, 0] = -1
            continue
        place(sheet.tree, face, box_of(_triangle(patch.after, i), 0.0))
        for k in range(3):
            vertex = patch.corners[i, k]
            sheet.faces[face, k], sheet.changed[vertex] = vertex, True
            sheet.spent[vertex] |= flip
            for axis in range(3):
                sheet.vertices[vertex, axis] = patch.after[i, 3 * k + axis]
