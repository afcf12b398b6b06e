"""Reads a checkpoint, and tells by its tensors which model it holds. It imports torch."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import safetensors.torch
import torch

from ...spec.errors import InputError

FULL_SIZE_PX = 1024
VITS = {768: "vit_b", 1024: "vit_l", 1280: "vit_h"}  # by their width
HIERAS = {12: "sam2_tiny", 16: "sam2_small"}  # by their number of blocks

Weights = Mapping[str, Any]

# From the names on Hugging Face to those of segment-anything.
_FROM_HUB = (
    (r"^vision_encoder\.layers\.(\d+)\.layer_norm", r"image_encoder.blocks.\1.norm"),
    (r"^vision_encoder\.layers", "image_encoder.blocks"),
    (r"^vision_encoder", "image_encoder"),
    (r"patch_embed\.projection", "patch_embed.proj"),
    (r"neck\.conv1", "neck.0"),
    (r"neck\.layer_norm1", "neck.1"),
    (r"neck\.conv2", "neck.2"),
    (r"neck\.layer_norm2", "neck.3"),
    (r"mask_embed\.conv1", "mask_downscaling.0"),
    (r"mask_embed\.layer_norm1", "mask_downscaling.1"),
    (r"mask_embed\.conv2", "mask_downscaling.3"),
    (r"mask_embed\.layer_norm2", "mask_downscaling.4"),
    (r"mask_embed\.conv3", "mask_downscaling.6"),
    (r"upscale_conv1", "output_upscaling.0"),
    (r"upscale_layer_norm", "output_upscaling.1"),
    (r"upscale_conv2", "output_upscaling.3"),
    (r"\.layer_norm", ".norm"),
    (r"\.point_embed\.", ".point_embeddings."),
    (
        r"^(shared_image_embedding|prompt_encoder\.shared_embedding)\..*",
        "prompt_encoder.pe_layer.positional_encoding_gaussian_matrix",
    ),
    (r"(mlps\.\d|iou_prediction_head)\.layers\.0", r"\1.layers.1"),
    (r"\.proj_in", ".layers.0"),
    (r"\.proj_out", ".layers.2"),
)


def read_weights(checkpoint: Path) -> Weights:
    """Tensors only: a PyTorch file is a pickle, which could otherwise run code."""
    try:
        if _is_safetensors(checkpoint):
            weights = safetensors.torch.load_file(checkpoint)
        else:
            weights = torch.load(checkpoint, map_location="cpu", weights_only=True, mmap=True)
    except Exception as error:  # which one depends on where in the file the reader gives up
        raise InputError(
            f"{checkpoint} is damaged, or is not a safetensors or PyTorch file of plain weights. "
            "Get a checkpoint with download-checkpoint."
        ) from error
    if not isinstance(weights, Mapping):
        raise unknown(checkpoint)
    return renamed(weights, _FROM_HUB) if "vision_encoder.pos_embed" in weights else weights


def architecture_of(weights: Weights, checkpoint: Path) -> str:
    """mobile_sam, or one of `VITS` or `HIERAS`, by the tensors and not by the file's name."""
    is_sam_hq = any(str(name).startswith("mask_decoder.hf_") for name in weights)
    if "mask_decoder.iou_token.weight" in weights and not is_sam_hq:
        if "image_encoder.layers.1.blocks.0.attn.attention_biases" in weights:
            return "mobile_sam"
        positions = weights.get("image_encoder.pos_embed")
        if isinstance(positions, torch.Tensor) and positions.shape[-1] in VITS:
            return VITS[positions.shape[-1]]
        block = re.compile(r"vision_encoder\.backbone\.blocks\.\d+\.attn\.qkv\.bias")
        if (blocks := sum(bool(block.fullmatch(str(name))) for name in weights)) in HIERAS:
            return HIERAS[blocks]
    raise unknown(checkpoint)


def renamed(weights: Weights, rules: Sequence[tuple[str, str]]) -> Weights:
    """Each rule is a pattern and its replacement. They are applied in turn."""

    def new_name(name: str) -> str:
        for pattern, replacement in rules:
            name = re.sub(pattern, replacement, name)
        return name

    return {new_name(name): tensor for name, tensor in weights.items()}


def unknown(checkpoint: Path) -> InputError:
    return InputError(
        f"{checkpoint} holds none of the models that can be read: SAM 2 tiny or small as model.safetensors from "
        "Hugging Face, SAM ViT-B, L or H, or MobileSAM. Get a checkpoint with download-checkpoint."
    )


def _is_safetensors(path: Path) -> bool:
    """Such a file starts with the length of its header, which is a JSON object."""
    with path.open("rb") as file:
        return file.read(9)[8:] == b"{"
