"""Points and meshes with the id of the building that each part belongs to. 0 is none."""

from __future__ import annotations

from pathlib import Path

import laspy
import numpy as np

from ...geometry.arrays import Array, Points
from ...geometry.cloud import Cloud
from ...geometry.meshes.mesh import Mesh
from ..base.atomic import replacing
from ..meshes.ply import crs_comments, mesh_tables
from ..meshes.ply_tables import Columns, write_tables
from .las_files import open_las
from .laz import write_cloud

ID_NAME = "building_id"
_OTHER, _GROUND, _BUILDING, _NOISE = 1, 2, 6, 7  # ASPRS classes


def write_instance_cloud(
    path: Path, points: Points, colours: Array, ids: Array, on_ground: Array, stray: Array, crs: str
) -> None:
    """As LAZ or LAS, by the suffix."""
    with replacing(path) as scratch:
        write_cloud(scratch, Cloud(points, np.zeros_like(points), colours), crs)
        las = laspy.read(scratch, laz_backend=laspy.LazBackend.Lazrs)
        las.remove_extra_dims(list(las.point_format.extra_dimension_names))
        las.add_extra_dim(laspy.ExtraBytesParams(ID_NAME, np.uint32))
        las[ID_NAME] = ids
        las.classification = np.select([ids > 0, on_ground, stray], [_BUILDING, _GROUND, _NOISE], _OTHER)
        with scratch.open("wb") as file:
            las.write(file, do_compress=path.suffix.lower() == ".laz", laz_backend=laspy.LazBackend.Lazrs)


def is_instance_cloud(path: Path) -> bool:
    """Whether it has just the attributes that `write_instance_cloud` gives."""
    try:
        with open_las(path) as reader:
            return list(reader.header.point_format.extra_dimension_names) == [ID_NAME]
    except ValueError:
        return False


def write_instance_mesh(path: Path, mesh: Mesh, vertex_ids: Array, face_ids: Array, crs: str) -> None:
    """As binary PLY."""
    tables = mesh_tables(mesh)
    tables["vertex"].append(Columns(ID_NAME, "i4", vertex_ids))
    tables["face"].append(Columns(ID_NAME, "i4", face_ids))
    write_tables(path, crs_comments(crs), tables)
