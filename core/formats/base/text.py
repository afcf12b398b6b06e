"""Text files as people save them. The one place that decodes text, splits rows and reads numbers."""

from __future__ import annotations

import codecs
import csv
import io
import math
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO, TextIO

from ...spec.errors import InputError
from .limits import LINE_CHARACTERS, TABLE_BYTES, check_size

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16's, which it starts with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_INVISIBLE = re.compile("[\ufeff\u200b\x1a]")  # byte-order mark, zero-width space, DOS end of file
_COMMENT = re.compile(r'[\s"]*(#|//)')
_WORD = re.compile(r"""(?:"([^"]*)"|'([^']*)'(?!\S)|(\S+))""")
_IN_APOSTROPHES = re.compile(r"^'([^']*)'$")
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding=["']([\w-]+)""")
_PLAIN_NUMBER = re.compile(r"[+-]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][+-]?[0-9]+)?")
_GROUPED_NUMBER = re.compile(r"[+-]?[0-9]{1,3}(?P<group>[.,'\u2019\s])[0-9]{3}((?P=group)[0-9]{3})*([.,][0-9]+)?")


@dataclass(frozen=True)
class Line:
    path: Path
    number: int
    text: str

    @property
    def is_comment(self) -> bool:
        return _COMMENT.match(self.text) is not None

    @property
    def delimiter(self) -> str | None:
        """What separates this line's cells, if it is a header. None stands for runs of white space."""
        return next((mark for mark in "\t;,|" if mark in self.text.strip()), None)

    def cells(self, delimiter: str | None) -> list[str]:
        """Trimmed and unquoted."""
        if delimiter is None:
            return ["".join(forms) for forms in _WORD.findall(self.text)]
        try:
            row = next(csv.reader([self.text], delimiter=delimiter, skipinitialspace=True), [])
        except csv.Error as error:
            raise self.error(f"this is not a row of a table ({error}). Check the file.") from None
        return [_IN_APOSTROPHES.sub(r"\1", cell.strip()) for cell in row]

    def error(self, cause_and_cure: str) -> InputError:
        return InputError(f"{self.path}, line {self.number}: {cause_and_cure}")


def read_lines(path: Path, limit: int = TABLE_BYTES) -> Iterator[Line]:
    """Every line, empty ones too, with any line ending."""
    with open_text(path, limit) as file:
        for number, text in enumerate(iter(lambda: file.readline(LINE_CHARACTERS), ""), 1):
            line = Line(path, number, _INVISIBLE.sub("", text).rstrip("\n"))
            if len(text) == LINE_CHARACTERS:
                raise line.error(f"this line is past the limit of {LINE_CHARACTERS:,} characters. Check the file.")
            yield line


@contextmanager
def open_text(path: Path, limit: int) -> Iterator[TextIO]:
    """A file of at most `limit` bytes, decoded."""
    with explained(path):
        check_size(path, limit)
        with path.open("rb") as file:
            yield decoded(file)


def decoded(file: BinaryIO) -> TextIO:
    """From UTF-8, UTF-16, UTF-32, the code page that XML declares, or else Windows-1252."""
    encoding = _encoding(file)
    file.seek(0)
    return io.TextIOWrapper(file, encoding)


def first_text(path: Path, size: int = 1 << 16) -> str:
    """The start of a file of any kind and size, decoded well enough to tell its format."""
    with explained(path), path.open("rb") as file:
        start = file.read(size)
    return _INVISIBLE.sub("", start.decode(_encoding(io.BytesIO(start)), "replace")).lstrip()


@contextmanager
def explained(path: Path) -> Iterator[None]:
    try:
        yield
    except UnicodeError:
        raise InputError(f"{path} is not text in UTF-8, UTF-16 or Windows-1252. Save it as UTF-8.") from None
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror or error}. Check the path.") from None


class Numbers:
    """Reads the numbers of one table. It keeps to one decimal mark, or 1,234 could be read two ways."""

    def __init__(self) -> None:
        self._mark = ""
        self._first = ""

    def read(self, text: str, name: str, line: Line) -> float:
        plain = _ungrouped(text)
        if plain is None or not math.isfinite(value := float(plain.replace(",", "."))):
            shown = repr(text[:40]) if text else "empty"
            raise line.error(f"{name} is {shown}. Write a number there.")
        mark = next((mark for mark in ".," if mark in plain), "")
        if mark and not self._mark:
            self._mark, self._first = mark, f"{text} on line {line.number}"
        if mark and mark != self._mark:
            raise line.error(
                f"{name} is {text}, but {self._first} has another decimal mark. "
                "Use one decimal mark, and no thousands separators."
            )
        return value

    def read_whole(self, text: str, name: str, line: Line) -> int:
        value = self.read(text, name, line)
        if not value.is_integer() or re.fullmatch(r"[0-9]{1,2}[.,]000", text):
            raise line.error(f"{name} is {text}. Write a whole number, without a thousands separator.")
        return int(value)


def is_number(text: str) -> bool:
    return _ungrouped(text) is not None


def _ungrouped(text: str) -> str | None:
    """A number without its thousands separators. A lone point or comma is the decimal mark."""
    text = text.replace("\u2212", "-")
    if _PLAIN_NUMBER.fullmatch(text):
        return text
    grouped = _GROUPED_NUMBER.fullmatch(text)
    if grouped and not (grouped[3] or "").startswith(grouped["group"]):
        return text.replace(grouped["group"], "")
    return None


def _encoding(file: BinaryIO) -> str:
    start = file.read(4096)
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    if start.count(0) > len(start) // 4:  # UTF-16 without a mark: Latin letters have a zero byte
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    file.seek(0)
    try:
        for _ in codecs.iterdecode(iter(lambda: file.read(1 << 20), b""), "utf-8"):
            pass
    except UnicodeDecodeError:
        return _code_page(start)
    return "utf-8"


def _code_page(start: bytes) -> str:
    """An editor that saves XML in another encoding leaves its claim to be Unicode in place."""
    declared = _DECLARED.match(start)
    name = declared[1].decode() if declared else "cp1252"
    try:
        return name if b"<?xml".decode(name) == "<?xml" and not name.lower().startswith("utf") else "cp1252"
    except (LookupError, UnicodeError):
        return "cp1252"
