"""From a plugin without an engine to a demo project. With SAM_RECON_TEST_DOWNLOADS set, pip downloads everything."""

import json
import os
import shlex
from pathlib import Path

import pytest
from plugin_zip import CHECKOUT, PLUGIN_NAME
from private_profile import PrivateProfile
from qgis.core import QgsNetworkAccessManager, QgsSettings
from qgis.PyQt.QtCore import QEventLoop
from write_models import stage_order

_OFFLINE = {"PIP_CONFIG_FILE": os.devnull, "PIP_NO_INDEX": "1", "PIP_FIND_LINKS": ""}


def borrow_libraries(environment):
    """An environment into which pip installs the engine alone. Its libraries are those of the checkout."""
    site = shlex.quote(str(environment / "site"))
    pip = f"PIP_TARGET={site} PIP_NO_DEPS=1 PIP_NO_BUILD_ISOLATION=0 PIP_UPGRADE=1"
    python = environment / "bin" / "python"
    python.parent.mkdir(parents=True)
    python.write_text(f'#!/bin/sh\n{pip} PYTHONPATH={site} exec {shlex.quote(str(CHECKOUT))}/.venv/bin/python "$@"\n')
    python.chmod(0o755)


def test_one_button_installs_the_engine_and_the_demo_opens(plugin_zip, tmp_path):
    profile = PrivateProfile(tmp_path / "Zoë de Wit")
    profile.install(plugin_zip)
    data, variables = profile.root / "data" / "sam-recon", {"SAM_RECON_PYTHON": ""}
    if not os.environ.get("SAM_RECON_TEST_DOWNLOADS"):
        borrow_libraries(data / "engine")
        variables.update(_OFFLINE)
    (tmp_path / "request.json").write_text(json.dumps({"engine": str(CHECKOUT / ".venv")}))

    profile.run_desktop(Path(__file__).with_name("first_run_session.py"), tmp_path, variables)

    report = json.loads((tmp_path / "report.json").read_text())
    assert not report["exceptions"], report["exceptions"][0]
    assert report["without_an_engine"] == [True, "The SAM Recon engine is not installed."]
    offered = report["without_a_python"]
    assert offered["outcome"].startswith("No usable Python") and offered["offer"] == [False, True]
    assert offered["failed_fetch"].startswith("file:///nowhere/uv.tar.gz could not be downloaded")
    assert (
        offered["clipboard"].startswith("SAM Recon ")
        and "The SAM Recon engine is not installed" in offered["clipboard"]
    )
    assert report["cancelled"] == ["Cancelled. Run it again to carry on where it stopped.", None]
    installed = report["installed"]
    assert installed["python"] == str(data / "engine" / "bin" / "python")
    assert "Successfully installed" in installed["log"] and "Cutting and wrapping voxels: ok" in installed["log"]
    assert list((data / "engine").rglob("sam_recon/stages/building/reconstruct.py"))
    assert not (profile.plugins / PLUGIN_NAME / "build").exists()
    assert (installed["banner"], installed["footprints"], installed["in_view"]) == (False, 5, True)
    assert installed["survey"] == str(data / "demo" / "survey.gpkg")
    assert report["demo_again"] == {"layers": 2, "rendered_again": False}
    assert "/nowhere, which does not exist" in report["options"]["wrong"]
    assert report["options"]["right"].startswith("The engine is ready") and report["options"]["workers"] == 1
    assert {stage.replace("-", "") for stage in stage_order()} - {"vote"} <= set(report["model"]["steps"])
    assert installed["tree"] == [["Demo footprints", True], ["Demo orthophoto", True]]
    assert report["untouched_dialog"] == ["BUILDINGS", "OUT"]
    assert report["model"]["keeps_tuning"]
    assert report["folder_inputs"]["earlier"] == str(tmp_path / "sparse" / "earlier.opt")
    assert report["folder_inputs"]["chosen"] == 3 * [str(tmp_path / "sparse")]
    assert report["batch"][0] == report["batch"][1] > 0
    assert report["unloaded"] == {"widgets": [], "tasks": 0, "children": []}


@pytest.mark.any_qgis
@pytest.mark.parametrize("has_pip", [False, True])
def test_without_a_network_the_environment_is_made_anew_and_the_message_says_what_to_check(has_pip, tmp_path):
    from samrecon.bridge.errors import EngineError
    from samrecon.sam_recon_plugin.setup.installation import Installation
    from samrecon.sam_recon_plugin.setup.system import System

    system = System("linux", {}, tmp_path, Path("/usr/bin/qgis"), Path("/usr"))
    left_over = system.data_folder / "engine" / "bin" / "python"
    left_over.parent.mkdir(parents=True)
    if has_pip:  # and no engine that passes its test
        left_over.write_text('#!/bin/sh\ntest "$2" = pip\n')
        left_over.chmod(0o755)
    else:
        left_over.symlink_to(tmp_path / "uninstalled")
    with pytest.raises(EngineError, match=r"(?s)Check the network.*setuptools=="):
        Installation(system, lambda event: None, lambda: False, _OFFLINE).run(sam=False, checkpoint=False)
    assert left_over.is_file() and left_over.resolve().parent == Path("/usr/bin")


def test_an_upgrade_keeps_the_environment_of_an_older_engine_that_works_and_installs_from_the_lock(tmp_path):
    from samrecon.sam_recon_plugin.setup.installation import Installation
    from samrecon.sam_recon_plugin.setup.system import System

    system = System("linux", {}, tmp_path, tmp_path / "qgis", tmp_path)
    python = system.data_folder / "engine" / "bin" / "python"
    python.parent.mkdir(parents=True)
    python.write_text(f"""#!/bin/sh
        if [ $2 = pip ]; then
            echo "$@" > {tmp_path}/pip
            while [ "$1" != --constraint ]; do shift; done
            exec cp "$2" {tmp_path}/lock
        fi
        [ -e {tmp_path}/pip ] || [ -z "${{SAM_RECON_PLUGIN_VERSION+set}}" ] || exit 3
        echo '{{"event": "result", "outputs": {{}}}}'
    """)
    python.chmod(0o755)
    assert Installation(system, lambda event: None, lambda: False, {}).run(sam=False, checkpoint=False).python == python
    assert "--only-binary=:all:" in (tmp_path / "pip").read_text()
    assert (tmp_path / "lock").read_text() == (CHECKOUT / "constraints.txt").read_text()


def test_the_banner_s_check_notices_an_engine_of_another_version(monkeypatch):
    from samrecon.bridge import interpreter
    from samrecon.sam_recon_plugin.setup.engine_check import EngineCheck, State

    monkeypatch.setattr(interpreter, "VERSION", "99.0")
    check = EngineCheck()
    check.start("")
    waiting = QEventLoop()
    check.changed.connect(waiting.quit)
    waiting.exec()
    assert check.status.state is State.UNUSABLE and "and the plugin needs" in check.status.text


def test_the_proxy_of_qgis_reaches_pip(monkeypatch):
    from samrecon.sam_recon_plugin.setup.proxy import proxy_variables

    for name in ("HTTPS_PROXY", "https_proxy"):
        monkeypatch.delenv(name, raising=False)
    proxy = {
        "Enabled": True,
        "Type": "HttpProxy",
        "Host": "proxy.invalid",
        "Port": 81,
        "User": "a@b",
        "Password": "c:d",
    }
    for name, value in proxy.items():
        QgsSettings().setValue(f"proxy/proxy{name}", value)
    try:
        QgsNetworkAccessManager.instance().setupDefaultProxyAndCache()
        assert proxy_variables()["HTTPS_PROXY"] == "http://a%40b:c%3Ad@proxy.invalid:81"
    finally:
        QgsSettings().remove("proxy")
        QgsNetworkAccessManager.instance().setupDefaultProxyAndCache()
    assert proxy_variables() == {}
