"""The folder of a flight plan. A new plan takes the place of the whole old one, and of nothing else."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from ..formats.base.atomic import remove, replacing
from ..formats.base.held_files import hindrance
from ..formats.missions.kml import write_kml
from ..formats.missions.mission import Mission
from ..formats.missions.waypoints import write_litchi, write_waypoints
from ..formats.vector.layers import layer_source, write_layer
from ..geometry.arrays import Array
from ..spec.errors import InputError
from ..spec.project_files import decode_json
from .names import file_name

FORMAT_VERSION = 1
_VERSION_KEY = "sam_recon_flight"
_FILES = {"{}.kml": write_kml, "{}.csv": write_waypoints, "litchi/{}.csv": write_litchi}
Table = dict[str, Array]  # its column "geometry" holds shapes


class FlightFolder:
    def __init__(self, folder: Path, names: Sequence[str]) -> None:
        """Refuses a folder in which flights of these names would overwrite a file that no plan wrote."""
        self.folder = folder = folder.resolve()
        self._manifest, self.layers_path = folder / "flight.json", folder / "flight.gpkg"
        self.picture_path = folder / "coverage.png"
        self.stems: dict[str, str] = {}
        taken: set[str] = set()
        for name in names:
            self.stems[name] = file_name(name, taken)
            taken.add(self.stems[name].casefold())
        if blocking := next((path for path in (folder / "litchi", folder, *folder.parents) if path.is_file()), None):
            raise InputError(f"{blocking} is a file. Choose another folder for the plan.")
        self._earlier = self._earlier_files()
        shared = [] if self._manifest.exists() else [self.layers_path, self.picture_path]
        for path in (*shared, *self._files(list(self.stems.values()))):
            if path.exists() and path not in self._earlier:
                raise InputError(f"The plan would overwrite {path}, which is not part of one. Choose another folder.")
        if cause := next(filter(None, map(hindrance, (*self._earlier, self.layers_path, self.picture_path))), ""):
            raise InputError(cause)

    def write(
        self, missions: Sequence[Mission], coverage: Table, crs: str, summary: Mapping[str, Any]
    ) -> dict[str, str]:
        """Returns the source of each layer. The old waypoints go first, so that none can be flown by mistake."""
        for path in (*self._earlier, self.picture_path):
            remove(path)
        stored = {_VERSION_KEY: FORMAT_VERSION, "files": [mission.name for mission in missions], **summary}
        with replacing(self._manifest) as scratch:
            scratch.write_text(json.dumps(stored, indent=1, ensure_ascii=False), encoding="utf-8")
        layers = {"coverage": ("Point Z", coverage)}
        for name, (kind, table_of) in _LAYERS.items():
            layers[name] = kind, joined([_labelled(table_of(mission), mission) for mission in missions])
        for name, (kind, table) in layers.items():
            columns = {key: values for key, values in table.items() if key != "geometry"}
            write_layer(self.layers_path, name, crs, kind, list(table["geometry"]), columns)
        for mission in missions:
            for pattern, write in _FILES.items():
                write(self.folder / pattern.format(mission.name), mission)
        return {name: layer_source(self.layers_path, name) for name in layers}

    def _files(self, stems: Sequence[str]) -> list[Path]:
        return [self.folder / pattern.format(stem) for stem in stems for pattern in _FILES]

    def _earlier_files(self) -> set[Path]:
        if not self._manifest.exists():
            return set()
        try:
            stored = decode_json(self._manifest.read_bytes())
            if stored[_VERSION_KEY] > FORMAT_VERSION or any(Path(stem).name != stem for stem in stored["files"]):
                raise ValueError
            return set(self._files(stored["files"]))
        except (ValueError, KeyError, TypeError):
            raise InputError(f"{self._manifest} is not a plan that can be replaced. Choose another folder.") from None


def joined(tables: Sequence[Table]) -> Table:
    return {name: np.concatenate([table[name] for table in tables]) for name in tables[0]}


def _labelled(table: Table, mission: Mission) -> Table:
    count = len(table["geometry"])
    return {
        "flight": np.full(count, mission.name),
        **table,
        "height_reference": np.full(count, mission.height_reference),
    }


def _viewpoints(mission: Mission) -> Table:
    table = {
        "geometry": shapely.points(mission.waypoints),
        "waypoint": np.arange(len(mission.waypoints)) + 1,
        "height_above_take_off_m": mission.heights_m.round(2),
        "heading_true_deg": mission.headings_deg,
        "gimbal_pitch_deg": mission.pitches_deg,
    }
    return {name: values[mission.photos] for name, values in table.items()}


def _route(mission: Mission) -> Table:
    legs = np.stack([mission.waypoints[:-1], mission.waypoints[1:]], axis=1)
    return {
        "geometry": shapely.linestrings(legs),
        "from_waypoint": np.arange(len(legs)) + 1,
        "length_m": np.linalg.norm(legs[:, 1] - legs[:, 0], axis=1).round(2),
    }


def _take_off(mission: Mission) -> Table:
    return {"geometry": shapely.points([mission.take_off]), "notes": np.array([" ".join(mission.notes)])}


_LAYERS = {
    "route": ("LineString Z", _route),
    "viewpoints": ("Point Z", _viewpoints),
    "take_off": ("Point Z", _take_off),
}
