"""Writes the zip that QGIS installs. Usage: plugin_zip.py FILE"""

from __future__ import annotations

import os
import subprocess
import sys
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

CHECKOUT = Path(__file__).resolve().parent.parent
PLUGIN_NAME = "samrecon"

# core/, pyproject.toml and constraints.txt make the installed folder something that pip can install the engine from.
_PRODUCT = (
    "__init__.py",
    "metadata.txt",
    "icon.svg",
    "LICENSE",
    "README.md",
    "pyproject.toml",
    "constraints.txt",
    "sam_recon_plugin",
    "processing_provider",
    "bridge",
    "core",
    "models",
    "i18n/*.qm",
    "i18n/engine.json",
    "docs",
)
_READABLE_FILE = 0o100644 << 16


def write_zip(target: Path) -> None:
    """Pack the product's tracked files as they are on disk. The same files give the same bytes."""
    listing = subprocess.check_output(["git", "ls-files", "-z", "--", *_PRODUCT], cwd=CHECKOUT)
    target.parent.mkdir(parents=True, exist_ok=True)
    with ZipFile(target, "w") as archive:
        for name in os.fsdecode(listing).split("\0"):
            if (CHECKOUT / name).is_file():
                entry = ZipInfo(f"{PLUGIN_NAME}/{name}")
                entry.external_attr = _READABLE_FILE
                archive.writestr(entry, (CHECKOUT / name).read_bytes(), ZIP_DEFLATED)


if __name__ == "__main__":
    write_zip(Path(sys.argv[1]))
