import sqlite3
import struct
from contextlib import closing

import numpy as np
import pyogrio
import pytest
import shapely
from footprint_files import BARN, HOUSE, RD, assert_outlines, faces, in_crs, read, triangles, wkb, wkb_ring

from sam_recon.formats.vector.outline import valid_outline
from sam_recon.formats.vector.wkb import shapes_from_wkb

CIRCLE = struct.pack("<BII6d", 1, 8, 3, 155_000, 463_000, 155_010, 463_000, 155_000, 463_000)
DISC = shapely.Point(155_005, 463_000).buffer(5, 64)
YARD = HOUSE.buffer(-3, join_style="mitre")
TIN = wkb(1016, [wkb_ring(1017, ring) for ring in triangles(faces(HOUSE))])
CORNERS = shapely.get_coordinates(HOUSE)

GEOMETRIES = {
    "TIN": (TIN, HOUSE),
    "big-endian TIN": (wkb(1016, [wkb_ring(1017, ring, ">") for ring in triangles(faces(HOUSE))], ">"), HOUSE),
    "solid": (wkb(1015, [wkb_ring(1003, ring) for ring in faces(HOUSE)]), HOUSE),
    "walls alone": (wkb(1015, [wkb_ring(1003, ring) for ring in faces(HOUSE)[2:]]), HOUSE),
    "triangle": (wkb_ring(17, CORNERS[[0, 1, 2, 0]]), shapely.Polygon(CORNERS[:3])),
    "nested": (wkb(1007, [wkb(1007, [TIN]), shapely.to_wkb(shapely.Point(1, 1, 1), flavor="iso")]), HOUSE),
    "circle": (CIRCLE, DISC),
    "curves in a collection": (wkb(7, [wkb(10, [CIRCLE]), BARN.wkb]), DISC | BARN),
    "closed line": (shapely.LineString(CORNERS).wkb, HOUSE),
    "line closed by eye": (shapely.LineString([*CORNERS[:-1], CORNERS[0] + 0.01]).wkb, HOUSE),
    "loose sides": (shapely.MultiLineString([CORNERS[at : at + 2] for at in range(4)]).wkb, HOUSE),
    "rings of a courtyard": ((HOUSE - YARD).boundary.wkb, HOUSE - YARD),
    "polygon with its label": (shapely.GeometryCollection([HOUSE, BARN.centroid, BARN.exterior]).wkb, HOUSE),
}


def test_any_geometry_gives_its_outline_from_above(tmp_path):
    binary = np.array([data for data, _ in GEOMETRIES.values()], object)
    with pytest.warns(RuntimeWarning):  # of the types that a GeoPackage has as extensions
        pyogrio.raw.write(
            tmp_path / "a.gpkg", binary, [np.array(list(GEOMETRIES), object)], ["id"], crs=RD, geometry_type="Unknown"
        )
    assert_outlines(read(tmp_path / "a.gpkg"), {name: outline for name, (_, outline) in GEOMETRIES.items()})


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("declared", ["TIN", "POLYHEDRALSURFACE", "GEOMETRY"])
def test_a_layer_may_be_declared_to_hold_solids(tmp_path, declared):
    path = tmp_path / "a.gpkg"
    pyogrio.raw.write(path, np.array([TIN], object), [np.array([1])], ["id"], crs=RD, geometry_type="Unknown")
    with closing(sqlite3.connect(path)) as database, database:
        database.execute("UPDATE gpkg_geometry_columns SET geometry_type_name = ?, z = 1", [declared])
    assert_outlines(read(path), {"1": HOUSE})


def test_a_multipatch_with_a_triangle_strip_is_seen_from_above(tmp_path):
    pyogrio.raw.write(
        tmp_path / "a.shp", shapely.to_wkb([HOUSE]), [np.array([1])], ["id"], crs=RD, geometry_type="Polygon"
    )
    floor, roof, *_ = faces(HOUSE)
    xyz = np.array([*floor, *roof, *((*xy, z) for xy in CORNERS for z in (2, 9))], "<f8")
    record = struct.pack("<i4d2i6i", 31, *HOUSE.bounds, 3, len(xyz), 0, 5, 10, 2, 2, 0)
    record += xyz[:, :2].tobytes() + struct.pack("<2d", 2, 9) + xyz[:, 2].tobytes()
    bodies = {
        "a.shp": struct.pack(">2i", 1, len(record) // 2) + record,
        "a.shx": struct.pack(">2i", 50, len(record) // 2),
    }
    for name, body in bodies.items():
        head = struct.pack(">7i", 9994, *[0] * 5, 50 + len(body) // 2) + struct.pack(
            "<2i8d", 1000, 31, *HOUSE.bounds, 2, 9, 0, 0
        )
        (tmp_path / name).write_bytes(head + body)
    assert_outlines(read(tmp_path / "a.shp"), {"1": HOUSE})


def test_faces_whose_corners_were_rounded_leave_no_slits():
    corners = [(0, 0), (10, 0), (10, 3), (10, 8), (0, 8)]
    lower = shapely.Polygon(corners[:3])
    upper = shapely.Polygon([corners[0], (7, 2.101), *corners[2:]])
    assert not valid_outline(shapely.MultiPolygon([lower, upper] * 2))[0].interiors
    assert valid_outline(shapely.GeometryCollection([in_crs(HOUSE - YARD)] * 2))[0].interiors


def test_what_encloses_nothing_says_why():
    assert "LineString that encloses nothing" in valid_outline(shapely.LineString(CORNERS[:4]))[1]
    assert shapes_from_wkb(np.array([TIN[:-9], b"\1", None], object)).tolist() == [None] * 3
