"""Checks on where a result is to go, made before the work starts.

A command replaces a file that the user named as its output. Under a name of its own choosing it replaces only what
it made itself, which it tells by the content.
"""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from ...spec.errors import InputError
from .atomic import remove_scraps
from .held_files import hindrance

_HEAD_BYTES = 1 << 16
Recogniser = Callable[[Path], bool]


def destination(given: str | Path, suffixes: Sequence[str], inputs: Iterable[str | Path | None]) -> Path:
    """The absolute path of a file to write, which is none of `inputs` under any name."""
    path = Path(given).resolve()
    if path.suffix.lower() not in suffixes:
        raise InputError(f"The output {path.name} must end in {' or '.join(suffixes)}.")
    _check_place(path)
    if path.exists() and any(source and Path(source).exists() and path.samefile(source) for source in inputs):
        raise InputError(f"The output {path} is also an input, and would be overwritten. Choose another name.")
    _check_writable(path)
    remove_scraps(path.parent)
    return path


def side_destination(
    given: str | None, default: Path, is_ours: Recogniser, suffixes: Sequence[str], inputs: Iterable[str | Path | None]
) -> Path:
    """As `destination`, for an output that goes to `default` unless the user names it."""
    path = destination(given or default, suffixes, inputs)
    return path if given else claim(path, is_ours)


def claim(path: Path, is_ours: Recogniser) -> Path:
    """`path`, for a file whose name the user did not give. Whatever is there must be the command's earlier result."""
    _check_place(path)
    if os.path.lexists(path) and not (path.is_file() and is_ours(path)):
        raise foreign(path)
    _check_writable(path)
    return path


def foreign(path: Path) -> InputError:
    return InputError(
        f"The results would overwrite {path}, which is not an earlier result of this command. "
        "Move it, or choose another place for the results."
    )


def marked(pattern: bytes) -> Recogniser:
    """Recognises the files whose first 64 kB hold this regular expression."""

    def is_marked(path: Path) -> bool:
        try:
            with path.open("rb") as file:
                return re.search(pattern, file.read(_HEAD_BYTES), re.DOTALL) is not None
        except OSError:
            return False

    return is_marked


def _check_place(path: Path) -> None:
    if path.is_dir():
        raise InputError(f"The output {path} is a folder. Give the name of a file.")
    if blocking := next((parent for parent in path.parents if parent.is_file()), None):
        raise InputError(f"The output {path} cannot be written: {blocking} is a file. Choose another folder.")


def _check_writable(path: Path) -> None:
    if cause := hindrance(path):
        raise InputError(cause)
