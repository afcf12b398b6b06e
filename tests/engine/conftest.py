"""Fixtures for all of the engine's tests."""

import json
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

import cv2
import numpy as np
import pytest

from sam_recon.cli.parser import COMMANDS, build_parser
from sam_recon.formats.poses.angles import rotation_from_opk
from sam_recon.formats.poses.opt import write_opt
from sam_recon.geometry.cameras.camera import Camera, View
from sam_recon.geometry.cameras.survey import Photo
from sam_recon.methods.synthetic import (
    Scene,
    Tree,
    build_scene,
    bungalow,
    gabled_house,
    gatehouse,
    oblique_views,
    tower,
)
from sam_recon.spec.events import BuildingState, Message
from sam_recon.stages import stage_function
from sam_recon.stages.survey.generate_demo import write_delivery

# For what the tests of the engine share with those of the plugin, and with the benchmarks.
sys.path.append(str(Path(__file__).resolve().parents[1]))


@pytest.fixture(scope="session")
def shared_data() -> Path:
    """The test data that lies beside the checkout. It cannot be redistributed."""
    folder = Path(__file__).resolve().parents[3] / "shared" / "data"
    if not folder.is_dir():
        pytest.skip(f"needs the data sets in {folder}, which are not part of the repository")
    return folder


@dataclass(frozen=True)
class FlatDelivery:
    """Four oblique photos of flat, speckled ground in EPSG:28992. Copy it before changing it."""

    folder: Path
    photos: tuple[Photo, ...]
    ground_z: float


@pytest.fixture(scope="session")
def flat_delivery(tmp_path_factory) -> FlatDelivery:
    folder, ground_z = tmp_path_factory.mktemp("flat"), 70.0
    (folder / "images" / "Fwd").mkdir(parents=True)
    noise = np.random.default_rng(0).integers(0, 256, (200, 200), np.uint8)
    texture = cv2.resize(noise, (1000, 1000), interpolation=cv2.INTER_CUBIC)
    corners = np.array([[0, 0], [1000, 0], [1000, 1000], [0, 1000]], np.float32)
    ground = np.column_stack([0.2 * corners + (154_900, 462_900), np.full(4, ground_z)])
    camera = Camera.pinhole(320, 240, 500, 161, 118)
    photos = []
    for index in range(4):
        centre = np.array([154_980.0 + 12 * index, 462_940, ground_z + 100])
        view = View(f"strip.1_{index}", camera, rotation_from_opk(30, index - 1, 2 * index), centre)
        warp = cv2.getPerspectiveTransform(corners, (view.project(ground) - 0.5).astype(np.float32))
        path = folder / "images" / "Fwd" / f"{view.name}.jpg"
        cv2.imwrite(str(path), cv2.warpPerspective(texture, warp, (camera.width, camera.height)))
        photos.append(Photo(view, "Fwd", path, ground_z))
    write_opt(folder / "block.opt", photos, 0.01)
    return FlatDelivery(folder, tuple(photos), ground_z)


@pytest.fixture(scope="session")
def command():
    """Runs the command line in a process of its own, and checks its exit status."""

    def run(*words, status=0) -> subprocess.CompletedProcess:
        done = subprocess.run([sys.executable, "-m", "sam_recon", *map(str, words)], capture_output=True, text=True)
        assert done.returncode == status, done.stdout + done.stderr
        assert "Traceback" not in done.stderr, done.stderr
        return done

    return run


@dataclass(frozen=True)
class Street:
    """A scene, delivered and imported."""

    scene: Scene
    folder: Path

    @property
    def survey(self) -> Path:
        return self.folder / "survey.gpkg"

    @property
    def buildings(self) -> Path:
        return self.folder / "buildings.gpkg"

    @property
    def project(self) -> Path:
        return self.folder / "project"

    @property
    def ids(self) -> list[str]:
        return [building.id for building in self.scene.buildings]

    @property
    def site(self) -> list:
        """The words that link and reconstruct take."""
        return ["--survey", self.survey, "--buildings", self.buildings, "--out", self.project]

    def report(self, building_id) -> dict:
        return json.loads((self.project / building_id / "report.json").read_bytes())

    def copy(self, folder, project=True) -> "Street":
        ignore = None if project else shutil.ignore_patterns("project")
        copied = Street(self.scene, shutil.copytree(self.folder, folder / "street", ignore=ignore))
        # Otherwise the survey would fall back on the original photos when a test removes the copies.
        with closing(sqlite3.connect(copied.survey)) as database, database:
            database.execute("UPDATE survey SET photo_folder = ?", [str(copied.folder / "images")])
        return copied


def delivered(scene, views, folder, run) -> Street:
    files = write_delivery(scene, folder, lambda event: None, views)
    made = Street(scene, folder)
    delivery = ["--orientation", files.orientation, "--images", files.images, "--crs", scene.crs]
    run("import-survey", *delivery, "--out", made.survey)
    return made


@pytest.fixture(scope="session")
def street(tmp_path_factory, command) -> Street:
    """A house under a tree, a bungalow and a 34 m tower, 70 m above datum. Copy it before changing it."""
    folder = tmp_path_factory.mktemp("één straat")
    scene = build_scene([gabled_house(-14, 0), bungalow(2, -12), tower(16, 14)], trees=[Tree(-21, 2)], ground_z=70)
    return delivered(scene, oblique_views(scene, 4, 0.09, (720, 540)), folder, command)


@pytest.fixture(scope="session")
def hillside(tmp_path_factory, engine) -> Street:
    """A house with wide eaves, a balcony and an archway on a slope of 7%, in 16 photos. Copy it before changing it."""
    scene = build_scene([gatehouse()], slope=(0.056, 0.042))
    return delivered(scene, oblique_views(scene, 4, 0.07, (420, 380)), tmp_path_factory.mktemp("hillside"), engine)


@pytest.fixture(scope="session")
def reconstructed(street, command) -> Street:
    """The street with all its buildings reconstructed in `.project`. Copy it before changing it."""
    command("reconstruct", *street.site)
    return street


@dataclass(frozen=True)
class EngineRun:
    outputs: dict
    started: list[tuple[str, str]]  # building and stage
    warnings: list[str]


@pytest.fixture(scope="session")
def engine():
    """Runs a command in this process, which saves its imports. Bad input raises InputError."""

    def run(*words) -> EngineRun:
        values, events = vars(build_parser().parse_args(list(map(str, words)))), []
        function = stage_function(values["stage"])
        outputs = function(*COMMANDS[values["stage"]].records_from(values), events.append)
        started = [(e.id, e.stage) for e in events if isinstance(e, BuildingState) and e.status == "running"]
        return EngineRun(outputs, started, [e.text for e in events if isinstance(e, Message) and e.warning])

    return run


@dataclass(frozen=True)
class Hamlet:
    """Two bungalows in twelve tiny photos, imported. `delivery` and `site` are the words for import and link."""

    folder: Path
    delivery: list[str]
    site: list[str]


@pytest.fixture(scope="session")
def hamlet(tmp_path_factory, engine) -> Hamlet:
    from disturbances import deliver_hamlet, hamlet_site

    folder = tmp_path_factory.mktemp("hamlet")
    made = Hamlet(folder, deliver_hamlet(folder), hamlet_site(folder))
    engine("import-survey", *made.delivery, "--out", folder / "survey.gpkg")
    return made


@pytest.fixture(scope="session")
def postgres():
    """A real server with PostGIS, on a private socket."""
    from postgres import private_postgres

    with private_postgres() as server:
        yield server


@pytest.fixture(scope="session")
def postgis_database(postgres) -> str:
    """Without the extension, which the first import has to enable."""
    return postgres.new_database(postgis=False)


@pytest.fixture
def connection(postgres, postgis_database, monkeypatch) -> str:
    """To a database that all tests share: take a schema of your own."""
    monkeypatch.setenv("PGPASSWORD", postgres.password)
    return postgres.connection(postgis_database)
