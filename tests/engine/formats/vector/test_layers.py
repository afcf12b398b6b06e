import shutil
import sqlite3
import subprocess
from contextlib import closing

import numpy as np
import pyogrio
import pytest
import shapely
from footprint_files import BARN, HOUSE, assert_outlines, city_json, geojson, geojson_feature, in_crs, read
from windows_locks import hold

from sam_recon.formats.base import held_files
from sam_recon.formats.vector.city_layer import open_city_layer
from sam_recon.formats.vector.layers import open_layer, write_layer
from sam_recon.spec.errors import InputError

RD = "EPSG:28992"
ROOF = shapely.force_3d(shapely.box(155_000, 463_000, 155_010, 463_008), 7.125)


def test_none_and_nan_become_null_and_numbers_stay_numbers(tmp_path):
    columns = {
        "text": np.array(["it's", None]),
        "whole": np.array([3, None]),
        "real": np.array([0.5, np.nan]),
        "mixed": np.array([1.5, None]),
    }
    write_layer(tmp_path / "a.gpkg", "rows", RD, None, (), columns)
    with closing(sqlite3.connect(tmp_path / "a.gpkg")) as database:
        rows = database.execute("SELECT text, whole, real, mixed FROM rows").fetchall()
    assert rows == [("it's", 3, 0.5, 1.5), (None,) * 4]


@pytest.mark.filterwarnings("error")
def test_layers_are_added_beside_each_other(tmp_path):
    path = tmp_path / "a.gpkg"
    write_layer(path, "empty", RD, "MultiPolygon Z", [], {"id": np.array([], object)})
    write_layer(path, "meshes", RD, "MultiPolygon Z", [ROOF, None], {"id": np.array(["a", "b"])})
    assert sorted(pyogrio.list_layers(path).tolist()) == [
        ["empty", "MultiPolygon Z"],
        ["meshes", "MultiPolygon Z"],
    ]
    shapes = shapely.from_wkb(pyogrio.raw.read(path, layer="meshes")[2])
    assert shapely.equals_identical(shapes[0], shapely.MultiPolygon([ROOF])) and shapes[1] is None


@pytest.mark.parametrize("name", ["café #1/a b.gpkg", "new!/a.gpkg", "a;b.gpkg", "what?/50%.gpkg"])
def test_a_path_is_only_a_path(tmp_path, name):
    path = tmp_path / name
    for layer in ("first", "second"):
        write_layer(path, layer, RD, "Polygon Z", [ROOF], {"id": np.array([layer])})
    assert [file for file in tmp_path.rglob("*") if file.is_file()] == [path]
    source = open_layer(f"{path}|layername=first")
    fids, columns = source.columns(["id"])
    assert columns["id"].tolist() == ["first"]
    assert source.geometries(fids, RD, pytest.fail)[0].equals(ROOF)


@pytest.mark.skipif(not shutil.which("ogrinfo"), reason="needs the system's GDAL")
def test_the_systems_gdal_opens_it_without_a_warning(tmp_path):
    write_layer(tmp_path / "a.gpkg", "meshes", RD, "MultiPolygon Z", [ROOF], {"id": np.array(["a"])})
    result = subprocess.run(["ogrinfo", "-al", tmp_path / "a.gpkg"], capture_output=True, text=True, check=True)
    assert result.stderr == "" and "Amersfoort" in result.stdout


def test_a_layer_is_replaced_in_a_file_that_another_program_has_open(tmp_path, monkeypatch):
    for path in (tmp_path / "a.gpkg", tmp_path / "a!.gpkg"):
        write_layer(path, "found", RD, "Polygon Z", [ROOF], {"id": np.array(["old"])})
        with closing(sqlite3.connect(path, isolation_level=None)) as qgis:
            qgis.executescript("PRAGMA journal_mode = WAL; CREATE TABLE mine AS SELECT 'kept' AS note")
            hold(monkeypatch, [path])
            write_layer(path, "found", RD, "Polygon Z", [ROOF], {"id": np.array(["new"])})
            assert qgis.execute("SELECT id, note FROM found, mine").fetchall() == [("new", "kept")]


def test_a_layer_for_a_file_in_mid_edit_is_kept_beside_it(tmp_path, monkeypatch):
    monkeypatch.setattr(held_files, "_BRIEF_WAIT_S", 0)
    write_layer(tmp_path / "a.gpkg", "found", RD, "Polygon Z", [ROOF], {"id": np.array(["old"])})
    with closing(sqlite3.connect(tmp_path / "a.gpkg", isolation_level=None)) as qgis:
        qgis.execute("BEGIN EXCLUSIVE")
        with pytest.raises(OSError, match=r"being edited.*a\.new\.gpkg"):
            write_layer(tmp_path / "a.gpkg", "found", RD, "Polygon Z", [ROOF], {"id": np.array(["new"])})
    for name, id in (("a.gpkg", "old"), ("a.new.gpkg", "new")):
        assert open_layer(str(tmp_path / name)).columns(["id"])[1]["id"].tolist() == [id]


def test_reading_leaves_no_log_beside_a_geopackage(tmp_path):
    write_layer(tmp_path / "a.gpkg", "a", RD, "Polygon Z", [ROOF], {"id": np.array(["a"])})
    with closing(sqlite3.connect(tmp_path / "a.gpkg")) as database:
        database.execute("PRAGMA journal_mode = WAL")
    before = (tmp_path / "a.gpkg").read_bytes()
    assert list(read(tmp_path / "a.gpkg")) == ["a"]
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [before]


@pytest.mark.parametrize(
    "source",
    [
        "PG:host=localhost dbname=a password=hunter2",
        "postgresql://me:hunter2@localhost/a|layername=pand",
        "dbname='a' password='hunter2' table=\"pand\" (geom)",
        "OCI:me/hunter2@localhost",
    ],
)
def test_a_database_connection_is_not_repeated(source):
    with pytest.raises(InputError, match="postgis:TABLE") as refusal:
        open_layer(source)
    assert "hunter2" not in repr(refusal.value)


def test_only_what_is_missing_is_called_so(tmp_path):
    layer = "<OGRVRTLayer name='a'><SrcDataSource>gone.shp</SrcDataSource></OGRVRTLayer>"
    (tmp_path / "a.vrt").write_text(f"<OGRVRTDataSource>{layer}</OGRVRTDataSource>")
    (tmp_path / "a.duckdb").write_bytes(b"\0" * 8 + b"DUCK" + b"\0" * 100)
    (tmp_path / "empty").mkdir()
    for name in ("a.vrt", "a.duckdb", "empty"):
        with pytest.raises(InputError, match="cannot be read as a layer"):
            read(tmp_path / name)


def test_a_stated_crs_is_heeded_or_named(tmp_path):
    def stating(name, shape):
        crs = {"type": "name", "properties": {"name": name}}
        path, notes = tmp_path / f"{len(name)}.geojson", []
        path.write_text(geojson(geojson_feature(shape, id="a"), crs=crs))
        assert_outlines(read(path, notes, ids=["a"]), {"a": HOUSE})
        return " ".join(notes)

    assert "unknown" not in stating("urn:adv:crs:ETRS89_UTM32", in_crs(HOUSE, "EPSG:25832"))
    assert "names the CRS 'city grid', which is unknown" in stating("city grid", HOUSE)


def test_one_stray_feature_does_not_set_the_crs_aside(tmp_path):
    shapes = {"a": in_crs(HOUSE), "b": in_crs(BARN), "stray": HOUSE}
    (tmp_path / "a.geojson").write_text(geojson(*(geojson_feature(shape, id=id) for id, shape in shapes.items())))
    found = read(tmp_path / "a.geojson")
    assert "no place" in found.pop("stray").problem
    assert_outlines(found, {"a": HOUSE, "b": BARN})


def test_heights_are_in_the_unit_that_the_crs_gives_them(tmp_path):
    shape = shapely.box(980_000, 200_000, 980_030, 200_030)
    write_layer(tmp_path / "a.gpkg", "a", "EPSG:2263+6360", "Polygon", [shape], {"top": np.array([100.0])})
    assert read(tmp_path / "a.gpkg", crs="EPSG:32118", roof_field="top")["1"].roof_z == pytest.approx(30.48, abs=1e-3)


def test_a_city_model_opens_as_a_layer_of_its_own_kind(tmp_path):
    (tmp_path / "a.json").write_text(city_json("a", HOUSE))
    layer = open_city_layer(tmp_path / "a.json")
    fids, columns = layer.columns(["id", "highest_z"])
    assert (columns["id"].tolist(), columns["highest_z"].tolist()) == (["a"], [9])
    assert layer.shapes(fids)[0].equals(HOUSE)
