"""The stages that choose the pixels to match, and the points to mesh."""

from __future__ import annotations

from ..inputs import ProjectInput
from ..options import Execution
from ..parameters import Record, Stage
from ..steps import EVERY_RUN, STEPS
from .importance import ImportanceOptions, PartOptions
from .masks import ModelOptions, SegmentOptions

# What reconstruct takes between triangulate and match-dense.
RECORDS: tuple[type[Record], ...] = (SegmentOptions, ImportanceOptions, PartOptions, ModelOptions)
STAGES: tuple[Stage, ...] = (
    Stage(
        "segment",
        "Segment buildings",
        STEPS,
        "Masks the building in each of its crops, from its projected volume or with Segment Anything (SAM).",
        (ProjectInput, SegmentOptions, PartOptions, ModelOptions, Execution),
        EVERY_RUN,
    ),
    Stage(
        "importance",
        "Map importance",
        STEPS,
        "Rates each pixel of a building by the detail around it, and chooses those that are matched with full effort.",
        (ProjectInput, ImportanceOptions, PartOptions, ModelOptions, Execution),
        EVERY_RUN,
    ),
    Stage(
        "vote",
        "Vote with SAM",
        STEPS,
        "Has Segment Anything (SAM) mark each building in eight photos, prompted from its dense cloud. "
        "The mesh and the texture then leave out what the masks agree is not the building.",
        (ProjectInput, ModelOptions, Execution),
        EVERY_RUN,
    ),
)
