"""Installs the engine outside the checkout, from a wheel and from a git URL, and runs the demo and docs/python.md.

The wheel is built from the files on disk. The git URL gives the last commit.
"""

from __future__ import annotations

import json
import os
import sqlite3
import subprocess
import sys
import venv
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

from check_python_page import check_page
from demo_run import DEMO_CRS
from plugin_zip import CHECKOUT

_ENVIRONMENT = {name: value for name, value in os.environ.items() if not name.startswith("PYTHON")}


def build_wheel(folder: Path) -> Path:
    subprocess.run([sys.executable, "-m", "build", "--outdir", folder, CHECKOUT], cwd=folder, check=True)
    return next(folder.glob("*.whl"))


def check(requirement: str, folder: Path) -> None:
    print(f"\n== {requirement}", flush=True)
    programs = folder / "environment" / "bin"
    venv.create(programs.parent, with_pip=True, symlinks=True)
    subprocess.run([programs / "pip", "install", "--quiet", requirement], env=_ENVIRONMENT, check=True)

    def run(stage: str, **values: str) -> dict[str, str]:
        print(f"sam-recon {stage}", flush=True)
        command = [str(programs / "sam-recon"), stage, "--json", *(f"--{k}={v}" for k, v in values.items())]
        finished = subprocess.run(command, cwd=folder, env=_ENVIRONMENT, stdout=subprocess.PIPE, text=True)
        if finished.returncode != 0:
            raise SystemExit(f"{finished.stdout}{stage} ended with status {finished.returncode}.")
        return json.loads(finished.stdout.splitlines()[-1])["outputs"]

    demo = run("generate-demo", out="delivery")
    run("import-survey", orientation=demo["orientation"], images=demo["images"], crs=DEMO_CRS, out="s.gpkg")
    run("reconstruct", survey="s.gpkg", buildings=demo["buildings_layer"], out="models")
    run("preview", project="models", out="preview.png")
    _require_all_ok(folder / "models" / "buildings.gpkg")
    (folder / "page").mkdir()
    print(check_page(folder / "page", programs / "python"))


def _require_all_ok(results: Path) -> None:
    with closing(sqlite3.connect(results)) as database:
        rows = database.execute("SELECT id, status, reason FROM buildings").fetchall()
    problems = [f"{name}: {status}. {reason}" for name, status, reason in rows if status != "ok"]
    if problems or not rows:
        raise SystemExit("\n".join(problems) or "The demo has no buildings.")
    print(f"{len(rows)} of {len(rows)} buildings ok.")


if __name__ == "__main__":
    with TemporaryDirectory(prefix="sam-recon-install-") as scratch:
        check(str(build_wheel(Path(scratch))), Path(scratch, "wheel"))
        check(f"git+{CHECKOUT.as_uri()}", Path(scratch, "git"))
