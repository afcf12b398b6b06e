"""Where SAM keeps what is costly to compute."""

from __future__ import annotations

from collections.abc import Callable

from ...geometry.arrays import Array

# Gives the arrays stored under a key, or else computes and stores them.
Memory = Callable[[str, Callable[[], dict[str, Array]]], dict[str, Array]]


class LastOnly:
    """The memory for work in which the prompts of one picture follow each other, and no picture comes back."""

    def __init__(self) -> None:
        self._last: tuple[str, dict[str, Array]] | None = None

    def __call__(self, key: str, compute: Callable[[], dict[str, Array]]) -> dict[str, Array]:
        last = self._last
        if last is None or last[0] != key:
            last = self._last = key, compute()
        return last[1]
