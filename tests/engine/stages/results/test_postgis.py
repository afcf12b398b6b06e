"""Import, link and publish in a real PostGIS, and the thesis's database as it stands."""

import json
import secrets
import shutil

import numpy as np
import pyogrio
import pytest
import shapely

from sam_recon.formats.poses.opt import interior_mm
from sam_recon.methods.synthetic import PIXEL_SIZE_MM
from sam_recon.spec.errors import InputError
from sam_recon.store.postgis import Schema, geometry, name
from sam_recon.store.surveys.survey import SurveyFile
from sam_recon.store.surveys.survey_tables import image_columns

BAG_ID = "0344100000002403"
FIGURE_4_1 = """
    CREATE TABLE camera_specs (camera_id text PRIMARY KEY, pixel_size_mm numeric, width_px integer, height_px integer,
        focal_length_mm numeric, ppx_mm numeric, ppy_mm numeric);
    CREATE TABLE image_specs (image_id text PRIMARY KEY, x_m numeric, y_m numeric, z_m numeric, omega_deg numeric,
        phi_deg numeric, kappa_deg numeric, camera_id text);
    CREATE TABLE flightplans (image_name text PRIMARY KEY, geom geometry, direction text);
    CREATE TABLE bag_in_image (image_name text PRIMARY KEY, bag_ids varchar(254)[], bboxes text[]);
    CREATE TABLE bag_in_testarea (bagid varchar(254) PRIMARY KEY, bouwjaar numeric, status varchar(254),
        low numeric, high numeric, geom geometry)"""


@pytest.fixture
def schema(connection):
    return Schema(connection, f"{secrets.token_hex(2)} '\"%s; --")


def where(schema):
    return ["--database", schema.database, "--schema", schema.name]


def sql(schema, statement, **parts):
    with schema.transaction(write=True) as database:
        database.prepare_to_write()
        database.run("SET LOCAL search_path = {schema}, public", schema=name(schema.name))
        return database.run(statement, **parts)


def report(project, building):
    return json.loads((project / building / "report.json").read_bytes())


@pytest.fixture(scope="module")
def house(hamlet):
    """The footprint and heights of the one that needs no search."""
    _, _, wkb, (_, low, high) = pyogrio.raw.read(hamlet.folder / "buildings.gpkg")
    return shapely.from_wkb(wkb[1]), float(low[1]), float(high[1])


@pytest.fixture(scope="module")
def from_file(hamlet, engine, tmp_path_factory):
    project = tmp_path_factory.mktemp("from file")
    engine("link", *hamlet.site, "--ids", "house1", "--out", project)
    engine("proxy", "--project", project, "--workers", 1)
    return project


def as_in_the_thesis(schema, hamlet, house, srid=28992, pixel_size=PIXEL_SIZE_MM * 1000):
    """Loaded as the thesis does it: the .opt file's numbers as they are, and the shapefiles."""
    store = SurveyFile(hamlet.folder / "survey.gpkg")
    photos = store.read().photos
    cameras = {photo.camera_id: photo.view.camera for photo in photos}
    images = image_columns(photos, hamlet.folder)
    tables = {
        "camera_specs": [
            (k, pixel_size, c.width, c.height, *interior_mm(c, PIXEL_SIZE_MM)) for k, c in cameras.items()
        ],
        "image_specs": list(zip(*(values.tolist() for values in list(images.values())[:8]))),
        "flightplans": [(f"{k}.JPG", geometry(shape.wkb, srid), "") for k, shape in store.outlines().items()],
        "bag_in_image": [("Fwd_0001.JPG", ["other"], ["POLYGON ((0 0, 1 0, 1 1, 0 0))"])],
        "bag_in_testarea": [
            (BAG_ID, 1930, "Pand in gebruik", *house[1:], geometry(house[0].wkb, srid)),
            ("0344100000009999", 1930, "Pand in gebruik", 0, 5, geometry(shapely.box(0, 0, 9, 9).wkb, srid)),
        ],
    }
    sql(schema, FIGURE_4_1)
    with schema.transaction(write=True) as database:
        for table, rows in tables.items():
            database.insert(table, list(database.columns(table)), rows)
    return [*where(schema), "--buildings", "postgis:bag_in_testarea", "--ground-field", "low", "--roof-field", "high"]


def test_a_survey_in_postgis_gives_what_a_file_gives(
    hamlet, from_file, schema, engine, postgres, tmp_path, monkeypatch
):
    assert engine("import-survey", *hamlet.delivery, *where(schema)).outputs == {"photos": 12}
    engine("link", *hamlet.site[2:], *where(schema), "--ids", "house1", "--out", tmp_path)
    here, there = report(tmp_path, "house1"), report(from_file, "house1")
    assert (here["boxes"], here["keys"]["link"]) == (there["boxes"], there["keys"]["link"])
    assert sql(schema, "SELECT count(*) FROM bag_in_image WHERE bag_ids = ARRAY['house1']") == [(12,)]
    assert "gist" in str(sql(schema, "SELECT indexdef FROM pg_indexes WHERE schemaname = {own}", own=schema.name))

    monkeypatch.delenv("PGPASSWORD")
    engine("crop", "--project", tmp_path, "--workers", 1)
    assert report(tmp_path, "house1")["figures"]["crop"]["photos_used"] == 12
    assert not [
        path for path in tmp_path.rglob("*") if path.is_file() and postgres.password.encode() in path.read_bytes()
    ]


@pytest.mark.parametrize(("srid", "pixel_size"), [(28992, PIXEL_SIZE_MM * 1000), (0, PIXEL_SIZE_MM)])
def test_the_thesis_s_database_works_and_is_changed_only_when_asked(
    hamlet, house, from_file, schema, engine, tmp_path, srid, pixel_size
):
    words = ["link", *as_in_the_thesis(schema, hamlet, house, srid, pixel_size), "--out", tmp_path]
    with pytest.raises(InputError, match="--images"):
        engine(*words)
    words += ["--images", hamlet.folder / "images"]
    if not srid:
        with pytest.raises(InputError, match="--crs"):
            engine(*words)
        words += ["--crs", "EPSG:28992"]

    def state():
        relations = "SELECT relname FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace WHERE nspname = {own}"
        return sql(schema, relations + " ORDER BY 1", own=schema.name), sql(schema, "TABLE bag_in_image")

    before = state()
    assert engine(*words).outputs["failed"] == 0, "the building in another town is not fetched"
    assert state() == before
    boxes, expected = report(tmp_path, BAG_ID)["boxes"], report(from_file, "house1")["boxes"]
    np.testing.assert_allclose([boxes[photo] for photo in expected], list(expected.values()), atol=0.11)

    with pytest.raises(InputError, match="left alone"):
        engine("import-survey", *hamlet.delivery, *where(schema))
    engine(*words, "--record-links")
    ids = dict(sql(schema, "SELECT image_name, bag_ids::text[] FROM bag_in_image"))
    assert len(ids) == 12 and ids["Fwd_0001.JPG"] == [BAG_ID, "other"] and state()[0] == before[0]


def test_footprints_come_from_any_table_in_any_crs(hamlet, house, from_file, schema, engine, tmp_path):
    table, low = 'a.b"; --', "low %s'"
    sql(
        schema,
        "CREATE TABLE {table} (gid integer PRIMARY KEY, {low} real, high numeric, fid text, shape geography);"
        "INSERT INTO {table} VALUES (77, {ground}, {roof}, NULL, ST_Transform({outline}, 4326))",
        **{"table": name(table), "low": name(low), "outline": geometry(house[0].wkb, 28992)},
        **{"ground": house[1], "roof": house[2]},
    )
    words = ["link", *hamlet.site[:2], "--database", schema.database, "--out", tmp_path, "--roof-field", "high"]
    engine(*words, "--buildings", f"postgis:{schema.name}.{table}", "--ground-field", low)
    assert shapely.from_wkt(report(tmp_path, "77")["footprint"]).hausdorff_distance(house[0]) < 0.5
    with pytest.raises(InputError, match=r"^postgis:.* has no field 'lower'"):
        engine(*words, "--buildings", f"postgis:{schema.name}.{table}", "--ground-field", "lower")
    with pytest.raises(InputError, match="no table 'pand'"):
        engine(*words, "--buildings", "postgis:pand")


def test_publishing_replaces_a_building_and_keeps_the_others(from_file, schema, engine, tmp_path):
    project = shutil.copytree(from_file, tmp_path / "project")
    words = ["publish", "--project", project, *where(schema)]
    engine(*words)
    sql(schema, "INSERT INTO buildings (id) VALUES ('from another project')")
    assert engine(*words).outputs["published"] == 1
    assert sql(schema, "SELECT id, status FROM buildings ORDER BY id") == [
        ("from another project", None),
        ("house1", "fallback"),
    ]
    ((srid, wkb),) = sql(schema, "SELECT ST_SRID(geom), ST_AsBinary(geom) FROM proxies")
    stored = pyogrio.raw.read(project / "buildings.gpkg", layer="proxies")[2][0]
    assert srid == 28992 and shapely.equals_identical(shapely.from_wkb(bytes(wkb)), shapely.from_wkb(stored))

    sql(schema, "ALTER TABLE proxies ADD CHECK (id = 'refused') NOT VALID; UPDATE buildings SET status = 'before'")
    with pytest.raises(InputError, match="Nothing was changed"):
        engine(*words)
    assert sql(schema, "SELECT DISTINCT status FROM buildings") == [("before",)]
    sql(schema, "UPDATE sam_recon_results SET format_version = 99")
    with pytest.raises(InputError, match="newer"):
        engine(*words)


def test_publishing_leaves_a_table_of_the_same_name_alone(from_file, schema, engine):
    sql(schema, "CREATE TABLE buildings AS SELECT 'house1' AS id")
    with pytest.raises(InputError, match="left alone"):
        engine("publish", "--project", from_file, *where(schema))
    assert sql(schema, "TABLE buildings") == [("house1",)]


def test_no_password_is_taken_from_a_command_or_shown(from_file, schema, engine, postgres, monkeypatch):
    wrong = secrets.token_hex(8)
    monkeypatch.setenv("PGPASSWORD", wrong)
    uri = f"postgresql:///postgres?host={postgres.socket_folder}&pass%77ord={wrong}"
    cases = {
        schema.database: "authentication failed",
        f"{schema.database} password={wrong}": "holds a password",
        uri: "holds a password",
        f"{schema.database} {wrong}": "not a connection",
    }
    for database, message in cases.items():
        with pytest.raises(InputError, match=message) as raised:
            engine("publish", "--project", from_file, "--database", database)
        assert wrong not in str(raised.value)


def test_a_schema_without_a_survey_or_with_too_long_a_name_is_explained(hamlet, connection, engine, tmp_path):
    for own, message in (("nothing here", "no survey"), ("é" * 32, "63 bytes")):
        with pytest.raises(InputError, match=message):
            engine("link", *hamlet.site[2:], "--database", connection, "--schema", own, "--out", tmp_path)
