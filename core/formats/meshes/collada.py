"""COLLADA, in metres with z up. Read here because pycollada rounds coordinates to single precision."""

from __future__ import annotations

import re
from collections.abc import Iterator
from html import escape
from pathlib import Path
from typing import Any

import numpy as np
from defusedxml import ElementTree
from scipy.spatial.transform import Rotation

from ...geometry.arrays import Array
from ...geometry.meshes.textured import Page, TexturedMesh
from ..base.atomic import replacing
from ..base.text import first_text
from .polygons import Colour, Polygons, byte_colours
from .texture_files import Companions, write_pages

Element = Any
_Z_UP_FROM = {"X_UP": [[0, -1, 0], [0, 0, -1], [1, 0, 0]], "Y_UP": [[1, 0, 0], [0, 0, -1], [0, 1, 0]]}
_FACES = ("triangles", "polylist", "polygons", "trifans", "tristrips")


def read_collada(path: Path, companions: Companions) -> list[Polygons]:
    return list(_Document(ElementTree.parse(path).getroot(), companions).parts())


def collada_unit_m(path: Path) -> float:
    """The unit that the file names, which `read_collada` converts from; 1 for a file of another format."""
    if path.suffix.lower() != ".dae":
        return 1.0
    found = re.search(r"""<unit[^>]*\bmeter\s*=\s*["'](\d*[.,]?\d+)["']""", first_text(path))
    return float(found[1].replace(",", ".")) if found else 1.0


class _Document:
    def __init__(self, root: Element, companions: Companions) -> None:
        self._root, self._companions = root, companions
        self._by_id: dict[tuple[str, str], Element] = {}
        for element in root.iter():
            element.tag = element.tag.rpartition("}")[2]
            if element.get("id"):  # exporters give one id to elements of different kinds
                self._by_id[element.tag, element.get("id")] = element
        self._sources: dict[str, Array] = {}

    def parts(self) -> Iterator[Polygons]:
        root, matrix = self._root, np.eye(4)
        unit = root.find("asset/unit")
        metres = 1 if unit is None else float(unit.get("meter", "1").replace(",", "."))
        matrix[:3, :3] = metres * np.array(_Z_UP_FROM.get(root.findtext("asset/up_axis", "Y_UP").strip(), np.eye(3)))
        shown = root.find("scene/instance_visual_scene")
        scene = root.find(".//visual_scene") if shown is None else self._named("visual_scene", shown.get("url"))
        if scene is not None:
            yield from self._parts_of(scene, matrix)
        else:
            yield from (
                part.placed(matrix) for geometry in root.iter("geometry") for part in self._geometry(geometry, {})
            )

    def _named(self, tag: str, url: str | None) -> Element:
        return self._by_id.get((tag, (url or "").strip().lstrip("#")))

    def _parts_of(self, node: Element, matrix: Array) -> Iterator[Polygons]:
        for child in node:
            matrix = matrix @ _transform(child)
        for child in node:
            if child.tag == "instance_geometry":
                geometry = self._named("geometry", child.get("url"))
                if geometry is None:
                    raise ValueError(f"its geometry {child.get('url')} is not in the file")
                bound = {binding.get("symbol"): binding.get("target") for binding in child.iter("instance_material")}
                yield from (part.placed(matrix) for part in self._geometry(geometry, bound))
            elif child.tag == "node":
                yield from self._parts_of(child, matrix)
            elif child.tag == "instance_node":
                yield from self._parts_of(self._named("node", child.get("url")), matrix)

    def _geometry(self, geometry: Element, bound: dict[str, str]) -> Iterator[Polygons]:
        for faces in geometry.iterfind("mesh/*"):
            if faces.tag not in _FACES or not faces.findtext("p", "").strip():
                continue
            if faces.find("ph") is not None:
                raise ValueError("it has polygons with holes; triangulate them")
            inputs: dict[str, tuple[int, str]] = {}
            for channel in faces.iterfind("input"):
                inputs.setdefault(channel.get("semantic"), (int(channel.get("offset", 0)), channel.get("source")))
            for channel in geometry.iterfind("mesh/vertices/input"):
                inputs.setdefault(channel.get("semantic"), (inputs["VERTEX"][0], channel.get("source")))
            counts, rows = _corners(
                faces, 1 + max(int(channel.get("offset", 0)) for channel in faces.iterfind("input"))
            )
            values = {
                name: self._source(url)[rows[:, offset]]
                for name, (offset, url) in inputs.items()
                if name in ("POSITION", "COLOR", "TEXCOORD")
            }
            symbol = faces.get("material")
            yield Polygons(
                values["POSITION"][:, :3],
                counts,
                np.arange(len(rows)),
                byte_colours(values["COLOR"]) if "COLOR" in values else None,
                values["TEXCOORD"][:, :2] * (1, -1) + (0, 1) if "TEXCOORD" in values else None,
                [self._material(bound.get(symbol, symbol))],
            )

    def _source(self, url: str) -> Array:
        if url not in self._sources:
            source = self._named("source", url)
            stride = int(source.find("technique_common/accessor").get("stride", 1))
            self._sources[url] = _numbers(source.find("float_array")).reshape(-1, stride)
        return self._sources[url]

    def _material(self, url: str | None) -> Page | Colour | None:
        material = self._named("material", url)
        effect = None if material is None else self._named("effect", material.find("instance_effect").get("url"))
        if effect is None:
            return None
        texture = effect.find(".//diffuse/texture")
        if (texture := effect.find(".//emission/texture") if texture is None else texture) is None:
            colour = effect.find(".//diffuse/color")
            return None if colour is None else tuple(byte_colours(_numbers(colour)).tolist())
        # A sampler names a surface, which names the image. Exporters leave out either.
        name, steps = texture.get("texture"), {parameter.get("sid"): parameter for parameter in effect.iter("newparam")}
        while name in steps:
            step = steps.pop(name)
            image = step.find(".//instance_image")
            name = (step.findtext(".//source") or step.findtext(".//init_from", "")).strip()
            name = name if image is None else image.get("url")
        image = self._named("image", name)
        if image is None:
            return None
        return self._companions.page(image.findtext("init_from/ref") or image.findtext("init_from", ""))


def _numbers(element: Element, kind: type = float) -> Array:
    return np.array((element.text or "").replace(",", ".").split(), kind)


def _transform(element: Element) -> Array:
    matrix = np.eye(4)
    if element.tag == "matrix":
        matrix = _numbers(element).reshape(4, 4)
    elif element.tag == "translate":
        matrix[:3, 3] = _numbers(element)
    elif element.tag == "scale":
        matrix[:3, :3] = np.diag(_numbers(element))
    elif element.tag == "rotate" and (values := _numbers(element))[:3].any():
        axis = values[:3] / np.linalg.norm(values[:3])
        matrix[:3, :3] = Rotation.from_rotvec(axis * values[3], degrees=True).as_matrix()
    return matrix


def _corners(faces: Element, stride: int) -> tuple[Array, Array]:
    """Each face's number of corners, and each corner's index into every input."""
    lists = [_numbers(element, int).reshape(-1, stride) for element in faces.iterfind("p")]
    if faces.tag == "tristrips":
        lists = [items[i : i + 3][:: -1 if i % 2 else 1] for items in lists for i in range(len(items) - 2)]
    elif faces.tag == "trifans":
        lists = [items[[0, i, i + 1]] for items in lists for i in range(1, len(items) - 1)]
    rows = np.concatenate(lists)
    if faces.tag == "polygons":
        return np.array([len(items) for items in lists]), rows
    if faces.find("vcount") is not None:
        return _numbers(faces.find("vcount"), int), rows
    return np.full(len(rows) // 3, 3), rows


def write_collada(path: Path, model: TexturedMesh) -> None:
    """Vertices are relative to a node that stands at whole metres, since most readers hold single precision."""
    mesh, texture = model.mesh, model.texture
    origin = np.round(mesh.vertices.mean(axis=0))
    sources = _source("positions", "XYZ", mesh.vertices - origin)
    inputs = '<input semantic="VERTEX" source="#vertices" offset="0"/>'
    pictures = write_pages(path, texture) if texture else []
    if texture:
        sources += _source("uv", "ST", np.round(texture.uv.reshape(-1, 2) * (1, -1) + (0, 1), 7))
        inputs += '<input semantic="TEXCOORD" source="#uv" offset="1" set="0"/>'
        corners = np.dstack([mesh.faces, np.arange(mesh.faces.size).reshape(-1, 3)])
        groups = {f' material="material{i}"': corners[texture.page_of == i] for i in range(len(pictures))}
    else:
        groups = {"": mesh.faces}
        if mesh.colours is not None:
            sources += _source("colours", "RGB", np.round(mesh.colours / 255, 4))
            inputs += '<input semantic="COLOR" source="#colours" offset="0" set="0"/>'
    triangles = "\n".join(
        f'<triangles{material} count="{len(group)}">{inputs}<p>{_text(group)}</p></triangles>'
        for material, group in groups.items()
    )

    def each(pattern: str, around: str = "{}") -> str:
        entries = "".join(pattern.format(i=i, name=escape(name)) for i, name in enumerate(pictures))
        return around.format(entries) if entries else ""

    libraries = "\n".join(each(pattern, f"<library_{name}>{{}}</library_{name}>") for name, pattern in _ENTRIES.items())
    bindings = each(_BINDING, "<bind_material><technique_common>{}</technique_common></bind_material>")
    text = _DOCUMENT.format(
        libraries=libraries, sources=sources, triangles=triangles, origin=_text(origin), bindings=bindings
    )
    with replacing(path) as scratch:
        scratch.write_text(text, encoding="utf-8")


def _text(values: Array) -> str:
    return " ".join(map(repr, values.ravel().tolist()))


def _source(name: str, axes: str, rows: Array) -> str:
    parameters = "".join(f'<param name="{axis}" type="float"/>' for axis in axes)
    return (
        f'<source id="{name}"><float_array id="{name}-values" count="{rows.size}">{_text(rows)}</float_array>'
        f'<technique_common><accessor source="#{name}-values" count="{len(rows)}" stride="{len(axes)}">'
        f"{parameters}</accessor></technique_common></source>\n"
    )


_ENTRIES = {
    "images": '<image id="image{i}"><init_from>{name}</init_from></image>',
    "effects": (
        '<effect id="effect{i}"><profile_COMMON>'
        '<newparam sid="surface{i}"><surface type="2D"><init_from>image{i}</init_from></surface></newparam>'
        '<newparam sid="sampler{i}"><sampler2D><source>surface{i}</source></sampler2D></newparam>'
        '<technique sid="common"><lambert><diffuse><texture texture="sampler{i}" texcoord="uv"/></diffuse>'
        "</lambert></technique></profile_COMMON></effect>"
    ),
    "materials": '<material id="material{i}"><instance_effect url="#effect{i}"/></material>',
}
_BINDING = (
    '<instance_material symbol="material{i}" target="#material{i}">'
    '<bind_vertex_input semantic="uv" input_semantic="TEXCOORD" input_set="0"/></instance_material>'
)
# The schema asks for dates. Fixed ones keep a run repeatable.
_DOCUMENT = """<?xml version="1.0" encoding="utf-8"?>
<COLLADA xmlns="http://www.collada.org/2005/11/COLLADASchema" version="1.4.1">
<asset><created>1970-01-01T00:00:00Z</created><modified>1970-01-01T00:00:00Z</modified>
<unit name="meter" meter="1"/><up_axis>Z_UP</up_axis></asset>
{libraries}
<library_geometries><geometry id="mesh"><mesh>
{sources}<vertices id="vertices"><input semantic="POSITION" source="#positions"/></vertices>
{triangles}
</mesh></geometry></library_geometries>
<library_visual_scenes><visual_scene id="scene"><node id="model"><translate>{origin}</translate>
<instance_geometry url="#mesh">{bindings}</instance_geometry></node></visual_scene></library_visual_scenes>
<scene><instance_visual_scene url="#scene"/></scene>
</COLLADA>
"""
