"""Real QGIS, with the plugin installed from its zip in an empty profile, and the real engine."""

import shutil
from pathlib import Path
from types import SimpleNamespace

import pytest
from demo_run import DEMO_CRS
from plugin_zip import PLUGIN_NAME, write_zip
from private_profile import PrivateProfile
from qgis import utils
from qgis.core import QgsProject, QgsVectorLayer
from running import run
from running_models import run_model

# They try the engine, or code of the plugin that hardly calls QGIS.
_THE_SAME_IN_EVERY_QGIS = {
    *("test_chaining", "test_failures", "test_fetching_python", "test_finding_python", "test_inspector"),
    *("test_installing_sam", "test_qt6", "test_stopping"),
}


def pytest_addoption(parser):
    parser.addoption("--what-differs", action="store_true", help="only the tests that depend on the version of QGIS")


def pytest_collection_modifyitems(config, items):
    if config.getoption("--what-differs"):
        same = [own for own in items if own.path.stem in _THE_SAME_IN_EVERY_QGIS or own.get_closest_marker("any_qgis")]
        config.hook.pytest_deselected(items=same)
        items[:] = [own for own in items if own not in same]


@pytest.fixture(scope="session")
def plugin_zip(tmp_path_factory):
    path = tmp_path_factory.mktemp("dist") / "plugin.zip"
    write_zip(path)
    return path


@pytest.fixture(scope="session")
def profile(plugin_zip, tmp_path_factory):
    profile = PrivateProfile(tmp_path_factory.mktemp("profile"))
    profile.install(plugin_zip)
    return profile


@pytest.fixture(scope="session", autouse=True)
def application(profile):
    application = profile.start_qgis()
    from processing.core.Processing import Processing

    Processing.initialize()
    utils.plugin_paths = [str(profile.plugins)]
    utils.updateAvailablePlugins()
    assert utils.loadPlugin(PLUGIN_NAME)
    assert utils.startProcessingPlugin(PLUGIN_NAME)
    yield application
    utils.unloadPlugin(PLUGIN_NAME)
    application.exitQgis()


@pytest.fixture(autouse=True)
def project(application):
    yield QgsProject.instance()
    QgsProject.instance().clear()


@pytest.fixture(scope="session")
def demo(application, tmp_path_factory):
    """The demo survey, imported, in a folder whose name a shell or HTML would trip over."""
    folder = tmp_path_factory.mktemp("demo") / "Zoë's <b>survey & $HOME"
    folder.mkdir()
    delivery = run("generatedemo", OUT=folder / "delivery")
    survey = run(
        "importsurvey",
        ORIENTATION=delivery["ORIENTATION"],
        IMAGES=delivery["IMAGES"],
        CRS=DEMO_CRS,
        OUT=folder / "survey.gpkg",
    )
    footprints = QgsVectorLayer(delivery["BUILDINGS_LAYER"])
    by_size = sorted(footprints.getFeatures(), key=lambda feature: feature.geometry().area())
    return SimpleNamespace(
        delivery=delivery,
        survey=survey["OUT"],
        photo_footprints=survey["PHOTO_FOOTPRINTS"],
        footprints=delivery["BUILDINGS_LAYER"],
        ids=[feature["identificatie"] for feature in by_size],
    )


@pytest.fixture(scope="session")
def smallest(demo):
    """An extent inside the smallest building."""
    (feature,) = QgsVectorLayer(demo.footprints).getFeatures(f"identificatie = '{demo.ids[0]}'")
    point = feature.geometry().pointOnSurface().asPoint()
    return f"{point.x() - 0.5},{point.x() + 0.5},{point.y() - 0.5},{point.y() + 0.5} [{DEMO_CRS}]"


@pytest.fixture(scope="session")
def by_released_model(profile, demo, smallest, tmp_path_factory):
    """The project of that building, as the model that version 0.1 shipped makes it."""
    folder = tmp_path_factory.mktemp("released") / "models"
    values = {"SURVEY": demo.survey, "BUILDINGS": demo.footprints, "EXTENT": smallest, "link:Project folder": folder}
    run_model(profile, Path(__file__).with_name("released") / "stage_by_stage.model3", values)
    return folder


@pytest.fixture
def matched(by_released_model, tmp_path):
    """A copy of it, which spares a test the dense matching."""
    return shutil.copytree(by_released_model, tmp_path / "models")
