"""Textures and colours in every mesh format, against files written by hand and by other libraries."""

import struct

import collada
import numpy as np
import PIL.Image
import pytest
import trimesh

from sam_recon.formats.meshes.foreign_mesh import read_any_mesh, read_textured_mesh
from sam_recon.formats.meshes.mesh_files import MESH_SUFFIXES, write_any_mesh
from sam_recon.geometry.meshes.mesh import Mesh
from sam_recon.geometry.meshes.textured import Page, Texture, TexturedMesh
from sam_recon.spec.errors import InputError

RED, GREEN, BLUE, WHITE = (255, 0, 0), (0, 255, 0), (0, 0, 255), (255, 255, 255)
FLAG = np.array([[RED, GREEN], [BLUE, WHITE]], np.uint8).repeat(8, axis=0).repeat(8, axis=1)
FAR = np.array([155_000.001, 463_000.002, 3])
SQUARE = Mesh(np.array([[0.0, 0, 0], [2, 0, 0], [2, 2, 0], [0, 2, 0]]), np.array([[0, 1, 2], [0, 2, 3]]))
NORTH_UP = (SQUARE.triangles[:, :, :2] * (0.5, -0.5)) + (0, 1)
CORNER_COLOURS = [BLUE, RED, WHITE, GREEN]  # in the reader's order: by x, then by y
OBJ_SQUARE = "v 0 0 0\nv 2 0 0\nv 2 2 0\nv 0 2 0\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\n"


def read(path):
    return read_textured_mesh(path, pytest.fail)


def shows_the_flag(model):
    return model.texture is not None and model.mesh.colours.tolist() == [list(own) for own in CORNER_COLOURS]


@pytest.mark.parametrize("suffix", MESH_SUFFIXES)
def test_a_texture_of_two_pages_and_the_millimetres_survive_every_format(tmp_path, suffix):
    pages = (Page.of(FLAG, ".png"), Page.of(FLAG[::-1], ".png"))
    uv = np.array([NORTH_UP[0], NORTH_UP[1] * (1, -1) + (0, 1)])
    path = tmp_path / f"één <huis> #1{suffix}"
    write_any_mesh(path, TexturedMesh(SQUARE.moved(FAR), Texture(pages, np.array([0, 1]), uv)))
    model = read(path)
    assert model.mesh.vertices == pytest.approx(np.unique(SQUARE.vertices, axis=0) + FAR, abs=1e-6)
    assert model.mesh.area_vectors.sum(axis=0) == pytest.approx([0, 0, 4], abs=1e-5)
    assert model.mesh.colours.tolist() == [list(own) for own in CORNER_COLOURS]
    assert (model.texture is None) == (suffix == ".off")


@pytest.mark.parametrize("suffix", MESH_SUFFIXES)
def test_vertex_colours_survive_every_format(tmp_path, suffix):
    colours = np.array([[200, 100, 50], [60, 70, 80], [255, 255, 0], [90, 180, 240]], np.uint8)
    write_any_mesh(tmp_path / f"a{suffix}", TexturedMesh(Mesh(SQUARE.vertices, SQUARE.faces, colours)))
    model = read(tmp_path / f"a{suffix}")
    assert model.texture is None and model.mesh.colours == pytest.approx(colours[[0, 3, 1, 2]].astype(int), abs=2)


@pytest.mark.parametrize("suffix", [".obj", ".ply", ".dae", ".glb"])
def test_trimesh_sees_our_textures_the_right_way_up(tmp_path, suffix):
    texture = Texture((Page.of(FLAG, ".png"),), np.zeros(2, int), 0.1 + 0.8 * NORTH_UP)
    write_any_mesh(tmp_path / f"a{suffix}", TexturedMesh(SQUARE, texture))
    shape = trimesh.load_mesh(tmp_path / f"a{suffix}")
    material = shape.visual.material
    colours = trimesh.visual.uv_to_color(shape.visual.uv, getattr(material, "image", None) or material.baseColorTexture)
    assert tuple(colours[np.linalg.norm(shape.vertices, axis=1).argmin(), :3]) == BLUE


@pytest.mark.parametrize("suffix", [".obj", ".glb", ".gltf"])
def test_we_see_the_textures_of_trimesh_the_right_way_up(tmp_path, suffix):
    vertices = SQUARE.vertices if suffix == ".obj" else SQUARE.vertices[:, [0, 2, 1]] * (1, 1, -1)
    visual = trimesh.visual.TextureVisuals(SQUARE.vertices[:, :2] / 2, image=PIL.Image.fromarray(FLAG))
    trimesh.Trimesh(vertices, SQUARE.faces, visual=visual).export(tmp_path / f"a{suffix}")
    assert shows_the_flag(read(tmp_path / f"a{suffix}"))


def test_pycollada_opens_our_collada(tmp_path):
    write_any_mesh(tmp_path / "a.dae", TexturedMesh(SQUARE, Texture.plain([RED, BLUE], np.array([0, 1]))))
    (geometry,) = collada.Collada(str(tmp_path / "a.dae")).scene.objects("geometry")
    assert [len(own) for own in geometry.primitives()] == [1, 1]


@pytest.mark.parametrize(
    "named",
    [
        "Mes Textures\\\\façade 1.TIF",
        "-s 1 1 1 -clamp on Mes Textures/façade 1.tif",
        '"Mes%20Textures/fa%C3%A7ade%201.tif"',
    ],
)
def test_an_obj_from_windows_finds_its_texture(tmp_path, named):
    (tmp_path / "Mes Textures").mkdir()
    PIL.Image.fromarray(FLAG).save(tmp_path / "Mes Textures" / "façade 1.tif")
    library = f"newmtl mur é\r\n\tKd 0.5 0.5 0.5\r\n\tmap_Kd {named}\r\n"
    (tmp_path / "my house.mtl").write_bytes(library.encode("cp1252"))
    text = f"mtllib C:\\old\\My House.mtl\n{OBJ_SQUARE}usemtl mur é\nf 1/1/1 2/2/1 \\\n 3/3/1 4/4/1 # a quad\n"
    (tmp_path / "a.obj").write_bytes(text.replace("\n", "\r\n").encode("utf-8-sig"))
    assert shows_the_flag(read(tmp_path / "a.obj"))


@pytest.mark.parametrize(
    ("files", "cause"), [((), "a.mtl is missing"), (("mtl",), "t.png is missing"), (("mtl", "png"), "cannot be read")]
)
def test_a_lost_texture_is_a_warning_and_the_shape_stands(tmp_path, files, cause):
    (tmp_path / "a.obj").write_text(f"mtllib a.mtl\n{OBJ_SQUARE}usemtl m\nf 1/1 2/2 3/3 4/4\n")
    if "mtl" in files:
        (tmp_path / "a.mtl").write_text("newmtl m\nmap_Kd t.png\n")
    if "png" in files:
        (tmp_path / "t.png").write_bytes(b"\x89PNG, but no more")
    warnings = []
    model = read_textured_mesh(tmp_path / "a.obj", warnings.append)
    assert len(model.mesh.faces) == 2 and model.texture is None
    assert len(warnings) == 1 and cause in warnings[0]


def test_the_material_file_of_another_mesh_is_not_overwritten(tmp_path):
    (tmp_path / "a.mtl").write_text("newmtl theirs")
    write_any_mesh(
        tmp_path / "a.obj", TexturedMesh(SQUARE, Texture((Page.of(FLAG, ".png"),), np.zeros(2, int), NORTH_UP))
    )
    assert (tmp_path / "a.mtl").read_text() == "newmtl theirs" and shows_the_flag(read(tmp_path / "a.obj"))


def test_negative_indices_count_back_from_their_own_line(tmp_path):
    (tmp_path / "a.obj").write_text("v 0 0 0\nv 1 0 0\nv 0 1 0\nf -3 -2 -1\nv 0 0 5\nv 2 0 5\nv 0 2 5\nf -3 -2 -1\n")
    assert read_any_mesh(tmp_path / "a.obj").area_vectors[:, 2].tolist() == [0.5, 2]


@pytest.mark.parametrize("axes", [[0, 1, 2], [1, 0, 2], [2, 0, 1], [0, 2, 1]])
def test_a_concave_face_is_not_folded(tmp_path, axes):
    ring = np.array([[3, 0, 0], [3, 3, 0], [2, 3, 0], [2, 1, 0], [1, 1, 0], [1, 3, 0], [0, 3, 0], [0, 0, 0]])[:, axes]
    (tmp_path / "a.off").write_text("OFF 8 1 0\n" + "".join(f"{x} {y} {z}\n" for x, y, z in ring) + "8 0 1 2 3 4 5 6 7")
    vectors = read_any_mesh(tmp_path / "a.off").area_vectors
    assert np.linalg.norm(vectors, axis=1).sum() == pytest.approx(7)
    assert vectors.sum(axis=0) == pytest.approx(np.cross(ring, np.roll(ring, -1, axis=0)).sum(axis=0) / 2)


def test_a_binary_ply_may_mix_quads_and_triangles(tmp_path):
    header = "ply\nformat binary_big_endian 1.0\nelement vertex 5\n" + "".join(f"property float {a}\n" for a in "xyz")
    header += "element face 2\nproperty list uchar uint vertex_index\nend_header\n"
    body = np.vstack([SQUARE.vertices, [3, 1, 0]]).astype(">f4").tobytes() + struct.pack(
        ">B4IB3I", 4, 0, 1, 2, 3, 3, 1, 4, 2
    )
    (tmp_path / "a.ply").write_bytes(header.encode() + body)
    assert read_any_mesh(tmp_path / "a.ply").area_vectors.sum(axis=0) == pytest.approx([0, 0, 5])
    (tmp_path / "a.ply").write_bytes(header.encode() + body[:-3])
    with pytest.raises(InputError, match="shorter than its header"):
        read_any_mesh(tmp_path / "a.ply")


DAE = """<?xml version="1.0"?>{}<COLLADA xmlns="http://www.collada.org/2005/11/COLLADASchema" version="1.4.1">
<asset><unit meter="0.5"/><up_axis>Y_UP</up_axis></asset>
<library_geometries><geometry id="g"><mesh><source id="p"><float_array>0 0 0 4 0 0 4 0 -2 0 0 -2</float_array>
<technique_common><accessor stride="3"/></technique_common></source>
<vertices id="v"><input semantic="POSITION" source="#p"/></vertices>
<polylist><input semantic="VERTEX" source="#v" offset="1"/><input semantic="NORMAL" source="#n" offset="0"/>
<vcount>4</vcount><p>0 0 0 1 0 2 0 3</p></polylist></mesh></geometry></library_geometries>
<library_nodes><node id="part"><scale>-1 1 1</scale><instance_geometry url="#g"/></node></library_nodes>
<library_visual_scenes><visual_scene id="s"><node><translate>310000.002 6 0</translate><rotate>0 1 0 90</rotate>
<instance_node url="#part"/></node></visual_scene></library_visual_scenes></COLLADA>"""


def test_collada_is_placed_by_its_nodes_its_unit_and_its_up_axis(tmp_path):
    (tmp_path / "a.dae").write_text(DAE.format(""))
    mesh = read_any_mesh(tmp_path / "a.dae")
    assert mesh.vertices.min(axis=0) == pytest.approx([154_999.001, -2, 3], abs=1e-6)
    assert mesh.area_vectors.sum(axis=0) == pytest.approx([0, 0, 2], abs=1e-6)


def test_collada_with_entities_is_refused(tmp_path):
    (tmp_path / "a.dae").write_text(DAE.format('<!DOCTYPE COLLADA [<!ENTITY a "b">]>'))
    with pytest.raises(InputError, match="cannot be read"):
        read_any_mesh(tmp_path / "a.dae")


def test_a_real_ply_takes_its_colours_from_its_texture_and_not_from_its_labels(shared_data):
    model = read(shared_data / "meshes" / "tiny_test_c.ply")
    assert model.texture.pages[0].image.shape == (4096, 4096, 3)
    assert np.median(np.ptp(model.mesh.colours, axis=1)) < 60
