"""SAM, whichever model the checkpoint holds. It imports torch, so the stages reach it through `remote`."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from importlib import import_module
from pathlib import Path
from types import SimpleNamespace
from typing import Any, TypeVar

import numpy as np
import torch
from segment_anything import SamAutomaticMaskGenerator
from segment_anything.utils.amg import coco_encode_rle, mask_to_rle_pytorch

from ...geometry.arrays import Array, Image
from ...spec.errors import InputError
from .memory import Memory
from .prompt import Prompt
from .weights import FULL_SIZE_PX, HIERAS, VITS, architecture_of, read_weights, unknown

Item = TypeVar("Item")
Value = TypeVar("Value")


class Model:
    """SAM on one device."""

    def __init__(self, checkpoint: Path, device: str, size_px: int, remembered: Memory) -> None:
        weights = read_weights(checkpoint)
        architecture = architecture_of(weights, checkpoint)
        # Each generation's library takes seconds to import.
        generation = import_module(".sam2" if architecture in HIERAS.values() else ".sam1", __package__)
        try:
            self._network = generation.Network(architecture, weights, device, size_px, remembered)
        except RuntimeError as error:
            if "state_dict" not in str(error):
                raise
            raise unknown(checkpoint) from error
        self.remembered = remembered
        self._side_by_side = architecture not in VITS.values() and device == "cpu"

    def each(self, job: Callable[[Item], Value], items: Iterable[Item], threads: int) -> list[Value]:
        with ThreadPoolExecutor(self.share_threads(threads)) as pool:
            return list(pool.map(job, items))

    def share_threads(self, threads: int) -> int:
        """How many pictures to work on at once.

        A small model takes a picture per thread, which repeats to the bit. The ViTs need too much memory for that.
        """
        torch.set_num_threads(1 if self._side_by_side else threads)
        return threads if self._side_by_side else 1

    def predict(self, image: Image, prompt: Prompt) -> tuple[Array, Array]:
        """SAM's three readings of a prompt, as logits of the picture's size, and its score for each."""
        logits, scores = self.readings(image, prompt)
        return logits[1:], scores[1:]

    def readings(self, image: Image, prompt: Prompt) -> tuple[Array, Array]:
        """As `predict`, with a fourth reading in front: the one that SAM gives a prompt that is not ambiguous."""
        predictor = self._network.predictor()
        predictor.set_image(_rgb(image))
        logits, scores = predictor.readings(prompt)
        return logits.cpu().numpy(), scores.cpu().numpy()

    def generate(self, image: Image, grids: Sequence[Array], **settings: Any) -> list[dict[str, Any]]:
        """The records of the automatic mask generator, with binary masks."""
        return _Generator(self._network.predictor(), point_grids=grids, **settings).generate(_rgb(image))

    @staticmethod
    def run_lengths(masks: Iterable[Array], coco: bool) -> list[dict[str, Any]]:
        """As the generator's `uncompressed_rle` or `coco_rle` output has them."""
        plain = [mask_to_rle_pytorch(torch.from_numpy(mask)[None])[0] for mask in masks]
        return [coco_encode_rle(runs) for runs in plain] if coco else plain


def choose_device(wanted: str) -> str:
    present = {"cuda": torch.cuda.is_available(), "mps": torch.backends.mps.is_available(), "cpu": True}
    if wanted == "auto":
        return next(name for name, there in present.items() if there)
    if not present[wanted]:
        raise InputError(
            f"--device is {wanted}, but PyTorch {torch.__version__} finds no such GPU. Choose auto or cpu."
        )
    return wanted


def _rgb(image: Image) -> Image:
    return np.ascontiguousarray(image) if image.ndim == 3 else np.dstack([image] * 3)


class _Generator(SamAutomaticMaskGenerator):
    def __init__(self, predictor: Any, **settings: Any) -> None:
        """The original builds a predictor of the first generation, for which it reads only the model's size."""
        super().__init__(SimpleNamespace(image_encoder=SimpleNamespace(img_size=FULL_SIZE_PX)), None, **settings)
        self.predictor = predictor
        # It scales the points in float64, which MPS does not have.
        scale = predictor.transform.apply_coords
        predictor.transform.apply_coords = lambda *given: scale(*given).astype(np.float32)

    def _process_crop(self, *arguments: Any) -> Any:
        """The original gives its boxes the wrong shape when it finds no mask, and later fails on that."""
        found = super()._process_crop(*arguments)
        found["crop_boxes"] = found["crop_boxes"].reshape(-1, 4)
        return found
