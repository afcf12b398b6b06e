"""The engine on Windows, started and ended the way the plugin does it. `make test-windows` runs these under Wine."""

import os
import shutil
import sys
import threading
from dataclasses import dataclass
from pathlib import Path
from tempfile import mkdtemp

import pytest

from sam_recon.spec.events import Failure, Result, decode

sys.path.append(str(Path(__file__).resolve().parents[2]))
from bridge.process_group import ProcessGroup

collect_ignore_glob = [] if sys.platform == "win32" else ["test_*.py"]


@dataclass(frozen=True)
class Run:
    status: int
    events: list
    noise: str

    @property
    def outputs(self) -> dict:
        assert self.status == 0, f"{[event for event in self.events if isinstance(event, Failure)]}\n{self.noise}"
        return next(event.outputs for event in self.events if isinstance(event, Result))


@pytest.fixture(scope="session")
def engine():
    """Runs a command. `cancel_at` sees each event and the process group, and cancels by returning True."""

    def run(*words, cancel_at=lambda event, group: False) -> Run:
        command = [sys.executable, "-P", "-m", "sam_recon", *map(str, words), "--json"]
        group, events, noise = ProcessGroup(command, {**os.environ, "PYTHONIOENCODING": "utf-8"}), [], []
        reader = threading.Thread(target=lambda: noise.append(group.leader.stderr.read()))
        reader.start()
        with group.leader:
            try:
                for event in filter(None, map(decode, group.leader.stdout)):
                    events.append(event)
                    if cancel_at(event, group):
                        group.terminate()
                group.leader.wait()
            finally:
                group.kill()
                reader.join()
        assert "Traceback" not in noise[0], noise[0]
        return Run(group.leader.returncode, events, noise[0])

    return run


@dataclass(frozen=True)
class Demo:
    folder: Path
    ids = ("9999100000000003", "9999100000000005")  # the smallest

    @property
    def survey(self) -> Path:
        return self.folder / "survey één.gpkg"

    @property
    def project(self) -> Path:
        return self.folder / "résultats Łódź"

    @property
    def importing(self) -> list:
        delivery = ["--orientation", self.folder / "demo.opt", "--images", self.folder / "images"]
        return ["import-survey", *delivery, "--crs", "EPSG:28992", "--out", self.survey]

    @property
    def reconstructing(self) -> list:
        site = ["--survey", self.survey, "--buildings", self.folder / "buildings.gpkg", "--out", self.project]
        return ["reconstruct", *site, "--ids", *self.ids, "--preset", "fast", "--workers", 2]


@pytest.fixture(scope="session")
def demo(engine):
    """Two buildings, reconstructed in a folder whose name fits no single code page. The tests change it in turn."""
    made = Demo(Path(mkdtemp(prefix="Zoë's café Łódź 測量 ")))
    assert engine("generate-demo", "--out", made.folder).outputs
    assert engine(*made.importing).outputs
    assert engine(*made.reconstructing).outputs["ok"] == 2
    yield made
    shutil.rmtree(made.folder)
