"""Polygon models in a project: their layers, their export, their comparison, and what earlier versions stored."""

import json
import secrets
import shutil
from contextlib import closing

import cv2
import jsonschema
import laspy
import numpy as np
import pyogrio
import pytest
import shapely
import trimesh
from made_projects import made_project, sql
from solid_checks import city_solids

import sam_recon
from sam_recon.formats.vector.layers import write_layer
from sam_recon.spec.errors import InputError
from sam_recon.store.geopackage import connect
from sam_recon.store.postgis import Schema
from sam_recon.store.project import Project
from sam_recon.store.results import Results

HOUSE, GARAGE, TWINS = "0503100000000001", "0503100000000002", "0503100000000003"
CORNER = np.array([85_000, 447_000, 0])
PLANS = [shapely.box(0, 0, 10, 6), shapely.box(10, 0, 14, 6), shapely.box(0, 9, 4, 13) | shapely.box(6, 9, 10, 13)]
NEW_COLUMNS = {
    "buildings": ("lod", "lod_reason", "roof_type", "polygons", "rmse_m", "shared_wall_m2"),
    "roof_planes": ("min_z", "max_z"),
}


def rows(path, layer=None):
    meta, _, _, values = pyogrio.raw.read(path, layer=layer)
    return [dict(zip(meta["fields"], row)) for row in zip(*values)]


def scan(folder, ridge_z=7.0, year=1931):
    """Lidar of a gabled house with a flat garage against it, and of a building in two pieces."""
    random = np.random.default_rng(0)
    x, y = random.uniform((-3, -3), (17, 16), (5000, 2)).T
    inside = [shapely.contains_xy(plan, x, y) for plan in PLANS]
    z = np.select(inside, [ridge_z - np.abs(y - 3), 2.5, 3.0], 0) + random.normal(0, 0.02, len(x))
    cloud = laspy.create(point_format=6)
    cloud.header.offsets, cloud.header.scales = CORNER, [0.001] * 3
    cloud.x, cloud.y, cloud.z = (np.column_stack([x, y, z]) + CORNER).T
    cloud.classification = np.where(np.any(inside, axis=0), 6, 2)
    folder.mkdir(exist_ok=True)
    cloud.write(folder / "scan.las")
    fields = {
        "identificatie": np.array([HOUSE, GARAGE, TWINS], object),
        "bouwjaar": np.array([year, None, 2001], object),
        "status": np.array(["Pand in gebruik"] * 3, object),
    }
    plans = [shapely.transform(plan, lambda xy: xy + CORNER[:2]) for plan in PLANS]
    write_layer(folder / "pand.gpkg", "pand", "EPSG:28992", "MultiPolygon", plans, fields)
    inputs = ["--cloud", folder / "scan.las", "--buildings", folder / "pand.gpkg"]
    return ["proxies-from-points", *inputs, "--out", folder / "project"]


@pytest.fixture(scope="module")
def scanned(tmp_path_factory, engine):
    folder = tmp_path_factory.mktemp("lidar")
    engine(*scan(folder))
    return folder / "project"


@pytest.fixture
def export(engine, tmp_path):
    def run(project, *flags):
        path = engine("export", "--project", project, "--out", tmp_path / "out", *flags).outputs["file"]
        return json.loads((tmp_path / "out" / "buildings.city.json").read_bytes()) if path.endswith(".json") else path

    return run


def test_lidar_with_footprints_gives_figures_roof_planes_and_walls(scanned):
    layers = scanned / "buildings.gpkg"
    house = next(row for row in rows(layers, "buildings") if row["id"] == HOUSE)
    assert (house["lod"], house["roof_type"], house["polygons"]) == ("2.2", "gable", 7)
    assert "no LoD2.3" in house["lod_reason"]
    assert (house["eave_height_m"], house["ridge_height_m"]) == pytest.approx((4, 7), abs=0.1)
    assert (house["volume_m3"], house["shared_wall_m2"]) == pytest.approx((330, 15), rel=0.05)
    assert 0.005 < house["rmse_m"] < 0.03
    planes = [row for row in rows(layers, "roof_planes") if row["id"] == HOUSE]
    assert np.ravel([(row["min_z"], row["max_z"]) for row in planes]) == pytest.approx([4, 7, 4, 7], abs=0.1)
    walls = {round(row["azimuth_deg"] / 90) % 4: row for row in rows(layers, "walls") if row["id"] == HOUSE}
    assert [walls[side]["area_m2"] for side in range(4)] == pytest.approx([40, 33, 40, 33], rel=0.03)
    assert [walls[side]["height_m"] for side in range(4)] == pytest.approx([4, 7, 4, 7], abs=0.1)
    assert [walls[side]["shared_share"] for side in range(4)] == pytest.approx([0, 15 / 33, 0, 0], abs=0.03)
    assert len(sam_recon.open_project(scanned)[HOUSE].read_polygon_model("1.2").faces) == 12


def test_cityjson_holds_the_levels_the_footprints_attributes_and_nap(scanned, export):
    city = export(scanned)
    solids = {(name, lod): volume for name, lod, volume in city_solids(city)}
    assert {lod for name, lod in solids if name == HOUSE} == {"1.2", "1.3", "2.2"}
    assert city["metadata"]["referenceSystem"].endswith("/7415")
    house, garage, twins = (city["CityObjects"][name] for name in (HOUSE, GARAGE, TWINS))
    wanted = {"bouwjaar": 1931, "status": "fallback", "source_status": "Pand in gebruik"}
    assert wanted.items() <= house["attributes"].items()
    assert isinstance(house["attributes"]["bouwjaar"], int)
    assert "bouwjaar" not in garage["attributes"]
    assert [solids[part, "2.2"] for part in twins["children"]] == pytest.approx([48, 48], rel=0.03)
    assert export(scanned, "--vertical-crs", "none")["metadata"]["referenceSystem"].endswith("/28992")


def test_a_reconstruction_goes_out_as_textured_polygons_or_as_before(reconstructed, export, tmp_path):
    city = export(reconstructed.project)
    assert [lod for _, lod, _ in city_solids(city)] == ["1.2", "1.3", "2.2", "2.3"] * 3
    for entry in city["CityObjects"].values():
        *plain, finest = entry["geometry"]
        (shell,), (painted,) = finest["boundaries"], finest["texture"]["photos"]["values"]
        assert len(shell) == entry["attributes"]["polygons"] < 40
        assert [[len(ring) + 1 for ring in rings] for rings in shell] == [list(map(len, rings)) for rings in painted]
        assert not any("texture" in geometry for geometry in plain)
    pictures = [cv2.imread(str(tmp_path / "out" / page["image"])) for page in city["appearance"]["textures"]]
    assert min(picture.std() for picture in pictures) > 5
    before = export(reconstructed.project, "--model", "mesh", "--no-textures")
    assert [lod for _, lod, _ in city_solids(before)] == ["1", "2"] * 3
    assert before["metadata"]["referenceSystem"].endswith("/28992")


def test_levels_and_parts_fit_the_schema(scanned, export, shared_data):
    (schema,) = (shared_data / "schemas").glob("*.json")
    jsonschema.validate(export(scanned), json.loads(schema.read_bytes()))


@pytest.mark.parametrize("form", ["glb", "obj"])
def test_a_scene_can_hold_the_polygon_model(scanned, export, form):
    path = export(scanned, "--format", form, "--model", "polygons", "--ids", HOUSE)
    assert trimesh.load_mesh(path).volume == pytest.approx(330, rel=0.02)


def test_a_comparison_shows_what_was_raised_and_what_is_missing(scanned, engine, export, tmp_path):
    engine(*scan(tmp_path / "before", ridge_z=6))
    city = export(tmp_path / "before" / "project", "--ids", HOUSE, TWINS)
    city["CityObjects"][f"NL.IMBAG.Pand.{HOUSE}"] = city["CityObjects"].pop(HOUSE) | {"attributes": {}}
    (tmp_path / "city.json").write_text(json.dumps(city))
    words = ["compare-city-model", "--project", scanned, "--out", tmp_path / "differences.gpkg", "--city-model"]
    for _ in range(2):
        assert engine(*words, tmp_path / "city.json").outputs["compared"] == 2
    found = {row["id"]: row for row in rows(tmp_path / "differences.gpkg")}
    names = ("d_height_z", "d_top_z", "roof_rmse_m", "overlap")
    assert [found[HOUSE][name] for name in names] == pytest.approx([1, 1, 1, 1], abs=0.05)
    assert (found[HOUSE]["d_volume_m3"], found[HOUSE]["d_roof_area_m2"]) == pytest.approx((60, 0), abs=2)
    assert (found[TWINS]["city_lod"], found[TWINS]["d_volume_m3"]) == ("2.2", pytest.approx(0, abs=0.1))
    assert "no building with this id" in found[GARAGE]["remark"]

    (tmp_path / "other.json").write_text(json.dumps(city | {"CityObjects": {}}))
    (tmp_path / "nan.json").write_text(json.dumps(city | {"transform": {"scale": [np.nan] * 3, "translate": [0] * 3}}))
    causes = {"other.json": "no 3D building with an id", "before/scan.las": "not CityJSON", "nan.json": "not a number"}
    for path, cause in causes.items():
        with pytest.raises(InputError, match=cause):
            engine(*words, tmp_path / path)


def test_a_users_value_stays_on_its_wall(scanned, engine, tmp_path):
    project = Project.open(shutil.copytree(scanned, tmp_path / "project"))
    sql(project, "ALTER TABLE walls ADD note TEXT")
    sql(project, f"UPDATE walls SET note = 'damp' WHERE id = '{HOUSE}' AND shared_share > 0.2")
    engine(*scan(tmp_path, ridge_z=7.5))
    assert sql(project, "SELECT round(azimuth_deg), round(height_m, 1) FROM walls WHERE note = 'damp'") == [
        (pytest.approx(90, abs=2), 7.5)
    ]


def test_a_building_without_a_mesh_gets_a_block_and_says_so(engine, tmp_path):
    project = made_project(tmp_path, ["a"])
    (project.folder_of("a") / "mesh.ply").unlink()
    engine("polygonize", "--project", tmp_path, "--workers", 1)
    ((lod, reason),) = sql(project, "SELECT lod, lod_reason FROM buildings")
    assert (lod, "no mesh" in reason) == ("1.2", True)
    assert trimesh.load_mesh(project.folder_of("a") / "lod2.ply").extents == pytest.approx([10, 6, 5])


def test_a_project_without_polygon_models_says_how_to_get_them(export, tmp_path):
    with pytest.raises(InputError, match="Run polygonize first"):
        export(made_project(tmp_path / "project", ["a"]).folder, "--model", "polygons")


def as_released(project):
    with closing(connect(project.results_path, 0)) as database:
        for layer in ("polygon_models", "walls"):
            database.executescript(f"DROP TABLE {layer}; DROP TABLE rtree_{layer}_geom")
            for table in ("gpkg_extensions", "gpkg_geometry_columns", "gpkg_ogr_contents", "gpkg_contents"):
                database.execute(f"DELETE FROM {table} WHERE table_name = ?", [layer])
        for layer, names in NEW_COLUMNS.items():
            database.executescript("".join(f"ALTER TABLE {layer} DROP {name};" for name in names))
        database.executescript("ALTER TABLE buildings DROP review; UPDATE gpkg_contents SET description = ''")


def test_the_layers_of_version_0_1_gain_the_new_ones_and_keep_a_users_columns(tmp_path):
    project = made_project(tmp_path, ["a"])
    as_released(project)
    sql(project, "ALTER TABLE buildings ADD Roof_Type TEXT DEFAULT 'thatch'")
    sql(project, "ALTER TABLE roof_planes ADD min_z REAL DEFAULT 1.5")
    for _ in range(2):
        Results(project).complete()
    assert sql(project, "SELECT roof_type_1, roof_type, lod FROM buildings") == [("thatch", None, None)]
    assert sql(project, "SELECT min_z_1, min_z FROM roof_planes") == [(1.5, None)]
    assert {"polygon_models", "walls"} <= set(pyogrio.list_layers(project.results_path)[:, 0])


def test_a_users_layer_of_walls_is_left_alone(tmp_path):
    project = made_project(tmp_path, ["a"])
    as_released(project)
    write_layer(project.results_path, "walls", project.crs, "Polygon", [PLANS[0]], {"id": np.array(["a"], object)})
    with pytest.raises(InputError, match="layer walls of your own"):
        Results(project)
    assert rows(project.results_path, "walls") == [{"id": "a"}]


def test_a_schema_of_version_0_1_gains_the_new_tables_and_keeps_what_is_a_users(scanned, engine, connection):
    schema = Schema(connection, f"s{secrets.token_hex(4)}")
    words = ["publish", "--project", scanned, "--database", connection, "--schema", schema.name]

    def run(statement):
        with schema.transaction(write=True) as database:
            return database.run(f"SET LOCAL search_path = {schema.name}, public; {statement}")

    engine(*words)
    drops = "".join(f"ALTER TABLE {table} DROP {name};" for table, names in NEW_COLUMNS.items() for name in names)
    run(f"{drops} DROP TABLE polygon_models; UPDATE sam_recon_results SET format_version = 1")
    run("ALTER TABLE buildings ADD roof_type text DEFAULT 'thatch'")
    with pytest.raises(InputError, match="table walls"):
        engine(*words)
    run("DROP TABLE walls")
    for _ in range(2):
        engine(*words)
    assert run(f"SELECT roof_type_1, roof_type FROM buildings WHERE id = '{HOUSE}'") == [("thatch", "gable")]
    assert run(f"SELECT lod, ST_NumGeometries(geom) FROM polygon_models WHERE id = '{HOUSE}'") == [("2.2", 7)]
    assert run(f"SELECT count(*) FROM walls WHERE id = '{HOUSE}'") == [(4,)]
