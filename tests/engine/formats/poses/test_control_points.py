from pathlib import Path

import numpy as np
import pytest

from sam_recon.formats.poses.control_points import read_control_points
from sam_recon.formats.poses.map_frame import positions_on_the_map
from sam_recon.spec.errors import InputError

SIZES = {"a.jpg": (800, 600), "flight 2/b 1.JPG": (800, 600)}
ROWS = [
    ["500000.5", "5700000", "12.25", "10", "20.5", "a.jpg", "gate", "extra"],
    ["500000.5", "5700000", "12.25", "30", "40", "b 1.jpg", "gate"],
    ["500100", "5700000", "NaN", "799", "599", "A.JPG", "CHK-1"],
    ["500200", "5700000", "3", "1", "1", "gone.jpg"],
]


def read(tmp_path, text, encoding="utf-8"):
    (tmp_path / "gcp_list.txt").write_text(text, encoding)
    warnings = []
    return read_control_points(tmp_path / "gcp_list.txt", SIZES, warnings.append), warnings


@pytest.mark.parametrize(
    ("header", "delimiter", "mark", "encoding"),
    [
        ("WGS84 UTM 31N", " ", ".", "utf-8"),
        ("+proj=utm +zone=31 +datum=WGS84 +units=m +no_defs", "\t", ".", "utf-16"),
        ("EPSG:32631;;;", ";", ",", "utf-8-sig"),
        ("epsg:32631", ", ", ".", "utf-8"),
    ],
)
def test_marks_are_gathered_into_points(tmp_path, header, delimiter, mark, encoding):
    rows = [delimiter.join([cell.replace(".", mark) for cell in row[:5]] + row[5:]) for row in ROWS]
    control, warnings = read(tmp_path, "\r\n".join([header, "# a comment", *rows, ""]), encoding)
    gate, check = control.points
    assert (gate.name, gate.is_check, check.is_check) == ("gate", False, True)
    assert {name: at.tolist() for name, at in gate.marks.items()} == dict(zip(SIZES, ([10.5, 21], [30.5, 40.5])))
    positions, crs = positions_on_the_map(np.array([gate.position, check.position]), control.crs, None, tmp_path)
    assert crs == "EPSG:32631" and "gone.jpg" in warnings[0]
    np.testing.assert_allclose(positions, [[500000.5, 5700000, 12.25], [500100, 5700000, np.nan]], rtol=0, atol=1e-4)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("EPSG:28992\n", "no control points"),
        ("1 2 3 4 5 a.jpg\n1 2 3 4 5 a.jpg", "line 1: .* is no CRS"),
        ("EPSG:28992\ngcp01 1 2 3", "line 2: this is not a mark"),
        ("EPSG:28992\n1 2 x 4 5 a.jpg", "line 2: geo_z is 'x'"),
        ("EPSG:28992\n1 2 3 4000 5 a.jpg", "line 2: the mark lies outside a.jpg"),
        ("EPSG:28992\n1 2 3 4 5 a.jpg\n1 2 3 40 5 a.jpg", "line 3: .* two places"),
    ],
)
def test_a_fault_is_named_with_its_line(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text)


def test_positions_get_a_map_in_true_metres():
    delft, source = np.array([[4.36, 52.01, 10.0]]), Path("photos")
    assert positions_on_the_map(delft, "EPSG:4326", None, source)[1] == "EPSG:32631"
    assert positions_on_the_map(delft, "EPSG:4326", "EPSG:28992", source)[0][0] == pytest.approx(
        [84_450, 447_370, 10], abs=200
    )
    assert positions_on_the_map(np.array([[485e3, 6802e3, 0]]), "EPSG:3857", None, source)[1] == "EPSG:32631"
    in_feet, crs = positions_on_the_map(np.array([[1e6, 2e5, 100]]), "EPSG:2263", None, source)
    assert crs == "EPSG:32618" and in_feet[0, 2] == pytest.approx(100 * 1200 / 3937)
    with pytest.raises(InputError, match="distorts distances"):
        positions_on_the_map(delft, "EPSG:4326", "EPSG:3857", source)
    with pytest.raises(InputError, match=r"are not in|have no place"):
        positions_on_the_map(np.array([[5e5, 57e5, 0]]), "EPSG:4326", None, source)
