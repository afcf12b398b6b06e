"""Generates, imports and reconstructs the demo survey through `qgis_process`. Usage: demo_run.py ZIP FOLDER

Run it with the Python of QGIS.
"""

from __future__ import annotations

import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from private_profile import PrivateProfile, algorithm_command

DEMO_CRS = "EPSG:28992"


def run_demo(profile: PrivateProfile, folder: Path) -> None:
    delivery = _run(profile, "generatedemo", OUT=folder / "delivery")
    survey = _run(
        profile,
        "importsurvey",
        ORIENTATION=delivery["ORIENTATION"],
        IMAGES=delivery["IMAGES"],
        CRS=DEMO_CRS,
        OUT=folder / "survey.gpkg",
    )
    models = _run(
        profile,
        "reconstruct",
        SURVEY=survey["OUT"],
        BUILDINGS=delivery["BUILDINGS_LAYER"],
        OUT=folder / "models",
    )
    picture = _run(profile, "preview", PROJECT=models["PROJECT"], OUT=folder / "preview.png")

    application = profile.start_qgis()
    from demo_project import write_project  # Imports the plugin, which is in the profile.

    write_project(folder / "demo.qgz", {**delivery, **survey, **models})
    application.exitQgis()
    print(f"\nBuildings: {models['OK']} ok, {models['FALLBACK']} fallback, {models['FAILED']} failed.")
    print(f"QGIS project: {folder / 'demo.qgz'}\nPicture: {picture['OUT']}")


def _run(profile: PrivateProfile, algorithm: str, **parameters: object) -> dict[str, str]:
    """Show the algorithm's log as it comes, and return its outputs."""
    print(f"\n== samrecon:{algorithm}", flush=True)
    command = algorithm_command(algorithm, parameters)
    log = ""
    with subprocess.Popen(command, env=profile.environment, stdout=subprocess.PIPE, text=True) as process:
        for line in process.stdout or ():
            print(line, end="", flush=True)
            log += line
    if process.returncode != 0:
        raise SystemExit(f"samrecon:{algorithm} failed.")
    results = log.rpartition("\nResults\n")[2]
    return dict(line.split(":\t", 1) for line in results.splitlines() if ":\t" in line)


if __name__ == "__main__":
    with TemporaryDirectory(prefix="sam-recon-profile-") as root:
        private = PrivateProfile(Path(root))
        private.install(Path(sys.argv[1]))
        destination = Path(sys.argv[2]).absolute()
        destination.mkdir(parents=True, exist_ok=True)
        run_demo(private, destination)
