"""The elements of a PLY file as columns, through plyfile.

plyfile reads text and writes lists a value at a time, which takes many seconds for a city's tile. There it only
handles the header, and numpy takes all rows at once.
"""

from __future__ import annotations

import io
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from plyfile import PlyData, PlyElement, PlyListProperty, PlyParseError, PlyProperty

from ...geometry.arrays import Array
from ..base.atomic import replacing

_HEADER_BYTES = 1 << 20
_END = re.compile(rb"^[ \t]*end_header[ \t]*(\r?\n|\Z)", re.MULTILINE)
_COUNT = re.compile(r"^(element \S+) (\d+)$", re.MULTILINE)
# Types that programs write and the format lacks. plyfile reads them as another of their size.
_STAND_INS = {"int64": "f8", "uint64": "f8", "float16": "u2"}


@dataclass(frozen=True, eq=False)
class Table:
    count: int = 0
    scalars: dict[str, Array] = field(default_factory=dict)
    lists: dict[str, tuple[Array, Array]] = field(default_factory=dict)  # each row's length, and all their values

    def stacked(self, *names: str) -> Array | None:
        """Those properties side by side, if it has them all."""
        return np.column_stack([self.scalars[name] for name in names]) if set(names) <= self.scalars.keys() else None


class Columns(NamedTuple):
    """What to write: a property for each word of `names`, or one list of as many values in every row."""

    names: str
    kind: str
    values: Array
    is_list: bool = False


def write_tables(path: Path, comments: Iterable[str], tables: Mapping[str, Sequence[Columns]]) -> None:
    elements, bodies = [], []
    for name, groups in tables.items():
        properties, fields = [], list[tuple[str, tuple[int, ...], Any]]()
        for names, kind, values, is_list in groups:
            if is_list:
                properties.append(PlyListProperty(names, "u1", kind))
                fields.append(("u1", (), values.shape[1]))
            else:
                properties += [PlyProperty(word, kind) for word in names.split()]
            fields.append((f"<{kind}", values.shape[1:], values))
        rows = np.empty(len(groups[0].values), [("", kind, shape) for kind, shape, _ in fields])
        for column, (_, _, values) in zip(rows.dtype.names or (), fields):
            rows[column] = values
        elements.append(PlyElement(name, properties, len(rows)))
        bodies.append(rows.view(np.uint8).data)
    in_ascii = [comment.encode("ascii", "replace").decode() for comment in comments]
    header = PlyData(elements, byte_order="<", comments=in_ascii).header
    with replacing(path) as scratch, scratch.open("wb") as file:
        file.writelines([f"{header}\n".encode(), *bodies])


def read_comments(path: Path) -> list[str]:
    """Without their keyword; none for a file that is no PLY."""
    words = (line.split(None, 1) for line in _header(path)[0])
    return [_decoded(pair[1].strip()) for pair in words if len(pair) == 2 and pair[0].lower() == b"comment"]


def read_tables(path: Path) -> dict[str, Table]:
    """By the element's name. Raises ValueError with the cause."""
    lines, body_at = _header(path)
    if not lines:
        raise ValueError("it has no PLY header")
    rows = [line.decode("ascii", "ignore").split() for line in lines]
    rows = [words for words in rows if words and words[0] in ("format", "element", "property")]
    header = "\n".join(["ply", *(" ".join(_STAND_INS.get(word, word) for word in words) for words in rows)])
    header += "\nend_header\n"
    try:
        layout = PlyData.read(io.BytesIO(_COUNT.sub(r"\1 0", header).encode()), mmap=False)
    except PlyParseError as error:
        raise ValueError(f"its header is damaged: {error.message}") from None
    counts = [int(count) for _, count in _COUNT.findall(header)]
    if len(counts) != len(layout.elements) or sum(counts) > path.stat().st_size - body_at:
        raise ValueError(f"it {'has fewer lines' if layout.text else 'is shorter'} than its header promises")
    if layout.text:
        with path.open("rb") as file:
            file.seek(body_at)
            filled = filter(bytes.strip, file)
            return {element.name: _from_text(element, filled, count) for element, count in zip(layout, counts)}
    true_types = {words[-1]: words[-2] for words in rows if words[0] == "property" and words[-2] in _STAND_INS}
    return _from_binary(path, header.encode(), body_at, true_types)


def _header(path: Path) -> tuple[list[bytes], int]:
    """Its lines, and where the rows start."""
    with path.open("rb") as file:
        start = file.read(1 << 12)
        if not start.removeprefix(b"\xef\xbb\xbf").lower().startswith(b"ply"):
            return [], 0
        if b"end_header" not in start[:-8]:
            start += file.read(_HEADER_BYTES)
    end = _END.search(start)
    return (start[: end.start()].splitlines(), end.end()) if end else ([], 0)


def _decoded(text: bytes) -> str:
    try:
        return text.decode("utf-8")
    except UnicodeDecodeError:
        return text.decode("cp1252", "replace")


class _WithHeader(io.FileIO):
    """The file with a shorter header just before its rows: plyfile refuses comments that are not ASCII."""

    def __init__(self, path: Path, header: bytes, body_at: int) -> None:
        super().__init__(path)
        self._header = header.rjust(body_at)
        self.seek(max(body_at - len(header), 0))

    def readinto(self, buffer: Any) -> int:
        at, size = self.tell(), super().readinto(buffer) or 0
        part = self._header[at : at + size]
        buffer[: len(part)] = part
        return size


def _from_binary(path: Path, header: bytes, body_at: int, true_types: dict[str, str]) -> dict[str, Table]:
    """plyfile maps the file when it is told the lists' lengths. Windows cannot replace a mapped file, so all is
    copied, and no exception is kept whose frames would hold the map."""
    for corners in (3, 4, 0):  # triangles, quads, or row by row
        lengths = {"vertex_indices": corners, "vertex_index": corners, "texcoord": 2 * corners} if corners else {}
        try:
            with io.BufferedReader(_WithHeader(path, header, body_at)) as file:
                data = PlyData.read(file, mmap="r", known_list_len={"face": lengths})
            return {element.name: _copied(element, true_types) for element in data}
        except PlyParseError:
            continue
    raise ValueError("it is shorter than its header promises")


def _copied(element: PlyElement, true_types: dict[str, str]) -> Table:
    table = Table(element.count)
    for name in (column.name for column in element.properties):
        values, lengths = np.asarray(element[name]), None
        if values.dtype == object:
            lengths, values = np.array([*map(len, values)], int), np.concatenate([*values] or [np.empty(0)])
        elif values.ndim == 2:
            lengths = np.full(len(values), values.shape[1])
        values = values.astype(values.dtype.newbyteorder("="), order="C").ravel()
        if name in true_types and values.dtype == _STAND_INS[true_types[name]]:
            values = values.view(true_types[name])
        if lengths is None:
            table.scalars[name] = values
        else:
            table.lists[name] = lengths, values
    return table


def _from_text(element: PlyElement, lines: Iterable[bytes], count: int) -> Table:
    """Floats keep every digit: programs declare single precision, and then print map coordinates in full."""
    rows = list(islice(lines, count))
    if len(rows) < count:
        raise ValueError("it has fewer lines than its header promises")
    widths = np.fromiter((len(row.split()) for row in rows), int, count)
    numbers = np.fromstring(b" ".join(rows), sep=" ") if rows else np.empty(0)
    ends, table = np.cumsum(widths), Table(count)
    at = ends - widths
    for column in element.properties:
        if len(numbers) != widths.sum() or (at >= ends).any():
            raise ValueError(f"a {element.name} lacks some of its numbers")
        values, at = numbers[at], at + 1
        if isinstance(column, PlyListProperty):
            if not ((values >= 0) & (values <= ends - at)).all():
                raise ValueError(f"a {element.name} lacks some of its numbers")
            lengths = values.astype(int)
            places = np.repeat(at - (np.cumsum(lengths) - lengths), lengths) + np.arange(lengths.sum())
            table.lists[column.name], at = (lengths, numbers[places]), at + lengths
        else:
            table.scalars[column.name] = values.astype(np.uint8) if column.val_dtype == "u1" else values
    return table
