"""One suite for the GeoPackage and for PostGIS."""

import json
import secrets
import sqlite3
from contextlib import closing
from dataclasses import replace

import numpy as np
import pytest
import shapely

from sam_recon.geometry.cameras.camera import Camera
from sam_recon.geometry.cameras.survey import Photo, Survey
from sam_recon.spec.errors import InputError
from sam_recon.store.postgis import Schema, name
from sam_recon.store.surveys.links import Links
from sam_recon.store.surveys.survey import SurveyFile
from sam_recon.store.surveys.survey_database import SurveyDatabase

LENS = Camera("OPENCV", 640, 480, (500 / 3, 510.1, 322, 236, -0.12, 0.01, 1e-3, -2e-17))
AWKWARD = '007\'; DROP TABLE image_specs; -- \\ %s {x} "é"'
OUTLINES = [shapely.box(0, 0, 10, 10), None, shapely.box(500, 0, 510, 10)]


@pytest.fixture
def survey(flat_delivery, tmp_path):
    (tmp_path / "photos").mkdir()
    first, second, third = (replace(own, path=tmp_path / "photos" / "é.jpg") for own in flat_delivery.photos[:3])
    return Survey("EPSG:28992", (first, Photo(replace(second.view, name=AWKWARD, camera=LENS), "2", None, None), third))


@pytest.fixture(params=["GeoPackage", "PostGIS"])
def opened(request, tmp_path):
    """Opens the same store anew each time."""
    if request.param == "GeoPackage":
        return lambda: SurveyFile(tmp_path / "survey #1?.gpkg")
    schema = Schema(request.getfixturevalue("connection"), f"{secrets.token_hex(2)} A\"; drop %s {{x}} '.é")
    return lambda: SurveyDatabase(schema)


@pytest.fixture
def store(opened, survey):
    write(opened(), survey)
    return opened()


def write(store, survey, outlines=OUTLINES):
    store.write(survey, survey.photos[0].path.parent, outlines, {"Fwd": 0.01})


def sql(store, statement):
    if isinstance(store, SurveyFile):
        with closing(sqlite3.connect(store.path)) as database, database:
            return database.execute(statement).fetchall()
    with store.schema.transaction(write=True) as database:
        database.run("SET LOCAL search_path = {schema}, public", schema=name(store.schema.name))
        return database.run(statement)


def record(store, *chunks):
    with closing(Links()) as new:
        for boxes in chunks:
            new.add(boxes)
        store.record_links(new)


def links(store):
    found = {}
    for photo, *arrays in sql(store, "SELECT image_name, bag_ids, bboxes FROM bag_in_image"):
        ids, boxes = (json.loads(own) if isinstance(own, str) else own for own in arrays)
        found[photo] = dict(zip(ids, (shapely.from_wkt(box).bounds for box in boxes)))
    return found


def test_a_survey_reads_back(survey, store):
    back = store.read()
    assert (back.crs, len(back.photos)) == (survey.crs, 3)
    for photo, own in zip(back.photos, survey.photos):
        assert (photo.camera_id, photo.path, photo.ground_z) == (own.camera_id, own.path, own.ground_z)
        assert (photo.view.name, photo.view.camera) == (own.view.name, own.view.camera)
        np.testing.assert_array_equal(photo.view.centre, own.view.centre)
        np.testing.assert_allclose(photo.view.rotation, own.view.rotation, atol=1e-14)
    assert {name: own.bounds for name, own in store.outlines().items()} == {
        "strip.1_0": (0, 0, 10, 10),
        "strip.1_2": (500, 0, 510, 10),
    }


def test_the_spatial_join_finds_the_photos_of_each_place(store):
    places = [shapely.box(505, 5, 600, 6), shapely.box(100, 0, 200, 10), shapely.box(-5, 2, 501, 3)]
    assert [sorted(own) for own in store.photos_meeting(places)] == [["strip.1_2"], [], ["strip.1_0", "strip.1_2"]]


def test_links_replace_only_their_own_buildings(store):
    record(store, {"a": {"p": (0, 0, 100, 50.25), "q": (1, 2, 3, 4)}}, {AWKWARD: {"p": (5, 6, 7, 8)}})
    assert links(store) == {"p": {"a": (0, 0, 100, 50.25), AWKWARD: (5, 6, 7, 8)}, "q": {"a": (1, 2, 3, 4)}}
    record(store, {"a": {AWKWARD: (1, 1, 2, 2)}})
    assert links(store) == {"p": {AWKWARD: (5, 6, 7, 8)}, AWKWARD: {"a": (1, 1, 2, 2)}}
    record(store, {"a": {}})
    assert list(links(store)) == ["p"]


def test_importing_again_replaces_the_survey_and_its_links_and_nothing_else(survey, store, opened):
    sql(store, "CREATE TABLE notes AS SELECT 'mine' AS note")
    record(store, {"a": {"p": (0, 0, 1, 1)}})
    write(store, Survey("EPSG:2180", survey.photos[:1]), OUTLINES[:1])
    assert (opened().read().crs, len(opened().read().photos), links(store)) == ("EPSG:2180", 1, {})
    assert sql(store, "SELECT note FROM notes") == [("mine",)]


def test_an_import_that_breaks_off_changes_nothing(survey, store, opened):
    with pytest.raises(TypeError):
        write(store, Survey("EPSG:2180", survey.photos[:2]), [OUTLINES[0], "no geometry"])
    assert (opened().read().crs, len(opened().read().photos)) == (survey.crs, 3)


def test_a_newer_format_is_neither_read_nor_replaced(survey, store):
    sql(store, "UPDATE survey SET format_version = 99")
    for action in (store.read, lambda: write(store, survey)):
        with pytest.raises(InputError, match=r"format 99.*Update"):
            action()


def test_a_damaged_row_is_reported(store):
    sql(store, "UPDATE camera_specs SET params = 'none'")
    with pytest.raises(InputError, match="missing or bad value"):
        store.read()


def test_the_vertical_crs_is_kept_also_in_a_store_that_had_no_column_for_it(survey, store, opened):
    sql(store, "ALTER TABLE survey DROP COLUMN vertical_crs")
    assert opened().read().vertical_crs is None
    write(opened(), replace(survey, vertical_crs="EPSG:5709"))
    assert opened().read().vertical_crs == "EPSG:5709"
