"""XML and JSON files, within the limits. All XML is parsed by defusedxml."""

from __future__ import annotations

import json
import math
import zipfile
import zlib
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any, cast
from xml.etree.ElementTree import Element  # nosec B405

import numpy as np
from defusedxml import DefusedXmlException, ElementTree

from ...geometry.arrays import Array
from ...spec.errors import InputError
from .limits import JSON_BYTES, XML_BYTES, check_packing, check_size
from .text import decoded, explained, open_text

__all__ = ["Element", "child", "number", "numbers", "read_json", "read_xml", "text", "well_formed"]


def read_xml(path: Path, ignored: Collection[str] = ()) -> Element:
    """The root, without namespaces. Elements named in `ignored` are emptied as they are read, to save memory."""
    try:
        with _xml_text(path) as file:
            _skip_white_space(file)
            for _, element in ElementTree.iterparse(file):
                element.tag = element.tag.rpartition("}")[2]
                if element.tag in ignored:
                    element.clear()
    except DefusedXmlException:
        raise InputError(f"{path} declares XML entities, which no orientation needs. Export it again.") from None
    except ElementTree.ParseError as error:
        raise InputError(f"{path} is damaged or cut short: {error}. Export it again.") from None
    return element


def read_json(path: Path, compact: Callable[[dict[str, Any]], Any] | None = None) -> list[Any]:
    """The file's one value, or each of a sequence. `compact` may swap any object for something smaller."""
    with open_text(path, JSON_BYTES) as file:
        content = file.read()
    values: list[Any] = []
    decoder, place = json.JSONDecoder(object_hook=compact), 0
    try:
        while True:
            while place < len(content) and (content[place].isspace() or content[place] in "\x1a\ufeff"):
                place += 1
            if place == len(content) and values:
                return values
            value, place = decoder.raw_decode(content, place)
            values.append(value)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is damaged or cut short: {error}. Export it again.") from None


@contextmanager
def well_formed(path: Path, what: str) -> Iterator[None]:
    """Turns a missing or mistyped part of a document into an error about the file."""
    try:
        with np.errstate(all="ignore"):  # absurd values are refused once the poses are known
            yield
    except KeyError as error:
        raise InputError(f"{path} lacks {error}, which {what} has. Export it again.") from None
    except (ArithmeticError, AttributeError, IndexError, TypeError, ValueError) as error:
        raise InputError(f"{path} has a value that does not fit {what} ({error}). Export it again.") from None


def child(parent: Element, name: str) -> Element:
    found = parent.find(name)
    if found is None:
        raise KeyError(f"{parent.tag}/{name}")
    return found


def text(parent: Element, name: str) -> str:
    return (parent.findtext(name) or "").strip()


def number(parent: Element, name: str, default: float | None = None) -> float:
    if default is not None and not text(parent, name):
        return default
    return float(numbers(parent, name, 1)[0])


def numbers(parent: Element, name: str, count: int) -> Array:
    values = [float(word) for word in (child(parent, name).text or "").split()]
    if len(values) != count or not all(map(math.isfinite, values)):
        raise ValueError(f"{parent.tag}/{name} should hold {count} number(s)")
    return np.array(values)


@contextmanager
def _xml_text(path: Path) -> Iterator[IO[str]]:
    with explained(path):
        if not zipfile.is_zipfile(path):
            with open_text(path, XML_BYTES) as file:
                yield file
            return
        try:
            with zipfile.ZipFile(path) as archive:
                members = [member for member in archive.infolist() if member.filename.lower().endswith(".xml")]
                if len(members) != 1:
                    raise InputError(f"{path} is an archive of {len(members)} XML files. Unpack it, and choose one.")
                check_size(path, XML_BYTES, members[0].file_size)
                check_packing(path, members[0].file_size)
                with archive.open(members[0]) as packed:
                    yield decoded(cast(Any, packed))
        except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
            raise InputError(f"{path} cannot be unpacked: {error}. Export it again.") from None


def _skip_white_space(file: IO[str]) -> None:
    """XML forbids it before the declaration, but editors leave it there."""
    start = file.read(4096)
    file.seek(0)
    file.read(len(start) - len(start.lstrip()))
