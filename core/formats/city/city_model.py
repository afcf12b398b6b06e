"""The buildings of another program's CityJSON file or sequence, as triangles."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection
from pathlib import Path

import manifold3d
import numpy as np

from ...geometry.arrays import Array, Points
from ...geometry.meshes.mesh import Mesh
from ...geometry.meshes.polyhedron import in_own_plane, ring_vector
from ...spec.errors import InputError
from ..base.crs import conversion, height_unit_m, is_defined
from ..base.documents import read_json, well_formed
from ..base.listing import first_few, not_a_file
from ..vector.building_ids import bag_id
from ..vector.city_layer import Json, city_buildings, city_crs, geometries_of, is_city_json, surfaces_of

Levels = dict[str, Mesh]  # by their lod, from 1 up
_ID_ATTRIBUTES = ("identificatie", "id")


def read_city_model(path: Path, crs: str, ids: Collection[str], warn: Callable[[str], None]) -> dict[str, Levels]:
    """Those of `ids` that it has, in `crs`, each with its parts. A BAG id may have its prefix or not."""
    if not path.is_file():
        raise InputError(f"The city model {path} {not_a_file(path)}. Check the path.")
    if not is_city_json(str(path)):
        raise InputError(f"{path} is not CityJSON. Unpack it if it is packed, and convert CityGML with citygml-tools.")
    documents, wanted = read_json(path), {bag_id(id): id for id in ids}
    found, names = {}, []
    with well_formed(path, "CityJSON"):
        own_crs = city_crs(documents, path)
        for name, objects, vertices in city_buildings(documents):
            names.append(name)
            aliases = [name, *((objects[name].get("attributes") or {}).get(field) for field in _ID_ATTRIBUTES)]
            id = next((wanted[key] for alias in aliases if (key := bag_id(str(alias))) in wanted), None)
            if id is not None and (levels := _levels(name, objects, vertices)):
                found[id] = levels
    if not found:
        raise InputError(
            f"{path} has no 3D building with an id of the project, such as {first_few(ids)}. "
            f"Its ids: {first_few(names) or 'none'}. Check that it covers the place, and has the footprints' ids."
        )
    if own_crs is None or not is_defined(crs):
        warn(f"{path} or the project states no CRS, so they are taken to have the same.")
        return found
    firsts = np.array([next(iter(levels.values())).vertices[0] for levels in found.values()])
    convert, unit_m = conversion(own_crs, crs, firsts, warn), height_unit_m(own_crs) or 1.0

    def placed(mesh: Mesh) -> Mesh:
        return Mesh(np.column_stack([convert(mesh.vertices), mesh.vertices[:, 2] * unit_m]), mesh.faces)

    return {id: {lod: placed(mesh) for lod, mesh in levels.items()} for id, levels in found.items()}


def _levels(id: str, objects: Json, vertices: Points) -> Levels:
    triangles: dict[str, list[Array]] = defaultdict(list)
    for geometry in geometries_of(id, objects):
        for kind, rings in surfaces_of(geometry):
            if kind != "LoD0" and len(faces := _triangles(vertices, rings)):
                triangles[str(geometry.get("lod"))].append(faces)
    levels = {}
    for lod, pieces in sorted(triangles.items()):
        used, faces = np.unique(np.vstack(pieces), return_inverse=True)
        levels[lod] = Mesh(vertices[used], faces.reshape(-1, 3))
    return levels


def _triangles(vertices: Points, listed: list[list[int]]) -> Array:
    """Also of a polygon that is not valid."""
    rings = tuple(np.array(ring, np.int64) for ring in listed if len(ring) > 2)
    if rings and not np.isfinite(vertices[np.concatenate(rings)]).all():
        raise ValueError("a coordinate is not a number")
    if not rings or len(listed[0]) < 3 or not ring_vector(vertices[rings[0]]).any():
        return np.empty((0, 3), np.int64)
    flat = [np.ascontiguousarray(ring[:, :2]) for ring in in_own_plane(vertices, rings)]
    return np.concatenate(rings)[np.array(manifold3d.triangulate(flat), np.int64).reshape(-1, 3)]
