"""What is the GeoPackage's own. test_survey_stores.py has what both stores share."""

import json
import shutil
import sqlite3
from contextlib import closing
from dataclasses import replace

import numpy as np
import pyogrio
import pytest
import shapely
from windows_locks import hold

from sam_recon.formats.base import held_files
from sam_recon.formats.vector.layers import write_layer
from sam_recon.geometry.cameras.camera import Camera
from sam_recon.geometry.cameras.survey import Photo, Survey
from sam_recon.geometry.cameras.tie_points import TiePoints
from sam_recon.spec.errors import InputError
from sam_recon.store.surveys import survey as store
from sam_recon.store.surveys.links import Links
from sam_recon.store.surveys.survey import SurveyFile, read_survey, write_survey

RD = "EPSG:28992"
LENS = Camera("OPENCV", 640, 480, (500 / 3, 510.1, 322, 236, -0.12, 0.01, 1e-3, -2e-17))


def sql(path, statement):
    with closing(sqlite3.connect(path)) as database, database:
        return database.execute(statement).fetchall()


def record_links(path, boxes):
    with closing(Links()) as new:
        new.add(boxes)
        SurveyFile(path).record_links(new)


def links(path):
    rows = sql(path, "SELECT image_name, bag_ids, bboxes FROM bag_in_image")
    return {
        name: dict(zip(json.loads(ids), (shapely.from_wkt(box).bounds for box in json.loads(boxes))))
        for name, ids, boxes in rows
    }


@pytest.fixture
def survey(flat_delivery, tmp_path):
    (tmp_path / "job" / "photos").mkdir(parents=True)
    (tmp_path / "job" / "photos" / "é.jpg").touch()
    first, second = flat_delivery.photos[:2]
    unfound = Photo(replace(second.view, name="007'; --", camera=LENS), "2", None, None)
    return Survey(RD, (replace(first, path=tmp_path / "job" / "photos" / "é.jpg"), unfound))


def write(path, survey):
    write_survey(path, survey, survey.photos[0].path.parent, [shapely.box(0, 0, 1, 1), None], {"Fwd": 0.01})
    return path


@pytest.fixture
def path(survey, tmp_path):
    return write(tmp_path / "job" / "survey #1?.gpkg", survey)


def test_the_tables_have_the_thesis_columns(path):
    interior = "camera_id, pixel_size_mm, width_px, height_px, focal_length_mm, ppx_mm, ppy_mm"
    exterior = "image_id, x_m, y_m, z_m, round(omega_deg), round(phi_deg), round(kappa_deg), camera_id"
    assert sql(path, f"SELECT {interior} FROM camera_specs") == [
        ("Fwd", 0.01, 320, 240, 5, 0.01, 0.02),
        ("2", None, 640, 480, None, None, None),
    ]
    assert sql(path, f"SELECT {exterior} FROM image_specs")[0] == (
        "strip.1_0",
        154_980,
        462_940,
        170,
        30,
        -1,
        0,
        "Fwd",
    )
    assert sql(path, "SELECT image_name, direction, geom IS NULL FROM flightplans")[0] == (
        "strip.1_0",
        "Fwd",
        0,
    )


def test_photos_are_found_when_moved_with_the_survey(path, tmp_path):
    moved = shutil.move(path.parent, tmp_path / "elsewhere")
    assert read_survey(moved / path.name).photos[0].path == moved / "photos" / "é.jpg"


def test_photos_are_found_when_the_survey_moves_alone(survey, path, tmp_path):
    assert read_survey(path.rename(tmp_path / "alone.gpkg")).photos[0].path == survey.photos[0].path


def test_other_files_are_neither_read_nor_replaced(survey, tmp_path):
    (tmp_path / "notes.gpkg").write_text("not a database, but somebody's work")
    write_layer(tmp_path / "bag.gpkg", "survey", RD, "Point", [shapely.Point(0, 0)], {})
    for path in (tmp_path / "notes.gpkg", tmp_path / "bag.gpkg"):
        before = path.read_bytes()
        with pytest.raises(InputError, match="is not a survey"):
            read_survey(path)
        with pytest.raises(InputError, match="is not a survey"):
            write(path, survey)
        assert path.read_bytes() == before


def test_importing_again_keeps_the_users_layers_and_clears_the_links(survey, path):
    write_layer(path, "notes", RD, "Point", [shapely.Point(0, 0)], {})
    record_links(path, {"a": {"p": (0, 0, 1, 1)}})
    write(path, replace(survey, crs="EPSG:7415"))
    assert pyogrio.read_info(path, layer="notes")["features"] == 1
    assert (read_survey(path).crs, len(read_survey(path).photos), links(path)) == ("EPSG:7415", 2, {})


def test_a_locked_store_raises_os_error(path, monkeypatch):
    monkeypatch.setattr(store, "_LOCK_WAIT_S", 0)
    with closing(sqlite3.connect(path)) as other:
        other.execute("BEGIN IMMEDIATE")
        with pytest.raises(OSError, match="locked"):
            record_links(path, {"a": {"p": (0, 0, 1, 1)}})
    assert links(path) == {}


def test_a_survey_that_is_open_elsewhere_is_updated_in_place(survey, path, monkeypatch):
    with closing(sqlite3.connect(path)) as reader:
        reader.execute("PRAGMA journal_mode = WAL")
        with reader:
            reader.execute("CREATE TABLE notes AS SELECT 'mine' AS note")
        hold(monkeypatch, [path])
        write_survey(path, replace(survey, photos=survey.photos[:1]), path.parent, [None], {})
        assert reader.execute("SELECT count(*), note FROM image_specs, notes").fetchall() == [(1, "mine")]


@pytest.mark.parametrize("lock", ["IMMEDIATE", "EXCLUSIVE"])
def test_a_survey_that_is_locked_meanwhile_does_not_cost_the_work(survey, path, monkeypatch, lock):
    for module, wait in ((store, "_LOCK_WAIT_S"), (held_files, "_BRIEF_WAIT_S"), (held_files, "_LAST_WAIT_S")):
        monkeypatch.setattr(module, wait, 0)
    one = replace(survey, photos=survey.photos[:1])
    ties = TiePoints(np.ones((1, 3)), np.zeros((1, 3), np.uint8), [np.array([0])], [np.ones((1, 2))])
    with closing(sqlite3.connect(path, isolation_level=None)) as editor:
        editor.execute(f"BEGIN {lock}")
        with pytest.raises(InputError, match="being edited"):
            SurveyFile(path).check_replaceable()
        with pytest.raises(PermissionError, match=r"kept as .*\.new\.gpkg"):
            SurveyFile(path).write(one, path.parent, [None], {}, ties=ties)
    assert len(read_survey(path).photos) == len(survey.photos)
    assert len(SurveyFile(path.with_suffix(".new.gpkg")).read_tie_points()) == 1
