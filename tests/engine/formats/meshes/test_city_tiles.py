import numpy as np
import pytest

from sam_recon.formats.meshes.city_tiles import placement_of, read_offset, tile_files
from sam_recon.formats.meshes.obj_content import read_content
from sam_recon.spec.errors import InputError


@pytest.mark.parametrize(
    "text",
    ["10.5,-20,3", "10.5, -20, 3", "10.5 -20 3\r\n", "10,5;-20;3", "10,5 -20 3", "10,5, -20, 3", "(10.5,-20, 3.0)"],
)
def test_an_offset_is_read_as_people_write_it(text):
    assert read_offset(text, "--offset").tolist() == [10.5, -20, 3]


@pytest.mark.parametrize("text", ["12", "1,5,2,5", "east,north", "1,2,nan"])
def test_an_offset_that_is_not_two_or_three_numbers_is_refused(text):
    with pytest.raises(InputError, match=r"--offset is .* X,Y,Z"):
        read_offset(text, "--offset")


def test_each_tile_counts_once_at_its_finest_level(tmp_path):
    used = ["a/Tile_+0_+0_L17_0.obj", "a/Tile_+0_+0_L17_1.obj", "b/Tile_+0_+1_L16.OBJ", "c.obj"]
    others = [
        "a/Tile_+0_+0.obj",
        "a/Tile_+0_+0_L9.obj",
        "c.ply",
        "._c.obj",
        "c.jpg",
        "out/project.json",
        "out/1/mesh.ply",
    ]
    for name in used + others:
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).touch()
    warnings = []
    assert tile_files(tmp_path, warnings.append) == [tmp_path / name for name in used]
    assert "Of 7 meshes" in warnings[0]


def test_a_folder_without_meshes_says_what_it_may_hold(tmp_path):
    (tmp_path / "tile.osgb").touch()
    with pytest.raises(InputError, match="Export OSGB"):
        tile_files(tmp_path, print)


def test_pix4ds_offset_is_found_beside_the_mesh(tmp_path):
    (tmp_path / "farm_offset.xyz").write_text("85000.000 447000.000 12.000\n")
    (tmp_path / "farm.obj").touch()
    assert placement_of(tmp_path / "farm.obj", tmp_path / "farm.obj").offset.tolist() == [85000, 447000, 12]


@pytest.mark.parametrize("corner", ["{0}", "{0}/{1}", "{0}/{1}/1", "{0}//1", "-{0}/-{1}"])
def test_runs_of_an_obj_read_as_its_single_lines_do(tmp_path, corner):
    rng = np.random.default_rng(0)
    lines = ["v {} {} {} 0.5 0.25 1".format(*row) for row in rng.random((400, 3))]
    lines += ["vt {} {}".format(*row) for row in rng.random((400, 2))]
    lines += ["f " + " ".join(corner.format(*pair) for pair in row) for row in rng.integers(1, 401, (400, 3, 2))]
    lines[-1] += " " + corner.format(1, 1)
    (tmp_path / "runs.obj").write_text("\n".join(lines))
    (tmp_path / "single.obj").write_text("\ng apart\n".join(lines))
    runs, single = (read_content(tmp_path / name) for name in ("runs.obj", "single.obj"))
    assert len(runs.corners) == 1201
    assert vars(runs) == vars(single)


def test_a_node_goes_only_for_its_own_children(tmp_path):
    used = ["T_L19_001t3", "T_L20_0000t1", "T_L21_00010", "T_L21_00011"]
    for name in [*used, "T", "T_L17_0", "T_L18_00", "T_L19_000t3", "T_L20_0001t2"]:
        (tmp_path / f"{name}.obj").touch()
    assert [file.stem for file in tile_files(tmp_path, print)] == used


@pytest.mark.parametrize("pattern", ["Block_L{}_{}.obj", "L{}/{}.obj"])
def test_nodes_that_are_merely_counted_are_told_apart_by_their_place(tmp_path, pattern):
    nodes = {(16, 1): (0, 8), (17, 2): (0, 4), (17, 3): (4, 8), (18, 30): (0, 2), (18, 31): (2, 4)}
    for node, (west, east) in nodes.items():
        (tmp_path / pattern.format(*node)).parent.mkdir(exist_ok=True)
        (tmp_path / pattern.format(*node)).write_text(f"v {west} 0 0\nv {east} 0 0\nv {east} 4 0\nf 1 2 3\n")
    assert tile_files(tmp_path, print) == [tmp_path / pattern.format(*node) for node in list(nodes)[2:]]


def test_of_folders_by_level_of_detail_the_richest_counts(tmp_path):
    for name, size in {"LOD-0/a.obj": 9, "LOD-1/a.obj": 2, "b_lod1.obj": 2, "b_lod2.obj": 9}.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text("#" * size)
    assert tile_files(tmp_path, print) == [tmp_path / "LOD-0" / "a.obj", tmp_path / "b_lod2.obj"]
