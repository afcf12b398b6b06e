"""Merges away the few faces that already cross in the input. The guard refuses every ordinary edit to those."""

from __future__ import annotations

from copy import deepcopy

import numpy as np

from ...geometry.arrays import Array
from ...geometry.meshes.topology import Edges
from ...geometry.meshes.validity import crossing_faces
from .editing import BARELY, EditedMesh

_MAX_TRIALS = 400
_SLACK = 4.0  # times the anchors' own


def untangled(edited: EditedMesh) -> EditedMesh:
    """Each merge is forced on a copy, which is kept unless it is more tangled. So the result is never worse."""
    tangles, trials = _tangles(edited), 0
    while tangles.any():
        for pair in _candidates(edited, tangles > 0):
            if (trials := trials + 1) > _MAX_TRIALS:
                return edited
            trial = deepcopy(edited)
            trial.strictness = _SLACK
            merged = trial.merge(pair[None], trial.vertices[pair[1:]], trial.on[pair[1:]], caution=-1.0)
            if merged and (left := _tangles(trial)).sum() <= tangles.sum():
                edited, tangles = trial, left
                break
        else:
            break
    return edited


def _tangles(edited: EditedMesh) -> Array:
    """For each face: 0, or 1 if it all but touches another, or much more if it crosses one."""
    touching = crossing_faces(edited.mesh, BARELY * edited.clearance)
    return touching + 10 * crossing_faces(edited.mesh, 0.0) if touching.any() else touching


def _candidates(edited: EditedMesh, tangled: Array) -> Array:
    """The edges at tangled faces, both ways round, shortest first. No vertex is lifted off the base."""
    involved = np.zeros(len(edited.vertices), bool)
    involved[edited.faces[tangled]] = True
    ends = Edges.of(edited.faces).ends
    pairs = np.vstack([ends, ends[:, ::-1]])
    on_base = edited.vertices[:, 2] < edited.vertices[:, 2].min() + edited.clearance
    pairs = pairs[involved[pairs[:, 0]] & (on_base[pairs[:, 0]] <= on_base[pairs[:, 1]])]
    return pairs[np.argsort(np.linalg.norm(np.subtract(*edited.vertices[pairs.T]), axis=1), kind="stable")]
