"""orient-photos, tie-points and a masked object, on eight small photos of a box on speckled ground."""

import json
import shutil
import sqlite3
from contextlib import closing
from dataclasses import replace

import cv2
import numpy as np
import pycolmap
import pyogrio
import pytest
import shapely
from PIL import Image
from PIL.ExifTags import GPS, IFD, Base
from pyproj import Transformer

from sam_recon.formats.base.globe import globe_for
from sam_recon.formats.clouds.laz import read_cloud
from sam_recon.geometry.cameras.camera import Camera, View
from sam_recon.geometry.cameras.framing import direction, rotation_from
from sam_recon.geometry.cameras.no_scale import require_scale
from sam_recon.geometry.cameras.survey import NO_SCALE
from sam_recon.spec.errors import InputError
from sam_recon.spec.results.exporting import Heights
from sam_recon.stages.survey.tie_points import survey_tie_points
from sam_recon.store.postgis import Schema
from sam_recon.store.surveys.survey import SurveyFile
from sam_recon.store.surveys.survey_database import SurveyDatabase

ORIGIN, UTM = np.array([500_000, 5_700_000, 30.0]), "EPSG:32631"
CAMERA = Camera.pinhole(360, 240, 360, 180, 120)
VIEWS = [
    View(f"{n}.jpg", CAMERA, rotation_from(45 * n, 68 + n % 2 * 6), ORIGIN + (50 + n) * direction(45 * n, 70))
    for n in range(8)
]
HALF, HEIGHT = np.array([7, 5]), 5
SQUARE = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])
FEW = ("--photo-features", 400, "--workers", 1)


def at_height(xy, z):
    return ORIGIN + np.column_stack([xy, np.full(len(xy), z)])


def photo_and_mask(view):
    mask = np.zeros((CAMERA.height, CAMERA.width), np.uint8)
    corners = view.project(np.vstack([at_height(SQUARE * HALF, z) for z in (0, HEIGHT)]))
    cv2.fillConvexPoly(mask, cv2.convexHull(corners.astype(np.int32)), 255)
    photo = np.zeros_like(mask)
    for half, z in ((np.array([45, 45]), 0), (HALF, HEIGHT)):
        noise = np.random.default_rng(z).integers(0, 256, 2 * half[::-1], np.uint8)
        texture = cv2.resize(noise, None, fx=8, fy=8, interpolation=cv2.INTER_CUBIC)
        pairs = ((SQUARE + 1) * 8 * half - 0.5, view.project(at_height(SQUARE * half, z)) - 0.5)
        warp = cv2.getPerspectiveTransform(*(own.astype(np.float32) for own in pairs))
        if z:
            photo[mask > 0] = 128
        cv2.warpPerspective(texture, warp, photo.shape[::-1], photo, borderMode=cv2.BORDER_TRANSPARENT)
    return photo, mask


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """The orientation tags differ, as those of a camera that points down do."""
    folder = tmp_path_factory.mktemp("één vlucht")
    for name in ("images", "masks"):
        (folder / name).mkdir()
    for number, view in enumerate(VIEWS):
        longitude, latitude = Transformer.from_crs(UTM, "EPSG:4326", always_xy=True).transform(*view.centre[:2])
        tags = Image.Exif()
        tags[Base.Orientation], tags[IFD.Exif] = (1, 6, 3, 8)[number % 4], {Base.FocalLengthIn35mmFilm: 36}
        tags[IFD.GPSInfo] = {
            GPS.GPSLatitude: (51.0, 0.0, (latitude - 51) * 3600),
            GPS.GPSLongitude: (2.0, 0.0, (longitude - 2) * 3600),
            GPS.GPSAltitude: view.centre[2],
        }
        photo, mask = photo_and_mask(view)
        Image.fromarray(photo).save(folder / "images" / view.name, exif=tags, quality=95)
        Image.fromarray(mask).save(folder / "masks" / f"{number}_mask.png")
    Image.new("L", (90, 60)).save(folder / "images" / "lens cap.jpg")
    (folder / "images" / "broken.jpg").write_bytes(b"nothing")
    return folder


@pytest.fixture(scope="module")
def by_gps(folder, engine):
    words = ("--out", folder / "gps.gpkg", "--tie-points", folder / "ties.laz")
    return engine("orient-photos", "--images", folder / "images", *words, *FEW)


@pytest.fixture(scope="module")
def unscaled(folder, engine):
    return engine("orient-photos", "--images", folder / "images", "--no-gps", "--out", folder / "free.gpkg", *FEW)


def centres(survey):
    return np.array([photo.view.centre for photo in survey.photos])


TRUE_CENTRES = np.array([view.centre for view in VIEWS])


def write_control(path, swapped=False):
    lines = [UTM]
    for number, point in enumerate(at_height([*SQUARE * [12, 10], [12, 0], [0, -10]], 0)):
        x, y, z = point[[1, 0, 2]] if swapped else point
        marks = [(view.name, view.project(point[None])[0] - 0.5) for view in VIEWS if view.sees(point[None])[0]]
        name = "CHK-1" if number == 5 else number
        lines += [f"{x} {y} {z + 100} {u:.2f} {v:.2f} {photo} {name}" for photo, (u, v) in marks]
    path.write_text("\n".join(lines))
    return path


def test_gps_puts_the_survey_in_its_utm_zone_and_what_is_left_out_is_named(folder, by_gps):
    store = SurveyFile(folder / "gps.gpkg")
    survey, ties = store.read(), store.read_tie_points()
    assert (survey.crs, by_gps.outputs["photos"], by_gps.outputs["placed_by"]) == (UTM, 8, "gps") and survey.has_scale
    assert np.abs(centres(survey) - TRUE_CENTRES).max() < 0.3 and abs(survey.photos[0].ground_z - ORIGIN[2]) < 1
    assert "broken.jpg" in by_gps.warnings[0] and "lens cap.jpg" in by_gps.warnings[1]
    for photo, seen, pixels in zip(survey.photos, ties.seen, ties.pixels):
        assert len(set(seen)) == len(seen) > 100
        assert np.abs(photo.view.project(ties.points[seen]) - pixels).mean() < 0.3
    assert np.abs(read_cloud(folder / "ties.laz").points - ties.points).max() < 1e-3
    assert pyogrio.read_info(store.path, layer="survey_residuals")["features"] == 8


def test_control_points_go_before_gps_in_both_stores(folder, engine, tmp_path, connection):
    words = ("--control-points", write_control(tmp_path / "gcp_list.txt"), "--out", tmp_path / "survey.gpkg")
    run = engine(
        "orient-photos", "--images", folder / "images", *words, "--database", connection, "--schema", "o", *FEW
    )
    file, database = SurveyFile(tmp_path / "survey.gpkg"), SurveyDatabase(Schema(connection, "o"))
    assert run.outputs["placed_by"] == "control"
    assert np.abs(centres(database.read()) - TRUE_CENTRES - [0, 0, 100]).max() < 0.6
    assert np.array_equal(file.read_tie_points().points, database.read_tie_points().points)
    with database.schema.transaction() as tables:
        rows = tables.run("SELECT kind, used, abs(dx_m) + abs(dy_m) + abs(dz_m) FROM o.survey_residuals ORDER BY fid")
    assert [row[:2] for row in rows] == [("control", True)] * 5 + [("check", False)]
    assert 0 < max(row[2] for row in rows) < 0.1

    for store in (file, database):
        store.write(store.read(), folder, [None] * 8, {})
        assert store.read_tie_points() is None
    assert pyogrio.read_info(file.path, layer="survey_residuals")["features"] == 0


def test_swapped_control_is_refused(folder, engine, tmp_path):
    words = ("--control-points", write_control(tmp_path / "gcp_list.txt", swapped=True), "--out", tmp_path / "s.gpkg")
    with pytest.raises(InputError, match="swapped"):
        engine("orient-photos", "--images", folder / "images", *words, *FEW)


def test_without_either_it_is_level_and_marked_as_having_no_scale(folder, unscaled):
    survey = SurveyFile(folder / "free.gpkg").read()
    assert not survey.has_scale and any("NO SCALE" in text for text in unscaled.warnings)
    assert NO_SCALE in pyogrio.read_info(folder / "free.gpkg", layer="flightplans")["crs"]
    assert pycolmap.estimate_sim3d(centres(survey), TRUE_CENTRES).rotation.matrix()[2, 2] > np.cos(np.radians(1))
    with pytest.raises(InputError, match="no scale"):
        require_scale(survey, "plan-flight")
    with pytest.raises(InputError, match="no scale"):
        globe_for(survey.crs, Heights(), np.zeros(3))


def test_a_second_run_with_more_workers_gives_the_same(folder, by_gps, engine, tmp_path):
    engine("orient-photos", "--images", folder / "images", "--out", tmp_path / "s.gpkg", *FEW, "--workers", 3)
    first, second = (SurveyFile(path).read_tie_points() for path in (folder / "gps.gpkg", tmp_path / "s.gpkg"))
    assert np.array_equal(first.points, second.points)


def test_under_a_fifth_oriented_is_refused(folder, engine, tmp_path):
    for view in VIEWS[:4]:
        shutil.copy(folder / "images" / view.name, tmp_path)
    for number in range(17):
        Image.new("L", (30, 20)).save(tmp_path / f"blank {number}.png")
    with pytest.raises(InputError, match=r"Only 4 of 21 photos .* 17 are blank"):
        engine("orient-photos", "--images", tmp_path, "--out", tmp_path / "s.gpkg", *FEW)
    assert not (tmp_path / "s.gpkg").exists()


def test_bad_input_is_refused_before_the_work(folder, engine, tmp_path):
    (tmp_path / "gcp.txt").write_text(f"{UTM}\n500000 5700000 0 5 5 0.jpg\n500000 5700000 0 5 5 1.jpg\n")
    for words, message in (
        (("--images", tmp_path), "has 0 usable photo"),
        (("--images", folder / "images", "--no-gps", "--crs", UTM), "Nothing places the photos"),
        (("--images", folder / "images", "--control-points", tmp_path / "gcp.txt"), "has 1 control point"),
    ):
        with pytest.raises(InputError, match=message):
            engine("orient-photos", *words, "--out", tmp_path / "s.gpkg")


def test_tie_points_are_triangulated_on_known_poses_and_kept_until_those_change(folder, by_gps, engine, tmp_path):
    store, survey = SurveyFile(tmp_path / "known.gpkg"), SurveyFile(folder / "gps.gpkg").read()
    photos = tuple(replace(photo, view=view) for photo, view in zip(survey.photos, VIEWS))
    store.write(replace(survey, photos=photos), folder / "images", [None] * 8, {})
    engine("tie-points", "--survey", store.path, "--out", tmp_path / "ties.laz", *FEW)
    events = []
    ties = survey_tie_points(store, events.append)
    heights = ties.points[:, 2] - ORIGIN[2]
    assert not events and len(ties) == len(read_cloud(tmp_path / "ties.laz")) > 200 and ties.track_lengths.min() == 3
    assert (np.minimum(np.abs(heights), np.abs(heights - HEIGHT)) < 0.3).mean() > 0.95

    with closing(sqlite3.connect(store.path)) as database, database:
        database.execute("UPDATE image_specs SET z_m = z_m + 1")
    assert store.read_tie_points() is None
    with closing(sqlite3.connect(store.path)) as database, database:
        database.execute("UPDATE survey_tie_points SET format_version = 99")
    with pytest.raises(InputError, match="has format 99"):
        store.read_tie_points()


def test_masks_stand_in_for_a_footprint(folder, by_gps, unscaled, engine, tmp_path):
    site = ("link", "--object-masks", folder / "masks", "--workers", 1)
    engine(*site, "--survey", folder / "gps.gpkg", "--out", tmp_path / "a")
    report = json.loads((tmp_path / "a" / "object" / "report.json").read_bytes())
    found, true = shapely.from_wkt(report["footprint"]), shapely.Polygon(ORIGIN[:2] + SQUARE * HALF)
    heights = [report["figures"]["link"][name] - ORIGIN[2] for name in ("ground_z", "roof_z")]
    assert found.intersection(true).area / found.union(true).area > 0.8
    assert heights == pytest.approx([0, HEIGHT], abs=1)

    run = engine(*site, "--survey", folder / "free.gpkg", "--out", tmp_path / "b")
    assert "no scale" in run.warnings[0]
    assert NO_SCALE in pyogrio.read_info(tmp_path / "b" / "buildings.gpkg", layer="buildings")["crs"]
    with pytest.raises(InputError, match="in 0 of the survey's photos"):
        engine("link", "--object-masks", tmp_path / "b", "--survey", folder / "free.gpkg", "--out", tmp_path / "c")
    with pytest.raises(InputError, match="either footprints"):
        engine("link", "--survey", folder / "free.gpkg", "--out", tmp_path / "c")
