"""The lock follows pyproject.toml, and these tests run on its versions."""

import re
from importlib import metadata
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

CHECKOUT = Path(__file__).parents[2]
PYPROJECT = (CHECKOUT / "pyproject.toml").read_text(encoding="utf-8")
HEADER, *LINES = (CHECKOUT / "constraints.txt").read_text(encoding="utf-8").splitlines()


@pytest.fixture
def lock(monkeypatch):
    monkeypatch.syspath_prepend(CHECKOUT / "scripts")
    import lock

    return lock


def versions(lines, **system):
    pins = [pin for pin in map(Requirement, lines) if pin.marker is None or pin.marker.evaluate(system)]
    assert len({pin.name for pin in pins}) == len(pins), "Two lines of one package apply."
    return {pin.name: str(pin.specifier).removeprefix("==") for pin in pins}


def test_the_lock_was_written_from_the_present_requirements(lock):
    assert lock.header(PYPROJECT) == HEADER, "Run make lock."


def test_a_changed_requirement_makes_it_stale_and_a_comment_does_not(lock):
    for group in ("\ndependencies = [", "\nsam = [", "\nrequires = ["):
        assert lock.header(PYPROJECT.replace(group, f'{group}"another",')) != lock.header(PYPROJECT)
    assert lock.header(f"# A remark.\n{PYPROJECT}") == lock.header(PYPROJECT)


def test_every_requirement_has_one_version_that_it_allows_on_every_system(lock):
    for target in lock.TARGETS:
        system = {"sys_platform": target.platform, "python_version": target.python}
        locked = versions(LINES, **system)
        for wanted in map(Requirement, lock.requirements(PYPROJECT, dev=target.platform == "linux")):
            if wanted.marker is None or wanted.marker.evaluate(system):
                assert locked[canonicalize_name(wanted.name)] in wanted.specifier


def test_versions_that_differ_by_system_or_python_are_each_given_to_their_own(lock):
    resolved = {target: {"same": "1"} for target in lock.TARGETS}
    for target, found in resolved.items():
        found["differs"] = "1" if target.platform == "darwin" else "2" if target.python == "3.11" else "3"
    for target, found in resolved.items():
        assert versions(lock.pins(resolved), sys_platform=target.platform, python_version=target.python) == found


def test_the_lock_holds_versions_and_no_address():
    assert [line for line in LINES if not re.fullmatch(r"[a-z0-9-]+==[\w.]+( ; [\w .'=()]+)?", line)] == []


def test_the_tests_run_on_the_locked_versions():
    locked = versions(LINES)
    installed = {canonicalize_name(found.name): found.version.partition("+")[0] for found in metadata.distributions()}
    shared = locked.keys() & installed.keys()
    assert {"numpy", "pycolmap"} <= shared
    assert {name: installed[name] for name in shared} == {name: locked[name] for name in shared}, "Run make install."
