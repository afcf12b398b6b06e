"""What `remote` calls in torch's process."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import torch

from .memory import Memory
from .model import Model, choose_device
from .weights import FULL_SIZE_PX, VITS, architecture_of, read_weights

_MODELS: dict[int, Model] = {}


def computes() -> bool:
    return bool((torch.ones(2, 2) @ torch.ones(2, 2)).sum() == 8)


def inspect(checkpoint: Path, size_px: int, device: str) -> tuple[str, int, str]:
    architecture = architecture_of(read_weights(checkpoint), checkpoint)
    return architecture, FULL_SIZE_PX if architecture in VITS.values() else size_px, choose_device(device)


def load(number: int, checkpoint: Path, device: str, size_px: int, remembered: Memory) -> None:
    _MODELS[number] = Model(checkpoint, device, size_px, remembered)


def unload(number: int) -> None:
    del _MODELS[number]


def ask(number: int, method: str, arguments: tuple[Any, ...], named: dict[str, Any]) -> Any:
    return getattr(_MODELS[number], method)(*arguments, **named)
