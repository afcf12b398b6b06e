"""Parts of messages."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path


def first_few(names: Iterable[object], shown: int = 5) -> str:
    """The first names, and how many more there are: "a, b, c and 12 more"."""
    texts = [str(name) for name in names]
    rest = f" and {len(texts) - shown} more" if len(texts) > shown else ""
    return (", ".join(texts[:shown]) or "none") + rest


def not_a_file(path: Path) -> str:
    """Why `path` is no file, to follow its name."""
    return "is a folder" if path.is_dir() else "is not a file" if path.exists() else _absence(path)


def not_a_folder(path: Path) -> str:
    return "is a file, not a folder" if path.exists() else _absence(path)


def _absence(path: Path) -> str:
    return "is a link to something that does not exist" if path.is_symlink() else "does not exist"
