"""OpenStreetMap as Overpass hands it out: with the nodes after the ways, or inside them. GDAL needs them first."""

from __future__ import annotations

from itertools import count
from pathlib import Path

from defusedxml import ElementTree

from ...base.documents import Element, read_xml, well_formed

_ORDER = ("node", "way", "relation")


def write_in_order(path: Path, copy: Path) -> None:
    root = read_xml(path)
    found: dict[tuple[int, int], Element] = {}
    new_ids = count(-1, -1)

    def add(element: Element) -> None:
        key = _ORDER.index(element.tag), int(element.attrib["id"])
        if key not in found or len(element) > len(found[key]):  # the second time, an element comes without its tags
            found[key] = element

    with well_formed(path, "an OpenStreetMap file"):
        # A relation's ways have no ids for their nodes, and are joined by those.
        at_place: dict[tuple[str, str], str] = {}
        for point in sorted(
            (nd for nd in root.iter("nd") if "lat" in nd.attrib), key=lambda nd: "ref" not in nd.attrib
        ):
            place = point.attrib["lat"], point.attrib["lon"]
            at_place.setdefault(place, point.get("ref") or str(next(new_ids)))
            add(Element("node", id=point.attrib.setdefault("ref", at_place[place]), lat=place[0], lon=place[1]))
        for element in root:
            if element.tag in _ORDER:
                add(element)
        for member in root.iter("member"):
            if member.get("type") == "way" and len(member):
                way = Element("way", id=member.attrib["ref"])
                way.extend(member)
                add(way)
    root[:] = [found[key] for key in sorted(found)]
    copy.write_bytes(ElementTree.tostring(root, encoding="utf-8"))
