"""The stage that fetches SAM's weights."""

from __future__ import annotations

from dataclasses import dataclass

from ..building.masks import SAM
from ..parameters import Kind, Output, Record, Stage, parameter

DEFAULT_MODEL = "sam2_tiny"


@dataclass(frozen=True)
class CheckpointDownload(Record):
    out: str = parameter(Kind.NEW_FILE, "SAM checkpoint", "The file to write.", extension="safetensors")
    model: str = parameter(
        Kind.CHOICE,
        "Model",
        "sam2_tiny and mobile_sam suit a CPU. The ViTs want a GPU; vit_h is the largest.",
        DEFAULT_MODEL,
        choices=("mobile_sam", "vit_b", "vit_l", "vit_h", "sam2_tiny"),  # a saved model has the place in this list
    )


STAGES = (
    Stage(
        "download-checkpoint",
        "Download SAM checkpoint",
        SAM,
        "Downloads a model's weights from its publisher, and verifies their checksum.",
        (CheckpointDownload,),
        (Output("out", Kind.NEW_FILE, "SAM checkpoint"),),
    ),
)
