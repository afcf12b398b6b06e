import pytest

from sam_recon.formats.meshes.point_pairs import read_point_pairs
from sam_recon.spec.errors import InputError


@pytest.mark.parametrize(
    "content",
    [
        b"x,y,z,ref_x,ref_y,ref_z\n1.5,2,3,136000.25,455000,6\n",
        "Gevel\r\nnaam;Ref X [m];Ref Y;Ref Z;X;Y;Z\r\nhoek;136000,25;455000;6;1,5;2;3\r\n".encode("utf-16"),
        b"# x1 y1 z1 x2 y2 z2\n\n1.5  2 3   136000.25 455000 6",
    ],
)
def test_pairs_are_read_as_people_save_them(tmp_path, content):
    (tmp_path / "pairs.csv").write_bytes(content)
    points, targets = read_point_pairs(tmp_path / "pairs.csv")
    assert (points.tolist(), targets.tolist()) == ([[1.5, 2, 3]], [[136000.25, 455000, 6]])


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("1,2,3,4,5,6\n", "line 1: these numbers have no header"),
        ("x,y,z,ref_x,ref_y\n1,2,3,4,5\n", "no column ref_z"),
        ("x,y,z,ref_x,ref_y,ref_z\n1,2,3,4,five,6\n", "line 2: ref_y is 'five'"),
        ("x,y,z,ref_x,ref_y,ref_z\n", "no point pairs"),
    ],
)
def test_a_bad_table_is_refused_with_its_cause(tmp_path, content, cause):
    (tmp_path / "pairs.csv").write_text(content)
    with pytest.raises(InputError, match=cause):
        read_point_pairs(tmp_path / "pairs.csv")


def test_a_total_is_not_a_pair(tmp_path):
    (tmp_path / "pairs.csv").write_text("name,x,y,z,ref_x,ref_y,ref_z\na,1,2,3,4,5,6\nTotal,1,2,3,4,5,6\n")
    assert len(read_point_pairs(tmp_path / "pairs.csv")[0]) == 1
