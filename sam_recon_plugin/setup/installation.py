"""Makes the engine's environment, or brings it up to date."""

from __future__ import annotations

import json
import re
import shutil
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Callable

from qgis.PyQt.QtCore import QLockFile

from ...bridge.errors import CancelledError, EngineError
from ...bridge.interpreter import interpreter_in
from ...bridge.process_group import command_line
from ...bridge.resources import PLUGIN_FOLDER
from ...bridge.runner import engine_command, run_engine, run_program
from ...bridge.translation import tr
from ...core.spec.catalogue import STAGES
from ...core.spec.events import Listener, Message, Progress
from ...core.spec.setup.installation import SELF_TEST, VERSION_VARIABLE
from ...core.spec.setup.weights import DEFAULT_MODEL
from .base_python import choose_python, fault_of, no_python
from .job import part_of
from .osgeo4w import lend_libraries
from .system import System
from .uv import BUILDS, download_uv, fetch_command

# Where each step ends on the progress bar.
_MADE, _INSTALLED, _TESTED = 0.05, 0.8, 0.95
# Of pip's step. It names each package that it collects, but never says how many there will be.
_COLLECTED, _USUAL_PACKAGES = 0.6, 40
_PIP = (
    "-m",
    "pip",
    "install",
    "--only-binary=:all:",
    "--no-input",
    "--disable-pip-version-check",
    "--progress-bar=off",
)
_LOCK = "constraints.txt"
# PyPI's PyTorch for Linux brings 5 GB of GPU libraries. Elsewhere it is the CPU build.
_CPU_TORCH = ("--no-deps", "--retries=1", "--index-url=https://download.pytorch.org/whl/cpu", "torch", "torchvision")


@dataclass(frozen=True)
class Installed:
    python: Path
    checkpoint: Path | None = None
    warning: str = ""


def environment_folder(system: System) -> Path:
    return system.data_folder / "engine"


def self_test(python: Path, sam: bool, listener: Listener, cancelled: Callable[[], bool]) -> None:
    run_engine(engine_command(python, SELF_TEST, {"sam": sam}), listener, cancelled)


@dataclass(frozen=True)
class Installation:
    system: System
    listener: Listener
    cancelled: Callable[[], bool]
    variables: Mapping[str, str]  # for the steps that download

    def run(self, sam: bool, checkpoint: bool, fetch_python: bool = False, gpu: bool = False) -> Installed:
        """With `fetch_python`, a new environment is made from a Python that is downloaded for it.

        pip keeps what an earlier attempt downloaded, so running it again carries on.
        """
        with _alone_in(self.system.data_folder):
            python = self._environment(fetch_python)
            self._install(python, sam, gpu)
            self_test(
                python, sam, part_of(self.listener, _INSTALLED, _TESTED, tr("Testing the engine")), self.cancelled
            )
            return self._with_checkpoint(python) if sam and checkpoint else Installed(python)

    def _environment(self, fetch_python: bool) -> Path:
        """One that works is kept. Any other is made anew, since its Python may be the reason."""
        listener = part_of(self.listener, 0, _MADE, tr("Looking for Python"))
        folder, platform = environment_folder(self.system), self.system.platform
        python = interpreter_in(folder)
        if self._works(python):
            return python
        if fault := self.system.machine.fault(platform):
            raise EngineError(fault)
        if fetch_python:
            self._fetch_python(listener)
        base = choose_python(self.system.pythons(), platform, self.cancelled)
        self.listener(Progress(_MADE / 2, tr("Making the environment")))
        problem = tr("The environment could not be made.")
        self._run([str(base), "-m", "venv", "--clear", "--without-pip", str(folder)], listener, problem)
        if platform == "win32":
            lend_libraries(base, folder)
        if fault := fault_of(python, platform, self.cancelled):
            raise no_python(platform, [f"{python} ({base}): {fault}"])
        self._run([str(python), "-m", "ensurepip", "--upgrade"], listener, problem)
        return python

    def _works(self, python: Path) -> bool:
        """Whether the engine in it passes its own test, whatever its version."""
        try:
            command = engine_command(python, SELF_TEST, {})
            run_engine(command, lambda _: None, self.cancelled, {VERSION_VARIABLE: None})
        except CancelledError:
            raise
        except EngineError:
            return False
        return True

    def _fetch_python(self, listener: Listener) -> None:
        self.listener(Progress(0, tr("Fetching Python")))
        if (build := BUILDS.get(self.system.platform)) is None:
            raise EngineError(tr("There is no Python to fetch for this system."))
        listener(Message(build.url))
        problem = tr("Python could not be fetched. Check the network, the proxy and the free disk space.")
        # Not in the system's temporary folder, from which a firm may forbid starting programs.
        with TemporaryDirectory(prefix="uv-", dir=self.system.data_folder) as folder:
            uv = download_uv(build, Path(folder), self.cancelled)
            self._run(fetch_command(uv, build, self.system.fetched_pythons), listener, problem)

    def _install(self, python: Path, sam: bool, gpu: bool) -> None:
        listener = part_of(self.listener, _MADE, _INSTALLED, tr("Downloading and installing"))
        problem = tr(
            "The engine could not be installed. Check the network, the proxy under Settings > Options > Network "
            "and the free disk space, and try again."
        )
        # From a copy, since pip builds in the source's folder, which may be read-only.
        with TemporaryDirectory(prefix="sam-recon-") as source:
            shutil.copytree(PLUGIN_FOLDER / "core", Path(source, "core"), ignore=shutil.ignore_patterns("__pycache__"))
            for name in ("README.md", "LICENSE", _LOCK):
                shutil.copyfile(PLUGIN_FOLDER / name, Path(source, name))
            Path(source, "pyproject.toml").write_text(_pyproject_with_locked_builder(), encoding="utf-8")
            locked = ["--constraint", str(Path(source, _LOCK))]
            if sam and self.system.platform == "linux":
                self._choose_torch(python, gpu, locked, listener)
            self._run([str(python), *_PIP, *locked, source + ("[sam]" if sam else "")], listener, problem)

    def _choose_torch(self, python: Path, gpu: bool, locked: Sequence[str], listener: Listener) -> None:
        """Whatever is absent afterwards comes from PyPI."""
        if gpu:
            if any(python.parents[1].glob("lib/*/site-packages/torch-*+cpu.dist-info")):
                removal = [str(python), "-m", "pip", "uninstall", "--yes", "torch", "torchvision"]
                self._run(removal, listener, tr("The CPU build of PyTorch could not be removed."))
            return
        try:
            self._run([str(python), *_PIP, *locked, *_CPU_TORCH], listener, "")
        except CancelledError:
            raise
        except EngineError:
            listener(Message(tr("The CPU build of PyTorch cannot be reached. Taking the larger one from PyPI.")))

    def _with_checkpoint(self, python: Path) -> Installed:
        path = self.system.data_folder / f"{DEFAULT_MODEL}.safetensors"
        command = engine_command(python, STAGES["download-checkpoint"], {"out": path, "model": DEFAULT_MODEL})
        listener = part_of(self.listener, _TESTED, 1, tr("Downloading the SAM checkpoint"))
        try:
            run_engine(command, listener, self.cancelled, self.variables)
        except CancelledError:
            raise
        except EngineError as error:
            warning = tr("The engine works, but SAM has no checkpoint yet. Try again, or choose one in the options.")
            return Installed(python, warning=f"{warning}\n{error}")
        return Installed(python, path)

    def _run(self, command: Sequence[str], listener: Listener, problem: str) -> None:
        packages = 0

        def read(line: str) -> None:
            nonlocal packages
            listener(Message(line.rstrip()))
            if line.startswith(("Collecting", "Requirement already satisfied")):
                packages += 1
                listener(Progress(_COLLECTED * min(packages / _USUAL_PACKAGES, 1)))

        listener(Message(command_line(command)))
        # A pip that is set to install for the user refuses to work in an environment.
        variables = {**self.variables, "PYTHONUNBUFFERED": "1", "PIP_USER": "0"}
        status, errors = run_program(command, read, self.cancelled, variables)
        if status != 0:
            raise EngineError(f"{problem}\n{errors}".rstrip())


def _pyproject_with_locked_builder() -> str:
    """pip installs setuptools apart from the rest, and does not apply the lock there."""
    pyproject, lock = ((PLUGIN_FOLDER / name).read_text(encoding="utf-8") for name in ("pyproject.toml", _LOCK))
    builder = [line for line in lock.splitlines() if line.startswith("setuptools==")]
    return re.sub(r"(?m)^requires = .*$", f"requires = {json.dumps(builder)}", pyproject, count=1)


@contextmanager
def _alone_in(folder: Path) -> Iterator[None]:
    folder.mkdir(parents=True, exist_ok=True)
    lock = QLockFile(str(folder / "installing.lock"))
    lock.setStaleLockTime(0)  # Stale only once its process is gone.
    if not lock.tryLock():
        if lock.error() == QLockFile.LockError.LockFailedError:
            raise EngineError(tr("Another QGIS window is installing the engine. Wait until it has finished."))
        raise EngineError(tr("The folder {folder} cannot be written to.").format(folder=folder))
    try:
        yield
    finally:
        lock.unlock()
