"""vote: SAM's masks of each building in a few photos, which the mesh and the texture take as evidence."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import numpy as np

from ...formats.poses.workspace import read_views
from ...geometry.arrays import Array, Points
from ...geometry.cameras.camera import View
from ...geometry.cameras.sight import Sight, nearest_sight
from ...methods.instances.voting import MaskedPoints, voted_groups
from ...methods.segment.model_prompts import best_witnesses, mask_from_model
from ...native.library_process import briefly
from ...run.batch import Figures, Outputs, Step, run_alone
from ...spec.building.masks import ModelOptions
from ...spec.building.presets import Quality
from ...spec.errors import BuildingError
from ...spec.events import Listener
from ...spec.inputs import ProjectInput
from ...spec.options import Execution, MeshOptions
from ...spec.parameters import Record
from ...store.building import Building
from ...store.crops import read_crops
from ...store.masks import write_pictures
from ..setup.sam_setup import SamSetup, set_up_sam
from .mesh import meshed
from .user_masks import object_mask_folder

_WITNESSES, _MIN_VALID = 8, 3
_MIN_HELD = 0.7
_FIRST_MODEL_COARSENESS = 2.0  # it only has to place the prompts


def vote(source: ProjectInput, model: ModelOptions, execution: Execution, listener: Listener) -> Outputs:
    return run_alone(vote_step(model, "vote"), source, execution, listener)


def vote_step(model: ModelOptions, wanted_by: str) -> Step:
    """Raises InputError if SAM cannot be had."""
    with briefly("torch"):  # only the workers go on to use it
        sam = set_up_sam(model, wanted_by)
    return Step("vote", partial(_vote_on_building, sam), Record(), "match-dense", lambda _: {"sam": sam.identity})


def vote_step_for(quality: Quality, model: ModelOptions) -> Step:
    """Without SAM the step only removes earlier votes."""
    return vote_step(model, "--sam") if quality.sam else Step("vote", _abstain, Record(), needs="match-dense")


def _abstain(_building: Building, _options: Record, _threads: int) -> Figures:
    return {}


def _vote_on_building(sam: SamSetup, building: Building, _options: Record, threads: int) -> Figures:
    if object_mask_folder(building):  # the user's masks have decided already
        return {}
    try:
        first = meshed(building, MeshOptions(), _FIRST_MODEL_COARSENESS)
    except BuildingError:  # the mesh stage finds the cause too, or does better with its finer voxels
        return {}
    mesh, model = first.result.mesh, sam.load()
    views, sights = _with_own_sights(read_views(building.sparse_path), first.sights)
    chosen = best_witnesses(mesh, sights, _WITNESSES)
    crops = dict(zip(chosen, read_crops(building, [views[i] for i in chosen])))
    found = model.each(lambda i: mask_from_model(model, crops[i], mesh, sights[i]), chosen, threads)
    masks = {i: mask for i, mask in zip(chosen, found) if mask}
    is_valid = _confirmed(mesh.vertices, [(views[i], sights[i], mask.mask) for i, mask in masks.items()])
    valid = [i for i, confirmed in zip(masks, is_valid) if confirmed and is_valid.sum() >= _MIN_VALID]
    write_pictures(building.votes_path, [views[i] for i in valid], [masks[i].mask for i in valid])
    agreements = {views[i].name: round(mask.agreement or 0, 3) for i, mask in masks.items()}
    return {"voting_masks": len(valid), "mask_agreements": agreements}


def _with_own_sights(views: Sequence[View], sights: Sequence[Sight]) -> tuple[list[View], list[Sight]]:
    """The views that have a depth map, and that of each."""
    pairs = [(view, own) for view in views if sights and (own := nearest_sight(sights, view)).is_of(view)]
    return [view for view, _ in pairs], [own for _, own in pairs]


def _confirmed(points: Points, masks: Sequence[tuple[View, Sight, Array]]) -> Array:
    """Guo's vote: whether most other photos find a mask's points in one piece.

    What lies beside a photo's mask counts as a second piece, so a mask that takes in a neighbour is outvoted.
    """
    if not masks:
        return np.zeros(0, bool)
    seen = [np.flatnonzero(sight.ends_at(points)) for _, sight, _ in masks]
    inside = [shown[view.sample(mask, points[shown])] for (view, _, mask), shown in zip(masks, seen)]
    beside = [np.setdiff1d(shown, held) for shown, held in zip(seen, inside)]
    photos = list(range(len(masks)))
    verdicts = voted_groups(MaskedPoints.of(photos * 2, inside + beside, seen, len(points))).verdicts[photos]
    # The other way round too: a mask that misses much of the building splits what the others hold together.
    whole = [len(held) >= _MIN_HELD * len(shown) for held, shown in zip(inside, seen)]
    return np.asarray((verdicts == 1) & whole)
