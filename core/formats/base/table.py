"""Delimited tables whose header names each column, and perhaps its unit: `Omega [deg]` or `omega_deg`."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from .text import Line, Numbers, is_number

METRES = dict.fromkeys(("m", "metre", "meter", "metres", "meters"), 1.0)

_SPACED_HEADING = re.compile(r'"[^"]*"|[^\s\[(]+(?:\s*[\[(][^\])]*[\])])?')
_BRACKETED_UNIT = re.compile(r"(.*?)\s*[\[(]([^\[(]*)[\])]", re.DOTALL)
_TRAILING_UNIT = re.compile(r"(.+?)(?:[_\s/]+|(?=°))(°|[^\W\d_]+)")
_LEAD_IN = re.compile(r"^\s*(?:(?:#|//)[#/\s]*(?:\w+:\s)?|[*%!]+\s*)")
_FORMAT_LINE = re.compile(r"\s*#\s*F\s*=\s*(.*)")  # MicMac's
_RULED_HEADING = re.compile(r"<([^<>]*)>")  # as wide as its column: <___Easting___>
_FEET = ("ft", "feet", "foot", "usft", "ftus")  # recognised, so that they are refused by name
_SUMMARY = re.compile(r"((sub|grand|eind) ?)?(totals?|totaal|sum|som|summe|gesamt|mean|average|gemiddelde?):?", re.I)
_LONGEST_HEADER = 10_000


@dataclass(frozen=True)
class Column:
    """Earlier spellings win. `units` maps each spelling to its factor; a heading without a unit has the first."""

    name: str
    synonyms: tuple[str, ...] = ()
    units: Mapping[str, float] | None = None
    optional: bool = False

    @cached_property
    def ranks(self) -> dict[str, int]:
        spellings = [_letters(name) for name in (self.name, *self.synonyms)]
        # Metashape lists the estimated values beside the measured ones that it started from.
        return {spelling: rank for rank, spelling in enumerate([f"{spellings[0]}est", *dict.fromkeys(spellings)])}

    def places(self, headings: Sequence[list[tuple[str, str]]]) -> list[tuple[int, str]]:
        """The headings that name this column best, each with its unit."""
        found = [
            (self.ranks[name], place, unit)
            for place, readings in enumerate(headings)
            for number, (name, unit) in enumerate(readings)
            if name in self.ranks and (number == 0 or unit in (self.units or ()) or unit in _FEET)
        ]
        return [(place, unit) for rank, place, unit in found if rank == min(found)[0]]

    def factor(self, unit: str, header: Line) -> float:
        if not self.units:
            return 1.0
        if unit and unit not in self.units:
            raise header.error(f"{self.name} is in {unit!r}. Convert it to one of: {', '.join(self.units)}.")
        return self.units[unit or next(iter(self.units))]


@dataclass(frozen=True)
class Row:
    line: Line
    cells: dict[str, str]
    header: Header

    def text(self, name: str) -> str:
        if not self.cells[name]:
            raise self.line.error(f"{name} is empty. Fill it in.")
        return self.cells[name]

    def number(self, name: str) -> float:
        """The value times its unit's factor."""
        return self.header.numbers.read(self.cells[name], name, self.line) * self.header.factors[name]

    def whole(self, name: str) -> int:
        return self.header.numbers.read_whole(self.cells[name], name, self.line)


@dataclass(frozen=True, eq=False)
class Header:
    line: Line
    headings: list[str]
    places: dict[str, int]  # of the wanted columns among the headings
    units: dict[str, str]  # as written; empty where none is
    factors: dict[str, float]
    numbers: Numbers = field(default_factory=Numbers)

    @classmethod
    def on(cls, line: Line, columns: Sequence[Column]) -> Header | None:
        """The header, if the line names most of `columns`, in any order and among any others."""
        if len(line.text) > _LONGEST_HEADER:
            return None
        if declared := _FORMAT_LINE.fullmatch(line.text):
            line = replace(line, text=declared[1].replace("_", " "))
        bare = replace(line, text=_LEAD_IN.sub("", line.text))
        if bare.text.startswith("<") and not _RULED_HEADING.sub("", bare.text).strip():
            headings = [heading.strip("_-. ") for heading in _RULED_HEADING.findall(bare.text)]
        elif bare.delimiter:
            headings = bare.cells(bare.delimiter)
        else:
            headings = [heading.strip("\"'") for heading in _SPACED_HEADING.findall(bare.text)]
        if any(map(is_number, headings)):
            return None
        readings = [_names_and_units(heading) for heading in headings]
        found = {column.name: column.places(readings) for column in columns}
        required = [column.name for column in columns if not column.optional]
        named, complete = sum(map(bool, found.values())), all(found[name] for name in required)
        # A comment may talk about the columns: it is only a header when it is a list that has them all.
        if line.is_comment and not (complete and (bare.delimiter or len(headings) == named)):
            return None
        if not complete and named <= len(columns) / 2:
            return None
        for name, places in found.items():
            if len(places) > 1 or (not places and name in required):
                cause = f"has {name} twice" if places else f"has no column {name}"
                raise line.error(f"the header {cause}. It needs one each of {', '.join(required)}.")
        units = {name: places[0][1] for name, places in found.items() if places}
        factors = {column.name: column.factor(units[column.name], line) for column in columns if column.name in units}
        return cls(bare, headings, {name: found[name][0][0] for name in units}, units, factors)

    def row(self, line: Line) -> Row | None:
        """None for a comment, a title, a total or an empty row."""
        if line.is_comment:
            return None
        named = [place for place, heading in enumerate(self.headings) if heading]
        delimiter = self._delimiter_of(line, len(named))
        cells = line.cells(delimiter)
        filled = [cell for cell in cells if cell]
        if not filled or _is_title(filled) or _SUMMARY.fullmatch(filled[0]):
            return None
        if len(filled) == len(named):  # any empty cells only line the others up
            by_place = dict(zip(named, filled))
        elif delimiter == "\t" and "" not in cells and len(line.cells(None)) == len(named):
            by_place = dict(zip(named, line.cells(None)))
        elif len(cells) > named[-1] and not any(cells[len(self.headings) :]):
            by_place = dict(enumerate(cells))
        else:
            where = f"the header on line {self.line.number}" if self.line.number else "--columns"
            raise line.error(
                f"this row has {len(filled)} values, but {where} has {len(named)} columns. "
                "Give one value for each, and quote any that holds the separator."
            )
        return Row(line, {name: by_place[place] for name, place in self.places.items()}, self)

    def _delimiter_of(self, line: Line, count: int) -> str | None:
        """The header's, unless the rows were written with another."""
        separator = self.line.delimiter
        if separator and separator in line.text and (separator != "," or len(line.cells(line.delimiter)) != count):
            return separator
        words = line.cells(None)
        spaced = len(words) == count and not any(word.endswith((",", ";")) for word in words)
        return None if spaced or line.delimiter is None else line.delimiter


def holds_values(line: Line, count: int) -> bool:
    """Whether the line has at least this many numbers, whatever separates them."""
    forms = (line.cells(delimiter) for delimiter in {line.delimiter, None})
    return not line.is_comment and any(sum(map(is_number, cells)) >= count for cells in forms)


def _is_title(filled: list[str]) -> bool:
    """Words rather than values. A lone word with digits is what is left of a row that was cut short."""
    words = [word.strip('"') for cell in filled for word in re.split(r"[\s;,|]+", cell)]
    starts_as_text = not any(map(str.isdigit, words[0]))
    if len(words) == 1:
        return starts_as_text
    values = [word for word in words if is_number(word)]
    if len(filled) == 1 or (starts_as_text and all(re.fullmatch("[0-9]{1,4}", value) for value in values)):
        return len(values) < 3
    return not values


def _names_and_units(heading: str) -> list[tuple[str, str]]:
    """The ways to read a heading: as it stands, and perhaps with its last word as a unit."""
    if bracketed := _BRACKETED_UNIT.fullmatch(heading):
        return [(_letters(bracketed[1]), _unit(bracketed[2]))]
    trailing = _TRAILING_UNIT.fullmatch(heading)
    if trailing and trailing[2] == "°":
        return [(_letters(trailing[1]), "°")]
    return [(_letters(heading), ""), *([(_letters(trailing[1]), _unit(trailing[2]))] if trailing else [])]


def _unit(text: str) -> str:
    unit = unicodedata.normalize("NFKC", text).strip().casefold()
    # The micro and degree signs come out of a wrong code page as almost anything.
    return "°" if unit.endswith("°") else re.sub(r"^([^\x00-\x7f]+|\?+)m$", "um", unit)


def _letters(name: str) -> str:
    return re.sub(r"[\W_]", "", name).casefold()
