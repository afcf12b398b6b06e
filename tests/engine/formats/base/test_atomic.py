import os
import signal
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest
from windows_locks import hold

from sam_recon.formats.base import atomic, held_files
from sam_recon.formats.base.atomic import delivery, free_name, remove, replacing
from sam_recon.formats.base.destination import claim, destination, marked, side_destination
from sam_recon.spec.errors import InputError


def write(path: Path, text: str) -> Path:
    with replacing(path) as scratch:
        scratch.write_text(text)
    return path


def content(folder: Path) -> dict[str, str]:
    return {path.relative_to(folder).as_posix(): path.read_text() for path in folder.rglob("*") if path.is_file()}


def write_database(path: Path, value: str, setting: str = "") -> None:
    with replacing(path) as scratch, closing(sqlite3.connect(scratch)) as database:
        database.executescript(f"{setting}; CREATE TABLE photos AS SELECT '{value}' AS name")


def test_a_file_that_is_held_open_is_updated_in_place(tmp_path, monkeypatch):
    hold(monkeypatch, [write(tmp_path / "dense.laz", "the old, longer cloud")])
    write(tmp_path / "dense.laz", "new")
    assert content(tmp_path) == {"dense.laz": "new"}


def test_a_folder_with_open_files_is_replaced_file_by_file(tmp_path, monkeypatch):
    folder = tmp_path / "dense.ept"
    write(folder / "data/old.bin", "old")
    hold(monkeypatch, [write(folder / "data/0.bin", "old")])
    with replacing(folder) as scratch:
        write(scratch / "data/0.bin", "new")
        write(scratch / "ept.json", "new")
    assert content(tmp_path) == {"dense.ept/data/0.bin": "new", "dense.ept/ept.json": "new"}


def test_an_outdated_file_that_cannot_be_deleted_is_emptied(tmp_path, monkeypatch):
    hold(monkeypatch, [write(tmp_path / "mesh.ply", "old")])
    remove(tmp_path / "mesh.ply")
    assert content(tmp_path) == {"mesh.ply": ""}


def test_a_locked_output_is_refused_at_the_start_and_kept_aside_at_the_end(tmp_path, monkeypatch):
    hold(monkeypatch, [write(tmp_path / "plan.csv", "old")], writable=False)
    with pytest.raises(InputError, match=r"plan\.csv is open in another program"):
        destination(tmp_path / "plan.csv", [".csv"], [])
    with pytest.raises(PermissionError, match=r"kept as .*plan\.new\.csv"):
        write(tmp_path / "plan.csv", "new")
    assert content(tmp_path) == {"plan.csv": "old", "plan.new.csv": "new"}


def test_a_delivery_with_a_locked_file_is_kept_aside_whole(tmp_path, monkeypatch):
    write(tmp_path / "maps/0.jpg", "old")
    hold(monkeypatch, [write(tmp_path / "a.obj", "old")], writable=False)
    with pytest.raises(PermissionError, match=r"kept as .*result\.new"), delivery():
        write(tmp_path / "maps/0.jpg", "new")
        write(tmp_path / "a.obj", "new")
    assert content(tmp_path) == {
        **dict.fromkeys(["maps/0.jpg", "a.obj"], "old"),
        **dict.fromkeys(["result.new/maps/0.jpg", "result.new/a.obj"], "new"),
    }


@pytest.mark.parametrize("journal", ["WAL", "DELETE"])
def test_a_program_that_has_a_geopackage_open_sees_the_new_content(tmp_path, journal):
    path = tmp_path / "survey.gpkg"
    write_database(path, "old", "PRAGMA page_size = 1024")
    with closing(sqlite3.connect(path)) as reader:
        reader.executescript(f"PRAGMA journal_mode = {journal}; UPDATE photos SET name = 'edited'")
        write_database(path, "new")
        assert reader.execute("SELECT name FROM photos").fetchall() == [("new",)]
    assert list(tmp_path.iterdir()) == [path]


def test_a_geopackage_in_the_middle_of_an_edit_is_left_alone(tmp_path, monkeypatch):
    monkeypatch.setattr(held_files, "_BRIEF_WAIT_S", 0)
    monkeypatch.setattr(held_files, "_LAST_WAIT_S", 0)
    path = tmp_path / "survey.gpkg"
    write_database(path, "old")
    with closing(sqlite3.connect(path)) as editor:
        editor.execute("UPDATE photos SET name = 'edited'")
        with pytest.raises(InputError, match="being edited"):
            destination(path, [".gpkg"], [])
        with pytest.raises(PermissionError, match=r"being edited.*survey\.new\.gpkg"):
            write_database(path, "new")
        editor.commit()
        assert editor.execute("SELECT name FROM photos").fetchall() == [("edited",)]


def test_a_delivery_that_breaks_off_leaves_the_earlier_one(tmp_path):
    earlier = [write(tmp_path / name, "old") for name in ("0.jpg", "1.jpg")]
    with pytest.raises(KeyboardInterrupt), delivery(earlier):
        write(tmp_path / "0.jpg", "new")
        raise KeyboardInterrupt
    assert content(tmp_path) == {"0.jpg": "old", "1.jpg": "old"}


def test_a_cancel_waits_until_the_whole_delivery_is_in_place(tmp_path, monkeypatch):
    earlier = [write(tmp_path / name, "old") for name in ("0.jpg", "1.jpg", "a.obj")]
    move_over = atomic.move_over
    monkeypatch.setattr(atomic, "move_over", lambda *paths: (move_over(*paths), signal.raise_signal(signal.SIGINT)))
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)  # a job in the background ignores it
    with pytest.raises(KeyboardInterrupt), delivery(earlier):
        write(tmp_path / "0.jpg", "new")
        write(tmp_path / "a.obj", "new")
    signal.signal(signal.SIGINT, handler)
    assert content(tmp_path) == {"0.jpg": "new", "a.obj": "new"}


def test_a_delivery_steps_around_the_files_of_others(tmp_path):
    ours, _ = (write(tmp_path / name, "old") for name in ("0.jpg", "1.jpg"))
    with delivery([ours]):
        for name in ("0.jpg", "1.jpg"):
            write(free_name(tmp_path / name), "new")
    assert content(tmp_path) == {"0.jpg": "new", "1.jpg": "old", "1-2.jpg": "new"}


def test_the_next_run_clears_what_a_killed_one_left_but_not_the_work_of_a_live_one(tmp_path):
    with subprocess.Popen([sys.executable, "-c", ""]) as ended:
        pass
    kept = {f".part-{os.getppid()}-b.obj": "", ".part-one.txt": ""}
    for name in (f".part-{ended.pid}-a.obj", *kept):
        (tmp_path / name).touch()
    destination(tmp_path / "a.obj", [".obj"], [])
    assert content(tmp_path) == kept


def test_a_name_that_the_user_did_not_give_is_taken_only_from_an_earlier_result(tmp_path):
    is_ours = marked(b"snap_tolerance")
    ours, theirs = write(tmp_path / "a.json", '{"snap_tolerance": 1}'), write(tmp_path / "b.json", "{}")
    assert claim(ours, is_ours) == ours
    assert side_destination(str(theirs), ours, is_ours, [".json"], []) == theirs
    with pytest.raises(InputError, match=r"would overwrite .*b\.json"):
        side_destination(None, theirs, is_ours, [".json"], [])
