"""The examples of docs/python.md, with the types of a wheel that is installed outside the checkout.

They run on the checkout, whose compiled kernels the other tests share. `make check-install` runs them on the wheel.
"""

import json
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

from checkout import CHECKOUT


def installed_wheel(folder: Path) -> Path:
    """A Python with the engine from a wheel, and this environment's libraries."""
    source = folder / "source"
    shutil.copytree(CHECKOUT / "core", source / "core", ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(CHECKOUT / name, source)
    subprocess.run([sys.executable, "-m", "build", "--wheel", "--no-isolation", source], check=True, cwd=folder)
    venv.create(folder / "environment", symlinks=True)
    python = folder / "environment" / "bin" / "python"
    (wheel,) = (source / "dist").glob("*.whl")
    subprocess.run([sys.executable, "-m", "pip", "--python", python, "install", "--no-deps", wheel], check=True)
    (packages,) = (folder / "environment").glob("lib/python*/site-packages")
    # A folder that is added this way brings none of its own .pth files, so the editable engine stays out.
    (packages / "libraries.pth").write_text(sysconfig.get_path("purelib"))
    shutil.rmtree(source)
    return python


def test_the_examples_run_and_mypy_accepts_them(tmp_path):
    python, work = installed_wheel(tmp_path), tmp_path / "work"
    work.mkdir()
    where = subprocess.check_output([python, "-c", "import sam_recon; print(sam_recon.__file__)"], cwd=work, text=True)
    assert Path(where).is_relative_to(tmp_path)
    installed, source = (
        {path.relative_to(folder) for path in folder.rglob("*.py")}
        for folder in (Path(where).parent, CHECKOUT / "core")
    )
    assert installed == source

    script = CHECKOUT / "scripts" / "check_python_page.py"
    done = subprocess.run([sys.executable, script, work, python, sys.executable], capture_output=True, text=True)

    assert done.returncode == 0, done.stderr
    for expected in ("9999100000000001 ok passed", " m in EPSG:28992", "20 photos", "missing.gpkg"):
        assert expected in done.stdout
    assert "9999100000000001" in json.loads((work / "delivery" / "buildings.city.json").read_text())["CityObjects"]
