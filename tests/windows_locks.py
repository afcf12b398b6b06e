"""Makes this process treat some files as Windows treats those that another program has open."""

from __future__ import annotations

import errno
import os
from collections.abc import Iterable
from pathlib import Path

import pytest

from sam_recon.formats.base import held_files


def hold(monkeypatch: pytest.MonkeyPatch, paths: Iterable[Path], writable: bool = True) -> None:
    """They cannot be deleted or replaced. QGIS lets others write to its files, and a spreadsheet program does not."""
    held = {path.stat().st_ino for path in paths}
    replace, unlink, open_path = os.replace, os.unlink, Path.open

    def check(path: str | Path, dir_fd: int | None = None) -> None:
        try:
            inode = os.stat(path, dir_fd=dir_fd).st_ino
        except FileNotFoundError:
            return
        if inode in held:
            raise PermissionError(errno.EACCES, "Access is denied", str(path))

    def opened(path: Path, mode: str = "r", *arguments, **options):
        if not writable and set(mode) & set("w+a"):
            check(path)
        return open_path(path, mode, *arguments, **options)

    monkeypatch.setattr(os, "replace", lambda old, new: check(old) or check(new) or replace(old, new))
    monkeypatch.setattr(os, "unlink", lambda path, dir_fd=None: check(path, dir_fd) or unlink(path, dir_fd=dir_fd))
    monkeypatch.setattr(Path, "open", opened)
    monkeypatch.setattr(held_files, "_LOCKS_FILES", True)
    monkeypatch.setattr(held_files, "_PAUSES_S", ())
