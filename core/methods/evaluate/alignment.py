"""The rotation, translation and scale that lay a mesh on a reference."""

from __future__ import annotations

import numpy as np
from scipy.spatial.transform import Rotation

from ...geometry.arrays import Array, Points
from ...geometry.meshes.mesh import Mesh
from ...geometry.meshes.nearest import Surface
from ...geometry.similarity import Similarity

_SAMPLES, _SEARCH_SAMPLES = 5000, 200
_ROUNDS, _SEARCH_ROUNDS = 40, 10
_FINALISTS = 4
_CLEARLY_BETTER = 0.8  # many buildings fit almost as well when turned round
_THINNEST = 1e-3  # points whose second spread is below this share of the first lie on a line


IDENTITY = Similarity(1.0, np.eye(3), np.zeros(3))


def fix_a_rotation(points: Points) -> bool:
    """Whether the points determine a rotation: there are three or more, and not on one line."""
    if len(points) < 3:
        return False
    spreads = np.linalg.svd(points - points.mean(axis=0), compute_uv=False)
    return bool(spreads[1] > _THINNEST * spreads[0])


def from_pairs(points: Points, targets: Points, with_scale: bool) -> Similarity:
    """The least-squares fit. It never mirrors."""
    start, end = points.mean(axis=0), targets.mean(axis=0)
    rotation = Rotation.align_vectors(targets - end, points - start)[0].as_matrix()
    scale = np.sum((targets - end) * ((points - start) @ rotation.T)) / np.sum((points - start) ** 2)
    return Similarity.taking(start, end, scale if with_scale else 1, rotation)


def refined(mesh: Mesh, reference: Mesh, start: Similarity, with_scale: bool) -> Similarity:
    """The local best fit, by iterative closest points from `start`."""
    return _Fit(mesh, reference, with_scale).improved(start, _SAMPLES, _ROUNDS)


def from_any_pose(mesh: Mesh, reference: Mesh, with_scale: bool) -> Similarity:
    """Tries the pose as it is, and the 24 ways to pair the principal axes. Both must show the same object."""
    fit = _Fit(mesh, reference, with_scale)
    turned = sorted((fit.improved(start, _SEARCH_SAMPLES, _SEARCH_ROUNDS) for start in fit.starts()), key=fit.misfit)
    best = min(
        (fit.improved(pose, 5 * _SEARCH_SAMPLES, _SEARCH_ROUNDS) for pose in turned[:_FINALISTS]), key=fit.misfit
    )
    unturned = fit.improved(fit.in_place(), 5 * _SEARCH_SAMPLES, 2 * _SEARCH_ROUNDS)
    is_better = fit.misfit(best) < _CLEARLY_BETTER * fit.misfit(unturned) - 1e-6 * fit.radius
    return fit.improved(best if is_better else unturned, _SAMPLES, _ROUNDS)


class _Fit:
    """Iterative closest points, point to plane. Pairs run both ways, or shrinking the mesh would always pay."""

    def __init__(self, mesh: Mesh, reference: Mesh, with_scale: bool) -> None:
        self._surface, self._reference = Surface(mesh), Surface(reference)
        self._own, self._other = self._surface.samples(_SAMPLES), self._reference.samples(_SAMPLES)
        self._centres = self._own.mean(axis=0), self._other.mean(axis=0)
        self.radius = _radius(self._other)
        self._with_scale = with_scale
        self._scale = self.radius / _radius(self._own) if with_scale else 1.0

    def in_place(self) -> Similarity:
        """The mesh where it stands, unless that is nowhere near the reference."""
        return min(IDENTITY, Similarity.taking(*self._centres, self._scale, np.eye(3)), key=self.misfit)

    def starts(self) -> list[Similarity]:
        own, other = _principal_axes(self._own), _principal_axes(self._other)
        turns = Rotation.create_group("O").as_matrix()
        return [Similarity.taking(*self._centres, self._scale, other @ turn @ own.T) for turn in turns]

    def misfit(self, pose: Similarity) -> float:
        points, targets = self._pairs(pose, 5 * _SEARCH_SAMPLES)
        return float(np.linalg.norm(targets - points, axis=1).mean())

    def improved(self, pose: Similarity, samples: int, rounds: int) -> Similarity:
        centre = self._centres[1]
        for _ in range(rounds):
            points, targets = self._pairs(pose, samples)
            step = self._step((points - centre) / self.radius, (targets - points) / self.radius)
            rotation = Rotation.from_rotvec(step[3:6]).as_matrix()
            pose = Similarity.taking(centre, centre + self.radius * step[:3], np.exp(step[6]), rotation).after(pose)
            if np.abs(step).max() < 1e-7:
                break
        return pose

    def _pairs(self, pose: Similarity, samples: int) -> tuple[Points, Points]:
        """Points of the moved mesh, and their partners on the reference."""
        moved, other = pose.apply(self._own[:samples]), self._other[:samples]
        answers = pose.apply(self._surface.nearest(pose.undo(other)).points)
        return np.vstack([moved, answers]), np.vstack([self._reference.nearest(moved).points, other])

    def _step(self, points: Points, offsets: Array) -> Array:
        """Translation, rotation vector and log of scale. Cauchy weights discount parts that only one mesh has."""
        distances = np.linalg.norm(offsets, axis=1)
        normals = offsets / np.maximum(distances, 1e-300)[:, None]
        growth = np.einsum("ij,ij->i", points, normals) * self._with_scale
        design = np.column_stack([normals, np.cross(points, normals), growth])
        weighted = design.T / (1 + (distances / max(2 * float(np.quantile(distances, 0.75)), 1e-12)) ** 2)
        step = np.linalg.lstsq(weighted @ design, weighted @ distances, rcond=1e-6)[0]
        return step / max(1, 2 * np.abs(step[3:]).max())  # the linear model does not hold for large turns


def _radius(points: Points) -> float:
    return float(np.sqrt(points.var(axis=0).sum()))


def _principal_axes(points: Points) -> Array:
    axes = np.linalg.eigh(np.cov(points.T))[1]
    return axes * np.sign(np.linalg.det(axes))
