"""The stage that fetches SAM's weights."""

from __future__ import annotations

from dataclasses import dataclass

from ..building.masks import SAM
from ..parameters import Kind, Output, Record, Stage, parameter


@dataclass(frozen=True)
class CheckpointDownload(Record):
    out: str = parameter(Kind.NEW_FILE, "SAM checkpoint", "The file to write.", extension="pt")
    model: str = parameter(
        Kind.CHOICE,
        "Model",
        "mobile_sam is small and suits a CPU. The others want a GPU; vit_h is the largest.",
        "mobile_sam",
        choices=("mobile_sam", "vit_b", "vit_l", "vit_h"),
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
