"""One building's entry in a project's corrections.json, and the way back."""

from __future__ import annotations

from dataclasses import dataclass, replace
from pathlib import Path

from ...bridge.translation import tr
from ...core.spec.corrections import CORRECTIONS, Corrections, decode_corrections, encode_corrections


class CorrectionsError(Exception):
    """corrections.json cannot be read or written."""


@dataclass(frozen=True)
class StoredCorrections:
    """The file is read anew for each change, since another QGIS may work on other buildings of the project."""

    folder: Path
    building_id: str

    def read(self) -> Corrections:
        return self._read_all().get(self.building_id, Corrections())

    def write(self, corrections: Corrections) -> None:
        content = encode_corrections({**self._read_all(), self.building_id: corrections})
        scratch = self.folder / f".new-{CORRECTIONS}"
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            scratch.write_bytes(content)
            scratch.replace(self.folder / CORRECTIONS)
        except OSError as error:
            problem = tr("Cannot write in {path}: {reason}.")
            raise CorrectionsError(problem.format(path=self.folder, reason=error.strerror)) from error

    def _read_all(self) -> dict[str, Corrections]:
        path = self.folder / CORRECTIONS
        try:
            return decode_corrections(path.read_bytes())
        except (FileNotFoundError, NotADirectoryError):
            return {}
        except (OSError, ValueError) as error:
            problem = tr("{path} cannot be read ({reason}). Mend it, or delete it.")
            raise CorrectionsError(problem.format(path=path, reason=error)) from error


class History:
    """Of this session's changes, by building."""

    def __init__(self) -> None:
        self._before: dict[StoredCorrections, list[Corrections]] = {}

    def has(self, stored: StoredCorrections) -> bool:
        return bool(self._before.get(stored))

    def change(self, stored: StoredCorrections, corrections: Corrections) -> None:
        before = stored.read()
        stored.write(corrections)
        self._before.setdefault(stored, []).append(before)

    def undo(self, stored: StoredCorrections) -> None:
        """Of an earlier session's corrections the regions go first, from the last one, and then the ground."""
        if self.has(stored):
            stored.write(self._before[stored][-1])
            self._before[stored].pop()
        else:
            now = stored.read()
            stored.write(replace(now, regions=now.regions[:-1]) if now.regions else Corrections())
