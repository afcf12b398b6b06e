"""The features of any GML file, such as CityGML, the BGT, INSPIRE or ALKIS, each with its outline.

The geometries are chosen here and handed to GDAL, which knows all their forms.
"""

from __future__ import annotations

import re
import warnings
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import IO

import numpy as np
import pyogrio
import shapely
from defusedxml import DefusedXmlException, ElementTree

from ....geometry.arrays import Array
from ....spec.errors import InputError
from ...base.crs import reprojected
from ...base.documents import Element, well_formed
from ...base.limits import XML_BYTES
from ...base.text import open_text
from ..city_layer import HIGHEST_FIELD, LOWEST_FIELD
from ..dataset import Dataset, Features, Scratch, columns_of, copied, gdal_name
from ..wkb import shapes_from_wkb
from .crs_names import is_northing_first, named_crs, unknown_crs
from .gml_geometry import GML, collection_text, is_attribute, outline_primitives

_NAMESPACE = re.compile(r"\{http://www\.opengis\.net/gml(/[\d.]+)?")
_WHOLE, _DECIMAL = re.compile(r"0|-?[1-9][0-9]{0,17}"), re.compile(r"-?(0|[1-9][0-9]{0,14})(\.[0-9]+)?")
_MAX_DEPTH = 100
_SKIP_BROKEN = "GML_SKIP_CORRUPTED_FEATURES"
_KINDS = {shapely.GeometryType.MULTIPOINT: "MultiPoint", shapely.GeometryType.MULTILINESTRING: "MultiLineString"}


@dataclass
class _Content:
    """A row per feature."""

    types: list[str] = field(default_factory=list)
    records: list[dict[str, object]] = field(default_factory=list)
    crs_names: list[str] = field(default_factory=list)
    general_crs_name: str = ""
    is_city_model: bool = False


def gml_dataset(path: Path, scratch: Scratch) -> Dataset | None:
    """A layer for each type of feature. None if the file does not list its features as members."""
    plain = scratch.folder() / "geometries.gml"
    with plain.open("w", encoding="utf-8") as file, well_formed(path, "GML"):
        content = _split(path, file)
    if not content.records:
        return None
    names = np.array([name or content.general_crs_name for name in content.crs_names], object)
    shapes = _shapes(plain, len(names))
    plain.unlink()
    if unknown := [name for name in dict.fromkeys(names) if name and named_crs(name) is None]:
        crs, unread = None, unknown_crs(unknown[0])
    else:
        crs, unread = _into_one_crs(shapes, names), ""
    with well_formed(path, "GML"):
        name = copied(_layers(content, shapes, crs), scratch)
    return Dataset(name, scratch, unread_crs=unread, is_city_model=content.is_city_model)


def _split(path: Path, plain: IO[str]) -> _Content:
    """The attributes are returned, and the geometries written to `plain`."""
    content = _Content()
    plain.write('<FeatureCollection xmlns:gml="http://www.opengis.net/gml">\n')
    for feature in _features(path, content):
        chosen, everything = outline_primitives(feature)
        record = _attributes(feature)
        if heights := [height for primitive in everything for height in primitive.heights()]:
            record |= {LOWEST_FIELD: min(heights), HIGHEST_FIELD: max(heights)}
            content.is_city_model = True
        stated = (item.get("srsName") for item in feature.iter())
        content.crs_names.append((chosen and chosen[0].crs_name) or next(filter(None, stated), ""))
        content.types.append(feature.tag.removeprefix(GML))
        content.records.append(record)
        row = f"<row>{len(content.records) - 1}</row><geometry>{collection_text(chosen)}</geometry>"
        plain.write(f"<gml:featureMember><feature>{row}</feature></gml:featureMember>\n")
    plain.write("</FeatureCollection>\n")
    return content


def _features(path: Path, content: _Content) -> Iterator[Element]:
    """One at a time, without namespaces other than GML's."""
    around: list[Element] = []
    feature = None
    try:
        with open_text(path, XML_BYTES) as file:
            start = file.read(4096)
            file.seek(0)
            file.read(len(start) - len(start.lstrip()))
            for event, element in ElementTree.iterparse(file, ("start", "end")):
                if event == "start":
                    namespace, _, name = element.tag.rpartition("}")
                    element.tag = GML + name if _NAMESPACE.fullmatch(namespace) else name
                    if element.attrib:
                        element.attrib = {key.rpartition("}")[2]: value for key, value in element.items()}
                    if feature is None:
                        content.general_crs_name = content.general_crs_name or element.get("srsName", "")
                        is_member = bool(around) and around[-1].tag.lower().endswith(("member", "members"))
                        feature = element if is_member and not name.endswith("Collection") else None
                    around.append(element)
                    if len(around) > _MAX_DEPTH:
                        raise InputError(f"{path} nests its elements over {_MAX_DEPTH} deep. Check the file.")
                    continue
                around.pop()
                if feature is not None and element is feature:
                    yield feature
                    feature = None
                if feature is None and around:
                    around[-1].remove(element)
    except DefusedXmlException:
        raise InputError(f"{path} declares XML entities, which no layer needs. Export it again.") from None
    except (ElementTree.ParseError, LookupError, RecursionError) as error:
        raise InputError(f"{path} is damaged or cut short: {error}. Export it again.") from None


def _attributes(feature: Element) -> dict[str, object]:
    """Each under the name of its own element, as in QGIS. Of two with one name, the outer one counts."""
    record: dict[str, object] = {
        name: feature.get(key) for name, key in (("gml_id", "id"), ("fid", "fid")) if key in feature.attrib
    }
    waiting = deque(feature)
    while waiting:
        if not is_attribute(element := waiting.popleft()):
            continue
        # CityGML's generic attributes have their name in an attribute, and from version 3 in an element.
        if element.tag.endswith("Attribute") and (name := element.get("name") or element.findtext("name")):
            record.setdefault(name, element.findtext("value", "").strip())
        elif len(element):
            waiting.extend(element)
        elif value := (element.text or "").strip() or element.get("href", "").rpartition("/")[2]:
            record.setdefault(element.tag.removeprefix(GML), value)
    return record


def _shapes(plain: Path, count: int) -> Array:
    """None for a geometry that is broken, so that its building alone fails."""
    shapes, before = np.full(count, None, object), pyogrio.get_gdal_config_option(_SKIP_BROKEN)
    pyogrio.set_gdal_config_options({_SKIP_BROKEN: True})
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            _, _, wkb, columns = pyogrio.raw.read(gdal_name(plain), columns=["row"], force_2d=True)
    finally:
        pyogrio.set_gdal_config_options({_SKIP_BROKEN: before})
    if wkb is not None:
        shapes[columns[0].astype(int)] = shapes_from_wkb(wkb)
    return shapes


def _into_one_crs(shapes: Array, names: Array) -> str | None:
    """Changes `shapes` to have the easting first, in the first CRS that is named."""
    systems = {name: crs for name in dict.fromkeys(names) if name and (crs := named_crs(name))}
    common = next((crs.to_wkt() for crs in systems.values()), None)
    for name, crs in systems.items():
        rows = (names == name) | ((names == "") & (len(systems) == 1))
        if is_northing_first(name, crs, shapely.get_coordinates(shapes[rows])):
            shapes[rows] = shapely.transform(shapes[rows], lambda xy: xy[:, ::-1])
        shapes[rows] = reprojected(shapes[rows], crs.to_wkt(), common or "")
    return common


def _layers(content: _Content, shapes: Array, crs: str | None) -> Iterator[Features]:
    by_type: dict[str, list[int]] = {}
    for row, name in enumerate(content.types):
        by_type.setdefault(name.casefold(), []).append(row)
    for rows in by_type.values():
        columns = columns_of([content.records[row] for row in rows])
        features = Features(
            content.types[rows[0]],
            crs,
            shapely.to_wkb(shapes[rows]),
            {name: _as_numbers(values) for name, values in columns.items()},
        )
        kinds = set(shapely.get_type_id(shapes[rows]).tolist()) - {-1}
        if len(kinds) <= 1:  # what has no geometry at all is not offered as a layer of footprints
            features = replace(features, geometry_type=_KINDS.get(kinds.pop(), "Unknown") if kinds else "Point")
        yield features


def _as_numbers(values: list[object]) -> list[object]:
    """If all are numbers, and none would lose a leading zero or a digit."""
    for pattern, kind in ((_WHOLE, int), (_DECIMAL, float)):
        if all(value is None or (isinstance(value, str) and pattern.fullmatch(value)) for value in values):
            return [None if value is None else kind(str(value)) for value in values]
    return values
