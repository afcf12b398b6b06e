"""How a parameter is declared. Flags, Processing parameters, checks and the reference all derive from it."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from dataclasses import MISSING, dataclass, field, fields, replace
from enum import Enum
from typing import Any

from .errors import InputError
from .passwords import holds_password

DEFAULT_PRESET = "balanced"

_WEB_ADDRESS = re.compile(r"(https?|ftp)://", re.IGNORECASE)


class Kind(Enum):
    INTEGER = "integer"
    NUMBER = "number"
    SWITCH = "switch"
    CHOICE = "choice"
    TEXT = "text"
    TEXT_LIST = "text list"
    EXTENT = "extent"  # XMIN,XMAX,YMIN,YMAX, optionally followed by [CRS], as QGIS writes one
    DATABASE = "PostGIS connection"  # libpq's keywords or URI, never with a password
    CRS = "CRS"
    FILE = "file"
    FOLDER = "folder"
    FILE_OR_FOLDER = "file or folder"
    POLYGONS = "polygon layer"  # a path that OGR reads, optionally followed by |layername=NAME
    FEATURES = "vector layer"  # the same, with any geometry
    FIELD = "field"
    RASTER = "raster"
    NEW_FILE = "output file"
    NEW_FOLDER = "output folder"
    NEW_RASTER = "output raster"  # a GeoTIFF, which Processing loads
    NEW_LAYER = "output layer"  # the engine adds a polygon layer to a GeoPackage; Processing copies it anywhere


@dataclass(frozen=True)
class Parameter:
    kind: Kind
    label: str
    help: str
    name: str = ""
    default: Any = None
    required: bool = False
    advanced: bool = False
    unit: str = ""
    minimum: float | None = None
    maximum: float | None = None
    choices: tuple[str, ...] = ()
    extension: str = ""  # of a file, without the dot
    layer: str = ""  # for a field: the parameter that names its layer
    by_preset: bool = False

    @property
    def flag(self) -> str:
        return "--" + self.name.replace("_", "-")

    @property
    def explanation(self) -> str:
        """The help, in English, with where its default comes from."""
        return self.help + (" By default the quality preset decides." if self.by_preset else "")

    def check(self, value: Any) -> None:
        """Raise InputError unless `value` is allowed."""
        self.refuse_password(value)
        if value is None or value == "":
            if self.required:
                raise InputError(f"{self.flag} ({self.label}) is required.")
        elif self.choices:
            for item in value if self.kind is Kind.TEXT_LIST else [value]:
                if item not in self.choices:
                    raise InputError(f"{self.flag} is {item!r}. Choose one of: {', '.join(self.choices)}.")
        elif self.kind in (Kind.INTEGER, Kind.NUMBER):
            if not math.isfinite(value):
                raise InputError(f"{self.flag} is {value}. Give a finite number.")
            if self.minimum is not None and value < self.minimum:
                raise InputError(f"{self.flag} is {value}. It must be at least {self.minimum:g}.")
            if self.maximum is not None and value > self.maximum:
                raise InputError(f"{self.flag} is {value}. It must be at most {self.maximum:g}.")

    def refuse_password(self, value: Any) -> None:
        """It could end up in a file's name, a report or a log. Only a layer on the web has no other way to log in."""
        is_layer = self.kind in (Kind.POLYGONS, Kind.FEATURES, Kind.RASTER)
        for item in value if isinstance(value, (tuple, list)) else [value]:
            if isinstance(item, str) and holds_password(item) and not (is_layer and _WEB_ADDRESS.search(item)):
                place = "" if self.kind is Kind.DATABASE else " A PostGIS connection is given as --database."
                raise InputError(
                    f"{self.flag} holds a password, which other users and logs could read. "
                    f"Put it in the environment variable PGPASSWORD, or in a .pgpass file.{place}"
                )


def parameter(kind: Kind, label: str, help: str, default: Any = MISSING, **details: Any) -> Any:
    """A field of a `Record`. Without a default it is required."""
    required = default is MISSING
    declared = Parameter(kind, label, help, default=None if required else default, required=required)
    return field(default=default, metadata={"parameter": replace(declared, **details)})


@dataclass(frozen=True)
class Record:
    """A group of parameters with their values, checked when it is made."""

    def __post_init__(self) -> None:
        for declared in self.parameters():
            declared.check(getattr(self, declared.name))

    @classmethod
    def parameters(cls) -> tuple[Parameter, ...]:
        return tuple(replace(f.metadata["parameter"], name=f.name) for f in fields(cls))


@dataclass(frozen=True)
class Output:
    """A value in a stage's `Result`. One named like an output parameter says where that was written."""

    name: str
    kind: Kind
    label: str


@dataclass(frozen=True)
class Stage:
    """A command, and the Processing algorithm of the same name without hyphens.

    The module `stages.<package>.<name>` has a function `<name>` that takes one of each of `records` and a listener.
    """

    name: str
    label: str
    group: str
    help: str
    records: tuple[type[Record], ...]
    outputs: tuple[Output, ...]
    presets: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)  # by the value of `preset`

    @property
    def algorithm_id(self) -> str:
        return self.name.replace("-", "")

    @property
    def parameters(self) -> tuple[Parameter, ...]:
        """Those that a preset sets have no default here, so that a value the user gave can be told apart."""
        governed = {name for preset in self.presets.values() for name in preset}
        return tuple(
            replace(declared, default=None, by_preset=True) if declared.name in governed else declared
            for record in self.records
            for declared in record.parameters()
        )

    def records_from(self, values: Mapping[str, Any]) -> list[Record]:
        """The stage's records, with the preset's values and then defaults where `values` has None or nothing."""
        given = {name: value for name, value in values.items() if value is not None}
        values = {**self.presets.get(given.get("preset", DEFAULT_PRESET), {}), **given}
        return [
            record(**{p.name: _or_default(values.get(p.name), p) for p in record.parameters()})
            for record in self.records
        ]

    def arguments(self, values: Mapping[str, Any]) -> list[str]:
        """The command line for `values`. Each is joined to its flag, so none can be taken for a flag."""
        words = [self.name]
        for declared in self.parameters:
            value = values.get(declared.name)
            if value is None or value == "":
                continue
            if declared.kind is Kind.SWITCH:
                words.append(declared.flag if value else "--no-" + declared.flag[2:])
            else:
                items = value if declared.kind is Kind.TEXT_LIST else [value]
                words += [f"{declared.flag}={item}" for item in items]
        return words


def _or_default(value: Any, declared: Parameter) -> Any:
    if value is None:
        return declared.default
    return tuple(value) if declared.kind is Kind.TEXT_LIST else value
