"""Which of a GML feature's geometries make its outline. GDAL would take the last one: a label, or a chimney."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from xml.sax.saxutils import escape, quoteattr  # nosec B406

from ...base.documents import Element

GML = "gml:"  # put before the names in any version of GML's namespace, where other names lose theirs
_SURFACES = {GML + name for name in ("Polygon", "PolygonPatch", "Triangle", "Rectangle")}
_CURVES = {GML + name for name in ("LineString", "Curve", "LinearRing", "Ring")}
_POINT = GML + "Point"
_POSITIONS = {GML + name for name in ("posList", "pos", "coordinates")}
_PARTS = {"BuildingPart"}
# In CityGML, what is on, in or about a building.
_ACCESSORIES = {
    *("BuildingInstallation", "IntBuildingInstallation", "BuildingFurniture", "Room", "BuildingRoom", "BuildingUnit"),
    *("Window", "Door", "ImplicitGeometry", "Address", "Appearance", GML + "Envelope", GML + "Box"),
}
# Best first. Other surfaces, lines and points follow.
_RANKS = {"lod0FootPrint": 0, "lod0MultiSurface": 1, "lod0RoofEdge": 2, "GroundSurface": 3}
_WHOLE_BUILDING, _SURFACE, _CURVE, _PLACE = 2, 4, 5, 6
_COLLECTIONS = {_SURFACE: ("MultiSurface", "surface"), _CURVE: ("MultiCurve", "curve"), _PLACE: ("MultiPoint", "point")}


@dataclass(frozen=True, eq=False)
class Primitive:
    """A surface, line or point, with what it inherits from the elements around it."""

    element: Element
    rank: int = _SURFACE
    crs_name: str = ""
    dimension: str = ""
    is_city_model: bool = False

    @property
    def kind(self) -> int:
        return max(self.rank, _SURFACE)

    def heights(self) -> list[float]:
        """Of a city model's surfaces above LoD 0."""
        if not self.is_city_model or not _WHOLE_BUILDING < self.rank <= _SURFACE:
            return []
        lists = (
            _words(item) for item in self.element.iter() if item.tag in _POSITIONS and self._dimension_of(item) == "3"
        )
        return [float(word) for words in lists for word in words[2::3]]

    def text(self, element: Element | None = None) -> str:
        """As plain GML, without a CRS."""
        tag = GML + "Polygon" if element is None and self.element.tag in _SURFACES else None
        element = self.element if element is None else element
        if not element.tag.startswith(GML):
            return ""
        kept = {name: element.get(name) for name in ("orientation", "cs", "ts", "decimal", "uom")}
        kept["srsDimension"] = self._dimension_of(element) if element.tag == GML + "posList" else None
        attributes = "".join(f" {name}={quoteattr(value)}" for name, value in kept.items() if value)
        content = escape((element.text or "").strip()) + "".join(map(self.text, element))
        return f"<{tag or element.tag}{attributes}>{content}</{tag or element.tag}>"

    def _dimension_of(self, positions: Element) -> str:
        stated = positions.get("srsDimension") or positions.get("dimension") or self.dimension
        return stated or ("3" if self.is_city_model and len(_words(positions)) % 3 == 0 else "")


def outline_primitives(feature: Element) -> tuple[list[Primitive], list[Primitive]]:
    """Those of the outline, and all. Each part gives its LoD 0, else its ground surfaces, else all its surfaces."""
    by_id = {element.get("id", ""): element for element in feature.iter()}
    chosen, everything = _of_part(Primitive(feature), by_id, set())
    kind = min((primitive.kind for primitive in chosen), default=_PLACE)
    return [primitive for primitive in chosen if primitive.kind == kind], everything


def collection_text(primitives: list[Primitive]) -> str:
    """They are all of one kind."""
    if not primitives:
        return ""
    name, member = _COLLECTIONS[primitives[0].kind]
    members = "".join(f"<gml:{member}Member>{primitive.text()}</gml:{member}Member>" for primitive in primitives)
    return f"<gml:{name}>{members}</gml:{name}>"


def is_attribute(element: Element) -> bool:
    """Whether it says something of the feature itself, rather than of a geometry, a part or a surface."""
    is_other = (
        element.tag in _PARTS or element.tag in _ACCESSORIES or (element.tag.endswith("Surface") and len(element) > 0)
    )
    return not is_other and (
        not element.tag.startswith(GML) or element.tag[4:] in ("name", "identifier", "description")
    )


def _words(positions: Element) -> list[str]:
    return (positions.text or "").replace(",", " ").split()


def _of_part(
    part: Primitive, by_id: Mapping[str, Element], seen: set[tuple[int, int]]
) -> tuple[list[Primitive], list[Primitive]]:
    found = list(_within(part, by_id, seen))
    everything = [item for item in found if item.element.tag not in _PARTS]
    best = min((item.rank for item in everything), default=_PLACE)
    chosen = [item for item in everything if item.rank == best]
    for inner in (item for item in found if item.element.tag in _PARTS):
        inner_chosen, inner_everything = _of_part(inner, by_id, seen)
        chosen += inner_chosen if best > _WHOLE_BUILDING else []
        everything += inner_everything
    return chosen, everything


def _within(around: Primitive, by_id: Mapping[str, Element], seen: set[tuple[int, int]]) -> Iterator[Primitive]:
    """The primitives and the building parts under an element. A solid and its surfaces refer to each other's."""
    link = around.element.get("href", "")
    linked = [by_id[link[1:]]] if len(link) > 1 and link[0] == "#" and link[1:] in by_id else []
    for element in [*around.element, *linked]:
        rank = _CURVE if element.tag in _CURVES else _PLACE if element.tag == _POINT else around.rank
        rank = min(rank, _RANKS.get(element.tag, rank))
        if element.tag in _ACCESSORIES or (id(element), rank) in seen:
            continue
        seen.add((id(element), rank))
        found = Primitive(
            element,
            rank,
            element.get("srsName") or around.crs_name,
            element.get("srsDimension") or around.dimension,
            around.is_city_model or (element.tag.startswith("lod") and element.tag[3:4].isdigit()),
        )
        if element.tag in _SURFACES or element.tag in _PARTS or rank > _SURFACE:
            yield found
        else:
            yield from _within(found, by_id, seen)
