"""The dense matcher's options."""

from __future__ import annotations

from dataclasses import dataclass

from ..options import setting, switch
from ..parameters import Kind, Record, parameter


@dataclass(frozen=True)
class DenseOptions(Record):
    source_views: int = setting("Source photos", "Photos that each photo is matched against.", 6, (1, 16))
    reference_views: int = setting(
        "Photos with a depth map", "The others only serve to match against. 0 gives every photo one.", 24, (0, 200)
    )
    sweeps: int = setting("Sweeps", "PatchMatch passes over each level of the pyramid.", 2, (1, 10))
    min_views: int = setting(
        "Photos that must agree", "A point is kept when this many depth maps agree on it.", 2, (2, 10)
    )
    depth_tolerance: float = setting(
        "Agreement tolerance",
        "How far apart agreeing depth maps may lie, in ground pixels.",
        1.5,
        (0.2, 20),
        "GSD",
    )
    triangulation_prior: bool = switch(
        "Triangulation prior", "Span small blank patches from the reliable pixels around them."
    )
    segment_prior: bool = switch(
        "Segment prior", "Give each blank region one plane, shared by the photos that show it."
    )
    adaptive_consistency: bool = switch(
        "Adaptive consistency",
        "Compare depth maps by normal too, and within a distance that suits each pair's baseline.",
    )
    cost_aggregation: bool = switch(
        "Cost aggregation", "Choose among the priors along rows and columns, not pixel by pixel."
    )
    export_maps: bool = switch(
        "Export depth maps", "Also write each photo's depth, normal and confidence map, as TIFF.", False
    )
    matcher: str = parameter(
        Kind.CHOICE,
        "Matcher",
        "colmap-cuda hands the work to COLMAP, and needs an NVIDIA GPU and a pycolmap built for it.",
        "cpu",
        choices=("cpu", "colmap-cuda"),
        advanced=True,
    )
