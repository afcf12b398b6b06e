"""The real uv fetches a Python. A local folder stands in for the publisher of both."""

import hashlib
import json
import os
import socket
import tarfile
import zipfile
from pathlib import Path

import pytest
from plugin_zip import CHECKOUT
from qgis.core import QgsNetworkAccessManager, QgsNetworkRequestParameters
from qgis.PyQt.QtCore import QEventLoop, QSocketNotifier
from qgis.PyQt.QtTest import QSignalSpy


def sha256(path):
    return hashlib.sha256(path.read_bytes()).hexdigest()


def published(archive):
    from samrecon.sam_recon_plugin.setup.uv import Build

    return Build(archive.as_uri(), sha256(archive), "linux-x86_64-gnu")


@pytest.fixture
def publisher(tmp_path, monkeypatch):
    """Gives the variables that lead uv there. Its Python hands over to the one that the checkout's engine runs on."""
    from samrecon.core.spec.setup.supported import PYTHONS
    from samrecon.sam_recon_plugin.setup.uv import BUILDS

    folder, (major, minor) = tmp_path / "publisher", PYTHONS[-1]
    program = folder / f"python/bin/python{major}.{minor}"
    settings = folder / f"python/lib/python{major}.{minor}/_sysconfigdata__linux_x86_64-linux-gnu.py"
    base = (CHECKOUT / ".venv/bin/python").resolve()
    header = "# system configuration generated and used by the sysconfig module"
    for path, text in (
        (program, f'#!/bin/sh\nexec "{base}" "$@"\n'),
        (settings, f"{header}\nbuild_time_vars = {{}}\n"),
    ):
        path.parent.mkdir(parents=True)
        path.write_text(text)
    program.chmod(0o755)
    program.with_name("python3").symlink_to(program.name)
    for archive, content, name in (
        ("python.tar.gz", folder / "python", "python"),
        ("uv.tar.gz", (CHECKOUT / ".venv/bin/uv").resolve(), "uv-x86_64-unknown-linux-gnu/uv"),
    ):
        with tarfile.open(folder / archive, "w:gz", compresslevel=0) as packed:
            packed.add(content, name)
    entry = {"name": "cpython", "arch": {"family": "x86_64"}, "os": "linux", "libc": "gnu"}
    entry.update(major=major, minor=minor, patch=0, url=(folder / "python.tar.gz").as_uri())
    (folder / "pythons.json").write_text(json.dumps({"local": {**entry, "sha256": sha256(folder / "python.tar.gz")}}))
    monkeypatch.setitem(BUILDS, "linux", published(folder / "uv.tar.gz"))
    return {"UV_PYTHON_DOWNLOADS_JSON_URL": str(folder / "pythons.json"), "HOME": str(tmp_path / "Zoë de Wit")}


def test_the_fetched_python_makes_the_environment_and_stays_in_the_data_folder(publisher):
    from samrecon.bridge.errors import EngineError
    from samrecon.core.spec.events import Message
    from samrecon.sam_recon_plugin.setup.base_python import NoPythonError
    from samrecon.sam_recon_plugin.setup.installation import Installation
    from samrecon.sam_recon_plugin.setup.system import System

    home, events = Path(publisher["HOME"]), []
    system = System("linux", {}, home, home / "qgis", home)
    variables = {**publisher, "PIP_CONFIG_FILE": os.devnull, "PIP_NO_INDEX": "1", "PIP_NO_CACHE_DIR": "1"}
    installation = Installation(system, events.append, lambda: False, {**variables, "PIP_FIND_LINKS": ""})
    with pytest.raises(NoPythonError):
        installation.run(sam=False, checkpoint=False)
    assert not system.fetched_pythons.exists(), "Nothing is fetched unasked."

    with pytest.raises(EngineError, match="The engine could not be installed"):  # pip has no index here.
        installation.run(sam=False, checkpoint=False, fetch_python=True)

    (fetched,) = system.pythons()
    assert system.fetched_pythons in fetched.parents
    assert any(isinstance(event, Message) and f"{fetched}' -m venv" in event.text for event in events)
    assert (system.data_folder / "engine/bin/pip3").is_file()
    assert sorted(path.name for path in system.data_folder.iterdir()) == ["engine", "python"]
    assert [path for path in home.rglob("python3*") if system.data_folder not in path.parents] == []
    assert list(home.rglob("uv*")) == []


def test_a_download_that_is_not_the_published_file_is_not_kept(tmp_path):
    from samrecon.bridge.errors import EngineError
    from samrecon.sam_recon_plugin.setup.uv import download_uv

    archive, folder = tmp_path / "uv.zip", tmp_path / "programs"
    folder.mkdir()
    with zipfile.ZipFile(archive, "w") as zipped:
        zipped.writestr("uvx.exe", "another")
        zipped.writestr("uv.exe", "program")
    build = published(archive)
    program = download_uv(build, folder, lambda: False)
    assert (program.name, program.read_text()) == ("uv.exe", "program")
    program.unlink()

    archive.write_text("<html>Please log in</html>")
    with pytest.raises(EngineError, match="arrived damaged"):
        download_uv(build, folder, lambda: False)
    archive.unlink()
    with pytest.raises(EngineError, match="could not be downloaded"):
        download_uv(build, folder, lambda: False)
    assert list(folder.iterdir()) == []


def test_a_download_that_stalls_can_be_cancelled(tmp_path):
    from samrecon.bridge.errors import CancelledError
    from samrecon.sam_recon_plugin.setup.job import Job
    from samrecon.sam_recon_plugin.setup.uv import Build, download_uv

    with socket.create_server(("127.0.0.1", 0)) as silent:
        build, waiting = Build(f"http://127.0.0.1:{silent.getsockname()[1]}/uv.tar.gz", "", ""), QEventLoop()
        job = Job("uv", lambda _, cancelled: download_uv(build, tmp_path, cancelled), lambda _: waiting.quit())
        arrival = QSocketNotifier(silent.fileno(), QSocketNotifier.Type.Read)
        arrival.activated.connect(lambda: (arrival.setEnabled(False), job.cancel()))
        timeouts = QSignalSpy(QgsNetworkAccessManager.instance().requestTimedOut[QgsNetworkRequestParameters])
        job.start()
        waiting.exec()
    assert isinstance(job.error, CancelledError)
    assert len(timeouts) == 0
