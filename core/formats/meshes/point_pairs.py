"""A table of points on a mesh, each with the same point on a reference."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from ...geometry.arrays import Points
from ...spec.errors import InputError
from ..base.table import METRES, Column, Header, holds_values
from ..base.text import read_lines

_COLUMNS = (
    *(Column(axis, (f"mesh_{axis}", f"source_{axis}", f"{axis}1"), METRES) for axis in "xyz"),
    *(
        Column(f"ref_{axis}", (f"reference_{axis}", f"target_{axis}", f"{axis}_ref", f"{axis}2"), METRES)
        for axis in "xyz"
    ),
)
_NAMES = ", ".join(column.name for column in _COLUMNS)


def read_point_pairs(path: Path) -> tuple[Points, Points]:
    """The points on the mesh, and those on the reference."""
    header, rows = None, []
    for line in read_lines(path):
        if found := Header.on(line, _COLUMNS):
            header = found
        elif header is None:
            if holds_values(line, len(_COLUMNS)):
                raise line.error(f"these numbers have no header above them. Add one with the columns {_NAMES}.")
        elif row := header.row(line):
            rows.append([row.number(column.name) for column in _COLUMNS])
    if not rows:
        raise InputError(f"{path} lists no point pairs. It needs a header with the columns {_NAMES}, and a row a pair.")
    table = np.array(rows)
    return table[:, :3], table[:, 3:]
