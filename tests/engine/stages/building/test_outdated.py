"""Buildings that have left the footprints are marked and left out, and no others are."""

import json
import secrets
import shutil
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pyogrio
import pytest
import shapely
from made_projects import give_model, sql

from sam_recon.formats.vector.layers import write_layer
from sam_recon.store.postgis import Schema
from sam_recon.store.project import Project
from sam_recon.store.results import Results

STANDING, DEMOLISHED = "Pand in gebruik", "Pand gesloopt"


@dataclass
class Town:
    folder: Path
    survey: Path
    outlines: list
    engine: object

    def write(self, ids, statuses=(STANDING, STANDING), name="register.gpkg"):
        """A building whose id is None is deleted."""
        rows = [row for row, id in enumerate(ids) if id]
        columns = {"name": np.array(ids, object), "status": np.array(statuses), "low": [70.0] * 2, "high": [74.0] * 2}
        columns = {field: np.array(values)[rows] for field, values in columns.items()}
        outlines = [self.outlines[row] for row in rows]
        write_layer(self.folder / name, "buildings", "EPSG:28992", "MultiPolygon", outlines, columns)
        return self.folder / name

    def link(self, *words):
        site = ["--survey", self.survey, "--buildings", self.folder / "register.gpkg", "--id-field", "name"]
        heights = ["--ground-field", "low", "--roof-field", "high"]
        run = self.engine("link", *site, *heights, "--out", self.folder / "project", *words)
        for building in self.project.buildings(self.project.selection):
            give_model(building)
            Results(self.project).update([building])
        return " ".join(run.warnings)

    @property
    def project(self):
        return Project.open(self.folder / "project")

    def marks(self):
        return dict(sql(self.project, "SELECT id, review FROM buildings WHERE review LIKE 'Outdated%'"))

    def exported(self, *words):
        run = self.engine("export", "--project", self.project.folder, "--out", self.folder / "out", *words)
        return set(json.loads(Path(run.outputs["file"]).read_bytes())["CityObjects"])


@pytest.fixture
def town(hamlet, engine, tmp_path):
    outlines = shapely.from_wkb(pyogrio.raw.read(hamlet.folder / "buildings.gpkg")[2])
    made = Town(tmp_path / "town", shutil.copy(hamlet.folder / "survey.gpkg", tmp_path), list(outlines), engine)
    made.write(["a", "b"])
    made.link()
    return made


@pytest.mark.parametrize(
    ("ids", "status", "cause"),
    [(["a", None], STANDING, "no longer"), (["a", "b"], DEMOLISHED, "demolished"), (["a", "c"], STANDING, "have c in")],
)
def test_a_building_that_left_the_footprints_is_marked_until_it_returns(town, ids, status, cause):
    town.write(ids, (STANDING, status))
    assert cause in town.link().rpartition("outdated")[2]
    assert list(town.marks()) == ["b"] and cause in town.marks()["b"]
    assert sql(town.project, "SELECT DISTINCT status FROM buildings") == [("ok",)]
    assert town.exported() == set(ids) - {"b", None} and town.exported("--ids", "b") == {"b"}
    town.write(["a", "b"])
    town.link("--ids", "a")
    assert town.exported() == {"a", "b"} and "b" not in town.marks()


def test_a_selection_a_filter_or_another_layer_marks_nothing(town):
    register, extract = town.folder / "register.gpkg", town.write(["a", None], name="extract.gpkg")
    town.link("--ids", "a")
    town.link("--buildings", f"{register}|subset=name = 'a'")
    town.link("--buildings", extract, "--neighbours", register)
    town.link("--buildings", extract)
    town.link("--buildings", town.write(["a", "drawn by hand"], name="other.gpkg"), "--ids", "a")
    assert town.marks() == {} and town.exported() == {"a", "b"}


def test_a_selection_in_qgis_finds_a_deletion_after_the_project_was_moved(town, tmp_path):
    town.folder = shutil.move(town.folder, tmp_path / "moved")
    town.link("--buildings", town.write(["a", None], name="selected.gpkg"), "--neighbours", town.write(["a", None]))
    assert list(town.marks()) == ["b"]


def test_publishing_again_withdraws_an_outdated_building(town, engine, connection):
    schema = Schema(connection, f"outdated_{secrets.token_hex(4)}")
    words = ["publish", "--project", town.project.folder, "--database", connection, "--schema", schema.name]
    engine(*words)
    town.write(["a", "c"])
    town.link()
    assert "no longer in the footprints: b" in engine(*words).warnings[0]
    with schema.transaction() as database:
        for layer in ("buildings", "roof_planes"):
            assert database.run("SELECT id FROM {table} ORDER BY id", table=database.table(layer)) == [("a",), ("c",)]


def test_ids_from_another_field_mark_only_the_building_that_they_replace(town):
    town.link("--id-field", "fid", "--ids", "1")
    assert list(town.marks()) == ["a"] and town.exported() == {"1", "b"}
