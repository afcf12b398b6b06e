"""What texturing and reports cost a finished project, how large its exports are, and what validators say of them.

Khronos's validator runs if Node.js finds it: `npm install gltf-validator`, and NODE_PATH set to that node_modules.
"""

from __future__ import annotations

import argparse
import json
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import jsonschema
import numpy as np
import PIL.Image
from cjio import cityjson
from datasets import SHARED, engine, print_table, reports

from sam_recon.methods.render.textured import textured_picture
from sam_recon.store.models import read_model
from sam_recon.store.project import Project

_FORMATS = ("cityjson", "cityjsonseq", "glb", "obj", "3dtiles")
_VALIDATE_GLB = """
const validator = require("gltf-validator"), fs = require("fs");
const check = file => validator.validateBytes(new Uint8Array(fs.readFileSync(file)));
Promise.all(process.argv.slice(1).map(check)).then(all => {
  const total = kind => all.reduce((sum, own) => sum + own.issues[kind], 0);
  console.log(`gltf-validator: ${total("numErrors")} errors, ${total("numWarnings")} warnings in ${all.length} files`);
});
"""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("project", type=Path)
    parser.add_argument("--picture", type=Path, help="also draw all its buildings into this JPEG")
    given = parser.parse_args()
    _costs(given.project)
    rows = []
    for form in _FORMATS:
        with tempfile.TemporaryDirectory() as folder:
            engine("export", "--project", given.project, "--format", form, "--out", folder, "--height-offset", 0)
            size = sum(own.stat().st_size for own in Path(folder).rglob("*") if own.is_file())
            rows.append((form, f"{size / 1e3:.0f}", _verdict(form, Path(folder))))
    print_table("Exports", ("format", "kB", "checked"), rows)
    if given.picture:
        project = Project.open(given.project)
        models = [read_model(own).finest for own in project.each_building(list(project.folders))]
        picture = textured_picture(models, 72, 38, (1600, 560), background=(205, 213, 200))
        PIL.Image.fromarray(picture).save(given.picture, quality=88)


def _costs(project: Path) -> None:
    textured = [own for own in reports(project).values() if "texture" in own["figures"]]
    columns = {
        "texture, CPU-s": [own["cpu_seconds"]["texture"] for own in textured],
        "report, CPU-s": [own["cpu_seconds"]["report"] for own in textured],
        "textured share": [own["figures"]["texture"]["textured_share"] for own in textured],
    }
    rows = [(name, *(f"{own:.2f}" for own in np.quantile(values, [0, 0.5, 1]))) for name, values in columns.items()]
    print_table(f"{len(textured)} textured buildings", ("", "least", "median", "most"), rows)


def _verdict(form: str, folder: Path) -> str:
    if form == "cityjson":
        schema = json.loads((SHARED / "data" / "schemas" / "cityjson-2.0.2.schema.json").read_bytes())
        with (folder / "buildings.city.json").open(encoding="ascii") as file:
            city = cityjson.reader(file).j
        errors = list(jsonschema.Draft7Validator(schema).iter_errors(city))
        solids = sum(own["geometry"][-1]["type"] == "Solid" for own in city["CityObjects"].values())
        return f"cjio reads {len(city['CityObjects'])} buildings, {solids} as a Solid; {len(errors)} schema errors"
    files = sorted(folder.rglob("*.glb"))
    if not files or not (node := shutil.which("node")):
        return ""
    done = subprocess.run([node, "-e", _VALIDATE_GLB, *files], capture_output=True, text=True)
    sys.stderr.write(done.stderr)
    return done.stdout.strip() or "gltf-validator did not run"


if __name__ == "__main__":
    main()
