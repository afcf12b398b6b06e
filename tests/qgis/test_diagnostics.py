"""What Copy diagnostics gives."""

import sys
from pathlib import Path

import pytest
from plugin_zip import CHECKOUT
from qgis.core import Qgis, QgsProcessingException
from running import Log, run


@pytest.fixture
def diagnostics():
    from samrecon.sam_recon_plugin.setup.diagnostics import diagnostics
    from samrecon.sam_recon_plugin.setup.system import System

    return lambda: diagnostics(System.current())


def test_it_has_the_versions_the_paths_and_how_the_last_run_ended(diagnostics, tmp_path):
    from samrecon.core.spec.version import VERSION

    with pytest.raises(QgsProcessingException) as raised:
        run("importsurvey", ORIENTATION=tmp_path / "absent.opt", IMAGES=tmp_path, OUT=tmp_path / "survey.gpkg")

    facts, _, log = diagnostics().partition("Last log:")
    (pycolmap,) = (line for line in (CHECKOUT / "constraints.txt").read_text().splitlines() if "pycolmap" in line)
    for fact in (f"SAM Recon {VERSION}", Qgis.version(), f"{CHECKOUT}/.venv/bin/python", pycolmap.replace("==", " ")):
        assert fact in facts
    assert f"import-survey --orientation={tmp_path / 'absent.opt'}" in log
    assert str(raised.value).splitlines()[0] in log
    assert log.endswith("exit status 2")


def test_a_path_with_a_password_is_refused_before_any_program_starts(diagnostics, tmp_path):
    before, log = diagnostics(), Log()
    with pytest.raises(QgsProcessingException, match="holds a password"):
        run("photofootprints", log, SURVEY="PG:dbname=town password=WORD0", OUT=tmp_path / "photos.gpkg")
    assert (diagnostics(), log.commands) == (before, [])


def test_it_works_without_an_engine(diagnostics, monkeypatch):
    monkeypatch.setenv("SAM_RECON_PYTHON", "/nowhere")
    assert "/nowhere, which does not exist" in diagnostics()


def test_no_password_gets_in_by_the_command_the_output_or_the_environment(diagnostics):
    from samrecon.bridge.runner import run_program

    program = """import json, os, sys, urllib.parse
print(json.dumps({"event": "message", "text": "refused: " + os.environ["PGPASSWORD"]}))
print("Looking in indexes: https://TOKEN1@index.invalid/simple")
print(os.environ["HTTPS_PROXY"], urllib.parse.unquote(os.environ["HTTPS_PROXY"]).split(":")[2], file=sys.stderr)
"""
    words = ["--terrain=PG:dbname=town password='WORD2 \\'WORD3'", "--area=https://maps.invalid/wfs?a=1&api_key=KEY4"]
    variables = {"PGPASSWORD": "Zoë's WORD5", "HTTPS_PROXY": "http://anna:WORD6%40WORD7@proxy.invalid:81"}

    assert run_program([sys.executable, "-c", program, *words], lambda _: None, lambda: False, variables)[0] == 0

    text = diagnostics()
    for kept in (Path(sys.executable).name, "refused: ***", "index.invalid/simple", "dbname=town", "proxy.invalid:81"):
        assert kept in text
    assert [s for s in ("TOKEN1", "WORD2", "WORD3", "KEY4", "WORD5", "WORD6", "WORD7") if s in text] == []
