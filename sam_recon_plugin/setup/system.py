"""Where Windows, macOS and Linux keep a user's data and their Pythons."""

from __future__ import annotations

import os
import re
import sys
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from .machine import Machine

_POSIX_NAME = re.compile(r"python3(\.\d+)?")


@dataclass(frozen=True)
class System:
    platform: str  # as in `sys.platform`
    variables: Mapping[str, str]
    home: Path
    qgis_program: Path  # on Windows and macOS this is QGIS itself, not a Python
    qgis_prefix: Path  # of the Python inside QGIS
    root: Path = Path("/")
    machine: Machine = field(default_factory=Machine)

    @classmethod
    def current(cls) -> System:
        program, prefix = Path(sys.executable), Path(sys.base_prefix)
        return cls(sys.platform, os.environ, Path.home(), program, prefix, machine=Machine.current())

    @property
    def data_folder(self) -> Path:
        """Outside the plugin's folder, which an upgrade deletes, and outside the profile, which roams on Windows."""
        if self.platform == "win32":
            base = self._folder("LOCALAPPDATA", self.home / "AppData/Local")
        elif self.platform == "darwin":
            base = self.home / "Library/Application Support"
        else:
            base = self._folder("XDG_DATA_HOME", self.home / ".local/share")
        return base / "sam-recon"

    @property
    def fetched_pythons(self) -> Path:
        return self.data_folder / "python"

    def pythons(self) -> list[Path]:
        """Programs that may be a usable Python. That of QGIS comes last, since it goes when QGIS is upgraded."""
        found = {"win32": self._on_windows, "darwin": self._on_macos}.get(self.platform, self._on_linux)()
        program = "python.exe" if self.platform == "win32" else "bin/python3"
        fetched = [folder / program for folder in _matches(self.fetched_pythons, "cpython-*")]
        distinct: dict[Path, Path] = {}
        for path in (*fetched, *found):
            if os.path.isfile(path):  # noqa: PTH113 (Path.is_file raises where a folder cannot be entered)
                distinct.setdefault(path.resolve(), path)
        return list(distinct.values())

    def _on_windows(self) -> list[Path]:
        local = self._folder("LOCALAPPDATA", self.home / "AppData/Local")
        programs = self._folder("PROGRAMFILES", self.root / "Program Files")
        installed = [
            *_matches(local, "Programs/Python/Python3*"),
            *_matches(local, "Python/pythoncore-3*"),
            *_matches(programs, "Python3*"),
            *_matches(self.root, "Python3*"),
        ]
        # WindowsApps holds a link to the Store, or a Python whose files in AppData no other program can see.
        on_path = [folder for folder in self._search_path(";") if "windowsapps" not in str(folder).lower()]
        return [folder / "python.exe" for folder in (*installed, *on_path, self.qgis_prefix)]

    def _on_macos(self) -> list[Path]:
        # A program started from the Finder has a bare PATH. Apple's own python3 is too old, and asks for Xcode.
        return _posix_pythons(
            [
                *_matches(self.root, "Library/Frameworks/Python.framework/Versions/3.*/bin"),
                *(self.root / prefix / "bin" for prefix in ("opt/homebrew", "usr/local", "opt/local")),
                *(folder for folder in self._search_path(":") if folder != self.root / "usr/bin"),
                self.qgis_program.parent / "bin",
                self.qgis_program.parent,
                self.qgis_prefix / "bin",
            ]
        )

    def _on_linux(self) -> list[Path]:
        return _posix_pythons([*self._search_path(":"), self.home / ".local/bin", self.qgis_prefix / "bin"])

    def _search_path(self, separator: str) -> list[Path]:
        folders = (Path(entry.strip('"')) for entry in self.variables.get("PATH", "").split(separator))
        # A relative entry would run whatever lies in the folder that QGIS was started from.
        return [folder for folder in folders if folder.is_absolute()]

    def _folder(self, variable: str, usual: Path) -> Path:
        return Path(self.variables.get(variable) or usual)


def _posix_pythons(folders: Iterable[Path]) -> list[Path]:
    return [path for folder in folders for path in _matches(folder, "python3*") if _POSIX_NAME.fullmatch(path.name)]


def _matches(folder: Path, pattern: str) -> list[Path]:
    try:
        return sorted(folder.glob(pattern), reverse=True)
    except OSError:
        return []
