"""MobileSAM: SAM's decoder behind a TinyViT, which timm has."""

from __future__ import annotations

from typing import Any

import torch
from segment_anything.modeling import MaskDecoder, PromptEncoder, Sam, TwoWayTransformer
from segment_anything.modeling.common import LayerNorm2d
from timm.models.tiny_vit import TinyVit

from .weights import Weights, renamed

_WIDTHS, _EMBEDDING, _PATCH_PX = (64, 128, 160, 320), 256, 16
# From its authors' names to timm's, which count each reduction with the stage that follows it.
_TO_TIMM = (
    (r"layers\.2\.downsample", "stages.3.downsample"),
    (r"layers\.1\.downsample", "stages.2.downsample"),
    (r"layers\.0\.downsample", "stages.1.downsample"),
    (r"^image_encoder\.layers", "image_encoder.stages"),
    (r"patch_embed\.seq\.0", "patch_embed.conv1"),
    (r"patch_embed\.seq\.2", "patch_embed.conv2"),
    (r"\.c\.weight$", ".conv.weight"),
)
_CLASSIFIER = ("image_encoder.head.", "image_encoder.norm_head.")


def mobile_sam(weights: Weights, size_px: int) -> Sam:
    grid = size_px // _PATCH_PX
    transformer = TwoWayTransformer(depth=2, embedding_dim=_EMBEDDING, num_heads=8, mlp_dim=2048)
    sam = Sam(
        _Encoder(size_px),
        PromptEncoder(_EMBEDDING, (grid, grid), (size_px, size_px), 16),
        MaskDecoder(transformer_dim=_EMBEDDING, transformer=transformer),
    )
    used = {name: tensor for name, tensor in weights.items() if not name.startswith(_CLASSIFIER)}
    sam.load_state_dict(renamed(used, _TO_TIMM))
    return sam


class _Encoder(torch.nn.Module):
    """It attends within windows and has no absolute positions, so it takes pictures of any size."""

    def __init__(self, size_px: int) -> None:
        super().__init__()
        tiny = TinyVit(embed_dims=_WIDTHS, depths=(2, 2, 6, 2), num_heads=(2, 4, 5, 10), window_sizes=(7, 7, 14, 7))
        last_reduction: Any = tiny.get_submodule("stages.3.downsample.conv2.conv")
        last_reduction.stride = (1, 1)  # SAM's decoder wants a sixteenth of the picture
        self.img_size, self.patch_embed, self.stages = size_px, tiny.patch_embed, tiny.stages
        self.neck = torch.nn.Sequential(
            torch.nn.Conv2d(_WIDTHS[-1], _EMBEDDING, 1, bias=False),
            LayerNorm2d(_EMBEDDING),
            torch.nn.Conv2d(_EMBEDDING, _EMBEDDING, 3, padding=1, bias=False),
            LayerNorm2d(_EMBEDDING),
        )

    def forward(self, pixels: torch.Tensor) -> torch.Tensor:
        return self.neck(self.stages(self.patch_embed(pixels)))
