"""Arrays that are costly to compute, in a folder that may be deleted at any time."""

from __future__ import annotations

import hashlib
import re
import zlib
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from zipfile import BadZipFile

import numpy as np
from filelock import FileLock

from ..formats.base.atomic import remove, replacing
from ..geometry.arrays import Array

_ENTRY = re.compile(r"(\.part-\d+-)?[0-9a-f]{32}\.(npz|lock)")


@dataclass(frozen=True)
class Cache:
    """`context` names what all entries depend on besides their key, such as the model."""

    folder: Path
    context: str = ""

    def __call__(self, key: str, compute: Callable[[], dict[str, Array]]) -> dict[str, Array]:
        """The stored arrays, or else the computed ones. A worker waits for another that is computing the same."""
        path = self.folder / f"{hashlib.sha256(f'{self.context} {key}'.encode()).hexdigest()[:32]}.npz"
        self.folder.mkdir(parents=True, exist_ok=True)
        with FileLock(path.with_suffix(".lock")):
            with suppress(FileNotFoundError, BadZipFile, EOFError, ValueError, zlib.error), path.open("rb") as file:
                return dict(np.load(file))
            arrays = compute()
            with replacing(path) as scratch:
                np.savez_compressed(scratch, **arrays)  # type: ignore[arg-type]
            return arrays

    def clear(self) -> None:
        """Only its entries go: in a home folder, `.cache` is every program's."""
        for path in list(self.folder.glob("*")):
            if _ENTRY.fullmatch(path.name):
                remove(path)
        with suppress(OSError):
            self.folder.rmdir()
