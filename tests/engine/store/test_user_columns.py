"""Columns that a user adds to the result layers keep their values when a building is redone."""

import pyogrio
import pytest
from made_projects import give_model, made_project, sql

from sam_recon.store.results import Results

ODD = '"panels ""kWp""; --"'  # a quoted name


@pytest.fixture
def project(tmp_path):
    made = made_project(tmp_path, ["a", "b"])
    redo(made, [(0, 4), (4, 9), (9, 10)])
    for layer in ("meshes", "proxies", "roof_planes"):
        sql(made, f"ALTER TABLE {layer} ADD note TEXT")
        sql(made, f"ALTER TABLE {layer} ADD {ODD} REAL")
        sql(made, f"UPDATE {layer} SET note = '007', {ODD} = 0.1 + 0.2")
    sql(made, "UPDATE roof_planes SET note = round(ST_MinX(geom) - 155000) WHERE id = 'a'")
    return made


def redo(project, planes):
    (building,) = project.buildings(["a"])
    give_model(building, planes)
    Results(project).update([building])


def notes(project):
    return [note for (note,) in sql(project, "SELECT note FROM roof_planes WHERE id = 'a' ORDER BY ST_MinX(geom)")]


def test_a_plane_inherits_from_the_one_that_lay_in_its_place(project):
    redo(project, [(6.6, 9), (0.2, 4.1), (4.1, 6.6), (9, 10), (12, 14)])
    assert notes(project) == ["0.0", "4.0", "4.0", "9.0", None]


def test_values_outlast_a_time_without_a_model(project):
    (building,) = project.buildings(["a"])
    building.begin("mesh")
    Results(project).update([building])
    assert notes(project) == []
    redo(project, [(0, 4), (4, 9), (9, 10)])
    assert notes(project) == ["0.0", "4.0", "9.0"]
    for layer in ("meshes", "proxies"):
        assert sql(project, f"SELECT note, {ODD} FROM {layer}") == [("007", 0.1 + 0.2)] * 2


def test_the_values_of_a_plane_that_vanished_can_be_read_and_return_with_it(project):
    redo(project, [(0, 4), (4, 10)])
    assert notes(project) == ["0.0", "4.0"]
    fields, values = pyogrio.raw.read(project.results_path, layer="values_without_feature", columns=["field", "value"])[
        3
    ]
    assert dict(zip(fields, values))["note"] == "9.0"
    redo(project, [(0, 4), (4, 9), (9, 10)])
    assert notes(project) == ["0.0", "4.0", "9.0"]
    assert sql(project, "SELECT * FROM values_without_feature") == []
