import contextlib

import numpy as np
import psutil
import pytest
import trimesh

from sam_recon.formats.meshes.ply import read_mesh, write_mesh
from sam_recon.formats.meshes.ply_tables import read_comments, read_tables
from sam_recon.geometry.meshes.mesh import Mesh
from sam_recon.spec.errors import InputError

BALL = trimesh.creation.icosphere(1)
VERTICES = np.array(BALL.vertices) + np.array([190_161.74016, 5_773_380.60848, 32])
COLOURS = np.random.default_rng(0).integers(0, 256, VERTICES.shape, np.uint8)


@pytest.mark.parametrize("colours", [None, COLOURS])
def test_a_mesh_reads_back_exactly_here_and_in_trimesh(tmp_path, colours):
    write_mesh(tmp_path / "a.ply", Mesh(VERTICES, BALL.faces, colours), 'PROJCRS["Réseau",\n  ...]')
    for back in (read_mesh(tmp_path / "a.ply"), trimesh.load(tmp_path / "a.ply", process=False)):
        np.testing.assert_array_equal(back.vertices, VERTICES)
        np.testing.assert_array_equal(back.faces, BALL.faces)
    np.testing.assert_array_equal(read_mesh(tmp_path / "a.ply").colours, colours)


@pytest.mark.parametrize("length", [0, 60, 500, -5])
def test_a_truncated_mesh_is_named(tmp_path, length):
    path = tmp_path / "a.ply"
    write_mesh(path, Mesh(VERTICES, BALL.faces), "EPSG:28992")
    path.write_bytes(path.read_bytes()[:length])
    with pytest.raises(InputError, match=r"a\.ply cannot be read"):
        read_mesh(path)


@pytest.mark.parametrize("length", [None, -5])
def test_no_file_stays_mapped_while_its_mesh_or_its_error_is_held(tmp_path, length):
    path = tmp_path / "mapped.ply"
    write_mesh(path, Mesh(VERTICES, BALL.faces, COLOURS), "")
    path.write_bytes(path.read_bytes()[:length])
    with pytest.raises(InputError) if length else contextlib.nullcontext() as error:
        mesh = read_mesh(path)
    assert error or mesh.vertices.flags.writeable
    assert not [entry for entry in psutil.Process().memory_maps() if entry.path.endswith(path.name)]


@pytest.mark.parametrize("order", "<>")
def test_a_binary_header_may_be_as_programs_write_it(tmp_path, order):
    header = (
        f"\ufeffply\nformat binary_{'little' if order == '<' else 'big'}_endian 1.0\ncomment façade\nelement vertex 2\n"
        "obj_info late\nproperty float64 x\nproperty int64 id\nelement face 0\n"
        "property list uint8 int32 vertex_indices\nend_header \n"
    )
    rows = np.array([(0.5, 2**60 + 1), (1.5, -1)], f"{order}f8,{order}i8")
    (tmp_path / "a.ply").write_bytes(header.replace("\n", "\r\n").encode() + rows.tobytes())
    vertex = read_tables(tmp_path / "a.ply")["vertex"]
    assert vertex.scalars["x"].tolist() == [0.5, 1.5] and vertex.scalars["id"].tolist() == [2**60 + 1, -1]
    assert read_comments(tmp_path / "a.ply") == ["façade"]


def test_text_rows_may_hold_lists_of_any_length_between_other_values(tmp_path):
    (tmp_path / "a.ply").write_text(
        "ply\nformat ascii 1.0\nelement face 3\nproperty list uchar int a\nproperty int b\n"
        "property list uchar float c\nend_header\n2 1 2 7 0\n\n0 8 1 0.5\n1 3 9 2 1.5 2.5\n"
    )
    face = read_tables(tmp_path / "a.ply")["face"]
    assert face.scalars["b"].tolist() == [7, 8, 9]
    assert [part.tolist() for part in face.lists["a"]] == [[2, 0, 1], [1, 2, 3]]
    assert [part.tolist() for part in face.lists["c"]] == [[0, 1, 2], [0.5, 1.5, 2.5]]
