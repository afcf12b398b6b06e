"""Turns the declared stages into commands and flags."""

from __future__ import annotations

import argparse
import re
import sys
from collections.abc import Iterable
from typing import Any, NoReturn

from ..spec.catalogue import STAGES
from ..spec.parameters import Kind, Parameter
from ..spec.passwords import holds_password
from ..spec.results.inspection import ANSWER_CLICKS
from ..spec.setup.installation import SELF_TEST
from ..spec.version import VERSION

COMMANDS = {**STAGES, SELF_TEST.name: SELF_TEST, ANSWER_CLICKS.name: ANSWER_CLICKS}

_METAVARS = {
    Kind.INTEGER: "N",
    Kind.NUMBER: "X",
    Kind.TEXT: "TEXT",
    Kind.EXTENT: "EXTENT",
    Kind.DATABASE: "CONNECTION",
    Kind.CRS: "CRS",
    Kind.FILE: "FILE",
    Kind.FOLDER: "DIR",
    Kind.FILE_OR_FOLDER: "FILE_OR_DIR",
    Kind.POLYGONS: "LAYER",
    Kind.FEATURES: "LAYER",
    Kind.FIELD: "NAME",
    Kind.RASTER: "RASTER",
    Kind.NEW_FILE: "FILE",
    Kind.NEW_RASTER: "FILE",
    Kind.NEW_FOLDER: "DIR",
    Kind.NEW_LAYER: "FILE",
}
_TYPES = {Kind.INTEGER: int, Kind.NUMBER: float}
# What Processing offers a widget for, and a command line has to spell out.
_SYNTAX = {
    Kind.EXTENT: " Written as XMIN,XMAX,YMIN,YMAX in the data's CRS, or followed by its own, as in [EPSG:4326].",
    Kind.DATABASE: " A libpq connection string. The password goes in PGPASSWORD or .pgpass.",
}


class _Parser(argparse.ArgumentParser):
    """argparse quotes the words that it cannot place, and the shell may have cut a password into several."""

    _words = ""

    def parse_known_args(self, args: Iterable[str] | None = None, namespace: Any = None) -> Any:
        words = list(sys.argv[1:] if args is None else args)
        self._words = " ".join(re.sub(r"^--[\w-]+=", r"\g<0> ", word) for word in words)
        return super().parse_known_args(words, namespace)

    def error(self, message: str) -> NoReturn:
        if holds_password(self._words) or re.search(r"(^| )--?(\w*-?password|passwd|pwd)\b", self._words):
            message = (
                "the arguments cannot be read, and are not repeated since they hold a password. Put that in the "
                'environment variable PGPASSWORD, and a connection in quotes: --database "host=HOST dbname=NAME".'
            )
        super().error(message)


def build_parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="sam-recon", description="3D building models from oriented photos and footprints.")
    parser.add_argument("--version", action="version", version=VERSION)
    commands = parser.add_subparsers(dest="stage", required=True, metavar="STAGE")
    for stage in COMMANDS.values():
        command = commands.add_parser(stage.name, help=stage.label, description=stage.help, allow_abbrev=False)
        advanced = command.add_argument_group("advanced")
        for declared in stage.parameters:
            (advanced if declared.advanced else command).add_argument(declared.flag, **_argument(declared))
        advanced.add_argument("--json", action="store_true", help="Report as JSON lines on standard output.")
    return parser


def _argument(declared: Parameter) -> dict[str, Any]:
    text = f"{declared.label}. {declared.explanation}{_SYNTAX.get(declared.kind, '')}"
    if declared.default not in (None, (), ""):
        default = ("on" if declared.default else "off") if declared.kind is Kind.SWITCH else declared.default
        default = " ".join(default) if declared.kind is Kind.TEXT_LIST else default
        text += f" Default: {default} {declared.unit}".rstrip() + "."
    return {"help": text.replace("%", "%%"), "required": declared.required, **_form(declared)}


def _form(declared: Parameter) -> dict[str, Any]:
    if declared.kind is Kind.SWITCH:
        return {"action": argparse.BooleanOptionalAction}
    if declared.kind is Kind.TEXT_LIST:
        item = declared.name.rpartition("_")[2].replace("ies", "y").removesuffix("s").upper()
        return {"nargs": "+", "action": "extend", "metavar": item}
    if declared.kind is Kind.CHOICE:
        return {"choices": declared.choices}
    suffix = f".{declared.extension}" if declared.extension else ""
    return {"type": _TYPES.get(declared.kind, str), "metavar": _METAVARS[declared.kind] + suffix}
