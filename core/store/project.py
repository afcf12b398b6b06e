"""The project folder: what it was made from, and which buildings it holds."""

from __future__ import annotations

import json
import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

import shapely
from filelock import FileLock, Timeout

from ..formats.base.atomic import SCRATCH_PREFIX, remove, replacing
from ..formats.base.crs import is_same_survey_crs
from ..formats.base.destination import foreign
from ..spec.corrections import CORRECTIONS
from ..spec.errors import InputError
from ..spec.project_files import LEFT_OUT, MANIFEST, RESULTS, decode_json
from .building import CLOUD, MESH, PHOTOS, Building, Report, foreign_file
from .names import file_name

FORMAT_VERSION = 1
SURVEY_COPY = ".survey.gpkg"  # of a survey in a database
OUTLINING_FILES = ("orthophoto.tif", "orthophoto_surface.tif", "outlines.gpkg")  # of a city mesh without outlines
_MAP_FILES = ("terrain.tif", "register.gpkg", "map-tiles")  # the map of an area may share the folder
_AT_THE_ROOT = (
    MANIFEST,
    LEFT_OUT,
    CORRECTIONS,
    *OUTLINING_FILES,
    *_MAP_FILES,
    "surface.tif",
    "surface.ply",
    "highest.tif",
)
_RESERVED = (*_AT_THE_ROOT, *(RESULTS + ending for ending in ("", "-wal", "-shm", "-journal")))
_WORKING_FILES = (SURVEY_COPY, ".overviews", ".jobs", ".unfinished")
_MADE = {PHOTOS: "made from photos", MESH: "cut from a city mesh", CLOUD: "made from a point cloud"}
_STAGES_WITHOUT_PHOTOS = {MESH: ("straighten", "texture", "polygonize", "proxy", "report"), CLOUD: ("report",)}


@dataclass
class Project:
    folder: Path
    crs: str
    survey_path: Path | None
    folders: dict[str, str] = field(default_factory=dict)  # by building id
    selection: list[str] = field(default_factory=list)  # the ids that were linked last
    source: str = PHOTOS
    # By building id: the layer that its footprint came from, in full and as seen from the folder.
    layers: dict[str, tuple[str, str]] = field(default_factory=dict)
    vertical_crs: str | None = None  # what the heights are measured from, if the survey says

    @classmethod
    def open(cls, folder: Path) -> Project:
        folder = folder.resolve()
        manifest = folder / MANIFEST
        if not manifest.is_file():
            raise InputError(f"{folder} is not a project folder: it has no {MANIFEST}. Run link to start one.")
        try:
            stored = decode_json(manifest.read_bytes())
            if stored["sam_recon_project"] > FORMAT_VERSION:
                raise InputError(f"{folder} was made by a newer SAM Recon. Update the plugin and its engine.")
            if any(Path(name).name != name or not name.strip(".") for name in stored["folders"].values()):
                raise ValueError("a building's folder lies outside the project")
            source, survey = stored.get("source", PHOTOS), None
            if source not in _MADE:
                raise ValueError(f"its source is {source!r}")
            if source == PHOTOS:
                # The survey may have moved with the project, or the project without it.
                nearby = (folder / stored["survey_relative"]).resolve()
                survey = nearby if nearby.is_file() else Path(stored["survey"])
            layers = {id: (one["layer"], one["relative"]) for one in stored.get("layers", []) for id in one["ids"]}
            folders, selection = stored["folders"], stored["selection"]
            return cls(folder, stored["crs"], survey, folders, selection, source, layers, stored.get("vertical_crs"))
        except (ValueError, KeyError, TypeError, AttributeError) as error:
            raise InputError(
                f"{manifest} is damaged or not SAM Recon's ({error}). Choose another project folder."
            ) from error

    @classmethod
    def open_or_start(cls, folder: Path, crs: str, survey: Path) -> Project:
        project = cls._open_or_start(folder, crs, PHOTOS)
        project.survey_path = survey.resolve()
        return project

    @classmethod
    def without_photos(cls, folder: Path, crs: str, source: str) -> Project:
        """Open or start one whose buildings come from a MESH or a CLOUD."""
        return cls._open_or_start(folder, crs, source)

    @classmethod
    def _open_or_start(cls, folder: Path, crs: str, source: str) -> Project:
        if (folder / MANIFEST).exists():
            project = cls.open(folder)
            if project.source != source:
                raise InputError(
                    f"The project in {folder} was {_MADE[project.source]}, and cannot take buildings "
                    f"{_MADE[source]}. Choose another folder."
                )
            if not is_same_survey_crs(project.crs, crs):
                given = "survey" if source == PHOTOS else source
                raise InputError(
                    f"The project in {folder} is in {project.crs}, and the {given} in {crs}. Choose another folder."
                )
            return project
        if folder.is_file():
            raise InputError(f"{folder} is a file. Choose a folder for the project.")
        if (folder / RESULTS).exists():
            raise InputError(
                f"{folder} holds a {RESULTS} that the results would overwrite. Choose another project folder."
            )
        if taken := next(filter(os.path.lexists, (folder / name for name in _WORKING_FILES)), None):
            raise foreign(taken)
        if (lock := folder / ".lock").exists() and lock.stat().st_size:  # taking it would empty it
            raise foreign(lock)
        return cls(folder.resolve(), crs, None, source=source)

    @property
    def survey(self) -> Path:
        if self.survey_path is None:
            raise InputError(f"The project in {self.folder} was {_MADE[self.source]}, so it has no survey or photos.")
        return self.survey_path

    def check_stage(self, stage: str) -> None:
        """Refuse a stage that needs what this kind of project never has."""
        if self.source != PHOTOS and stage not in (possible := _STAGES_WITHOUT_PHOTOS[self.source]):
            raise InputError(
                f"The project in {self.folder} was {_MADE[self.source]} and has no photos, so {stage} cannot work on "
                f"it. These can: {', '.join(possible)}, preview, export and publish."
            )

    @property
    def results_path(self) -> Path:
        return self.folder / RESULTS

    @property
    def left_out_path(self) -> Path:
        return self.folder / LEFT_OUT

    @contextmanager
    def locked(self) -> Iterator[None]:
        """Keeps other runs out. The system lifts the lock if this one dies."""
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            held = FileLock(self.folder / ".lock").acquire(timeout=0)
        except Timeout:
            raise InputError(f"Another run is working in {self.folder}. Wait for it, or cancel it.") from None
        except OSError as error:
            raise InputError(f"Cannot write in {self.folder}: {error.strerror}. Choose another folder.") from error
        with held:
            for scrap in list(self.folder.glob(f"{SCRATCH_PREFIX}*")):
                remove(scrap)
            yield

    def select(self, ids: Sequence[str]) -> None:
        """Give each new id a folder, and make these the buildings that later stages work on."""
        taken = {*_RESERVED, *(name.casefold() for name in self.folders.values())}
        for new in sorted(set(ids) - set(self.folders)):
            self.folders[new] = file_name(new, taken)
            taken.add(self.folders[new].casefold())
            if in_the_way := foreign_file(self.folder_of(new), new):
                raise foreign(in_the_way)
        self.selection = list(ids)
        self._save()

    def record_layer(self, layer: str, ids: Iterable[str]) -> None:
        """Only the layer that a building came from can tell, by lacking it, that it was deleted."""
        names = layer, self._relative(layer)
        if changed := {id: names for id in ids if self.layers.get(id) != names}:
            self.layers.update(changed)
            self._save()

    def source_test(self, layer: str) -> Callable[[str], bool]:
        """Tells whether a building came from this layer, which may have moved with the project."""
        names = {layer, self._relative(layer)}
        return lambda id: not names.isdisjoint(self.layers.get(id, ()))

    def _save(self) -> None:
        by_layer: dict[tuple[str, str], list[str]] = {}
        for id, layer in sorted(self.layers.items()):
            by_layer.setdefault(layer, []).append(id)
        stored = {
            "sam_recon_project": FORMAT_VERSION,
            "crs": self.crs,
            "source": self.source,
            **self._survey_entries(),
            "folders": self.folders,
            "selection": self.selection,
            "layers": [{"layer": full, "relative": near, "ids": ids} for (full, near), ids in by_layer.items()],
            "vertical_crs": self.vertical_crs,
        }
        with replacing(self.folder / MANIFEST) as scratch:
            scratch.write_text(json.dumps(stored, indent=1), encoding="utf-8")

    def _survey_entries(self) -> dict[str, str]:
        if self.survey_path is None:
            return {}
        return {"survey": str(self.survey), "survey_relative": self._relative(str(self.survey))}

    def _relative(self, path: str) -> str:
        try:
            return Path(os.path.relpath(path, self.folder)).as_posix() if Path(path).is_absolute() else path
        except ValueError:  # on another drive
            return Path(path).as_posix()

    def building(self, building_id: str, outline: shapely.Geometry | None) -> Building:
        """A selected building as it was stored, or else a new one with this outline."""
        folder, footprint = self.folder_of(building_id), shapely.to_wkt(outline, rounding_precision=-1)
        return Building.load(folder) or Building(folder, Report(building_id, self.crs, footprint, source=self.source))

    def folder_of(self, building_id: str) -> Path:
        return self.folder / self.folders[building_id]

    def buildings(self, ids: Sequence[str]) -> list[Building]:
        """Those of `ids` that have a report."""
        return list(self.each_building(ids))

    def each_building(self, ids: Sequence[str]) -> Iterator[Building]:
        """As `buildings`, with one in memory at a time."""
        if unknown := [building_id for building_id in ids if building_id not in self.folders]:
            raise InputError(
                f"The project in {self.folder} has no building {unknown[0]!r}. Link it first, or take one of: "
                f"{', '.join(list(self.folders)[:5])}."
            )
        loaded = (Building.load(self.folder_of(building_id)) for building_id in dict.fromkeys(ids))
        return (building for building in loaded if building is not None)
