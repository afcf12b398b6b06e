"""On macOS each of these libraries brings its own OpenMP, and a second copy aborts the process (OMP error 15).

So a process of the engine holds one of them. That is pycolmap, which every camera needs, unless it is a
`library_process`. The rule is kept on every system, so that a breach shows wherever the tests run.
"""

from __future__ import annotations

import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

WITH_OPENMP = ("pycolmap", "pymeshlab", "torch")


@contextmanager
def only_openmp_of(library: str) -> Iterator[None]:
    """Within the block, importing one of the others raises ImportError."""
    guard = _Guard(library)
    sys.meta_path.insert(0, guard)
    try:
        yield
    finally:
        sys.meta_path.remove(guard)


class _Guard(MetaPathFinder, Loader):
    """It refuses to load and not to find, since asking whether a library is installed does no harm."""

    def __init__(self, library: str) -> None:
        self._library = library

    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in WITH_OPENMP and name != self._library else None

    def exec_module(self, module: ModuleType) -> None:
        raise ImportError(
            f"{module.__name__} cannot be loaded in the process of {self._library}: on macOS their copies of OpenMP "
            "would abort it. Call it through sam_recon.native.library_process."
        )
