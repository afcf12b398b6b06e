"""The search for a Python, on made-up Windows, macOS and Linux disks."""

import json
import platform
import re
import subprocess
import sys

import pytest


def python(path, version=(3, 12), is_64_bit=True, lacking=(), processor="", is_standard=True):
    """A program that answers the probe like such a Python."""
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"#!/bin/sh\necho '{json.dumps([version, is_64_bit, lacking, processor, is_standard])}'\n")
    path.chmod(0o755)
    return path


@pytest.fixture
def system(tmp_path):
    from samrecon.sam_recon_plugin.setup.system import System

    def make(platform, program, prefix, **variables):
        return System(platform, variables, tmp_path / "home", tmp_path / program, tmp_path / prefix, tmp_path)

    return make


def chosen(system):
    from samrecon.sam_recon_plugin.setup.base_python import choose_python

    return choose_python(system.pythons(), system.platform, lambda: False)


def refusal(system):
    from samrecon.sam_recon_plugin.setup.base_python import NoPythonError

    with pytest.raises(NoPythonError) as raised:
        chosen(system)
    return str(raised.value)


def test_windows_takes_an_installed_python_before_that_of_qgis_and_never_the_store_s(system, tmp_path):
    local = tmp_path / "Users/Zoë de Wit/AppData/Local"
    store = python(local / "Microsoft/WindowsApps/python.exe")
    python(tmp_path / "OSGeo4W/bin/qgis-bin.exe")
    own = python(tmp_path / "OSGeo4W/apps/Python312/python.exe")
    places = {"LOCALAPPDATA": str(local), "PATH": f'{store.parent};;"{tmp_path / "conda"}"'}
    windows = system("win32", "OSGeo4W/bin/qgis-bin.exe", "OSGeo4W/apps/Python312", **places)
    assert windows.data_folder == local / "sam-recon"
    assert chosen(windows) == own
    assert python(tmp_path / "conda/python.exe") == chosen(windows)
    python(local / "Programs/Python/Python313-32/python.exe", (3, 13), is_64_bit=False)
    python(local / "Programs/Python/Python39/python.exe", (3, 9))
    assert python(local / "Programs/Python/Python311/python.exe", (3, 11)) == chosen(windows)


def test_macos_looks_beyond_its_bare_path_and_leaves_apple_s_python_alone(system, tmp_path):
    apple = python(tmp_path / "usr/bin/python3")
    macos = system("darwin", "QGIS.app/Contents/MacOS/QGIS", "QGIS.app/Contents/Frameworks", PATH=str(apple.parent))
    assert macos.data_folder == tmp_path / "home/Library/Application Support/sam-recon"
    assert macos.pythons() == []
    assert python(tmp_path / "QGIS.app/Contents/MacOS/python3.12") == chosen(macos)
    python(tmp_path / "opt/homebrew/bin/python3.13-config")
    assert python(tmp_path / "opt/homebrew/bin/python3.12") == chosen(macos)
    assert python(tmp_path / "Library/Frameworks/Python.framework/Versions/3.11/bin/python3", (3, 11)) == chosen(macos)


def test_linux_takes_no_python_without_wheels_and_none_from_the_current_folder(system, tmp_path, monkeypatch):
    monkeypatch.chdir(python(tmp_path / "downloads/python3").parent)
    linux = system("linux", "usr/bin/qgis", "usr", PATH=f".::{tmp_path / 'usr/bin'}")
    assert linux.data_folder == tmp_path / "home/.local/share/sam-recon"
    python(tmp_path / "usr/bin/python3.15", (3, 15))
    python(tmp_path / "usr/bin/python3.14", (3, 14))
    python(tmp_path / "usr/bin/python3.13", (3, 13), is_standard=False)
    assert re.search(r"(?s)3\.15 is too new.*3\.14 is too new.*3\.13: it is a free-threaded", refusal(linux))
    assert python(tmp_path / "usr/bin/python3.12") == chosen(linux)


def test_without_a_usable_python_the_message_says_what_is_wrong_with_each(system, tmp_path):
    from samrecon.bridge.errors import StartError

    python(tmp_path / "usr/bin/python3.10", (3, 10))
    python(tmp_path / "usr/bin/python3.11", (3, 11), lacking=["ensurepip"])
    (tmp_path / "usr/bin/python3").write_text("text")
    with pytest.raises(StartError, match="python3-venv") as raised:
        chosen(system("linux", "usr/bin/qgis", "usr"))
    for fault in ("python3.10: version 3.10 is too old", "python3.11: it lacks ensurepip", "python3: it does not run"):
        assert fault in str(raised.value)


def test_an_intel_qgis_on_apple_silicon_passes_over_a_universal_python(system, tmp_path):
    macos = system("darwin", "QGIS.app/Contents/MacOS/QGIS", "QGIS.app/Contents/Frameworks")
    python(tmp_path / "Library/Frameworks/Python.framework/Versions/3.12/bin/python3", processor="x86_64")
    assert "runs as an Intel program" in refusal(macos)
    assert python(tmp_path / "opt/homebrew/bin/python3.12", processor="arm64") == chosen(macos)


def test_windows_on_arm_needs_an_x64_python_and_takes_a_fetched_one_first(system, tmp_path):
    windows = system("win32", "OSGeo4W/bin/qgis-bin.exe", "OSGeo4W/apps/Python312")
    python(tmp_path / "Program Files/Python313-arm64/python.exe", processor="win-arm64")
    assert "built for win-arm64" in refusal(windows)
    assert python(tmp_path / "Program Files/Python312/python.exe", processor="win-amd64") == chosen(windows)
    assert python(windows.fetched_pythons / "cpython-3.13.1-windows-x86_64-none/python.exe") == chosen(windows)


@pytest.mark.parametrize(
    ("name", "processor", "release", "cause"),
    [
        ("darwin", "x86_64", (15,), "Intel processor"),
        ("darwin", "arm64", (13,), "macOS 13.*macOS 14"),
        ("linux", "aarch64", (2, 39), "aarch64.*x86-64 only"),
        ("linux", "x86_64", (2, 31), r"glibc 2\.31"),
        ("darwin", "arm64", (14,), "No usable Python"),
        ("win32", "ARM64", (), "No usable Python"),
    ],
)
def test_a_computer_without_wheels_hears_the_cause_before_anything_is_made(name, processor, release, cause, tmp_path):
    from samrecon.bridge.errors import EngineError
    from samrecon.sam_recon_plugin.setup.base_python import NoPythonError
    from samrecon.sam_recon_plugin.setup.installation import Installation
    from samrecon.sam_recon_plugin.setup.machine import Machine
    from samrecon.sam_recon_plugin.setup.system import System

    system = System(name, {}, tmp_path, tmp_path / "qgis", tmp_path, tmp_path, Machine(processor, release))
    with pytest.raises(EngineError, match=cause) as raised:
        Installation(system, lambda event: None, lambda: False, {}).run(sam=False, checkpoint=False)
    assert isinstance(raised.value, NoPythonError) == (cause == "No usable Python"), "Only then is a Python offered."
    assert list(system.data_folder.iterdir()) == []


def test_the_machine_is_read_from_the_system():
    from samrecon.sam_recon_plugin.setup.machine import Machine, dotted, macos_of_kernel

    machine = Machine.current()
    assert (machine.processor, dotted(machine.release)) == (platform.machine(), platform.libc_ver()[1])
    assert [macos_of_kernel(kernel) for kernel in ("19.6.0", "22.6.0", "23.0.0", "25.1.0")] == [10, 13, 14, 26]


def test_an_environment_of_osgeo4w_s_python_sees_its_libraries_while_it_imports_sqlite(tmp_path):
    from samrecon.sam_recon_plugin.setup.osgeo4w import lend_libraries

    root, packages = tmp_path / "Zoë's OSGeo4W", tmp_path / "engine/Lib/site-packages"
    for folder in (root / "bin", packages):
        folder.mkdir(parents=True)
    lend_libraries(root / "Python312/python.exe", tmp_path / "engine")
    assert list(packages.iterdir()) == []

    lend_libraries(root / "apps/Python312/python.exe", tmp_path / "engine")

    start_up = """if True:
        import contextlib, json, os, site, sys
        @contextlib.contextmanager
        def add_dll_directory(folder):
            before = "_sqlite3" in sys.modules
            yield
            print(json.dumps([folder, before, "_sqlite3" in sys.modules]))
        os.add_dll_directory = add_dll_directory
        site.addsitedir(sys.argv[1])
    """
    said = subprocess.check_output([sys.executable, "-IS", "-c", start_up, packages])
    assert json.loads(said) == [str(root / "bin"), False, True]
