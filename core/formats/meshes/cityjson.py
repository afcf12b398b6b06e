"""CityJSON 2.0 and CityJSONSeq: the levels of a polygon model, or else the proxy as LoD1 and the mesh as LoD2."""

from __future__ import annotations

import json
from collections.abc import Iterable, Sequence
from itertools import count
from pathlib import Path
from typing import Any, TextIO

import numpy as np

from ...geometry.arrays import Array
from ...geometry.meshes.mesh import Mesh
from ...geometry.meshes.model import BuildingModel
from ...geometry.meshes.soundness import GRID_M
from ...geometry.meshes.surfaces import GROUND, ROOF, WALL, SemanticSurface
from ...geometry.meshes.textured import Texture
from ..base.atomic import replacing
from ..base.crs import azimuth_deg
from ..city.city_geometry import UV_DIGITS, CityGeometry, of_mesh, of_polyhedron
from .texture_files import write_pages

_THEME = "photos"
_PICTURES = "appearance"
_encode = json.JSONEncoder(separators=(",", ":"), allow_nan=False).encode  # ASCII, whatever a reader assumes
Json = dict[str, Any]


def write_cityjson(path: Path, models: Iterable[BuildingModel], origin: Array, epsg: int | None) -> None:
    """Objects are written as they come, so only their vertices stay in memory."""
    pool = _Pool(path, origin, count(), epsg)
    with replacing(path) as scratch, scratch.open("w", encoding="ascii", newline="\n") as file:
        file.write(_encode(_header(origin))[:-1] + ',"CityObjects":{')
        for index, model in enumerate(models):
            file.write(("," if index else "") + "\n" + _encode(pool.add(model))[1:-1])
        file.write('},\n"metadata":' + _encode(_metadata(epsg) | {"geographicalExtent": pool.extent(pool.vertices)}))
        pool.write_lists(file)


def write_cityjson_seq(path: Path, models: Iterable[BuildingModel], origin: Array, epsg: int | None) -> None:
    """A line for the header, and one for each building."""
    pictures = count()
    with replacing(path) as scratch, scratch.open("w", encoding="ascii", newline="\n") as file:
        file.write(_encode(_header(origin) | {"CityObjects": {}, "vertices": [], "metadata": _metadata(epsg)}) + "\n")
        for model in models:
            pool = _Pool(path, origin, pictures, epsg)
            file.write(_encode({"type": "CityJSONFeature", "id": model.id, "CityObjects": pool.add(model)})[:-1])
            pool.write_lists(file)


def _header(origin: Array) -> Json:
    return {"type": "CityJSON", "version": "2.0", "transform": {"scale": [GRID_M] * 3, "translate": origin.tolist()}}


def _metadata(epsg: int | None) -> Json:
    return {"referenceSystem": f"https://www.opengis.net/def/crs/EPSG/0/{epsg}"} if epsg else {}


class _Pool:
    """The vertices, texture coordinates and pictures that city objects point into."""

    def __init__(self, path: Path, origin: Array, picture_numbers: count[int], epsg: int | None) -> None:
        self._crs = f"EPSG:{epsg}" if epsg else None
        self._path, self._origin, self._picture_numbers = path, origin, picture_numbers
        self.vertices: list[Array] = []
        self._uv: list[Array] = []
        self._textures: list[Json] = []
        self._vertex_count = self._uv_count = 0

    def add(self, model: BuildingModel) -> Json:
        """The building by its id, and its parts if it has any."""
        own, parts = _geometries(model, self._origin)
        shapes = [*own, *(geometry for part in parts for geometry in part)]
        whole = np.rint(np.vstack([geometry.shape.vertices for geometry in shapes]) / GRID_M).astype(np.int64)
        vertices, places = np.unique(whole, axis=0, return_inverse=True)
        ends = np.cumsum([len(geometry.shape.vertices) for geometry in shapes])
        numbers = np.split(places.ravel() + self._vertex_count, ends[:-1])
        self.vertices.append(vertices)
        self._vertex_count += len(vertices)
        first_page = len(self._textures)
        if texture := model.finest.texture:
            self._add_pages(texture)
        written = {shape: self._geometry(shape, own, first_page) for shape, own in zip(shapes, numbers)}
        building = {
            "type": "Building",
            "attributes": dict(model.attributes),
            "geographicalExtent": self.extent([vertices]),
            "geometry": [written[shape] for shape in own],
        }
        children = {
            f"{model.id}-part-{number}": {
                "type": "BuildingPart",
                "parents": [model.id],
                "geometry": [written[shape] for shape in part],
            }
            for number, part in enumerate(parts, 1)
        }
        return {model.id: building | ({"children": list(children)} if children else {}), **children}

    def extent(self, vertices: Sequence[Array]) -> list[float]:
        ends = np.array([(points.min(axis=0), points.max(axis=0)) for points in vertices])
        return (
            np.round([ends[:, 0].min(axis=0), ends[:, 1].max(axis=0)] * np.array(GRID_M) + self._origin, 3)
            .ravel()
            .tolist()
        )

    def write_lists(self, file: TextIO) -> None:
        """They close the object that `file` is in."""

        def write(name: str, blocks: list[Array]) -> None:
            file.write(f',"{name}":[')
            file.writelines(("," if i else "") + _encode(block.tolist())[1:-1] for i, block in enumerate(blocks))
            file.write("]")

        write("vertices", self.vertices)
        if self._textures:
            file.write(',"appearance":' + _encode({"default-theme-texture": _THEME, "textures": self._textures})[:-1])
            write("vertices-texture", self._uv)
            file.write("}")
        file.write("}\n")

    def _geometry(self, geometry: CityGeometry, numbers: Array, first_page: int) -> Json:
        """A mesh that is no single solid is a MultiSurface, since CityJSON allows a building no MultiSolid."""

        def nested(values: list[Any]) -> list[Any]:
            return [values] if geometry.is_solid else values

        written: Json = {
            "type": "Solid" if geometry.is_solid else "MultiSurface",
            "lod": geometry.lod,
            "boundaries": nested([[numbers[ring].tolist() for ring in rings] for rings in geometry.shape.polygons]),
            "semantics": {
                "surfaces": [_surface(surface, self._crs) for surface in geometry.surfaces],
                "values": nested(geometry.surface_of.tolist()),
            },
        }
        if geometry.uv:
            uv_numbers = iter(self._add_uv([ring for rings in geometry.uv for ring in rings]))
            values = [
                [[first_page + page, *next(uv_numbers).tolist()] for _ in rings]
                for page, rings in zip(geometry.page_of, geometry.uv)
            ]
            written["texture"] = {_THEME: {"values": nested(values)}}
        return written

    def _add_pages(self, texture: Texture) -> None:
        first = min(next(self._picture_numbers) for _ in texture.pages)
        names = write_pages(self._path.parent / _PICTURES / self._path.name, texture, first)
        for name, page in zip(names, texture.pages):
            self._textures.append(
                {"type": page.suffix[1:].upper(), "image": f"{_PICTURES}/{name}", "wrapMode": "clamp"}
            )

    def _add_uv(self, rings: list[Array]) -> list[Array]:
        """The numbers of each ring's texture coordinates. CityJSON counts them from the bottom."""
        uv, places = np.unique(np.round(np.vstack(rings) * (1, -1) + (0, 1), UV_DIGITS), axis=0, return_inverse=True)
        self._uv.append(uv)
        self._uv_count += len(uv)
        return np.split(places.ravel() + self._uv_count - len(uv), np.cumsum([len(ring) for ring in rings])[:-1])


def _geometries(model: BuildingModel, origin: Array) -> tuple[list[CityGeometry], list[list[CityGeometry]]]:
    """The building's own, and those of its parts: a polygon model in several pieces has a part for each."""
    if not model.polygons:
        own = []
        if model.proxy:
            own.append(of_mesh("1", model.proxy.moved(-origin), (GROUND, WALL, ROOF), _kinds(model.proxy), None))
        if model.mesh and model.semantics:
            surfaces, surface_of = model.semantics.surfaces, model.semantics.face_surface
            own.append(of_mesh("2", model.mesh.mesh.moved(-origin), surfaces, surface_of, model.mesh.texture))
        return own, []
    finest = model.polygons.lod
    levels = [
        of_polyhedron(lod, solid.moved(-origin), model.polygon_texture if lod == finest else None).shells()
        for lod, solid in model.polygons.levels.items()
    ]
    most = max(map(len, levels))
    if most == 1:
        return [shells[0] for shells in levels], []
    levels = [sorted(shells, key=lambda shell: -shell.shape.volume) for shells in levels]
    return [], [[shells[rank] for shells in levels if rank < len(shells)] for rank in range(most)]


def _kinds(proxy: Mesh) -> Array:
    """0 for faces that look down, 1 for walls, 2 for those that look up."""
    vectors = proxy.area_vectors
    return 1 + (np.sign(vectors[:, 2]) * (np.abs(vectors[:, 2]) > np.hypot(*vectors[:, :2].T))).astype(int)


def _surface(surface: SemanticSurface | str, crs: str | None) -> Json:
    if isinstance(surface, str):
        return {"type": surface}
    entry: Json = {"type": surface.type, "area_m2": round(surface.area_m2, 2)}
    if surface.type == ROOF:
        entry["slope_deg"] = round(surface.slope_deg, 1)
    if surface.type != GROUND and surface.azimuth_deg is not None:
        entry["azimuth_deg"] = round(float(azimuth_deg(surface.normal, crs)), 1) % 360
    return entry
