"""How a building is masked, and the model that does it."""

from __future__ import annotations

from dataclasses import dataclass

from ..errors import InputError
from ..options import setting
from ..parameters import Kind, Record, parameter

SAM = "Segment Anything"
CHECKPOINT_VARIABLE = "SAM_RECON_CHECKPOINT"


@dataclass(frozen=True)
class ModelOptions(Record):
    checkpoint: str | None = parameter(
        Kind.FILE_OR_FOLDER,
        "SAM checkpoint",
        "The weights of SAM 2 tiny or small, of SAM ViT-B, L or H, or of MobileSAM, or a folder that holds them. "
        f"By default what {CHECKPOINT_VARIABLE} names.",
        None,
        advanced=True,
    )
    device: str = parameter(
        Kind.CHOICE,
        "SAM device",
        "auto takes a GPU if there is one.",
        "auto",
        choices=("auto", "cuda", "mps", "cpu"),
        advanced=True,
    )
    sam_size: str = parameter(
        Kind.CHOICE,
        "SAM picture size",
        "The pixels along the side of what it is shown. 1024 takes four times as long as 512. The ViTs take 1024.",
        "512",
        choices=("512", "768", "1024"),
        advanced=True,
    )


@dataclass(frozen=True)
class SegmentOptions(Record):
    mask_mode: str = parameter(
        Kind.CHOICE,
        "Building masks",
        "geometry: the projected volume. relief: the shape that the tie points suggest. sam: SAM with a box and "
        "foreground and background points, the best of its modes. files: your own masks.",
        "geometry",
        choices=("geometry", "relief", "sam", "sam-box", "sam-point", "sam-automatic", "files"),
    )
    mask_folder: str | None = parameter(
        Kind.FOLDER,
        "Your own masks",
        "Holds a folder per building, with a PNG per photo that is black beside the building.",
        None,
        advanced=True,
    )
    foreground_points: int = setting("Foreground points", "Prompts on the building.", 6, (1, 32))
    background_points: int = setting("Background points", "Prompts around the building.", 6, (0, 32))
    fixed_buffers: bool = parameter(
        Kind.SWITCH,
        "Fixed pixel buffers",
        "Prompt with the footprint's box and two buffers, instead of with the building's shape.",
        False,
        advanced=True,
    )
    side_buffer: int = setting("Side buffer", "Added on every side of the footprint's box.", 20, (0, 2000), "px")
    top_buffer: int = setting("Top buffer", "Added above that, for the building's height.", 250, (0, 8000), "px")
    guide_masks: bool = parameter(
        Kind.SWITCH,
        "Guide masks by the geometry",
        "Let the geometry decide where SAM is unsure, as at a party wall.",
        True,
        advanced=True,
    )
    outline_tolerance: float = setting(
        "Outline tolerance", "How far a guided mask may reach beyond the expected outline.", 0.3, (0.05, 10), "m"
    )
    least_agreement: float = setting(
        "Least agreement", "A mask with a lower IoU with the geometry is rejected, whatever its score.", 0.3, (0, 1)
    )
    shared_cell: float = setting(
        "Cell for shared embeddings",
        "Buildings in one map cell of this size share SAM's embedding of a photo. 0 embeds each on its own.",
        0.0,
        (0, 200),
        "m",
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if (self.mask_mode == "files") != bool(self.mask_folder):
            raise InputError("--mask-mode files and --mask-folder go together. Give both, or neither.")
        if self.shared_cell and self.mask_mode == "sam-automatic":
            raise InputError("--shared-cell serves prompts, and sam-automatic has none. Set it to 0.")
