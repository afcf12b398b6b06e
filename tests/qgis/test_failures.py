"""Each way of going wrong has a message of its own."""

import os
import shlex
import sys

import pytest
from plugin_zip import CHECKOUT, PLUGIN_NAME
from qgis.core import QgsProcessingException
from running import Log, run


@pytest.fixture
def set_interpreter():
    from samrecon.bridge.settings import Settings

    yield lambda path: Settings(python=str(path)).save()
    Settings().save()


def failure_of_preview(folder, log=None):
    """What a stage says about a folder that is no project."""
    with pytest.raises(QgsProcessingException) as raised:
        run("preview", log, PROJECT=folder, OUT=folder / "preview.png")
    assert "Traceback" not in str(raised.value)
    return str(raised.value)


def test_bad_input_gives_the_message_of_the_engine(demo, tmp_path):
    orientation = tmp_path / "--not <an> orientation.opt"
    orientation.write_text("nonsense\n")
    with pytest.raises(QgsProcessingException) as raised:
        run(
            "importsurvey",
            ORIENTATION=orientation,
            IMAGES=demo.delivery["IMAGES"],
            CRS="EPSG:28992",
            OUT=tmp_path / "survey.gpkg",
        )
    assert orientation.name in str(raised.value)
    assert "Traceback" not in str(raised.value)
    assert "unexpected" not in str(raised.value).lower()


def test_without_an_engine_the_message_says_how_to_install_it(monkeypatch, tmp_path):
    monkeypatch.delenv("SAM_RECON_PYTHON")
    message = failure_of_preview(tmp_path)
    assert "The SAM Recon engine is not installed." in message
    assert "Set up the engine" in message


def test_an_environment_beside_the_plugin_is_found(profile, monkeypatch, tmp_path):
    monkeypatch.delenv("SAM_RECON_PYTHON")
    environment = (profile.plugins / PLUGIN_NAME).resolve() / ".venv"
    environment.symlink_to(CHECKOUT / ".venv")
    log = Log()
    try:
        assert str(tmp_path) in failure_of_preview(tmp_path, log)
    finally:
        environment.unlink()
    assert shlex.split(log.commands[0])[0] == str(environment / "bin" / "python")


def test_the_setting_goes_before_the_variable_and_a_python_without_the_engine_is_named(set_interpreter, tmp_path):
    set_interpreter(sys.executable)
    assert f"The SAM Recon engine is not installed in {sys.executable}." in failure_of_preview(tmp_path)


def test_an_interpreter_that_is_gone_is_named(monkeypatch, tmp_path):
    monkeypatch.setenv("SAM_RECON_PYTHON", str(tmp_path / "gone"))
    assert f"SAM_RECON_PYTHON points at {tmp_path / 'gone'}" in failure_of_preview(tmp_path)


def test_a_file_that_is_no_program_is_a_failed_start(set_interpreter, tmp_path):
    (tmp_path / "python").write_text("text")
    set_interpreter(tmp_path / "python")
    assert "could not be started" in failure_of_preview(tmp_path)


def test_an_engine_that_lacks_the_stage_is_taken_for_another_version():
    from samrecon.bridge.errors import StartError
    from samrecon.bridge.runner import run_engine

    command = [str(CHECKOUT / ".venv/bin/python"), "-m", "sam_recon", "levitate", "--json"]
    with pytest.raises(StartError, match=r"(?s)another version.*levitate"):
        run_engine(command, print, lambda: False)


def test_an_engine_of_another_version_refuses_to_run(monkeypatch, tmp_path):
    from samrecon.bridge import interpreter, runner
    from samrecon.core.spec.version import VERSION

    for module in (interpreter, runner):
        monkeypatch.setattr(module, "VERSION", "99.0")
    assert f"is version {VERSION}, and the plugin needs 99.0" in failure_of_preview(tmp_path)


def test_the_python_and_folder_of_qgis_do_not_reach_the_engine(monkeypatch, tmp_path):
    (tmp_path / "numpy.py").write_text("raise SystemExit('the wrong numpy')")
    monkeypatch.chdir(tmp_path)
    for name in ("PYTHONPATH", "PYTHONHOME"):
        monkeypatch.setenv(name, str(tmp_path))
    message = failure_of_preview(tmp_path)
    assert str(tmp_path) in message
    assert "unexpected" not in message.lower()


def test_the_libraries_of_qgis_are_left_out_of_the_environment():
    from samrecon.bridge.interpreter import engine_environment

    of_qgis = dict.fromkeys(("PROJ_LIB", "GDAL_DATA", "QGIS_PREFIX_PATH", "QT_PLUGIN_PATH"), "/qgis")
    environment = engine_environment({**of_qgis, "PATH": os.defpath})
    assert not environment.keys() & of_qgis.keys()
    assert environment["PATH"] == os.defpath
