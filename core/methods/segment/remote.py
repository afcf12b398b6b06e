"""SAM as the stages use it: the model stays in torch's process, and pictures and masks cross."""

from __future__ import annotations

import itertools
import weakref
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, TypeVar

from ...geometry.arrays import Array, Image
from ...native.library_process import process_of
from .memory import Memory
from .prompt import Prompt

Item = TypeVar("Item")
Value = TypeVar("Value")

_SERVICE = "methods.segment.service"
_NUMBERS = itertools.count()


def check_sam() -> bool:
    """Whether torch computes rightly. Raises what loading it or SAM's packages raises."""
    return bool(process_of("torch").call(f"{_SERVICE}:computes"))


def inspect_checkpoint(checkpoint: Path, size_px: int, device: str) -> tuple[str, int, str]:
    """Its architecture, the size of the pictures that it will be shown, and the device that it will run on."""
    return process_of("torch").call(f"{_SERVICE}:inspect", checkpoint, size_px, device)


class RemoteModel:
    """Has the methods of `model.Model`. The weights are freed with it."""

    def __init__(self, checkpoint: Path, device: str, size_px: int, remembered: Memory) -> None:
        """torch's process gets a copy of `remembered`, so that must pickle."""
        self.remembered = remembered
        self._process, self._number = process_of("torch"), next(_NUMBERS)
        self._process.call(f"{_SERVICE}:load", self._number, checkpoint, device, size_px, remembered)
        weakref.finalize(self, self._process.tell, f"{_SERVICE}:unload", self._number).atexit = False

    def each(self, job: Callable[[Item], Value], items: Iterable[Item], threads: int) -> list[Value]:
        with ThreadPoolExecutor(self._ask("share_threads", threads)) as pool:
            return list(pool.map(job, items))

    def predict(self, image: Image, prompt: Prompt) -> tuple[Array, Array]:
        return self._ask("predict", image, prompt)

    def readings(self, image: Image, prompt: Prompt) -> tuple[Array, Array]:
        return self._ask("readings", image, prompt)

    def generate(self, image: Image, grids: Sequence[Array], **settings: Any) -> list[dict[str, Any]]:
        return self._ask("generate", image, grids, **settings)

    def run_lengths(self, masks: Iterable[Array], coco: bool) -> list[dict[str, Any]]:
        return self._ask("run_lengths", list(masks), coco)

    def _ask(self, method: str, *arguments: Any, **named: Any) -> Any:
        return self._process.call(f"{_SERVICE}:ask", self._number, method, arguments, named)
