"""Which masks are sound, and which of them show the same building (Guo et al., section 4.2)."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ...geometry.arrays import Array

LEAST_POINTS = 3  # another photo votes on a mask only if it sees this many of the mask's points
_MIN_SHARE = 0.2  # a mask in that photo is a counterpart if it holds this share of those points
_MANY = 2


@dataclass(frozen=True, eq=False)
class MaskedPoints:
    """Mask `i` lies on photo `photo_of[i]` and holds the points in row `i` of `held`. `seen` has a row a photo."""

    photo_of: Array
    held: sparse.csr_array
    seen: sparse.csr_array

    @classmethod
    def of(cls, photo_of: Sequence[int], held: Sequence[Array], seen: Sequence[Array], count: int) -> MaskedPoints:
        """From lists of indices into `count` points. A photo that was not searched for roofs must see none."""
        return cls(np.array(photo_of, int), _rows(held, count), _rows(seen, count))


@dataclass(frozen=True, eq=False)
class Grouping:
    """For each mask: the mode of its votes (0, 1, 2 for more, -1 without any), and its building from 0, or -1."""

    verdicts: Array
    group_of: Array


def voted_groups(masks: MaskedPoints) -> Grouping:
    """Masks whose most common vote is 1 are valid. Two are linked when each is the other's one counterpart."""
    visible, (own, other, shared) = _visible(masks), _counterparts(masks)
    votes = _pair_counts(own, masks.photo_of[other], visible.shape)
    verdicts = _modes(visible, votes)
    single = (verdicts[own] == 1) & (_at(votes, own, masks.photo_of[other]) == 1)
    links = _pair_counts(own[single], other[single], (len(verdicts),) * 2)
    mutual = single & (own < other) & (_at(links, other, own) > 0)
    own, other, shared = own[mutual], other[mutual], shared[mutual]
    either = _at(visible, own, masks.photo_of[other]) + _at(visible, other, masks.photo_of[own]) - shared
    order = np.lexsort((-shared, -shared / (either + LEAST_POINTS)))
    roots = _joined(masks.photo_of, own[order], other[order])
    return Grouping(verdicts, _numbered(roots, np.bincount(roots, minlength=1)[roots] > 1))


def unvoted_groups(masks: MaskedPoints) -> Grouping:
    """Every mask that holds points is taken as it is, and grouped with all its counterparts."""
    own, other, _ = _counterparts(masks)
    links = _pair_counts(own, other, (len(masks.photo_of),) * 2)
    roots = sparse.csgraph.connected_components(links, directed=False)[1]
    return Grouping(np.full(len(roots), -1), _numbered(roots, masks.held.sum(axis=1) >= LEAST_POINTS))


def point_groups(masks: MaskedPoints, group_of: Array) -> Array:
    """Each point's group, or -1. It must lie inside that group's masks in half of their photos that see it."""
    result = np.full(masks.held.shape[1], -1)
    kept = np.flatnonzero(group_of >= 0)
    if not len(kept):
        return result
    groups = group_of.max() + 1
    inside = (_pair_counts(group_of[kept], kept, (groups, len(group_of))) @ masks.held).tocoo()
    photos = _pair_counts(group_of[kept], masks.photo_of[kept], (groups, masks.seen.shape[0])).sign()
    agreed = np.flatnonzero(2 * inside.data >= _at(photos @ masks.seen, inside.row, inside.col))
    by_support = agreed[np.argsort(-inside.data[agreed], kind="stable")]
    points, first = np.unique(inside.col[by_support], return_index=True)
    result[points] = inside.row[by_support[first]]
    return result


def _visible(masks: MaskedPoints) -> sparse.csr_array:
    """(masks, photos): how many of a mask's points each other photo sees, if it has a vote."""
    counts = (masks.held @ masks.seen.T).tocoo()
    votes = (counts.data >= LEAST_POINTS) & (counts.col != masks.photo_of[counts.row])
    return sparse.csr_array((counts.data[votes], (counts.row[votes], counts.col[votes])), counts.shape)


def _counterparts(masks: MaskedPoints) -> tuple[Array, Array, Array]:
    """Pairs of a mask and one of another photo that holds a fair part of its points, and how many they share."""
    shared = (masks.held @ masks.held.T).tocoo()
    visible = _at(_visible(masks), shared.row, masks.photo_of[shared.col])
    fair = (visible > 0) & (shared.data >= np.maximum(2, _MIN_SHARE * visible))
    return shared.row[fair], shared.col[fair], shared.data[fair]


def _modes(visible: sparse.csr_array, votes: sparse.csr_array) -> Array:
    """Each mask's most common vote, or -1. A tie goes to 1, since those photos confirm that the building is there."""
    mask, photo = visible.nonzero()
    tally = np.zeros((visible.shape[0], _MANY + 1))
    np.add.at(tally, (mask, np.minimum(_at(votes, mask, photo), _MANY)), 1)
    return np.where(tally.any(axis=1), (tally + np.array([0, 0.5, 0])).argmax(axis=1), -1)


def _joined(photo_of: Array, first: Array, second: Array) -> Array:
    """Each mask's root, after following the links in order.

    One merged mask that passed the vote would chain two buildings. So two groups stay apart when half the photos of
    the smaller one show them as different masks.
    """
    roots = np.arange(len(photo_of))
    members = {mask: [mask] for mask in range(len(photo_of))}
    for pair in zip(first, second):
        small, large = sorted(roots[list(pair)], key=lambda root: len(members[root]))
        if small != large and np.isin(photo_of[members[small]], photo_of[members[large]]).mean() < 0.5:
            roots[members[small]] = large
            members[large] += members.pop(small)
    return roots


def _numbered(roots: Array, kept: Array) -> Array:
    numbers = np.full(len(roots), -1)
    numbers[kept] = np.unique(roots[kept], return_inverse=True)[1]
    return numbers


def _rows(indices: Sequence[Array], count: int) -> sparse.csr_array:
    rows = np.repeat(np.arange(len(indices)), [len(index) for index in indices])
    return _pair_counts(rows, np.concatenate([np.empty(0, int), *indices]), (len(indices), count))


def _pair_counts(rows: Array, columns: Array, shape: tuple[int, ...]) -> sparse.csr_array:
    return sparse.csr_array((np.ones(len(rows), np.int32), (rows, columns)), shape)


def _at(matrix: sparse.csr_array, rows: Array, columns: Array) -> Array:
    return np.asarray(matrix[rows, columns]).ravel() if len(rows) else np.empty(0, int)
