import numpy as np
import pytest
import trimesh

from sam_recon.formats.meshes.foreign_mesh import read_any_mesh, rounding_step
from sam_recon.geometry.meshes.mesh import Mesh
from sam_recon.spec.errors import InputError

# A square with a triangle on one side, as one pentagon or as a quad and a triangle.
CORNERS = np.array([[0, 0, 0], [2, 0, 0], [3, 1, 0], [2, 2, 0], [0, 2, 0]]) + np.array([136000.001, 455000.002, 3])
ROWS = [f"{x:.3f} {y:.3f} {z:.3f}\n" for x, y, z in CORNERS]
XYZ = "".join(ROWS)
PLY = (
    "ply\nformat ascii 1.0\ncomment café\nelement vertex 5\nproperty float x\nproperty float y\nproperty float z\n"
    "element face {}\nproperty list uchar int vertex_indices\nend_header\n" + XYZ
)
OBJ = "mtllib gone.mtl\no café\n" + "".join(f"v {row}" for row in ROWS)
FILES = {
    "mixed.ply": PLY.format(2) + "4 0 1 3 4\n3 1 2 3\n",
    "pentagon.PLY": (PLY.format(1) + "5 0 1 2 3 4\n").replace("\n", "\r\n"),
    "seams.obj": OBJ + "vt 0 0\nvt 1 1\nusemtl a\nf 1/1 2/1 4/1 5/1\nusemtl b\nf 2/2 3/2 4/2\n",
    "mixed.off": "OFF\n# note\n5 2 0\n" + XYZ + "4 0 1 3 4\n3 1 2 3\n",
}


@pytest.mark.parametrize("name", FILES)
def test_text_formats_keep_the_millimetres_of_map_coordinates(tmp_path, name):
    (tmp_path / name).write_bytes(FILES[name].encode("cp1252"))
    mesh = read_any_mesh(tmp_path / name)
    assert mesh.vertices == pytest.approx(np.unique(CORNERS, axis=0), abs=1e-9)
    assert mesh.area_vectors.sum(axis=0) == pytest.approx([0, 0, 5])
    assert rounding_step(mesh) == 0


def test_gltf_is_placed_by_its_nodes_and_turned_z_up(tmp_path):
    scene = trimesh.Scene()
    place = trimesh.transformations.translation_matrix([136000.001, 3, -455000.002])
    scene.add_geometry(trimesh.creation.box((2, 4, 6)), transform=place)
    scene.export(tmp_path / "box.glb")
    vertices = read_any_mesh(tmp_path / "box.glb").vertices
    assert vertices.mean(axis=0) == pytest.approx([136000.001, 455000.002, 3], abs=1e-6)
    assert np.ptp(vertices, axis=0) == pytest.approx([2, 6, 4])


def test_single_precision_is_noticed():
    rounded = (CORNERS + 0.3).astype(np.float32).astype(float)
    assert rounding_step(Mesh(rounded, np.array([[0, 1, 2]]))) == 1 / 32


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("cloud.ply", PLY.format(0), "no faces"),
        ("cut.ply", PLY.format(2) + "3 1 2 3\n", "fewer lines"),
        ("index.ply", PLY.format(1) + "3 1 2 9\n", "vertices are missing"),
        ("nan.obj", "v 0 0 0\nv 1 0 0\nv nan 1 0\nf 1 2 3\n", "not numbers"),
        ("line.obj", "v 0 0 0\nv 1 0 0\nv 2 0 0\nf 1 2 3\n", "no area"),
        ("noise.glb", "not glTF at all, but long enough", "cannot be read"),
        ("model.fbx", "", "Save it as one of"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(tmp_path, name, content, cause):
    (tmp_path / name).write_text(content, encoding="utf-8")
    with pytest.raises(InputError, match=f"{name}.*{cause}"):
        read_any_mesh(tmp_path / name)
