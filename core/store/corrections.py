"""corrections.json: what an analyst has marked in the photos, by building."""

from __future__ import annotations

from functools import lru_cache
from pathlib import Path

from ..spec.corrections import CORRECTIONS, Corrections, decode_corrections
from ..spec.errors import InputError
from .building import Building

# A batch asks for each of its buildings in turn.
_decode = lru_cache(maxsize=1)(decode_corrections)


def corrections_of(building: Building) -> Corrections:
    return corrections_in(building.folder.parent).get(building.id, Corrections())


def corrections_in(folder: Path) -> dict[str, Corrections]:
    """The folder need not be a project yet."""
    path = folder / CORRECTIONS
    try:
        return _decode(path.read_bytes())
    except (FileNotFoundError, NotADirectoryError):
        return {}
    except ValueError as error:
        raise InputError(f"{path} cannot be read: {error}. Restore it, or move it away to go on without.") from None
