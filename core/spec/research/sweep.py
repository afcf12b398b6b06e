"""The parameters of sweep, and the runs that they stand for."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace

from ..building.importance import ImportanceOptions
from ..building.masks import CHECKPOINT_VARIABLE, ModelOptions
from ..building.matching import DenseOptions
from ..errors import InputError
from ..inputs import ProjectInput
from ..options import MeshOptions
from ..parameters import Kind, Parameter, Record, parameter

UNMASKED, POISSON = "unmasked", "poisson"
_DECLARED = {declared.name: declared for record in (ImportanceOptions, MeshOptions) for declared in record.parameters()}
METHODS = tuple(choice for choice in _DECLARED["importance"].choices if choice != "none")
_USUAL_SELECTIONS = [("threshold", value) for value in (0.5, 0.7, 0.9)] + [
    ("keep_share", value) for value in (0.2, 0.4, 0.6)
]


@dataclass(frozen=True)
class SweptProject(ProjectInput):
    ids: tuple[str, ...] = parameter(
        Kind.TEXT_LIST, "Building ids", "Each is matched once a run. By default: those that were linked last.", ()
    )


@dataclass(frozen=True)
class SweepOutput(Record):
    out: str = parameter(Kind.NEW_FILE, "Table", "The GeoPackage to write, with a row a run.", extension="gpkg")
    report: str | None = parameter(
        Kind.NEW_FILE, "Report", "The HTML file to write. By default it goes beside the table.", None, extension="html"
    )
    keep_meshes: bool = parameter(
        Kind.SWITCH, "Keep the meshes", "Save each run's mesh in a folder beside the table.", False, advanced=True
    )


@dataclass(frozen=True)
class MapOptions(ImportanceOptions):
    """The importance options that stay the same from run to run."""

    @classmethod
    def parameters(cls) -> tuple[Parameter, ...]:
        swept = ("importance", "threshold", "keep_share", "export_thresholded")
        return tuple(declared for declared in super().parameters() if declared.name not in swept)


@dataclass(frozen=True)
class MatchOptions(DenseOptions):
    """Exported maps would vanish with the scratch copy, and only our own matcher can skip pixels."""

    @classmethod
    def parameters(cls) -> tuple[Parameter, ...]:
        return tuple(declared for declared in super().parameters() if declared.name not in ("export_maps", "matcher"))


@dataclass(frozen=True)
class Run:
    """One pass over a building. It differs from the unmasked one in `method`, and in `value` for `setting`."""

    method: str
    setting: str
    value: float | None
    importance: ImportanceOptions
    mesh: MeshOptions

    @property
    def name(self) -> str:
        return self.method if self.value is None else f"{self.method} {self.setting} {self.value:.10g}"


@dataclass(frozen=True)
class Grid(Record):
    methods: tuple[str, ...] = parameter(
        Kind.TEXT_LIST,
        "Importance methods",
        f"Any of {', '.join(METHODS)}, or none. By default all, but those of SAM only if there is a checkpoint.",
        (),
    )
    thresholds: tuple[str, ...] = parameter(
        Kind.TEXT_LIST, "Thresholds", "From 0 to 1. Without these or shares: 0.5, 0.7, 0.9.", ()
    )
    shares: tuple[str, ...] = parameter(
        Kind.TEXT_LIST, "Shares to keep", "From 0.01 to 1. Without these or thresholds: 0.2, 0.4, 0.6.", ()
    )
    poisson_depths: tuple[str, ...] = parameter(Kind.TEXT_LIST, "Poisson depths", "Tried on the unmasked cloud.", ())
    poisson_samples: tuple[str, ...] = parameter(
        Kind.TEXT_LIST, "Poisson minimum samples to try", "Tried on the unmasked cloud.", ()
    )
    poisson_weights: tuple[str, ...] = parameter(
        Kind.TEXT_LIST, "Poisson interpolation weights", "Tried on the unmasked cloud.", ()
    )
    sparse: bool = parameter(
        Kind.SWITCH, "Sparse statistics", "Also find tie points in the thresholded images of each run.", True
    )

    def runs(self, maps: MapOptions, mesh: MeshOptions, model: ModelOptions) -> list[Run]:
        """The unmasked run, then those that mesh its cloud again, then those that match fewer pixels."""
        unmasked = ImportanceOptions(**asdict(maps))
        poisson = [
            *_values("depth", "--poisson-depths", self.poisson_depths),
            *_values("min_samples", "--poisson-samples", self.poisson_samples),
            *_values("interpolation_weight", "--poisson-weights", self.poisson_weights),
        ]
        selections = [
            *_values("threshold", "--thresholds", self.thresholds),
            *_values("keep_share", "--shares", self.shares),
        ]
        if poisson:  # so that a run differs from the unmasked one in its own setting alone
            mesh = replace(mesh, surface="poisson")
        runs = [Run(UNMASKED, "", None, unmasked, mesh)]
        for setting, value in poisson:
            runs.append(Run(POISSON, setting, value, unmasked, MeshOptions(**{**asdict(mesh), setting: value})))
        for method in self._methods(unmasked, model):
            for setting, value in selections or _USUAL_SELECTIONS:
                importance = ImportanceOptions(**{**asdict(maps), "importance": method, setting: value})
                runs.append(Run(method, setting, value, importance, mesh))
        return runs

    def _methods(self, options: ImportanceOptions, model: ModelOptions) -> list[str]:
        given = _words(self.methods)
        if unknown := [word for word in given if word not in (*METHODS, "none")]:
            raise InputError(f"--methods has {unknown[0]!r}. Choose from: {', '.join(METHODS)}, none.")
        if given:
            return [word for word in given if word != "none"]
        has_weights = model.checkpoint or os.environ.get(CHECKPOINT_VARIABLE)
        return [method for method in METHODS if has_weights or not replace(options, importance=method).needs_parts]


def _words(items: Sequence[str]) -> list[str]:
    return list(dict.fromkeys(word for item in items for word in re.split(r"[\s,;]+", item) if word))


def _values(setting: str, flag: str, items: Sequence[str]) -> list[tuple[str, float]]:
    """In rising order, and within what the setting's own stage allows."""
    declared, values = _DECLARED[setting], set()
    is_whole = declared.kind is Kind.INTEGER
    for word in _words(items):
        try:
            value = int(word) if is_whole else float(word)
            declared.check(value)
        except (ValueError, InputError):
            raise InputError(
                f"{flag} has {word!r}. Give {'whole numbers' if is_whole else 'numbers, with a decimal point,'} "
                f"from {declared.minimum:g} to {declared.maximum:g}."
            ) from None
        values.add(value)
    return [(setting, value) for value in sorted(values)]
