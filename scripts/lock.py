"""Writes constraints.txt, the versions that the plugin and the tests install, or checks it for every system.

Usage: lock.py write|upgrade|check
"""

from __future__ import annotations

import hashlib
import json
import os
import runpy
import subprocess
import sys
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import tomllib
from plugin_zip import CHECKOUT

LOCK = CHECKOUT / "constraints.txt"
# By its path, so that the lock can be renewed before the engine is installed.
_SUPPORTED = runpy.run_path(str(CHECKOUT / "core/spec/setup/supported.py"))
# By `sys.platform`, as uv names them. The tests run on the first.
_SYSTEMS = {
    "linux": "x86_64-manylinux_{}_{}".format(*_SUPPORTED["MIN_GLIBC"]),
    "win32": "x86_64-pc-windows-msvc",
    "darwin": "aarch64-apple-darwin",
}


@dataclass(frozen=True)
class Target:
    platform: str
    python: str


TARGETS = [Target(platform, "{}.{}".format(*python)) for platform in _SYSTEMS for python in _SUPPORTED["PYTHONS"]]


def requirements(pyproject: str, dev: bool = True) -> list[str]:
    """What it takes to build the engine, and to run it with every extra."""
    declared = tomllib.loads(pyproject)
    extras = [group for name, group in declared["project"]["optional-dependencies"].items() if dev or name != "dev"]
    groups = [declared["build-system"]["requires"], declared["project"]["dependencies"], *extras]
    return sorted({line for group in groups for line in group})


def header(pyproject: str) -> str:
    """It changes when a requirement or a supported system does, and at no other edit."""
    inputs = json.dumps([requirements(pyproject), _SYSTEMS, _SUPPORTED["PYTHONS"], _SUPPORTED["MIN_MACOS"]])
    digest = hashlib.sha256(inputs.encode()).hexdigest()[:12]
    return f"# The versions to install, for every system and extra. Written by `make lock` from inputs {digest}."


def pins(resolved: Mapping[Target, Mapping[str, str]]) -> list[str]:
    """A line for each version. Only a package whose versions differ says where each applies."""
    places: dict[str, dict[str, list[Target]]] = defaultdict(lambda: defaultdict(list))
    for target, versions in resolved.items():
        for name, version in versions.items():
            places[name][version].append(target)
    return [
        f"{name}=={version}" + (f" ; {_marker(targets)}" if len(places[name]) > 1 else "")
        for name in sorted(places)
        for version, targets in places[name].items()
    ]


def write(pyproject: str, earlier: str) -> None:
    """The `earlier` versions stay where they can. Each system gets the tested version if it has a wheel of it.

    One resolution for all systems would not do: it reads one wheel of a package, and those of another system may
    need other packages, or not exist.
    """
    tested, *others = TARGETS
    resolved = {tested: _resolve(requirements(pyproject), tested, preferred=earlier)}
    for target in others:
        preferred = "\n".join([earlier, *pins(resolved)])
        resolved[target] = _resolve(requirements(pyproject, dev=target.platform == tested.platform), target, preferred)
    LOCK.write_text("\n".join([header(pyproject), *pins(resolved), ""]), encoding="utf-8")


def check(pyproject: str) -> None:
    """Nothing is installed. What resolves from wheels alone needs no compiler on a user's machine."""
    locked = {line.partition(" ")[0] for line in LOCK.read_text(encoding="utf-8").splitlines()}
    for target in TARGETS:
        versions = _resolve(requirements(pyproject, dev=False), target, "", f"--constraints={LOCK}")
        if loose := {f"{name}=={version}" for name, version in versions.items()} - locked:
            raise SystemExit(f"{target} needs {', '.join(sorted(loose))}, which the lock lacks. Run make lock.")
        print(f"{_SYSTEMS[target.platform]}, Python {target.python}: {len(versions)} wheels, all locked")


def _marker(targets: Iterable[Target]) -> str:
    pythons = defaultdict(list)
    for target in targets:
        pythons[target.platform].append(f"python_version == '{target.python}'")
    return " or ".join(
        f"sys_platform == '{platform}'"
        + ("" if len(some) == len(_SUPPORTED["PYTHONS"]) else f" and ({' or '.join(some)})")
        for platform, some in pythons.items()
    )


def _resolve(wanted: Iterable[str], target: Target, preferred: str, *flags: str) -> dict[str, str]:
    command = [str(Path(sys.executable).with_name("uv")), "pip", "compile", "-", "--only-binary=:all:", *flags]
    command += [f"--python-platform={_SYSTEMS[target.platform]}", f"--python-version={target.python}"]
    command += [f"--python={sys.executable}", "--no-python-downloads", "--no-header", "--no-annotate"]
    environment = {**os.environ, "MACOSX_DEPLOYMENT_TARGET": f"{_SUPPORTED['MIN_MACOS']}.0"}
    with TemporaryDirectory() as folder:
        # uv prefers the versions that it finds in its output file.
        output = Path(folder, "versions.txt")
        output.write_text(preferred, encoding="utf-8")
        command.append(f"--output-file={output}")
        done = subprocess.run(command, input="\n".join(wanted), env=environment, capture_output=True, text=True)
    if done.returncode != 0:
        raise SystemExit(f"{target} does not resolve:\n{done.stderr}")
    return dict(line.split("==") for line in done.stdout.split())


if __name__ == "__main__":
    text = (CHECKOUT / "pyproject.toml").read_text(encoding="utf-8")
    if sys.argv[1:] == ["write"]:
        write(text, LOCK.read_text(encoding="utf-8"))
    elif sys.argv[1:] == ["upgrade"]:
        write(text, "")
    elif sys.argv[1:] == ["check"]:
        check(text)
    else:
        raise SystemExit(__doc__)
