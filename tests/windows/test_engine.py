import json
import sqlite3
from contextlib import ExitStack, closing, contextmanager

import psutil
import pytest
import rasterio

from sam_recon.formats.clouds.laz import read_cloud
from sam_recon.formats.meshes.ply import read_mesh
from sam_recon.spec.events import BuildingState
from sam_recon.spec.version import VERSION

# What QGIS or a viewer can have loaded.
LOADABLE = {".gpkg", ".tif", ".laz", ".ply", ".glb", ".obj", ".json", ".geojson", ".kml", ".kmz", ".csv", ".png"}


@contextmanager
def held_open(*folders):
    """As in QGIS: by SQLite, GDAL or the C runtime, none of which lets a file be deleted. Gives the handles by path."""
    with ExitStack() as stack:
        handles = {}
        for path in (path for folder in folders for path in folder.rglob("*") if path.suffix in LOADABLE):
            if path.suffix == ".gpkg":
                handles[path] = stack.enter_context(closing(sqlite3.connect(path)))
                handles[path].execute("SELECT * FROM gpkg_contents").fetchall()
            else:
                handles[path] = stack.enter_context(rasterio.open(path) if path.suffix == ".tif" else path.open("rb"))
        with pytest.raises(PermissionError):
            next(iter(handles)).unlink()
        yield handles


def report(demo, building):
    return json.loads((demo.project / building / "report.json").read_bytes())


def leftovers(folder):
    return [path.name for path in folder.rglob("*") if path.name.startswith(".part-") or ".new" in path.suffixes]


def test_the_self_test_passes(engine):
    assert engine("self-test").outputs == {"version": VERSION}


def test_two_workers_model_the_demo_in_a_folder_with_spaces_and_accents(demo):
    for building in demo.ids:
        mesh, figures = read_mesh(demo.project / building / "mesh.ply"), report(demo, building)["figures"]
        assert len(mesh.faces) > 10 and 2 < mesh.vertices[:, 2].max() - mesh.vertices[:, 2].min() < 30
        assert figures["triangulate"]["reprojection_px"] < 1 and figures["mesh"]["seen_share"] > 0.5
        assert len(read_cloud(demo.project / building / "dense.laz")) > 1000
        # COLMAP opens the crops by itself for these, and leaves the points black if it cannot.
        points = (demo.project / building / "colmap" / "sparse" / "points3D.txt").read_text().splitlines()
        assert len({tuple(line.split()[4:7]) for line in points if not line.startswith("#")}) > 10


def test_a_cancelled_run_leaves_no_process_and_the_next_one_finishes(demo, engine):
    words, processes = [*demo.reconstructing, "--surface", "poisson"], []

    def at_straighten(event, group):
        if processes or not (isinstance(event, BuildingState) and event.stage == "straighten"):
            return False
        leader = psutil.Process(group.leader.pid)
        processes.extend([leader, *leader.children(recursive=True)])
        return True

    engine(*words, cancel_at=at_straighten)
    assert len(processes) >= 4, "the engine, two workers and pymeshlab's"
    assert psutil.wait_procs(processes, timeout=60)[1] == []
    assert "pending" in {report(demo, building)["status"] for building in demo.ids}

    rerun = engine(*words)
    assert rerun.outputs["ok"] == 2 and leftovers(demo.project) == []
    assert "match-dense" not in {event.stage for event in rerun.events if getattr(event, "status", "") == "running"}


def test_a_survey_that_is_open_is_imported_again(demo, engine):
    with held_open(demo.folder) as handles:
        survey = handles[demo.survey]
        (photos,) = survey.execute("SELECT count(*) FROM image_specs").fetchone()
        with survey:
            survey.execute("DELETE FROM image_specs WHERE rowid % 2")
        assert engine(*demo.importing).outputs
        assert survey.execute("SELECT count(*) FROM image_specs").fetchone() == (photos,)
    assert leftovers(demo.folder) == []


def test_everything_is_made_again_while_every_output_is_open(demo, engine):
    out, project = demo.folder / "uit é", ["--project", demo.project]
    mesh = demo.project / demo.ids[0] / "mesh.ply"
    commands = [
        ["index-clouds", *project],
        ["photo-footprints", "--survey", demo.survey, "--out", out / "photos.gpkg"],
        ["export", *project, "--format", "3dtiles", "--height-offset", 43, "--out", out / "tiles"],
        ["export", *project, "--format", "cityjson", "--out", out / "city"],
        ["render-orthophoto", "--mesh", mesh, "--out", out / "ortho.tif", "--surface-model", out / "surface.tif"],
        ["plan-flight", *project, "--out", out / "flight", "--max-photos", 30],
    ]
    for words in commands:
        assert engine(*words).outputs
    changing = [mesh, mesh.with_name("dense.laz"), out / "surface.tif", out / "city" / "buildings.city.json"]
    before = [path.read_bytes() for path in changing]

    with held_open(demo.folder) as handles:
        assert set(changing) < set(handles)
        shown = handles[demo.project / "buildings.gpkg"]
        meshes = shown.execute("SELECT geom FROM meshes ORDER BY id").fetchall()
        assert engine(*demo.reconstructing, "--max-views", 8).outputs["ok"] == 2
        for words in commands:
            assert engine(*words).outputs
        assert shown.execute("SELECT geom FROM meshes ORDER BY id").fetchall() != meshes
    assert all(path.read_bytes() != content for path, content in zip(changing, before))
    assert len(read_cloud(changing[1])) == report(demo, demo.ids[0])["figures"]["match-dense"]["dense_points"]
    assert leftovers(demo.folder) == []
