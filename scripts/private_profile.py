"""A QGIS profile that holds only the zipped plugin. The user's own profile is never opened."""

from __future__ import annotations

import os
import shutil
import signal
import subprocess
import sys
import tempfile
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from zipfile import ZipFile

from plugin_zip import CHECKOUT, PLUGIN_NAME

_QGIS_PROCESS = shutil.which("qgis_process") or "qgis_process"
# Debian 12's is a wrapper that adds an option the program does not know, and always fails.
QGIS_PROCESS = shutil.which(f"{_QGIS_PROCESS}.bin") or _QGIS_PROCESS
_DESKTOP_PATIENCE_S = 1800
# A new profile would ask the internet for a font, for news and for plugins. Some keys have moved between versions.
_OFFLINE_SETTINGS = r"""[fonts]
downloadMissingFonts=false
[core]
NewsFeed\httpsfeedqgisorg\disabled=true
[app]
news-feed\items\httpsfeedqgisorg\disabled=true
plugin_installer\checkOnStart=false
[plugin-manager]
automatically-check-for-updates=false
"""


@dataclass(frozen=True)
class PrivateProfile:
    root: Path

    @property
    def plugins(self) -> Path:
        return self.root / "profiles" / "default" / "python" / "plugins"

    @property
    def environment(self) -> dict[str, str]:
        return {
            **os.environ,
            "QGIS_CUSTOM_CONFIG_PATH": str(self.root),
            "XDG_CONFIG_HOME": str(self.root / "config"),
            "XDG_CACHE_HOME": str(self.root / "cache"),
            "XDG_DATA_HOME": str(self.root / "data"),
            "XDG_RUNTIME_DIR": str(self.root / "runtime"),
            "QT_QPA_PLATFORM": "offscreen",
            "SAM_RECON_PYTHON": str(CHECKOUT / ".venv"),
            # The Python inside QGIS looks for its library beside the first python3 on the PATH.
            "PATH": os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]]),
        }

    def create(self) -> None:
        """Without the plugin."""
        (self.root / "runtime").mkdir(mode=0o700, parents=True)
        settings = self.root / "profiles" / "default" / "QGIS" / "QGIS3.ini"
        settings.parent.mkdir(parents=True)
        # QGIS 3.44 stops at a warning when the options are saved while its default, ~/processing, does not exist.
        settings.write_text(f"{_OFFLINE_SETTINGS}[Processing]\nConfiguration\\OUTPUTS_FOLDER={tempfile.gettempdir()}\n")

    def install(self, plugin_zip: Path) -> None:
        self.create()
        with ZipFile(plugin_zip) as archive:
            archive.extractall(self.plugins)
        command = [QGIS_PROCESS, "plugins", "enable", PLUGIN_NAME]
        enabling = subprocess.run(command, env=self.environment, capture_output=True, text=True)
        if enabling.returncode != 0:
            raise RuntimeError(f"QGIS could not enable the plugin:\n{enabling.stdout}{enabling.stderr}")

    def run_desktop(self, script: Path, folder: Path, variables: Mapping[str, str] | None = None) -> None:
        """Run the desktop in `folder`, on a virtual screen, until `script` ends it. That can import its neighbours."""
        command = ["xvfb-run", "--auto-servernum", "--server-args=-screen 0 1600x1000x24", "qgis"]
        command += ["--nologo", "--noversioncheck", "--code", str(script)]
        modules = os.pathsep.join(filter(None, [str(script.parent), os.environ.get("PYTHONPATH")]))
        environment = {**self.environment, "QT_QPA_PLATFORM": "xcb", "PYTHONPATH": modules, **(variables or {})}
        with subprocess.Popen(command, cwd=folder, env=environment, start_new_session=True) as desktop:
            try:
                desktop.wait(_DESKTOP_PATIENCE_S)
            finally:
                if desktop.poll() is None:
                    os.killpg(desktop.pid, signal.SIGKILL)

    def start_qgis(self) -> Any:
        """Start QGIS in this process, on this profile, with the plugin importable. Keep the result alive."""
        os.environ.update(self.environment)
        from qgis.core import QgsApplication

        application = QgsApplication([], False)
        application.initQgis()
        sys.path[:0] = [str(self.plugins), str(Path(application.pkgDataPath(), "python", "plugins"))]
        return application


def algorithm_command(algorithm: str, parameters: Mapping[str, object], *options: str) -> list[str]:
    values = [f"{name}={value}" for name, value in parameters.items()]
    return [QGIS_PROCESS, *options, "run", f"samrecon:{algorithm}", "--", *values]
