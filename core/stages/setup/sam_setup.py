"""Checks, before any work starts, that SAM can run; and loads it in a worker."""

from __future__ import annotations

import hashlib
import os
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from ...geometry.arrays import Array
from ...methods.segment.memory import LastOnly
from ...methods.segment.parts import regular_grids
from ...methods.segment.remote import RemoteModel, check_sam, inspect_checkpoint
from ...spec.building.importance import PartOptions
from ...spec.building.masks import CHECKPOINT_VARIABLE, ModelOptions
from ...spec.errors import InputError
from ...spec.project_files import decode_json
from ...store.cache import Cache


@dataclass(frozen=True)
class SamSetup:
    checkpoint: Path
    architecture: str
    sha256: str
    device: str
    size_px: int

    @property
    def identity(self) -> str:
        """What results depend on. Moving the checkpoint changes nothing."""
        return f"{self.architecture} {self.sha256[:16]} at {self.size_px} px"

    def load(self, cache_folder: Path | None = None) -> RemoteModel:
        """Without a folder, only the last picture's embedding is kept."""
        memory = Cache(cache_folder.absolute(), self.identity) if cache_folder else LastOnly()
        return RemoteModel(self.checkpoint, self.device, self.size_px, memory)


def sam_is_installed(options: ModelOptions) -> bool:
    """Whether its libraries are there and a checkpoint is named. `set_up_sam` finds out if they work."""
    return not _missing_libraries() and bool(options.checkpoint or os.environ.get(CHECKPOINT_VARIABLE))


def set_up_sam(options: ModelOptions, wanted_by: str) -> SamSetup:
    """`wanted_by` is the flag that asked for SAM."""
    try:
        if missing := _missing_libraries():
            raise ImportError(f"No module named {missing[0]!r}")
        check_sam()
    except (ImportError, OSError, RuntimeError) as error:  # the last two: a torch that does not fit its libraries
        raise InputError(
            f"{wanted_by} needs SAM, which is not installed or does not load ({error}). In QGIS, tick SAM under "
            "Plugins > SAM Recon > Set up the engine. Elsewhere, in the source folder: python -m pip install '.[sam]'"
        ) from error
    given = options.checkpoint or os.environ.get(CHECKPOINT_VARIABLE)
    if not given:
        raise InputError(
            f"{wanted_by} needs a SAM checkpoint. Get one with download-checkpoint, and name it with --checkpoint "
            f"or in the environment variable {CHECKPOINT_VARIABLE}."
        )
    checkpoint = Path(given).expanduser().resolve()
    origin = "--checkpoint" if options.checkpoint else CHECKPOINT_VARIABLE
    if checkpoint.is_dir():
        checkpoint = _only_checkpoint_in(checkpoint, origin)
    if not checkpoint.is_file():
        raise InputError(f"{origin} names {checkpoint}, which is not a file. Get one with download-checkpoint.")
    architecture, size_px, device = inspect_checkpoint(checkpoint, int(options.sam_size), options.device)
    return SamSetup(checkpoint, architecture, _sha256(checkpoint, checkpoint.stat().st_mtime_ns), device, size_px)


def _missing_libraries() -> list[str]:
    return [name for name in ("torch", "transformers") if find_spec(name) is None]


def _only_checkpoint_in(folder: Path, origin: str) -> Path:
    """A model's folder from Hugging Face may hold the same weights in several formats."""
    for patterns in (("model.safetensors",), ("*.safetensors", "*.pt", "*.pth", "pytorch_model.bin")):
        if len(found := sorted(path for pattern in patterns for path in folder.glob(pattern))) == 1:
            return found[0]
    held = f"several checkpoints: {', '.join(path.name for path in found)}" if found else "no checkpoint"
    raise InputError(f"{origin} names the folder {folder}, which holds {held}. Name a checkpoint's file.")


def prompt_grids(options: PartOptions) -> list[Array]:
    """The automatic generator's prompts for each crop layer: the user's, or regular ones."""
    if not options.point_grids:
        return regular_grids(options)
    layers = (options.settled().crop_n_layers or 0) + 1
    try:
        grids = [np.array(grid, float) for grid in decode_json(Path(options.point_grids).read_bytes())]
        if len(grids) != layers:
            raise ValueError(f"it has {len(grids)} lists")
        if not all(grid.ndim == 2 and grid.shape[1] == 2 and ((grid >= 0) & (grid <= 1)).all() for grid in grids):
            raise ValueError("a point is not such a pair")
    except (OSError, ValueError, TypeError) as error:
        raise InputError(
            f"Cannot use the point grids in {options.point_grids}: {error}. It must be a JSON list of {layers} "
            "list(s), one for each crop layer, of [x, y] between 0 and 1."
        ) from error
    return grids


def describe_parts(options: PartOptions, grids: Sequence[Array]) -> dict[str, Any]:
    """All that decides the parts, with the content of the grids' file in place of its name."""
    digest = hashlib.sha256(repr([grid.tolist() for grid in grids]).encode()).hexdigest()[:16]
    return {**vars(options.settled()), "point_grids": digest}


@cache
def _sha256(path: Path, _modified: int) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
