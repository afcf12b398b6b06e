"""However a run is disturbed or divided, it ends with the same results."""

import json
import random
import shutil
import socket
import sqlite3
import threading
from collections import Counter
from contextlib import closing

import pyogrio
import pytest
import shapely
from disturbances import (
    can_make_a_disk,
    counting_decodings,
    hamlet_site,
    outcome,
    run_killed,
    run_losing_a_worker,
    run_out_of_disk,
)
from filelock import FileLock
from shapely import affinity

from sam_recon.formats.vector.layers import write_layer
from sam_recon.run import cluster
from sam_recon.spec.errors import InputError


@pytest.fixture(scope="module")
def first_run(hamlet, command, tmp_path_factory):
    folder = tmp_path_factory.mktemp("undisturbed")
    with counting_decodings(folder / "counter") as decodings:
        assert "2 ok" in command("reconstruct", *hamlet.site, "--out", folder / "project", "--workers", 1).stdout
    return folder / "project", decodings


@pytest.fixture
def undisturbed(first_run):
    return first_run[0]


def test_a_chunk_s_buildings_share_one_decoding_of_each_photo(first_run):
    assert Counter(kind for kind, _ in first_run[1].elements()) == {"full": 12, "overview": 12}


def test_a_run_that_is_killed_or_whose_disk_fills_resumes(hamlet, undisturbed, command, tmp_path):
    if not can_make_a_disk():
        pytest.skip("needs unshare and user namespaces, to have a small disk of its own")
    project, rng = tmp_path / "project", random.Random(3)
    words = ["reconstruct", *hamlet.site, "--workers", 1, "--chunk-size", 1]
    status, failure = run_out_of_disk(words, project, rng, 4)
    assert status == 1 and "is full" in failure
    for _ in range(2):
        assert run_killed([*words, "--out", project], rng, 4)
    command(*words, "--out", project)
    assert outcome(project) == outcome(undisturbed)


def test_a_cluster_that_loses_a_worker_gives_the_same(hamlet, undisturbed, tmp_path):
    words = ["reconstruct", *hamlet.site, "--out", tmp_path / "project"]
    assert run_losing_a_worker(words, tmp_path / "dask", "triangulate") == (0, "")
    assert outcome(tmp_path / "project") == outcome(undisturbed)


def test_a_scheduler_that_does_not_answer_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "_CONNECT_WAIT_S", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        with pytest.raises(InputError, match=f"No Dask scheduler answers at {address}"):
            cluster.Cluster(address, 0, tmp_path, print)


def test_a_dask_worker_refuses_a_job_that_it_cannot_do_alike(undisturbed, tmp_path):
    with pytest.raises(cluster._UnfitError, match="Install the same"):
        cluster._Job("0.0.0", undisturbed, print, ())()
    with pytest.raises(cluster._UnfitError, match="does not see"):
        cluster._Job(cluster.VERSION, tmp_path / "not mounted", print, ())()


def test_a_run_waits_for_the_jobs_that_a_killed_one_left_on_a_cluster(tmp_path):
    (tmp_path / ".jobs").mkdir()
    job, told = FileLock(tmp_path / ".jobs" / "stray", thread_local=False), threading.Event()
    job.acquire()
    waiting = threading.Thread(target=cluster.wait_for_stray_jobs, args=(tmp_path, lambda event: told.set()))
    waiting.start()
    assert told.wait(30) and waiting.is_alive()
    job.release()
    waiting.join()
    assert not (tmp_path / ".jobs").exists()


def test_discarded_files_are_made_again_only_when_needed(hamlet, undisturbed, engine, tmp_path):
    project = shutil.copytree(undisturbed, tmp_path / "project")
    words, house = ["reconstruct", *hamlet.site, "--out", project, "--workers", 1], project / "house1"
    matched = (house / "dense.laz").stat().st_mtime_ns
    for _ in range(2):
        assert not engine(*words, "--discard-intermediates").started
        assert not [own for own in ("colmap", "crops.json", "masks") if (house / own).exists()]
    assert outcome(project)["buildings"] == outcome(undisturbed)["buildings"]
    with pytest.raises(InputError, match="discarded"):
        engine("mesh", "--project", project, "--depth", 5)

    started = [stage for _, stage in engine(*words, "--ids", "house1", "--depth", 5).started]
    assert {"crop", "triangulate", "mesh"} <= set(started) and "match-dense" not in started
    assert (house / "dense.laz").stat().st_mtime_ns == matched
    assert json.loads((house / "report.json").read_bytes())["status"] == "ok"


def test_leaving_a_photo_out_redoes_that_building_alone(undisturbed, engine, tmp_path):
    project = shutil.copytree(undisturbed, tmp_path / "project")
    (project / "left_out.json").write_text('{"house1": ["Fwd_0002", "lost"], "house0": []}', encoding="utf-8-sig")
    run = engine("crop", "--project", project, "--workers", 1)
    assert run.started == [("house1", "crop")] and "lost" in run.warnings[0]
    photos = {entry["photo"] for entry in json.loads((project / "house1" / "crops.json").read_bytes())}
    assert len(photos) == 11 and "Fwd_0002" not in photos
    with closing(sqlite3.connect(project / "buildings.gpkg")) as results:
        assert results.execute("SELECT id, status FROM buildings").fetchall() == [
            ("house0", "ok"),
            ("house1", "pending"),
        ]
    assert not engine("crop", "--project", project).started

    (project / "left_out.json").write_text('{"house1": "Fwd_0002"}')
    with pytest.raises(InputError, match="not a list"):
        engine("crop", "--project", project)


def test_another_building_under_a_known_id_replaces_nothing(hamlet, undisturbed, engine, tmp_path):
    project = shutil.copytree(undisturbed, tmp_path / "project")
    info, _, wkb, columns = pyogrio.raw.read(hamlet.folder / "buildings.gpkg")
    moved = [affinity.translate(outline, 17) for outline in shapely.from_wkb(wkb)]
    write_layer(tmp_path / "b.gpkg", "b", info["crs"], "MultiPolygon", moved, dict(zip(info["fields"], columns)))
    with pytest.raises(InputError, match="another building with the id house0"):
        engine("link", *hamlet.site, "--buildings", tmp_path / "b.gpkg", "--out", project)
    assert outcome(project) == outcome(undisturbed)


def test_a_result_is_not_made_again_from_fewer_photos_unasked(hamlet, undisturbed, engine, tmp_path):
    project, folder = shutil.copytree(undisturbed, tmp_path / "project"), shutil.copytree(hamlet.folder, tmp_path / "h")
    with closing(sqlite3.connect(folder / "survey.gpkg")) as survey, survey:
        survey.execute("UPDATE survey SET photo_folder = ?", [str(folder / "images")])
    words = ["reconstruct", *hamlet_site(folder), "--out", project, "--ids", "house1", "--workers", 1]
    engine(*words, "--discard-intermediates")
    before, away = outcome(project), sorted(folder.glob("images/*/*_000[23].jpg"))
    for photo in away:
        photo.unlink()
    for change in (["--no-level-seams"], ["--roof-field", "low"]):  # the second would link it again
        assert "house1 keeps its earlier result: 8 of the 12" in engine(*words, *change).warnings[-1]
        assert outcome(project) == before

    (project / "left_out.json").write_text(json.dumps({"house1": [photo.stem for photo in away]}))
    engine("crop", "--project", project, "--workers", 1)
    assert len(json.loads((project / "house1" / "crops.json").read_bytes())) == 4
