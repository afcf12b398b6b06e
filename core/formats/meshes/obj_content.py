"""The statements of an OBJ file. Long runs of like lines are parsed at once, which a city's tiles need."""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Iterator
from itertools import groupby, islice
from pathlib import Path

import numpy as np

from ...geometry.arrays import Array
from ..base.limits import MESH_BYTES
from ..base.text import Line, read_lines

_SHORTEST_RUN, _LONGEST_RUN = 50, 300  # more would outlive the garbage collector's cheap passes
Statement = tuple[Line, str, str]  # with its keyword and the rest


class Content:
    def __init__(self) -> None:
        self.rows = array("d")  # x, y, z, and a colour or NaN
        self.places = array("d", (0, 0))  # the first is for corners that have none
        self.counts, self.corners, self.corner_places, self.material_of = (array("q") for _ in range(4))
        self.names, self.libraries, self._material = {"": 0}, list[str](), 0

    def add(self, line: Line, key: str, rest: str) -> None:
        words = rest.partition("#")[0].split()
        try:
            if key == "v":
                x, y, z, *colour = map(float, words)
                self.rows.extend([x, y, z, *colour, *[np.nan] * 3][:6])
            elif key == "vt":
                u, v, *_ = *words, 0
                self.places.extend((float(u), 1 - float(v)))
            elif key == "f":
                self._add_face(words)
            elif key == "usemtl":
                self._material = self.names.setdefault(rest, len(self.names))
            elif key == "mtllib":
                self.libraries.append(rest)
        except (ValueError, OverflowError):
            raise line.error(f"{line.text[:60]!r} does not hold the numbers it should. Export it again.") from None

    def add_run(self, key: str, texts: list[str]) -> bool:
        """False, with nothing added, unless the lines are all of one plain form."""
        if not all(text and text[0] != "#" for text in texts):  # numpy would skip such a line
            return False
        try:
            if key == "v":
                table = np.loadtxt(texts, ndmin=2)[:, :6]
                if table.shape[1] < 3:
                    return False
                _extend(self.rows, np.pad(table, ((0, 0), (0, 6 - table.shape[1])), constant_values=np.nan))
            elif key == "vt":
                _extend(self.places, np.loadtxt(texts, usecols=(0, 1), ndmin=2) * (1, -1) + (0, 1))
            elif key == "f":
                return self._add_faces(texts)
        except ValueError:
            return False
        return key in ("v", "vt", "vn")

    def _add_face(self, words: list[str]) -> None:
        self.counts.append(len(words))
        self.material_of.append(self._material)
        for word in words:
            first, _, others = word.partition("/")
            vertex, place = int(first), int(others.partition("/")[0] or 0)
            self.corners.append(vertex - 1 if vertex >= 0 else vertex + len(self.rows) // 6)
            self.corner_places.append(place if place >= 0 else place + len(self.places) // 2)

    def _add_faces(self, texts: list[str]) -> bool:
        whole, first = "\n".join(texts), texts[0].split()
        count, slashes = len(first), "".join(first[:1]).count("/")
        if not count or whole.count("/") != slashes * count * len(texts):
            return False
        table = np.loadtxt(whole.replace("//", " 0 ").replace("/", " ").split("\n"), np.int64, ndmin=2)
        if table.shape != (len(texts), count * (slashes + 1)) or (table < 0).any():
            return False
        corners = table.reshape(-1, slashes + 1)
        _extend(self.counts, np.full(len(texts), count))
        _extend(self.material_of, np.full(len(texts), self._material))
        _extend(self.corners, corners[:, 0] - 1)
        _extend(self.corner_places, corners[:, 1] if slashes else np.zeros(len(corners)))
        return True


def read_content(path: Path) -> Content:
    content = Content()
    for key, group in groupby(statements(read_lines(path, MESH_BYTES)), lambda statement: statement[1]):
        while run := list(islice(group, _LONGEST_RUN)):
            if len(run) < _SHORTEST_RUN or not content.add_run(key, [rest for _, _, rest in run]):
                for statement in run:
                    content.add(*statement)
    return content


def statements(lines: Iterable[Line]) -> Iterator[Statement]:
    """A backslash continues one on the next line."""
    before = ""
    for line in lines:
        text = before + line.text
        if text.endswith("\\") and not line.is_comment:
            before = text[:-1] + " "
            continue
        before = ""
        if words := text.split(None, 1):
            yield line, words[0].lower(), words[1].strip() if len(words) > 1 else ""


def _extend(values: array, table: Array) -> None:
    values.frombytes(table.astype(values.typecode).tobytes())
