"""Embeds a picture once, whoever asks: a prompt, the automatic generator, or another building."""

from __future__ import annotations

import hashlib
from collections.abc import Callable, Sequence

import torch

from ...geometry.arrays import Array
from .memory import Memory


def embedding(
    pixels: torch.Tensor, encode: Callable[[torch.Tensor], Sequence[torch.Tensor]], remembered: Memory
) -> list[torch.Tensor]:
    """`encode` gives a tensor for each scale."""

    def embed() -> dict[str, Array]:
        scales = encode(pixels.contiguous(memory_format=torch.channels_last))
        # Rounded on first use too, so that a result never depends on what was stored before.
        return {f"scale_{number}": scale.half().contiguous().cpu().numpy() for number, scale in enumerate(scales)}

    stored = remembered(hashlib.sha256(pixels.contiguous().cpu().numpy().data).hexdigest(), embed)
    return [torch.from_numpy(stored[name]).to(pixels.device, torch.float32) for name in sorted(stored)]
