"""The readers of meshes and clouds, and of the notes that place them. See harness.py."""

import json
import struct

import laspy
import numpy as np
from harness import Target, main
from pyproj import CRS

from sam_recon.formats.clouds.ept import write_ept
from sam_recon.formats.clouds.laz import write_cloud
from sam_recon.formats.clouds.laz_points import read_points
from sam_recon.formats.clouds.scene_cloud import cloud_files, read_scene_cloud
from sam_recon.formats.meshes.foreign_mesh import read_textured_mesh
from sam_recon.formats.meshes.mesh_files import write_any_mesh
from sam_recon.formats.meshes.ply import read_mesh
from sam_recon.formats.meshes.point_pairs import read_point_pairs
from sam_recon.formats.meshes.textured_ply import read_own_ply
from sam_recon.geometry.cloud import Cloud
from sam_recon.geometry.meshes.mesh import Mesh
from sam_recon.geometry.meshes.textured import Texture, TexturedMesh
from sam_recon.spec.city.city_mesh import CityMesh
from sam_recon.stages.city.city_source import CitySource

UTM = "EPSG:32631"
CORNERS = np.array([[0.0, 0, 0], [2, 0, 0], [2, 2, 1], [0, 2, 0]])
SQUARE = Mesh(CORNERS, np.array([[0, 1, 2], [0, 2, 3]]), np.full((4, 3), 90, np.uint8))
CLOUD = Cloud(np.add(CORNERS, (663_000, 5_781_000, 0)), CORNERS, SQUARE.colours)
TEXT_PLY = (
    "ply\nformat ascii 1.0\nelement vertex 4\nproperty float x\nproperty float y\nproperty float z\nelement face 2\n"
    "property list uchar int vertex_indices\nend_header\n0 0 0\n2 0 0\n1 1 0\n0 2 0\n4 0 1 2 3\n3 0 1 2\n"
)


def ignore(_):
    pass


def written(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return [folder / name for name in files]


def meshes(*suffixes):
    def seeds(folder):
        textured = TexturedMesh(SQUARE, Texture.plain([(9, 9, 9), (99, 9, 9)], np.arange(2)))
        for suffix in suffixes:
            for name, model in (("plain", TexturedMesh(SQUARE)), ("textured", textured)):
                write_any_mesh(folder / f"{name}{suffix}", model, UTM, np.ones(3))
        if ".ply" in suffixes:
            written(folder, {"text.ply": TEXT_PLY})
        if ".glb" in suffixes:
            table = b'{"RTC_CENTER":[1,2,3]}'
            header = struct.pack("<4s6I", b"b3dm", 1, 0, len(table), 0, 0, 0)
            written(folder, {"a.b3dm": header + table + (folder / "plain.glb").read_bytes()})
        return sorted(path for path in folder.iterdir() if path.suffix not in (".png", ".jpg"))

    return seeds


def read_city(path):
    return list(CitySource.open(CityMesh(mesh=str(path)), ignore).tiles())


def read_model(path):
    path = path.with_suffix(".obj") if path.suffix == ".mtl" else path
    read_textured_mesh(path, ignore)
    read_city(path)


def read_ply(path):
    """Each reader in turn, since the first refusal would hide the others."""
    readers = (read_model, read_mesh, read_own_ply, read_clouds)
    readers[path.stat().st_size % 4 if path.read_bytes() != TEXT_PLY.encode() else 0](path)


def notes(folder):
    root = {"boundingVolume": {}, "transform": [0, 1, 0, 0, 0, 0, 1, 0, 1, 0, 0, 0, 6378137, 0, 0, 1]}
    extras = {"generator": "SAM Recon", "crs": UTM, "height_offset_m": 4}
    files = {
        "0/metadata.xml": "<ModelMetadata><SRS>ENU:52.1,5.3</SRS><SRSOrigin>1,2,3</SRSOrigin></ModelMetadata>",
        "1/odm_a.obj.origin.json": json.dumps({"crs": "EPSG:2263", "origin": [1e6, 2e5, 3]}),
        "2/coords.txt": "WGS84 UTM 31N\n663000 5781000\n",
        "3/a_offset.xyz": "1.0 2.0 3.0",
        "4/odm_a.prj": CRS(UTM).to_wkt("WKT1_GDAL"),
        "5/tileset.json": json.dumps(
            {"asset": {"extras": extras}, "root": root | {"children": [{"content": {"uri": "odm_a.glb"}}]}}
        ),
    }
    for number in range(6):
        write_any_mesh(folder / str(number) / f"odm_a.{'glb' if number == 5 else 'obj'}", TexturedMesh(SQUARE))
    return written(folder, files)


def ept(folder):
    write_ept(folder / "ept", CLOUD, UTM)
    return sorted(path for path in folder.rglob("*") if path.is_file())


def las(folder):
    write_cloud(folder / "new.laz", CLOUD, UTM)
    old = laspy.create(point_format=1, file_version="1.2")
    old.header.add_crs(CRS(UTM))
    old.x, old.y, old.z = CLOUD.points.T
    for name in ("old.las", "old.laz"):
        old.write(folder / name)
    return sorted(folder.iterdir())


def read_clouds(path):
    return read_scene_cloud(cloud_files([str(path)]), UTM, None, None, ignore)


TARGETS = {
    "obj": Target(meshes(".obj"), read_model),
    "off": Target(meshes(".off"), read_model),
    "collada": Target(meshes(".dae"), read_model),
    "gltf": Target(meshes(".glb", ".gltf"), read_model),
    "ply": Target(meshes(".ply"), read_ply),
    "notes": Target(notes, lambda path: read_city(path.parent)),
    "ept": Target(ept, lambda path: read_clouds(next(parent for parent in path.parents if parent.name == "ept"))),
    "las": Target(las, lambda path: (read_points(path), read_clouds(path))),
    "pairs": Target(
        lambda folder: written(
            folder, {"a.csv": "x,y,z,ref_x,ref_y,ref_z\n1,2,3,4,5,6\n", "b.txt": "x1 y1 z1 x2 y2 z2\n1,5 2 3 4 5 6"}
        ),
        read_point_pairs,
    ),
}

if __name__ == "__main__":
    main(TARGETS)
