"""What goes wrong in one building stays there."""

import ctypes
import os
from pathlib import Path

import pytest
import shapely

from sam_recon.run.batch import Step, running
from sam_recon.spec.errors import BuildingError
from sam_recon.spec.events import BuildingState, Message, Progress
from sam_recon.spec.options import Execution, ProxyOptions
from sam_recon.store.building import Building, Effort, Report
from sam_recon.store.project import Project


def work(building, options, threads):
    if building.id == "segfault":
        ctypes.string_at(0)
    if building.id == "exit":
        os._exit(3)
    if building.id == "bug":
        raise KeyError("lost")
    if building.id == "hidden":
        raise BuildingError("A tree hides it.")
    return {"pid": os.getpid()}


@pytest.mark.parametrize("workers", [1, 2])
def test_a_crash_fails_one_building_and_the_run_goes_on(tmp_path, monkeypatch, workers):
    # Workers find `work` by the name of its module.
    monkeypatch.syspath_prepend(Path(__file__).parent)
    import test_batch

    ids = ["first", "segfault", "exit", "bug", "hidden", "last"]
    project = Project.open_or_start(tmp_path, "EPSG:28992", tmp_path / "survey.gpkg")
    project.select(ids)
    buildings = [Building(project.folder_of(i), Report(i, project.crs, shapely.box(0, 0, 5, 5).wkt)) for i in ids]
    for building in buildings:
        building.finish("link", {}, {"ground_z": 0, "roof_z": 3}, Effort())

    events = []
    with running(project, len(ids), ["crop"], Execution(workers), events.append) as batch, batch.holding(buildings):
        batch.run([Step("crop", test_batch.work, ProxyOptions(), needs="link")])

    reports = {building.id: building.report for building in project.buildings(ids)}
    assert [i for i in ids if reports[i].status == "failed"] == ids[1:-1]
    assert "crashed (SIGSEGV)" in reports["segfault"].reason and "exit status 3" in reports["exit"].reason
    assert "KeyError" in reports["bug"].reason and reports["hidden"].reason == "A tree hides it."
    assert reports["last"].figures["crop"]["pid"] != os.getpid()

    fractions = [event.fraction for event in events if isinstance(event, Progress)]
    assert fractions == sorted(fractions) and fractions[-1] == 1
    assert sorted(e.id for e in events if isinstance(e, BuildingState) and e.status != "running") == sorted(ids)
    assert "4 failed" in [event.text for event in events if isinstance(event, Message)][-1]
