import gzip
import json
import zipfile

import numpy as np
import pyogrio
import pytest
import shapely
from arro3.core import Array, DataType, list_array, struct_array
from footprint_files import (
    BARN,
    HOUSE,
    RD,
    assert_outlines,
    bag_part,
    city_building,
    city_json,
    geojson,
    geojson_feature,
    gml,
    in_crs,
    osm,
    read,
    write_parquet,
    zipped,
)
from pyproj import CRS

from sam_recon.spec.errors import InputError

BOTH = {"a": HOUSE, "b": BARN}
FIRST, SECOND = "0999100000000001", "0999100000000002"
IN_USE = "Pand in gebruik"


def files_of(folder, name, shapes, driver=None):
    """The files of a layer by their names, as they go into an archive."""
    folder.mkdir(exist_ok=True)
    ids = [np.array(list(shapes), object)]
    wkb = shapely.to_wkb(list(shapes.values()))
    pyogrio.raw.write(folder / name, wkb, ids, ["id"], crs=RD, geometry_type="MultiPolygon", driver=driver)
    return {file.relative_to(folder).as_posix(): file.read_bytes() for file in folder.rglob("*") if file.is_file()}


def test_a_bag_extract_is_read_whole_as_zip_nested_zip_or_folder(tmp_path):
    ended = "<Historie:eindGeldigheid>2015-01-01</Historie:eindGeldigheid>"
    withdrawn = "<Historie:tijdstipInactief>2016-01-01T00:00:00.000</Historie:tijdstipInactief>"
    parts = {
        "0999PND01012025-000001.xml": bag_part((FIRST, HOUSE, IN_USE, ""), (SECOND, HOUSE, IN_USE, ended)),
        "0999PND01012025-000002.xml": bag_part((SECOND, BARN, IN_USE, ""), (FIRST, BARN, IN_USE, withdrawn)),
    }
    inner = zipped(tmp_path / "0999PND01012025.zip", parts)
    others = {"0999VBO01012025.zip": b"not looked at", "Leveringsdocument-BAG-Extract.xml": "<a/>"}
    outer = zipped(tmp_path / "extract.zip", {inner.name: inner.read_bytes(), **others})
    with zipfile.ZipFile(inner) as archive:
        archive.extractall(tmp_path / "unpacked")
    before = sorted(tmp_path.rglob("*"))
    for source in (inner, outer, tmp_path / "unpacked"):
        assert_outlines(read(source), {FIRST: HOUSE, SECOND: BARN})
    assert sorted(tmp_path.rglob("*")) == before


@pytest.mark.parametrize(("name", "driver"), [("a.shp", None), ("a.gpkg", None), ("a.gdb", "OpenFileGDB")])
def test_a_layer_is_found_in_a_folder_of_a_zip(tmp_path, name, driver):
    members = {f"data/{file}": content for file, content in files_of(tmp_path / "a", name, BOTH, driver).items()}
    junk = {"readme.txt": "x", "__MACOSX/data/._a.shp": "x", "data/about.xml": "<about/>", "list.csv": "a,b\n1,2"}
    assert_outlines(read(zipped(tmp_path / "a.zip", members | junk)), BOTH)


def test_among_the_layers_of_a_map_the_buildings_are_taken_and_named(tmp_path):
    files_of(tmp_path / "map", "gis_osm_landuse_a.shp", {"lawn": BARN})
    path, notes = zipped(tmp_path / "a.zip", files_of(tmp_path / "map", "gis_osm_buildings_a.shp", {"a": HOUSE})), []
    assert_outlines(read(path, notes), {"a": HOUSE})
    assert "gis_osm_buildings_a is taken, and not gis_osm_landuse_a" in notes[0]
    assert_outlines(read(f"{path}|layername=gis_osm_landuse_a"), {"lawn": BARN})


def test_tiles_of_a_city_model_are_one_layer_and_a_broken_one_is_named(tmp_path):
    tiles = {"1.gml": gml(city_building("a", HOUSE)), "2.city.json.gz": gzip.compress(city_json("a2", BARN).encode())}
    found = read(zipped(tmp_path / "same.zip", {"1.gml": tiles["1.gml"], "2.gml": gml(city_building("b", BARN))}))
    assert_outlines(found, BOTH)
    assert found["b"].roof_z == 9
    (tmp_path / "t.city.json.gz").write_bytes(tiles["2.city.json.gz"])
    assert_outlines(read(tmp_path / "t.city.json.gz"), {"a2": BARN})
    with pytest.raises(InputError, match=r"broken\.zip/2\.gml is damaged"):
        read(zipped(tmp_path / "broken.zip", {"1.gml": tiles["1.gml"], "2.gml": tiles["1.gml"][:-9]}))


def test_an_archive_of_blanks_is_refused_before_it_is_unpacked(tmp_path):
    """Its end is damaged, so a reader that went on would have another complaint."""
    packed = gzip.compress(b"{" + b" " * (20 << 20), 1)
    (tmp_path / "a.geojson.gz").write_bytes(packed[:-20])
    for path in (tmp_path / "a.geojson.gz", zipped(tmp_path / "a.zip", {"a.gml": b" " * (9 << 20)})):
        with pytest.raises(InputError, match="megabytes of blanks"):
            read(path)


def test_a_member_stays_inside_the_temporary_folder(tmp_path):
    escaped = tmp_path / "escaped.geojson"
    assert list(read(zipped(tmp_path / "a.zip", {"../" * 9 + str(escaped): geojson(geojson_feature(HOUSE, id="a"))})))
    assert not escaped.exists()


@pytest.mark.parametrize("name", ["part-1.csv", "part-1.csv.gz", "a.geojsonl", "a.ndjson.gz"])
def test_lines_of_geojson_are_read_under_any_name(tmp_path, name):
    lines = "".join(json.dumps(geojson_feature(in_crs(shape), name=id)) + "\n" for id, shape in BOTH.items()).encode()
    (path := tmp_path / name).write_bytes(gzip.compress(lines) if name.endswith(".gz") else lines)
    assert_outlines(read(path), BOTH)
    assert list(tmp_path.iterdir()) == [path]


def with_srid(shape):
    return shapely.set_srid(in_crs(shape, "EPSG:25831"), 25831)


@pytest.mark.parametrize(
    ("head", "row"),
    [
        ("name,geometry\n", lambda id, shape: f'{id},"{in_crs(shape)}"'),
        ("sep=;\nBuildings;;\n\nname;centre;vorm\n", lambda id, shape: f"{id};{shape.centroid};{shape}"),
        ("name,the_geom\n", lambda id, shape: f"{id}\0,{shape}"),
        ("geom\tname\n", lambda id, shape: f"SRID=25831;{with_srid(shape)}\t{id}"),
        ("name,geom\n", lambda id, shape: f"{id},{shapely.to_wkb(with_srid(shape), hex=True, include_srid=True)}"),
        ("name,.geo\n", lambda id, shape: '{},"{}"'.format(id, shapely.to_geojson(in_crs(shape)).replace('"', '""'))),
    ],
)
def test_a_table_has_its_geometry_in_any_column_and_form(tmp_path, head, row):
    (tmp_path / "a.csv").write_text(head + "".join(row(id, shape) + "\n" for id, shape in BOTH.items()))
    assert_outlines(read(tmp_path / "a.csv"), BOTH)


def test_a_table_needs_no_header_and_says_that_it_is_taken_for_degrees(tmp_path):
    (tmp_path / "a.csv").write_text("".join(f'52.1,5.4,"{in_crs(shape)}"\n' for shape in BOTH.values()))
    notes = []
    assert_outlines(read(tmp_path / "a.csv", notes), {"1": HOUSE, "2": BARN})
    assert "taken for longitude and latitude" in notes[-1]


@pytest.mark.parametrize("layout", ["plain", "after", "inside"])
def test_of_openstreetmap_the_buildings_are_taken_under_their_own_ids(tmp_path, layout):
    (tmp_path / "map.osm").write_text(osm(layout))
    notes = []
    found = read(tmp_path / "map.osm", notes)
    assert_outlines(dict(sorted(found.items())), {"7": HOUSE, "relation-7": BARN})
    assert len(notes) == 1 and "1 feature(s)" in notes[0]


def test_openstreetmap_is_known_in_other_formats_too(tmp_path):
    tags = [{"@id": "way/1", "building": "yes"}, {"@id": "way/2", "building": "no"}, {"@id": "way/3"}]
    (tmp_path / "a.geojson").write_text(geojson(*(geojson_feature(in_crs(HOUSE), **tag) for tag in tags)))
    assert_outlines(read(tmp_path / "a.geojson"), {"way/1": HOUSE})


def geo(**about):
    return {"version": "1.1.0", "primary_column": "shape", "columns": {"shape": {"encoding": "WKB", **about}}}


@pytest.mark.parametrize(("crs", "about"), [("EPSG:4326", {}), ("EPSG:25831", {"crs": CRS(25831).to_json_dict()})])
def test_geoparquet_is_read_in_its_crs_and_in_parts(tmp_path, crs, about):
    expected = {str(2**64 - 1): HOUSE, "7": BARN}
    for number, (id, shape) in enumerate(expected.items()):
        top = Array([9.5], DataType.float64())
        columns = {
            "id": Array([int(id)], DataType.uint64()),
            "top": top,
            "names": struct_array([top], fields=[top.field.with_name("primary")]),
            "shape": Array([in_crs(shape, crs).wkb], DataType.binary()),
        }
        write_parquet(tmp_path / f"part-{number}.zstd.parquet", columns, geo(**about))
    found = read(tmp_path, roof_field="top")
    assert_outlines(found, expected)
    assert found["7"].roof_z == 9.5


def test_geoparquet_may_hold_its_coordinates_as_lists(tmp_path):
    axes = [Array(np.ascontiguousarray(axis)) for axis in shapely.get_coordinates(in_crs(HOUSE)).T]
    nested = struct_array(axes, fields=[axis.field.with_name(name) for axis, name in zip(axes, "xy")])
    for count in (5, 1):
        nested = list_array(Array([0, count], DataType.int32()), nested)
    assert_outlines(
        read(write_parquet(tmp_path / "a.parquet", {"shape": nested}, geo(encoding="polygon"))), {"1": HOUSE}
    )


def test_parquet_that_is_no_layer_is_not_called_missing(tmp_path):
    path = write_parquet(tmp_path / "a.parquet", {"id": Array([1], DataType.int64())}, None)
    with pytest.raises(InputError, match="no column of geometries"):
        read(path)
    path.write_bytes(path.read_bytes()[:-20])
    with pytest.raises(InputError, match="cannot be read as GeoParquet"):
        read(path)


def test_a_member_without_a_name_is_passed_over(tmp_path):
    members = {zipfile.ZipInfo(""): "x", "a.geojson": geojson(geojson_feature(HOUSE, id="a"))}
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        for name, content in members.items():
            with archive.open(name, "w") as member:
                member.write(content.encode())
    assert_outlines(read(tmp_path / "a.zip"), {"a": HOUSE})


def test_one_layer_in_two_formats_is_read_once(tmp_path):
    files_of(tmp_path / "a", "a.shp", BOTH)
    notes = []
    assert_outlines(read(zipped(tmp_path / "a.zip", files_of(tmp_path / "a", "a.gpkg", BOTH)), notes), BOTH)
    assert len(notes) == 1 and "and not a.gpkg" in notes[0]


@pytest.mark.parametrize("other", ["buildings.geojson", "buildings.kml", "buildings.gpkg", "buildings.geojson.gz"])
def test_the_shapefile_is_read_among_files_of_one_name_and_the_others_are_named(tmp_path, other):
    folder = tmp_path / "a"
    files_of(folder, other.removesuffix(".gz"), {"stale": HOUSE}, "KML" if other.endswith(".kml") else None)
    if other.endswith(".gz"):
        (folder / other).write_bytes(gzip.compress((folder / "buildings.geojson").read_bytes()))
        (folder / "buildings.geojson").unlink()
    packed = zipped(tmp_path / "a.zip", files_of(folder, "buildings.shp", BOTH))
    for source in (folder, packed, f"{packed}|layername=buildings"):
        notes = []
        assert_outlines(read(source, notes), BOTH)
        assert f"buildings.shp is read, and not {other}." in notes[0]


def test_a_table_has_the_types_of_its_csvt_file(tmp_path):
    (path := tmp_path / "a.csv").write_text(f"id;h;WKT;x;y\n007;9;{HOUSE};1;2\n008;10,5;{BARN};3;4\n009;;{BARN};;\n")
    assert list(read(path)) == ["007", "008", "009"]
    path.with_suffix(".csvt").write_text('"Integer(5)","Real(4.1)","WKT",CoordX,CoordY\n')
    packed = zipped(tmp_path / "a.zip", {file.name: file.read_bytes() for file in tmp_path.iterdir()})
    for source in (path, packed):
        assert_outlines(read(f"{source}|subset=h > 10.2"), {"8": BARN})
