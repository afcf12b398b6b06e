import pytest
import shapely
from footprint_files import BARN, HOUSE, assert_outlines, faces, in_crs, read
from pyproj import CRS

from sam_recon.spec.errors import InputError

PARCEL, YARD = shapely.box(154_990, 462_990, 155_040, 463_020), HOUSE.buffer(-3, join_style="mitre")


def points(corners):
    return [word for x, y in corners for word in (10, x, 20, y)]


def polyline(shape, layer="0", *more):
    return [0, "LWPOLYLINE", 8, layer, *more, 90, 4, 70, 1, *points(shape.exterior.coords[:-1])]


def hatch(shape, layer):
    return [0, "HATCH", 8, layer, 91, 1, 92, 2, 72, 0, 73, 1, 93, 4, *points(shape.exterior.coords[:-1]), 97, 0]


def lines(shape):
    ring = shape.exterior.coords
    return [word for a, b in zip(ring, ring[1:]) for word in (0, "LINE", 8, "0", *points([a]), 11, b[0], 21, b[1])]


def face(ring):
    corners = ((10 + at, x, 20 + at, y, 30 + at, z) for at, (x, y, z) in enumerate(ring[:4]))
    return [0, "3DFACE", 8, "0", *(word for corner in corners for word in corner)]


def drawing(folder, *entities):
    words = [0, "SECTION", 2, "ENTITIES", *(word for entity in entities for word in entity), 0, "ENDSEC", 0, "EOF"]
    (folder / "plan.dxf").write_text("".join(f"{word}\n" for word in words))
    return folder / "plan.dxf"


def test_closed_polylines_are_buildings_and_labels_and_paper_are_not(tmp_path):
    label = [0, "TEXT", 8, "0", *points(HOUSE.centroid.coords), 40, 1, 1, "7"]
    path = drawing(tmp_path, polyline(HOUSE), label, polyline(BARN), polyline(PARCEL, "0", 67, 1))
    assert_outlines(read(path), {"0": HOUSE, "2": BARN})


def test_a_layer_named_for_buildings_goes_before_the_others(tmp_path):
    entities = (polyline(HOUSE, "A-BLDG"), polyline(YARD, "A-BLDG"), polyline(BARN, "A-BLDG"), hatch(BARN, "A-BLDG"))
    path, notes = drawing(tmp_path, *entities, polyline(PARCEL, "Kadaster")), []
    assert_outlines(read(path, notes), {"0": HOUSE - YARD, "2": BARN})
    assert "taken from A-BLDG, and not from Kadaster" in " ".join(notes)
    assert_outlines(read(f"{path}|subset=Layer='Kadaster'"), {"4": PARCEL})


def test_layers_of_unknown_meaning_are_listed(tmp_path):
    notes = []
    assert len(read(drawing(tmp_path, polyline(HOUSE, "A"), polyline(PARCEL, "B")), notes)) == 2
    assert "1 on A, 1 on B" in " ".join(notes)


def test_loose_lines_and_faces_are_joined_into_buildings(tmp_path):
    beside = shapely.box(155_010, 463_000, 155_015, 463_008)
    found = read(drawing(tmp_path, lines(HOUSE), lines(beside), *map(face, faces(BARN))))
    assert sorted(footprint.outline.bounds for footprint in found.values()) == [
        HOUSE.bounds,
        beside.bounds,
        BARN.bounds,
    ]
    with pytest.raises(InputError, match="no closed outline among 1 entities"):
        read(drawing(tmp_path, lines(HOUSE)[:12]))


def test_a_prj_file_beside_a_drawing_gives_its_crs(tmp_path):
    path, notes = drawing(tmp_path, polyline(in_crs(HOUSE, "EPSG:25831"))), []
    (tmp_path / "plan.prj").write_text(CRS("EPSG:25831").to_wkt("WKT1_ESRI"))
    assert_outlines(read(path), {"0": HOUSE})
    (tmp_path / "plan.prj").write_text("PROJCS[")
    read(path, notes)
    assert "no CRS that is known in plan.prj" in notes[-1]
