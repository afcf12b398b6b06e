import ast
import configparser
import importlib
import sys
from pathlib import PurePosixPath
from zipfile import ZipFile

from plugin_zip import PLUGIN_NAME
from qgis import utils
from qgis.core import QgsApplication


def test_metadata_has_the_version_of_the_engine(profile):
    from samrecon.core.spec.version import VERSION

    metadata = configparser.ConfigParser()
    metadata.read(profile.plugins / PLUGIN_NAME / "metadata.txt", encoding="utf-8")
    assert metadata["general"]["version"] == VERSION


def test_the_zip_holds_one_folder_with_the_engine_and_no_tests_or_binaries(plugin_zip):
    with ZipFile(plugin_zip) as archive:
        paths = [PurePosixPath(name) for name in archive.namelist()]
        assert not [
            path for path in paths if path.suffix not in (".qm", ".jpg", ".png") and b"\0" in archive.read(str(path))
        ]
    assert plugin_zip.stat().st_size < 25e6
    assert not [path for path in paths if any(part.startswith(".") for part in path.parts)]
    assert {path.parts[0] for path in paths} == {PLUGIN_NAME}
    top = {path.parts[1] for path in paths}
    assert {"__init__.py", "metadata.txt", "LICENSE", "README.md", "pyproject.toml", "core", "i18n", "models"} <= top
    assert "constraints.txt" in top
    assert not top & {"tests", "scripts", "benchmarks", ".venv", ".ci"}


def test_the_plugin_is_python_3_9_and_imports_only_qgis_and_the_standard_library(profile):
    folder = profile.plugins / PLUGIN_NAME
    packages = ("sam_recon_plugin", "processing_provider", "bridge", "core/spec")
    imported = set()
    for path in (path for package in packages for path in (folder / package).rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_bytes(), feature_version=(3, 9))):
            if isinstance(node, ast.Import):
                imported |= {alias.name.split(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                imported.add(node.module.split(".")[0])
    assert imported - sys.stdlib_module_names == {"qgis", "processing"}


def test_qgis_loads_nothing_of_the_engine_but_its_declarations():
    engine = {name.split(".")[2] for name in sys.modules if name.startswith(f"{PLUGIN_NAME}.core.")}
    assert engine == {"spec"}


def test_the_plugins_modules_are_found_under_their_released_names():
    for name in ("runner", "settings", "styles"):
        old = importlib.import_module(f"{PLUGIN_NAME}.processing_provider.{name}")
        assert old is sys.modules[f"{PLUGIN_NAME}.bridge.{name}"]


def test_the_dock_takes_only_the_provider_itself_from_the_processing_package(profile):
    sources = (profile.plugins / PLUGIN_NAME / "sam_recon_plugin").rglob("*.py")
    assert [path.name for path in sources if "processing_provider" in path.read_text()] == ["plugin.py"]


def test_unloading_removes_the_provider_and_it_loads_under_any_name(profile):
    registry = QgsApplication.processingRegistry()
    (profile.plugins / "sam-recon-main").symlink_to(PLUGIN_NAME)
    utils.updateAvailablePlugins()
    try:
        assert utils.unloadPlugin(PLUGIN_NAME)
        assert registry.providerById("samrecon") is None

        assert utils.loadPlugin("sam-recon-main")
        assert utils.startProcessingPlugin("sam-recon-main")
        assert registry.algorithmById("samrecon:reconstruct") is not None
    finally:
        utils.unloadPlugin("sam-recon-main")
        (profile.plugins / "sam-recon-main").unlink()
        utils.loadPlugin(PLUGIN_NAME)
        utils.startProcessingPlugin(PLUGIN_NAME)
