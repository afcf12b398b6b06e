import csv
import json
import shutil

import flight_checks as checks
import laspy
import numpy as np
import pyogrio
import pytest
import rasterio
import shapely
import trimesh
from defusedxml import ElementTree
from pyproj import CRS, Transformer

from sam_recon.formats.base.crs import reprojected
from sam_recon.formats.grids.height_raster import write_heights
from sam_recon.formats.vector.layers import write_layer
from sam_recon.geometry.cameras.survey import NO_SCALE_CRS
from sam_recon.geometry.terrain.height_grid import HeightGrid
from sam_recon.spec.errors import InputError

# Far from the zone's meridian, where grid north is 2.7 degrees off true north.
UTM, ORIGIN = "EPSG:32632", np.array([330_000.0, 6_700_000.0, 50.0])
BLOCKS = {1: ((0, 0, 12, 8), 7), 2: ((24, 0, 32, 8), 30)}
TREE, MAST = (-15, 20), (6.5, 4.5, 13)
NEAR = ["--distance", 20, "--clearance", 4, "--floor", 5]


def scene_points():
    """Points, classes and ids: two flat roofs, a mast on the lower, a tree, and a gap in the ground."""
    xy = np.random.default_rng(0).uniform(-45, 65, (14_000, 2))
    points, ids = np.column_stack([xy, np.zeros(len(xy))]), np.zeros(len(xy), int)
    for number, (bounds, height) in BLOCKS.items():
        inside = shapely.contains_xy(shapely.box(*bounds), xy)
        points[inside, 2], ids[inside] = height, number
    points[np.hypot(*(xy - TREE).T) < 4, 2] = 15
    points, ids = np.vstack([points, MAST]), np.append(ids, 1)
    kept = np.hypot(*(points[:, :2] - (45, 45)).T) > 14
    return points[kept] + ORIGIN, np.where(ids, 6, np.where(points[:, 2], 5, 2))[kept], ids[kept]


def write_las(path, points, classes=None, ids=None, crs=UTM):
    header = laspy.LasHeader(version="1.4", point_format=6)
    header.offsets, header.scales = points.min(axis=0), np.full(3, 0.001)
    if crs:
        header.add_crs(CRS(crs))
    if ids is not None:
        header.add_extra_dim(laspy.ExtraBytesParams("building_id", np.uint32))
    las = laspy.LasData(header)
    las.x, las.y, las.z = points.T
    for name, values in (("classification", classes), ("building_id", ids)):
        if values is not None:
            las[name] = values
    path.parent.mkdir(exist_ok=True)
    las.write(path)
    return path


@pytest.fixture(scope="module")
def footprints(tmp_path_factory):
    path = tmp_path_factory.mktemp("footprints") / "footprints.gpkg"
    boxes = [
        shapely.box(*np.add(own, np.tile(ORIGIN[:2], 2))) for own in (BLOCKS[1][0], BLOCKS[2][0], (0, -30, 5, -25))
    ]
    write_layer(path, "buildings", UTM, "Polygon", boxes, {"id": np.array(["a & <b>", "tower", "razed"])})
    return path


@pytest.fixture(scope="module")
def project(tmp_path_factory, engine, footprints):
    """From two tiles without classes. Copy it before changing it."""
    folder, points = tmp_path_factory.mktemp("één wolk"), scene_points()[0]
    west = points[:, 0] < ORIGIN[0] + 5
    write_las(folder / "tiles" / "west.laz", points[west])
    write_las(folder / "tiles" / "east.LAS", points[~west])
    run = engine("proxies-from-points", "--cloud", folder / "tiles", "--buildings", footprints, "--out", folder / "p")
    assert (run.outputs["fallback"], run.outputs["failed"]) == (2, 1)
    return folder / "p"


@pytest.fixture(scope="module")
def plan(tmp_path_factory, engine, project):
    """Of the low building alone, from a take-off behind the tower that is drawn in degrees."""
    folder = tmp_path_factory.mktemp("plan")
    place = reprojected(shapely.points([np.add(ORIGIN[:2], (45, 4))]), UTM, "EPSG:4326")
    write_layer(folder / "start.gpkg", "start", "EPSG:4326", "Point", list(place), {})
    words = ["--ids", "a & <b>", "--take-off", folder / "start.gpkg", *NEAR]
    return folder, engine("plan-flight", "--project", project, "--out", folder, *words)


def proxies_of(folder):
    return {json.loads(own.with_name("report.json").read_bytes())["id"]: own for own in folder.glob("*/proxy.ply")}


def solid(path):
    mesh = trimesh.load_mesh(path, process=False)
    return trimesh.Trimesh(mesh.vertices - ORIGIN, mesh.faces)


def heights(path, *places):
    with rasterio.open(path) as raster:
        assert raster.res == (1, 1) and raster.crs == UTM
        found = np.ma.concatenate(list(raster.sample(np.add(places, ORIGIN[:2]), masked=True)))
    return found.filled(np.nan) - ORIGIN[2]


def test_each_footprint_gets_a_watertight_proxy_or_a_reason(project):
    solids = {name: solid(path) for name, path in proxies_of(project).items()}
    assert all(own.is_volume for own in solids.values())
    assert {name: own.volume for name, own in solids.items()} == pytest.approx(
        {"a & <b>": 672, "tower": 1920}, rel=0.02
    )
    assert "0 points above the ground" in json.loads((project / "razed" / "report.json").read_bytes())["reason"]


def test_the_surface_holds_the_tree_but_no_building_and_leaves_a_wide_gap_unknown(project):
    found = heights(project / "surface.tif", TREE, (28, 4), (-30, -30), (45, 33), (45, 45))
    np.testing.assert_allclose(found, [15, 0, 0, 0, np.nan], atol=0.01)
    np.testing.assert_allclose(heights(project / "highest.tif", MAST[:2], (45, 36)), [MAST[2], np.nan])
    mesh = solid(project / "surface.ply")
    assert mesh.vertices[:, 2].max() == pytest.approx(15) and (mesh.face_normals[:, 2] > 0).all()


@pytest.mark.parametrize("form", ["ply", "feet"])
def test_ids_serve_in_place_of_footprints(engine, tmp_path, form):
    points, classes, ids = scene_points()
    if form == "ply":
        names = ("x", "y", "z", "scalar_Label")
        header = ["ply", "format ascii 1.0", f"element vertex {len(ids)}", *(f"property float {own}" for own in names)]
        cloud, words = tmp_path / "cloud.ply", ["--id-attribute", "label"]
        np.savetxt(
            cloud, np.column_stack([points, ids]), "%.3f", header="\n".join([*header, "end_header"]), comments=""
        )
    else:
        feet = "+proj=utm +zone=32 +datum=WGS84 +units=ft"
        cloud, words = write_las(tmp_path / "cloud.las", points / 0.3048, classes, ids, feet), []
    words += ["--crs", UTM, "--surface", tmp_path / "copy.tif", "--proxy-shape", "box"]
    run = engine("proxies-from-points", "--cloud", cloud, "--out", tmp_path / "p", *words)
    assert set(proxies_of(tmp_path / "p")) == {"1", "2"}
    tower = solid(tmp_path / "p" / "2" / "proxy.ply")
    assert len(tower.faces) == 12
    np.testing.assert_allclose(tower.bounds, [[24, 0, 0], [32, 8, 30]], atol=1.5)
    assert heights(run.outputs["surface"], TREE) == pytest.approx(15, abs=0.01)


def test_bad_clouds_are_refused_with_the_cause(engine, tmp_path, footprints):
    points = scene_points()[0][:500]
    good = write_las(tmp_path / "good.las", points)
    (tmp_path / "cut.las").write_bytes(good.read_bytes()[:-3000])
    cases = {
        "no building ids": [good],
        "has no attribute 'part'": [good, "--id-attribute", "part"],
        "cannot be read as a point cloud": [tmp_path / "cut.las"],
        "No footprint": [write_las(tmp_path / "far.las", points + 5000), "--buildings", footprints],
        "no scale": [write_las(tmp_path / "free.las", points, crs=NO_SCALE_CRS), "--buildings", footprints],
        "would overwrite": [good, "--buildings", footprints],
    }
    (tmp_path / "surface.tif").write_text("mine")
    for cause, words in cases.items():
        with pytest.raises(InputError, match=cause):
            engine("proxies-from-points", "--out", tmp_path, "--cloud", *words)
    assert (tmp_path / "surface.tif").read_text() == "mine"


def test_the_waypoints_as_a_drone_reads_them_keep_clear_and_see_the_walls(project, plan):
    route = checks.read_route(plan[0] / "scene.csv", UTM, ORIGIN[2])
    solids = {name: checks.triangles_of(path) for name, path in proxies_of(project).items()}
    mast = (ORIGIN + MAST + np.eye(3) * 1e-3)[None]
    obstacles = [*map(checks.hull_of, solids.values()), checks.triangles_of(project / "surface.ply"), mast]
    assert checks.least_distance(route.points, np.concatenate(obstacles)) >= 4
    np.testing.assert_allclose(route.points[[0, -1], :2] - ORIGIN[:2], [[45, 4]] * 2, atol=0.01)
    walls = checks.wall_samples(solids["a & <b>"], 200)
    assert (checks.view_counts(route, walls, np.concatenate(list(solids.values())), 40) >= 3).mean() > 0.95
    assert plan[1].outputs["covered_share"] > 0.95 and plan[1].outputs["photos"] == route.photos.sum()


def test_headings_are_from_true_north(plan):
    """The planner aims in whole degrees from grid north, which `read_route` turns back to."""
    headings = checks.read_route(plan[0] / "scene.csv", UTM, ORIGIN[2]).headings_deg
    np.testing.assert_allclose(headings, headings.round(), atol=0.06)
    with (plan[0] / "scene.csv").open() as file:
        written = np.array([float(row["heading_true_deg"]) for row in csv.DictReader(file)])
    np.testing.assert_allclose(written - headings, -2.69, atol=0.02)


def test_all_outputs_hold_the_same_flight_and_state_its_heights(plan):
    folder, run = plan
    rows, litchi = (
        list(csv.DictReader((folder / own).read_text().splitlines())) for own in ("scene.csv", "litchi/scene.csv")
    )
    reference = rows[0]["height_reference"]
    assert "above the take-off" in reference and "50.00" in reference
    assert [
        (own["latitude"], own["altitude(m)"], own["actiontype2"] == "1", own["altitudemode"]) for own in litchi
    ] == [(own["latitude"], own["height_above_take_off_m"], own["action"] == "photo", "0") for own in rows]
    kml = ElementTree.parse(folder / "scene.kml")
    assert reference in kml.findtext(".//{*}description") and "Wires" in kml.findtext(".//{*}description")
    line = np.array([own.split(",") for own in kml.findtext(".//{*}LineString/{*}coordinates").split()], float)
    points = np.array([[own[axis] for axis in "xyz"] for own in rows], float)
    on_map = Transformer.from_crs("EPSG:4326", UTM, always_xy=True).transform(*line.T)
    np.testing.assert_allclose(np.transpose(on_map), points, atol=0.02, rtol=0)
    _, _, legs, columns = pyogrio.raw.read(folder / "flight.gpkg", layer="route")
    starts = shapely.get_coordinates(shapely.from_wkb(legs), include_z=True)[::2]
    np.testing.assert_allclose(starts, points[:-1], atol=0.01, rtol=0)
    assert set(columns[-1]) == {reference}
    assert pyogrio.read_info(folder / "flight.gpkg", layer="viewpoints")["features"] == run.outputs["photos"]


def test_a_new_plan_replaces_the_old_one_and_no_other_file(engine, project, plan, tmp_path):
    folder = shutil.copytree(plan[0], tmp_path / "plan")
    words = ["plan-flight", "--project", project, "--out", folder, "--per-building", "--max-photos", 4, *NEAR]
    (folder / "tower.csv").write_text("mine")
    with pytest.raises(InputError, match="would overwrite"):
        engine(*words)
    (folder / "tower.csv").rename(folder / "mine.csv")
    assert engine(*words).outputs["photos"] == 8
    names = {ElementTree.parse(own).findtext(".//{*}name") for own in folder.glob("*.kml")}
    assert len(names) == 2 and {own.stem for own in folder.glob("*.csv")} == {*names, "mine"}


def test_without_a_surface_the_plan_says_so_and_flies_high(engine, project, tmp_path):
    bare = shutil.copytree(project, tmp_path / "bare", ignore=shutil.ignore_patterns("*.tif"))
    words = ["plan-flight", "--project", bare, "--out", tmp_path / "plan", "--ids", "a & <b>", *NEAR]
    warnings = " ".join(engine(*words).warnings)
    assert "was not measured" in warnings and "unknown height are taken to be 30 m high: razed" in warnings
    assert json.loads((tmp_path / "plan" / "flight.json").read_bytes())["flights"][0]["lowest_m"] >= 24

    model = HeightGrid.unknown((*(ORIGIN[:2] - 100), *(ORIGIN[:2] + 100)), 2.0)
    write_heights(tmp_path / "model.tif", model.holding(np.full_like(model.heights, 50)), UTM, "")
    assert "was not measured" not in " ".join(engine(*words, "--surface-model", tmp_path / "model.tif").warnings)
    write_heights(tmp_path / "model.tif", model.holding(np.full_like(model.heights, 7)), UTM, "")
    with pytest.raises(InputError, match="43 m below"):
        engine(*words, "--surface-model", tmp_path / "model.tif")


@pytest.mark.parametrize(("crs", "cause"), [(NO_SCALE_CRS, "no scale"), ("EPSG:3857", "clearance would not hold")])
def test_a_project_without_true_metres_is_refused(engine, project, tmp_path, crs, cause):
    manifest = shutil.copytree(project, tmp_path / "p") / "project.json"
    manifest.write_text(json.dumps(json.loads(manifest.read_bytes()) | {"crs": crs}))
    with pytest.raises(InputError, match=cause):
        engine("plan-flight", "--project", manifest.parent, "--out", tmp_path / "plan")
    assert not (tmp_path / "plan").exists()


def test_a_cloud_of_buildings_alone_and_without_a_crs_gives_proxies_but_no_flight(engine, tmp_path):
    points, _, ids = scene_points()
    walls = np.linspace(ORIGIN, np.add(ORIGIN, (0, 0, 7)), 20)
    cloud = np.vstack([points[ids > 0], walls]), None, np.append(ids[ids > 0], np.ones(20, int))
    run = engine("proxies-from-points", "--cloud", write_las(tmp_path / "c.las", *cloud, None), "--out", tmp_path / "p")
    assert "no CRS" in run.warnings[0] and "no ground" in run.warnings[1]
    assert solid(tmp_path / "p" / "2" / "proxy.ply").bounds[:, 2] == pytest.approx([0, 30])
    with pytest.raises(InputError, match="no place on the globe"):
        engine("plan-flight", "--project", tmp_path / "p", "--out", tmp_path / "plan")
