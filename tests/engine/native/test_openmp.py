"""Real runs, in which every Python process notes the native modules that it loads."""

import os
from collections import defaultdict

import pytest
from checkout import WEIGHTS
from disturbances import dask_on_loopback

from sam_recon.store.project import Project

pytestmark = pytest.mark.skipif(not WEIGHTS.is_file(), reason="needs SAM and its test weights: run `make sam`")

# numba's pool links to whichever OpenMP the system has.
NOTING = """
import os, sys

def note(event, arguments):
    if event == "import" and arguments[1]:  # an extension module, with its file
        name = arguments[0]
        if name.split(".")[0] in ("pycolmap", "pymeshlab", "torch", "torchvision") or name.endswith("omppool"):
            with open({log!r}, "a") as log:
                print(os.getpid(), name.split(".")[0].removesuffix("vision"), file=log)

sys.addaudithook(note)
"""


@pytest.fixture
def loaded(tmp_path, monkeypatch):
    """Gives, for each process that loaded any, its libraries with OpenMP."""
    log = tmp_path / "loaded"
    (tmp_path / "sitecustomize.py").write_text(NOTING.format(log=str(log)))
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)

    def by_process():
        libraries = defaultdict(set)
        for process, library in map(str.split, log.read_text().splitlines()):
            libraries[process].add(library)
        log.unlink()
        return sorted("+".join(sorted(names)) for names in libraries.values())

    return by_process


def test_no_process_of_a_run_with_sam_and_poisson_loads_two(hamlet, loaded, command, tmp_path):
    project = tmp_path / "project"
    run = ["reconstruct", *hamlet.site, "--ids", "house1", "--id-field", "name", "--out", project, "--workers", 1]
    command(*run, "--mask-mode", "sam", "--checkpoint", WEIGHTS, "--device", "cpu", "--surface", "poisson")
    # The main process and the worker, each with torch beside it, and the worker's pymeshlab.
    assert loaded() == ["pycolmap", "pycolmap", "pymeshlab", "torch", "torch"]
    (building,) = Project.open(project).buildings(["house1"])
    assert building.report.status == "ok" and building.report.figures["segment"]["mask_sources"]["sam"] > 0

    with dask_on_loopback(tmp_path / "dask", 1) as (address, _):
        command("mesh", "--project", project, "--depth", 6, "--scheduler", address)
    assert set(loaded()) == {"pycolmap", "pymeshlab"}


def test_the_self_test_loads_no_pymeshlab_and_keeps_torch_apart(loaded, command):
    command("self-test", "--sam")
    assert loaded() == ["pycolmap", "torch"]
