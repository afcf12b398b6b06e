"""Which Python runs the engine, and in what environment."""

from __future__ import annotations

import os
import shutil
import sys
from collections.abc import Mapping
from pathlib import Path

from ..core.spec.setup.installation import VERSION_VARIABLE
from ..core.spec.version import VERSION
from .errors import StartError
from .resources import PLUGIN_FOLDER
from .translation import tr

VARIABLE = "SAM_RECON_PYTHON"

# These point at the Python, GDAL, PROJ and Qt of QGIS. The engine's wheels bring their own.
_QGIS_PREFIXES = (
    "PYTHON",
    "PROJ_",
    "GDAL_",
    "OGR_",
    "CPL_",
    "GEOTIFF_",
    "QGIS",
    "OSGEO4W_",
    "QT_",
    "LD_LIBRARY_PATH",
    "DYLD_",
    "__PYVENV_LAUNCHER__",
)


def find_interpreter(setting: str) -> Path:
    """The first that is given of `setting`, the environment variable and the plugin's own `.venv`.

    The first two may name an interpreter or the folder of its environment.
    """
    for given, origin in ((setting, tr("The setting for the engine")), (os.environ.get(VARIABLE), VARIABLE)):
        if given:
            python = _interpreter_at(given)
            if not python.is_file():
                problem = tr("{origin} points at {python}, which does not exist.")
                raise StartError(problem.format(origin=origin, python=python) + "\n" + installation_advice())
            return python
    python = interpreter_in(PLUGIN_FOLDER / ".venv")
    if not python.is_file():
        raise StartError(tr("The SAM Recon engine is not installed.") + "\n" + installation_advice())
    return python


def installation_advice() -> str:
    return tr(
        "In QGIS, choose Plugins > SAM Recon > Set up the engine. An engine that you installed yourself goes under "
        "Settings > Options > SAM Recon, or in the environment variable {variable}."
    ).format(variable=VARIABLE)


def engine_environment(inherited: Mapping[str, str]) -> dict[str, str]:
    kept = {name: value for name, value in inherited.items() if not name.upper().startswith(_QGIS_PREFIXES)}
    # Without a safe path, `-m` would import any `numpy.py` that lies in the folder QGIS was started from.
    return {**kept, "PYTHONSAFEPATH": "1", "PYTHONIOENCODING": "utf-8", VERSION_VARIABLE: VERSION}


def _interpreter_at(given: str) -> Path:
    # Never resolved: an environment's Python is a link to one that lacks the environment's packages.
    path = Path(shutil.which(given) or given).expanduser().absolute()
    return interpreter_in(path) if path.is_dir() else path


def interpreter_in(environment: Path) -> Path:
    return environment / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")
