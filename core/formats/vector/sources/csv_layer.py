"""A table of text with a column of geometries, such as Google's Open Buildings or an export from a database."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from pathlib import Path

from ....spec.errors import InputError
from ...base.text import first_text
from ..dataset import Dataset, Scratch, gdal_name
from .crs_names import named_crs

_GEOMETRY = re.compile(
    r"\s*(?:SRID=(\d+);)?\s*(?P<shape>(?:MULTI)?(?:POINT|LINESTRING|POLYGON|SURFACE|CURVE)|GEOMETRYCOLLECTION|TIN|TRIANGLE"
    r"|POLYHEDRALSURFACE|CURVEPOLYGON|COMPOUNDCURVE|CIRCULARSTRING)\s*Z?M?\s*\(.*\)\s*"
    r"|\s*\{.*\"coordinates\".*\}\s*|\s*(?P<hex>0[01][0-9A-F]{40,})\s*",
    re.IGNORECASE | re.DOTALL,
)
_BARE_WKT = re.compile(r"(?:SRID=\d+;)?\b[A-Z]{3,18}(?: ?Z?M?) ?\([-+\d\s.,()eE]*\)", re.IGNORECASE)
_SRID = re.compile(r"\s*SRID=(\d+);", re.IGNORECASE)
_COORDINATE_TYPE = re.compile(r"Coord[XY]|Point\([XY]\)", re.IGNORECASE)
_COLUMN = "geometry_in_source"
_FIRST_ROWS = 200
_MAX_CELL = 1 << 28


def csv_dataset(path: Path, lines: Iterable[str], scratch: Scratch) -> Dataset | None:
    """A copy in the one form that GDAL reads well. None if no cell near the top holds a geometry.

    The cells may hold WKT, EWKT, hexadecimal WKB or GeoJSON, under any heading or none.
    """
    csv.field_size_limit(max(csv.field_size_limit(), _MAX_CELL))
    lines = (_with_quotes(line.replace("\0", "")) for line in lines)  # GDAL would end the line there
    top = list(islice(lines, _FIRST_ROWS))
    copy = scratch.folder() / f"{path.stem}.csv"
    try:
        layouts = [(layout, delimiter) for delimiter in ",;\t|" if (layout := _layout(top, delimiter))]
        if not layouts:
            return None
        (headings, column, first), delimiter = max(layouts, key=lambda found: len(found[0][0]))
        codes = set[str]()
        with copy.open("w", encoding="utf-8", newline="") as file:
            writer = csv.writer(file, quoting=csv.QUOTE_ALL)
            writer.writerow([_COLUMN, *headings[:column], *headings[column + 1 :]])
            for number, cells in enumerate(islice(_rows(chain(top, lines), delimiter), first, None), 1):
                if any(cells[len(headings) :]):
                    raise InputError(
                        f"{path}: feature {number} has {len(cells)} values, and the table {len(headings)} columns. "
                        "Quote any value that holds the separator."
                    )
                cells = (cells + [""] * len(headings))[: len(headings)]
                shape, code = _without_srid(cells.pop(column))
                codes.add(code)
                writer.writerow([shape, *cells])
        _copy_types(path, copy, column, len(headings))
    except csv.Error as error:
        raise InputError(f"{path} is not a table of text ({error}). Export it again.") from None
    options = {"GEOM_POSSIBLE_NAMES": _COLUMN, "KEEP_GEOM_COLUMNS": "NO", "HEADERS": "YES"}
    return Dataset(gdal_name(copy), scratch, options, _crs(codes, path), is_table=True)


def _copy_types(path: Path, copy: Path, column: int, count: int) -> None:
    """A .csvt file gives the type of each column. In the copy, the geometry's `column` is the first."""
    note = next((note for note in map(path.with_suffix, (".csvt", ".CSVT")) if note.is_file()), None)
    if note is None:
        return
    stated = next(_rows(first_text(note).splitlines(), ","), [])
    # GDAL would make more geometries of these.
    types = ["Real" if _COORDINATE_TYPE.fullmatch(kind) else "" if kind.upper() == "WKT" else kind for kind in stated]
    types = (types + [""] * count)[:count]
    del types[column]
    with copy.with_suffix(".csvt").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerow([kind or "String" for kind in ("", *types)])


def _with_quotes(line: str) -> str:
    """Scripts write WKT without the quotes that its commas need."""
    return (
        line
        if '"' in line
        else _BARE_WKT.sub(lambda found: f'"{found[0]}"' if _GEOMETRY.fullmatch(found[0]) else found[0], line)
    )


def _rows(lines: Iterable[str], delimiter: str) -> Iterator[list[str]]:
    rows = ([cell.strip() for cell in row] for row in csv.reader(lines, delimiter=delimiter, skipinitialspace=True))
    return (row for row in rows if any(row))


def _layout(top: list[str], delimiter: str) -> tuple[list[str], int, int] | None:
    """The headings, the place of the geometry among them, and the number of the first row of values."""
    rows = list(_rows(top, delimiter))
    found = (
        number
        for number, row in enumerate(rows)
        for cell in row
        if _GEOMETRY.fullmatch(cell) and cell.count("(") == cell.count(")")
    )
    if (first := next(found, None)) is None:
        return None
    # An outline is longer than the centre point beside it.
    column = max((len(cell), place) for place, cell in enumerate(rows[first]) if _GEOMETRY.fullmatch(cell))[1]
    filled = [sum(map(bool, row)) if any(row[column : column + 1]) else 0 for row in rows[:first]]
    if not any(filled):
        return [f"field_{place + 1}" for place in range(len(rows[first]))], column, first
    header = max(range(first), key=lambda number: (filled[number], number))
    return rows[header], column, header + 1


def _without_srid(cell: str) -> tuple[str, str]:
    if stated := _SRID.match(cell):
        return cell[stated.end() :], stated[1].lstrip("0")
    if re.match(r"01[0-9A-F]{6}[26AE]0[0-9A-F]{8}", cell, re.IGNORECASE):  # as PostGIS writes it
        return cell, str(int.from_bytes(bytes.fromhex(cell[10:18]), "little") or "")
    return cell, ""


def _crs(codes: set[str], path: Path) -> str | None:
    if not (stated := sorted(codes - {""})):
        return None
    if len(stated) > 1:
        raise InputError(f"{path} mixes the SRIDs {stated[0]} and {stated[1]}. Export it in one CRS.")
    if named_crs(f"EPSG:{stated[0]}") is None:
        raise InputError(f"{path} has the SRID {stated[0][:20]}, which is unknown. Export it in another CRS.")
    return f"EPSG:{stated[0]}"
