"""How a building's pixels are rated, and which of them are kept."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

from ..errors import InputError
from ..options import setting
from ..parameters import Kind, Record, parameter

MEASURES = ("canny", "sam-entropy", "sam-edges")

_GENERATOR_DEFAULTS = {"crop_nms_thresh": 0.7, "crop_overlap_ratio": 512 / 1500, "min_mask_region_area": 0}
_THESIS = {
    **_GENERATOR_DEFAULTS,
    "points_per_side": 32,
    "points_per_batch": 64,
    "pred_iou_thresh": 0.75,
    "stability_score_thresh": 0.85,
    "stability_score_offset": 0.8,
    "box_nms_thresh": 0.7,
    "crop_n_layers": 1,
    "crop_n_points_downscale_factor": 2,
}
_LIGHT = {**_THESIS, "points_per_side": 10, "points_per_batch": 8, "crop_n_layers": 0}
FACADES = "facades"  # it prompts each wall, so the generator's settings serve sam-automatic alone
PART_PRESETS: dict[str, dict[str, Any]] = {"light": _LIGHT, "thesis": _THESIS, FACADES: _LIGHT}


@dataclass(frozen=True)
class ImportanceOptions(Record):
    importance: str = parameter(
        Kind.CHOICE,
        "Importance",
        "What earns a pixel full effort. none: every pixel gets it. canny: nearness to an edge in the photo. "
        "sam-entropy: many of SAM's parts around it. sam-edges: nearness to a part's outline. blend: all three.",
        "none",
        choices=("none", *MEASURES, "blend"),
    )
    keep_share: float = setting("Share to keep", "The most important share of the building's pixels.", 0.4, (0.01, 1))
    threshold: float | None = parameter(
        Kind.NUMBER,
        "Importance threshold",
        "Keep the pixels that are at least this important, instead of a fixed share.",
        None,
        minimum=0,
        maximum=1,
        advanced=True,
    )
    edge_decay: float = setting("Edge decay", "How fast importance fades away from an edge.", 0.01, (0.0001, 1), "1/px")
    entropy_window: float = setting("Entropy window", "As a share of the crop's longer side.", 0.125, (0.01, 1))
    edges_times_entropy: bool = parameter(
        Kind.SWITCH, "Weight edges by entropy", "Multiply sam-edges by the kernel entropy.", False, advanced=True
    )
    canny_from_image: bool = parameter(
        Kind.SWITCH,
        "Canny thresholds from the image",
        "Set both thresholds from each crop's contrast, instead of the two values given.",
        True,
        advanced=True,
    )
    canny_low: float = setting("Canny low threshold", "An edge goes on while it is this strong.", 260.0, (0, 2040))
    canny_high: float = setting("Canny high threshold", "An edge starts where it is this strong.", 300.0, (0, 2040))
    canny_weight: float = setting("Weight of canny", "Its part in a blend.", 1.0, (0, 100))
    entropy_weight: float = setting("Weight of sam-entropy", "Its part in a blend.", 1.0, (0, 100))
    edges_weight: float = setting("Weight of sam-edges", "Its part in a blend.", 1.0, (0, 100))
    export_thresholded: bool = parameter(
        Kind.SWITCH,
        "Export thresholded images",
        "Also write each crop with all but the kept pixels in black.",
        False,
        advanced=True,
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.canny_low > self.canny_high:
            raise InputError(
                f"--canny-low is {self.canny_low:g}. It must not exceed --canny-high, {self.canny_high:g}."
            )
        if self.importance == "blend" and not self.weights:
            raise InputError("The blend is empty. Raise --canny-weight, --entropy-weight or --edges-weight above 0.")
        if self.importance == "none" and self.export_thresholded:
            raise InputError("--export-thresholded needs an importance map. Choose one with --importance.")

    @property
    def weights(self) -> dict[str, float]:
        """The measures in use, and their weights."""
        if self.importance != "blend":
            return {name: 1.0 for name in MEASURES if name == self.importance}
        given = (self.canny_weight, self.entropy_weight, self.edges_weight)
        return {name: weight for name, weight in zip(MEASURES, given) if weight > 0}

    @property
    def needs_parts(self) -> bool:
        return bool(set(self.weights) - {"canny"})


def _override(kind: Kind, label: str, help: str, minimum: float, maximum: float) -> Any:
    return parameter(kind, label, help, None, minimum=minimum, maximum=maximum, advanced=True)


@dataclass(frozen=True)
class PartOptions(Record):
    """The settings of SAM's automatic mask generator, under its own names. None leaves one to the preset."""

    part_preset: str = parameter(
        Kind.CHOICE,
        "Parts: preset",
        "How SAM splits a building into parts: light suits a CPU, thesis a GPU. Settings that you give yourself win. "
        "facades takes one mask for each wall of the footprint instead.",
        "light",
        choices=tuple(PART_PRESETS),
        advanced=True,
    )
    points_per_side: int | None = _override(Kind.INTEGER, "Parts: points per side", "The grid of prompts.", 1, 128)
    point_grids: str | None = parameter(
        Kind.FILE,
        "Parts: point grids",
        "Instead of the grid: a JSON list with, for each crop layer, a list of [x, y] between 0 and 1.",
        None,
        extension="json",
        advanced=True,
    )
    points_per_batch: int | None = _override(Kind.INTEGER, "Parts: points per batch", "Prompts run at once.", 1, 1024)
    pred_iou_thresh: float | None = _override(Kind.NUMBER, "Parts: least score", "As SAM predicts it.", 0, 1)
    stability_score_thresh: float | None = _override(
        Kind.NUMBER, "Parts: least stability", "Drops parts that change with the cut-off.", 0, 1
    )
    stability_score_offset: float | None = _override(
        Kind.NUMBER, "Parts: stability offset", "How far the cut-off is moved to test that.", 0, 10
    )
    box_nms_thresh: float | None = _override(
        Kind.NUMBER, "Parts: most overlap", "Parts whose boxes overlap more are duplicates.", 0, 1
    )
    crop_n_layers: int | None = _override(
        Kind.INTEGER, "Parts: crop layers", "Each layer looks again at four times as many pieces.", 0, 3
    )
    crop_nms_thresh: float | None = _override(
        Kind.NUMBER, "Parts: most overlap between pieces", "Parts whose boxes overlap more are duplicates.", 0, 1
    )
    crop_overlap_ratio: float | None = _override(
        Kind.NUMBER, "Parts: overlap of pieces", "As a share of the shorter side.", 0, 0.9
    )
    crop_n_points_downscale_factor: int | None = _override(
        Kind.INTEGER, "Parts: grid thinning", "Divides the points per side in each further layer.", 1, 16
    )
    min_mask_region_area: int | None = _override(
        Kind.INTEGER, "Parts: smallest region", "Islands and holes of fewer pixels are removed.", 0, 1_000_000
    )
    output_mode: str = parameter(
        Kind.CHOICE,
        "Parts: format",
        "binary_mask writes a picture of the parts. The others add a JSON file with each part's run lengths.",
        "binary_mask",
        choices=("binary_mask", "uncompressed_rle", "coco_rle"),
        advanced=True,
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.point_grids and self.points_per_side is not None:
            raise InputError("--point-grids replaces --points-per-side. Give only one of them.")

    def settled(self) -> PartOptions:
        """With the preset's value wherever none was given."""
        unset = {name: value for name, value in PART_PRESETS[self.part_preset].items() if getattr(self, name) is None}
        if self.point_grids:
            del unset["points_per_side"]
        return replace(self, **unset)
