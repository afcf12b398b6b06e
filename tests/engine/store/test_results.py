"""buildings.gpkg changes under a reader that holds it open."""

import sqlite3
from contextlib import closing

import numpy as np
import pyogrio
import pytest
import shapely

from sam_recon.formats.meshes.ply import write_mesh
from sam_recon.geometry.meshes.mesh import Mesh
from sam_recon.spec.errors import InputError
from sam_recon.store import results as store
from sam_recon.store.building import Building, Effort, Report
from sam_recon.store.project import Project
from sam_recon.store.results import Results

IDS = ["a", "x'); DROP TABLE proxies; --"]


@pytest.fixture
def project(tmp_path):
    made = Project.open_or_start(tmp_path, "EPSG:28992", tmp_path / "survey.gpkg")
    made.select(IDS)
    for number, own in enumerate(IDS):
        report = Report(own, made.crs, shapely.box(100 * number, 0, 100 * number + 5, 5).wkt)
        Building(made.folder_of(own), report).finish("link", {}, {"ground_z": 0, "roof_z": 3}, Effort())
    return made


def with_proxy(project, number, height):
    (building,) = project.buildings([IDS[number]])
    corners = np.array([[0.0, 0, 0], [5, 0, 0], [0, 5, height]]) + np.array([100 * number, 0, 0])
    write_mesh(building.proxy_path, Mesh(corners, np.array([[0, 1, 2]])), project.crs)
    building.finish("proxy", {"height": height}, {}, Effort())
    return building


def tops(project, **where):
    _, _, wkb, (ids,) = pyogrio.raw.read(project.results_path, layer="proxies", **where)
    return {
        own: shapely.get_coordinates(shapely.from_wkb(one), include_z=True)[:, 2].max() for own, one in zip(ids, wkb)
    }


@pytest.mark.parametrize("journal", ["delete", "wal"])
def test_an_open_reader_sees_each_building_arrive_and_keeps_its_notes(project, journal):
    results = Results(project)
    results.update(project.buildings(IDS))
    with closing(store.connect(project.results_path, 0)) as reader:
        reader.executescript(f"PRAGMA journal_mode = {journal}; ALTER TABLE buildings ADD note TEXT DEFAULT 'seen'")
        for number, height in ((1, 4), (0, 5), (1, 6)):
            results.update([with_proxy(project, number, height)])
            assert (
                reader.execute("SELECT status FROM buildings WHERE id = ?", [IDS[number]]).fetchall()[0][0]
                == "fallback"
            )
        rows = reader.execute("SELECT fid, id, note FROM buildings JOIN proxies USING (fid, id)").fetchall()
    assert [tuple(row) for row in rows] == [(1, IDS[0], "seen"), (2, IDS[1], "seen")]
    assert tops(project) == {IDS[0]: 5, IDS[1]: 6}
    assert tops(project, bbox=(99, 0, 101, 1)) == {IDS[1]: 6}, "the spatial index is kept up"
    info = pyogrio.read_info(project.results_path, layer="proxies")
    assert (info["features"], info["total_bounds"]) == (2, (0, 0, 105, 5))


def test_a_locked_file_holds_up_no_building(project, monkeypatch):
    monkeypatch.setattr(store, "_BRIEF_WAIT_S", 0)
    monkeypatch.setattr(store, "_LAST_WAIT_S", 0)
    results = Results(project)
    with closing(sqlite3.connect(project.results_path)) as editor:
        editor.execute("BEGIN IMMEDIATE")
        results.update([with_proxy(project, 0, 4)])
        with pytest.raises(InputError, match="stop the edits"):
            results.complete()
    results.update([with_proxy(project, 1, 5)])
    assert tops(project) == {IDS[0]: 4, IDS[1]: 5}


def test_the_next_run_writes_what_a_killed_one_had_not(project):
    Results(project).update(project.buildings(IDS))
    with_proxy(project, 0, 4)
    Results(project).complete()
    assert tops(project) == {IDS[0]: 4}


@pytest.mark.parametrize("damage", ["deleted", "overwritten", "column dropped"])
def test_a_damaged_file_is_made_whole(project, damage):
    with_proxy(project, 0, 4)
    Results(project).complete()
    if damage == "deleted":
        project.results_path.unlink()
    elif damage == "overwritten":
        project.results_path.write_text("not a database" * 100)
    else:
        with closing(store.connect(project.results_path, 0)) as database:
            database.execute("ALTER TABLE buildings DROP roof_z")
    Results(project).complete()
    assert tops(project) == {IDS[0]: 4}
    assert list(pyogrio.raw.read(project.results_path, layer="buildings", columns=["roof_z"])[3][0]) == [3, 3]
