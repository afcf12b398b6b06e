"""Downloads uv, the program that fetches a Python for a computer that has no usable one."""

from __future__ import annotations

import hashlib
import io
import tarfile
import zipfile
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import Callable

from qgis.core import QgsBlockingNetworkRequest, QgsFeedback
from qgis.PyQt.QtCore import QTimer, QUrl
from qgis.PyQt.QtNetwork import QNetworkRequest

from ...bridge.errors import CancelledError, EngineError
from ...bridge.translation import tr
from .base_python import NEWEST
from .machine import dotted

_RELEASE = "https://github.com/astral-sh/uv/releases/download/0.12.5"
_POLL_MS = 100


@dataclass(frozen=True)
class Build:
    """uv for one system."""

    url: str
    sha256: str
    python: str  # uv's name for the system and processor of the Python to fetch


# Each names its processor, so that an Intel QGIS on Apple silicon, or Windows on ARM, gets the Python that has wheels.
BUILDS = {
    "win32": Build(
        f"{_RELEASE}/uv-x86_64-pc-windows-msvc.zip",
        "4c4d49d8738847d9b71ba319e49a5688c93eac0fe6204b1df24e98528dddf39a",  # pragma: allowlist secret
        "windows-x86_64-none",
    ),
    "darwin": Build(
        f"{_RELEASE}/uv-aarch64-apple-darwin.tar.gz",
        "5bb0e5fe008a773c3dbcb97ff79cd89e1241464fe9d2f986d52ad8f1b037bd62",  # pragma: allowlist secret
        "macos-aarch64-none",
    ),
    "linux": Build(
        f"{_RELEASE}/uv-x86_64-unknown-linux-gnu.tar.gz",
        "68a509da24b06b4223a1c0175fb5eb5bc79342b76cbeff0cfe51ac3f5b17b6b2",  # pragma: allowlist secret
        "linux-x86_64-gnu",
    ),
}


def download_uv(build: Build, folder: Path, cancelled: Callable[[], bool]) -> Path:
    """The program, in `folder`. Nothing is written of a download that is not the published file."""
    archive = _download(build.url, cancelled)
    if hashlib.sha256(archive).hexdigest() != build.sha256:
        problem = tr("{url} arrived damaged, or a proxy answered in its place. Try again.")
        raise EngineError(problem.format(url=build.url))
    name, content = _program_in(archive, is_zip=build.url.endswith(".zip"))
    program = folder / name
    program.write_bytes(content)
    program.chmod(0o700)
    return program


def fetch_command(uv: Path, build: Build, folder: Path) -> list[str]:
    """The Python goes into `folder` alone: not on the PATH, and not into the registry of Windows."""
    flags = ["--no-bin", "--no-registry", "--no-cache", "--no-progress", "--system-certs", "--reinstall"]
    return [str(uv), "python", "install", *flags, f"--install-dir={folder}", f"cpython-{dotted(NEWEST)}-{build.python}"]


def _download(url: str, cancelled: Callable[[], bool]) -> bytes:
    """Through QGIS, which knows the user's proxy and certificates."""
    request, feedback, watch = QgsBlockingNetworkRequest(), QgsFeedback(), QTimer()
    watch.timeout.connect(lambda: feedback.cancel() if cancelled() else None)
    watch.start(_POLL_MS)
    outcome = request.get(QNetworkRequest(QUrl(url)), True, feedback)
    watch.stop()
    if cancelled():
        raise CancelledError
    if outcome != QgsBlockingNetworkRequest.ErrorCode.NoError:
        problem = tr("{url} could not be downloaded. Check the network, and the proxy under Settings > Options.")
        raise EngineError(f"{problem.format(url=url)}\n{request.errorMessage()}")
    return bytes(request.reply().content())


def _program_in(archive: bytes, is_zip: bool) -> tuple[str, bytes]:
    if is_zip:
        with zipfile.ZipFile(io.BytesIO(archive)) as zipped:
            return "uv.exe", zipped.read("uv.exe")
    with tarfile.open(fileobj=io.BytesIO(archive)) as packed:
        member = packed.extractfile(next(entry for entry in packed if PurePosixPath(entry.name).name == "uv"))
        return "uv", member.read() if member else b""
