"""Runs a saved model as a script does."""

import json
import subprocess

from private_profile import QGIS_PROCESS


def run_model(profile, path, values):
    """In `qgis_process`."""
    command = [QGIS_PROCESS, "--json", "run", str(path), "--", *(f"{key}={value}" for key, value in values.items())]
    done = subprocess.run(command, env=profile.environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return json.loads(done.stdout)["results"]
