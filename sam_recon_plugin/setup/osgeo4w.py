"""Lets an environment that is made from OSGeo4W's Python import sqlite3.

OSGeo4W keeps sqlite3.dll and its like in its `bin` folder. Its Python finds them through a `sitecustomize` in its own
site-packages, which an environment does not see.
"""

from __future__ import annotations

from pathlib import Path

_NAME = "sam_recon_osgeo4w"
# The folder is searched for these imports alone: it also holds the GDAL, PROJ and Qt of QGIS.
_START_UP = """\
import contextlib, os

with os.add_dll_directory({folder!a}):
    for module in ("_sqlite3", "_ssl", "_hashlib", "_bz2", "_lzma"):
        with contextlib.suppress(ImportError):
            __import__(module)
"""


def lend_libraries(base: Path, environment: Path) -> None:
    """Does nothing unless `base` is ROOT/apps/PythonXY/python.exe, and there is a ROOT/bin."""
    apps = base.parent.parent
    libraries = apps.parent / "bin"
    if apps.name.lower() == "apps" and libraries.is_dir():
        packages = environment / "Lib" / "site-packages"
        (packages / f"{_NAME}.py").write_text(_START_UP.format(folder=str(libraries)), encoding="ascii")
        (packages / f"{_NAME}.pth").write_text(f"import {_NAME}\n", encoding="ascii")
