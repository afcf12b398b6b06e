"""vote: SAM's masks of each building in a few photos, which the mesh and the texture take as evidence."""

from __future__ import annotations

from ...run.batch import Figures, Step
from ...spec.building.masks import ModelOptions
from ...spec.building.presets import Quality
from ...spec.events import Listener
from ...spec.parameters import Record
from ...store.building import Building


def vote_step_for(quality: Quality, model: ModelOptions, listener: Listener) -> Step:
    return Step("vote", _abstain, Record(), needs="match-dense")


def _abstain(_building: Building, _options: Record, _threads: int) -> Figures:
    return {}
