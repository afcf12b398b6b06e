"""CityJSON 2.0 and CityJSONSeq: the proxy as LoD1, and the mesh as LoD2 with its surfaces and texture."""

from __future__ import annotations

import json
from collections.abc import Iterable, Sequence
from itertools import count
from pathlib import Path
from typing import Any, TextIO

import numpy as np

from ...geometry.arrays import Array
from ...geometry.meshes.facets import facets, is_one_shell
from ...geometry.meshes.mesh import Mesh
from ...geometry.meshes.model import BuildingModel
from ...geometry.meshes.surfaces import GROUND, ROOF, WALL, SemanticSurface
from ...geometry.meshes.textured import Texture
from ..base.atomic import replacing
from ..base.crs import azimuth_deg
from .texture_files import write_pages

_SCALE_M = 0.001
_UV_DIGITS = 5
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
            file.write(("," if index else "") + f"\n{_encode(model.id)}:{_encode(pool.add(model))}")
        file.write('},\n"metadata":' + _encode(_metadata(epsg) | {"geographicalExtent": pool.extent(pool.vertices)}))
        pool.write_lists(file)


def write_cityjson_seq(path: Path, models: Iterable[BuildingModel], origin: Array, epsg: int | None) -> None:
    """A line for the header, and one for each building."""
    pictures = count()
    with replacing(path) as scratch, scratch.open("w", encoding="ascii", newline="\n") as file:
        file.write(_encode(_header(origin) | {"CityObjects": {}, "vertices": [], "metadata": _metadata(epsg)}) + "\n")
        for model in models:
            pool = _Pool(path, origin, pictures, epsg)
            file.write(
                _encode({"type": "CityJSONFeature", "id": model.id, "CityObjects": {model.id: pool.add(model)}})[:-1]
            )
            pool.write_lists(file)


def _header(origin: Array) -> Json:
    return {"type": "CityJSON", "version": "2.0", "transform": {"scale": [_SCALE_M] * 3, "translate": origin.tolist()}}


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
        meshes = [mesh for mesh in (model.proxy, model.mesh and model.mesh.mesh) if mesh]
        whole = np.rint((np.vstack([mesh.vertices for mesh in meshes]) - self._origin) / _SCALE_M).astype(np.int64)
        vertices, places = np.unique(whole, axis=0, return_inverse=True)
        numbers = np.split(places.ravel() + self._vertex_count, [len(meshes[0].vertices)])
        self.vertices.append(vertices)
        self._vertex_count += len(vertices)

        geometries = []
        if model.proxy:
            surfaces = [{"type": name} for name in (GROUND, WALL, ROOF)]
            geometries.append(self._geometry("1", model.proxy, numbers.pop(0), surfaces, _kinds(model.proxy), None))
        if model.mesh and model.semantics:
            surfaces = [_surface(surface, self._crs) for surface in model.semantics.surfaces]
            surface_of = model.semantics.face_surface
            geometries.append(
                self._geometry("2", model.mesh.mesh, numbers[0], surfaces, surface_of, model.mesh.texture)
            )
        return {
            "type": "Building",
            "attributes": dict(model.attributes),
            "geographicalExtent": self.extent([vertices]),
            "geometry": geometries,
        }

    def extent(self, vertices: Sequence[Array]) -> list[float]:
        ends = np.array([(points.min(axis=0), points.max(axis=0)) for points in vertices])
        return (
            np.round([ends[:, 0].min(axis=0), ends[:, 1].max(axis=0)] * np.array(_SCALE_M) + self._origin, 3)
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

    def _geometry(
        self, lod: str, mesh: Mesh, numbers: Array, surfaces: list[Json], surface_of: Array, texture: Texture | None
    ) -> Json:
        """A Solid. A building in several pieces is a MultiSurface, since CityJSON allows it no MultiSolid."""
        corners = numbers[mesh.faces]
        # A face that rounding has closed up goes, and its neighbours then meet.
        kept = (corners != np.roll(corners, 1, axis=1)).all(axis=1)
        used, firsts, faces = np.unique(corners[kept], return_index=True, return_inverse=True)
        rounded = Mesh(mesh.vertices[mesh.faces[kept].ravel()[firsts]] - self._origin, faces.reshape(-1, 3))
        normals, surface_of = mesh.area_vectors[kept], surface_of[kept]
        normals /= np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), 1e-300)
        first_page = len(self._textures)
        uv_numbers = self._add_texture(texture, kept) if texture else np.zeros_like(rounded.faces)
        polygons = facets(rounded.faces, normals, rounded.vertices, uv_numbers * len(surfaces) + surface_of[:, None])

        is_solid = is_one_shell(rounded)

        def nested(values: list[Any]) -> list[Any]:
            return [values] if is_solid else values

        vertex_of = used[rounded.faces].ravel()
        geometry: Json = {
            "type": "Solid" if is_solid else "MultiSurface",
            "lod": lod,
            "boundaries": nested([[vertex_of[ring].tolist() for ring in polygon.rings] for polygon in polygons]),
            "semantics": {
                "surfaces": surfaces,
                "values": nested([int(surface_of[polygon.face]) for polygon in polygons]),
            },
        }
        if texture:
            pages, uv_of = (texture.page_of[kept] + first_page).tolist(), uv_numbers.ravel()
            values = [[[pages[polygon.face], *uv_of[ring].tolist()] for ring in polygon.rings] for polygon in polygons]
            geometry["texture"] = {_THEME: {"values": nested(values)}}
        return geometry

    def _add_texture(self, texture: Texture, kept: Array) -> Array:
        """The number of each kept corner's texture coordinates. CityJSON counts them from the bottom."""
        first = min(next(self._picture_numbers) for _ in texture.pages)
        names = write_pages(self._path.parent / _PICTURES / self._path.name, texture, first)
        for name, page in zip(names, texture.pages):
            self._textures.append(
                {"type": page.suffix[1:].upper(), "image": f"{_PICTURES}/{name}", "wrapMode": "clamp"}
            )
        uv = np.round(texture.uv[kept].reshape(-1, 2) * (1, -1) + (0, 1), _UV_DIGITS)
        uv, places = np.unique(uv, axis=0, return_inverse=True)
        self._uv.append(uv)
        self._uv_count += len(uv)
        return places.reshape(-1, 3) + self._uv_count - len(uv)


def _kinds(proxy: Mesh) -> Array:
    """0 for faces that look down, 1 for walls, 2 for those that look up."""
    vectors = proxy.area_vectors
    return 1 + (np.sign(vectors[:, 2]) * (np.abs(vectors[:, 2]) > np.hypot(*vectors[:, :2].T))).astype(int)


def _surface(surface: SemanticSurface, crs: str | None) -> Json:
    entry: Json = {"type": surface.type, "area_m2": round(surface.area_m2, 2)}
    if surface.type == ROOF:
        entry["slope_deg"] = round(surface.slope_deg, 1)
    if surface.type != GROUND and surface.azimuth_deg is not None:
        entry["azimuth_deg"] = round(float(azimuth_deg(surface.normal, crs)), 1) % 360
    return entry
