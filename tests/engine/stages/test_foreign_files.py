"""Every command is run into a folder that holds a user's files under the names that SAM Recon gives its own."""

import hashlib
import io
import os
import shutil
from contextlib import nullcontext
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest
from city_scenes import house, scrap

from sam_recon.cli.parser import COMMANDS
from sam_recon.formats.clouds.instance_files import write_instance_cloud
from sam_recon.formats.clouds.laz import read_cloud
from sam_recon.formats.meshes.ply import write_mesh
from sam_recon.spec.errors import InputError
from sam_recon.spec.parameters import Kind
from sam_recon.stages.research import sweep
from sam_recon.stages.results import preview
from sam_recon.stages.setup.download_checkpoint import RELEASES, Release
from sam_recon.stages.survey import generate_demo

NAMES = """
    project.json buildings.gpkg .survey.gpkg .lock .cache/mine .overviews/mine .jobs/mine
    house1/mesh.ply house1/masks/mine.png house1/colmap/mine.txt house1/report.json house1/cutouts/Fwd_0001.png
    orthophoto.tif orthophoto_surface.tif outlines.gpkg surface.tif surface.ply highest.tif dense.ply
    demo.opt images/Fwd/Fwd_0001.jpg Fwd_0001.jpg inspection.json
    flight.json flight.gpkg coverage.png house1.kml house1.csv litchi/house1.csv
    buildings.city.json buildings.city.jsonl appearance/buildings.city_json_0.jpg tileset.json tiles/tile-0.glb
    buildings.glb buildings.glb.origin.json buildings.obj buildings.obj.origin.json buildings.mtl buildings_obj_0.jpg
    terrain.tif register.gpkg map-tiles/mine
    package.json buildings.qgz ground.tif report.html reports/house1.html textured/tileset.json demo-orthophoto.tif
    named.mtl named_obj_0.jpg named.json named.html named_surface.tif named_points.laz named_meshes/house1/unmasked.ply
""".split()  # noqa: SIM905
SITE = "--survey {survey} --buildings {buildings} --ground-field low --roof-field high --ids house1"
AREA = "--survey {street} --extent={street_extent} --cell-size 0.3"  # the hamlet's photos are too small to map
FILES = {"mesh": "city.ply", "instances": "points.laz", "orthophoto": "photo.tif", "surface": "heights.tif"}
PROJECT, WORKER = "--project {project}", "--workers 1"
IN_PROJECT = (
    "crop triangulate segment importance match-dense mesh straighten polygonize texture proxy report index-clouds"
)
# `{out}` is the folder. The user gives the name `named`, and the names that follow from it are not theirs.
RUNS = {
    "import-survey": ["--orientation {orientation} --images {images} --crs EPSG:28992 --out {out}/named.gpkg"],
    "photo-footprints": ["--survey {survey} --out {out}/named.gpkg"],
    "generate-demo": ["--out {out}"],
    "orient-photos": [f"--images {{images}}/Fwd --no-gps --out {{out}}/named.gpkg {WORKER}"],
    "tie-points": [f"--survey {{survey}} --out {{out}}/named.laz {WORKER}"],
    "link": [f"{SITE} --out {{out}} {WORKER}"],
    **{name: ["--project {out}"] for name in IN_PROJECT.split()},
    "vote": ["--project {out} --checkpoint {out}/absent.pt"],
    "answer-clicks": ["--pictures {out}"],
    "mask-roofs": ["--survey {survey} --checkpoint {out}/absent.pt --out {out}/masks.json"],
    "map-area": [f"{AREA} --out {{out}} {WORKER}"],
    "check-register": [f"{AREA} --buildings {{street_buildings}} --out {{out}} {WORKER}"],
    "find-buildings": [f"--survey {{survey}} --out {{out}}/named.gpkg {WORKER}"],
    "outline-buildings": [
        "--orthophoto {orthophoto} --surface-model {surface} --outline-mode surface --out {out}/named.gpkg"
    ],
    "render-orthophoto": ["--mesh {mesh} --pixel-size 0.5 --out {out}/named.tif"],
    "label-ground": ["--mesh {mesh} --out {out}/named.ply --without-ground {out}/named.obj"],
    "individualize-mesh": [f"--mesh {{mesh}} --buildings {{buildings}} --ids house1 --out {{out}} {WORKER}"],
    "straighten-mesh": ["--mesh {project}/house1/textured.glb --out {out}/named.obj"],
    "label-mesh": ["--mesh {mesh} --cloud {instances} --out {out}/named.obj"],
    "proxies-from-points": ["--cloud {project}/house1/dense.laz --buildings {buildings} --out {out}"],
    "plan-flight": [f"{PROJECT} --out {{out}}"],
    "export": [
        f"{PROJECT} --out {{out}} --height-offset 43 --format {name}"
        for name in ("cityjson", "cityjsonseq", "glb", "obj", "3dtiles")
    ],
    "package": [f"{PROJECT} --out {{out}}"],
    "report-run": [f"{PROJECT} --out {{out}}/run.html"],
    "lay-ground": [f"{PROJECT} --extent=187300,187500,319500,319700 --out {{out}}/named.tif"],
    "compare-city-model": [f"{PROJECT} --city-model {{city_model}} --out {{out}}/named.gpkg"],
    "preview": [f"{PROJECT} --out {{out}}/named.png"],
    "publish": ["--project {out} --database dbname='"],
    "inspect-photos": [f"{SITE} --out {{project}} --pictures {{out}}"],
    "mask-pictures": [f"{PROJECT} --out {{out}}"],
    "compare-meshes": ["--mesh {project}/house1/mesh.ply --reference {project}/house1/proxy.ply --out {out}/named.ply"],
    "point-features": ["--cloud {instances} --out {out}/named.laz"],
    "sweep": [f"{PROJECT} --out {{out}}/named.gpkg --keep-meshes --methods none --no-sparse {WORKER}"],
    "download-checkpoint": ["--model vit_b --out {out}/named.pt"],
    "self-test": [],
}
# These write only what the user names, and end at what they lack here: weights, enough photos, a server.
STOPS = {
    "vote": "absent.pt",
    "mask-roofs": "absent.pt",
    "orient-photos": "could be oriented",
    "publish": "--database",
}


@dataclass
class UsersFolder:
    path: Path
    names: set[str]

    @classmethod
    def filled(cls, path: Path) -> "UsersFolder":
        """In a project, the names that it has taken stay its own."""
        names = {name for name in NAMES if not (path / name.partition("/")[0]).exists()}
        if (path / "project.json").exists():
            names -= {".overviews/mine", ".jobs/mine"}
        for name in names:
            (path / name).parent.mkdir(parents=True, exist_ok=True)
            (path / name).write_text(f"my own {name}")
        return cls(path, names)

    def run(self, engine, words: list[str]) -> None:
        """As a user would, move each file away that the command refuses to replace, until it runs."""
        while True:
            try:
                engine(*words)
                return
            except InputError as error:
                named = [name for name in self.names if _is_named(self.path, name, str(error))]
                if not named:
                    raise
            finally:
                assert [name for name in self.names if not self._is_unchanged(name)] == []
            self.move_away(*named)

    def move_away(self, *names: str) -> None:
        for name in names:
            self.names.remove(name)
            (self.path / name).unlink()
            if "/" in name and not any((self.path / name).parent.iterdir()):
                os.removedirs((self.path / name).parent)

    def _is_unchanged(self, name: str) -> bool:
        return (self.path / name).is_file() and (self.path / name).read_bytes() == f"my own {name}".encode()


def _is_named(folder: Path, name: str, message: str) -> bool:
    """The file itself, or a folder that it lies in."""
    words = {word.rstrip(".,:") for word in message.split()}
    parts = [Path(name), *Path(name).parents[:-1]]
    return any(str(folder / part) in words or str(part) in words for part in parts)


@pytest.fixture(scope="module")
def inputs(hamlet, street, engine, tmp_path_factory):
    """The project is itself made in a user's folder."""
    folder, project = tmp_path_factory.mktemp("inputs"), tmp_path_factory.mktemp("project")
    paths = {
        "survey": shutil.copy(hamlet.folder / "survey.gpkg", folder),
        "buildings": hamlet.folder / "buildings.gpkg",
        "orientation": hamlet.folder / "demo.opt",
        "images": hamlet.folder / "images",
        "street": street.survey,
        "street_buildings": street.buildings,
        "street_extent": "{0},{2},{1},{3}".format(*street.scene.buildings[1].footprint.bounds),
        "project": project,
        **{name: folder / file for name, file in FILES.items()},
    }
    made = UsersFolder.filled(project)
    made.run(engine, [word.format(**paths) for word in f"reconstruct {SITE} --out {{project}} {WORKER}".split()])
    made.move_away("surface.tif", "highest.tif", "terrain.tif")  # plan-flight and lay-ground would read them
    engine("export", "--project", project, "--format", "cityjson", "--out", folder / "delivery")
    paths["city_model"] = folder / "delivery" / "buildings.city.json"
    cloud = read_cloud(project / "house1/dense.laz")[::20]
    ones = np.ones(len(cloud), int)
    write_instance_cloud(paths["instances"], cloud.points, cloud.colours, ones, ones == 0, ones == 0, "EPSG:28992")
    ground = [*np.median(cloud.points[:, :2], axis=0), cloud.points[:, 2].min()]
    write_mesh(paths["mesh"], scrap([house()], edge_m=2.0).mesh.moved(np.array(ground)), "EPSG:28992")
    rasters = ["--out", paths["orthophoto"], "--surface-model", paths["surface"]]
    engine("render-orthophoto", "--mesh", paths["mesh"], "--pixel-size", 0.25, *rasters)
    return paths


def test_reconstruct_leaves_the_files_of_a_user_alone(inputs):
    assert (inputs["project"] / ".cache/mine").is_file() and (inputs["project"] / "house1/textured.glb").is_file()


@pytest.mark.parametrize("name", sorted(COMMANDS.keys() - {"reconstruct"}))
def test_a_command_leaves_the_files_of_a_user_alone(name, inputs, engine, tmp_path, monkeypatch):
    assert name in RUNS, "say in RUNS how to run the new command, and add the names of its files to NAMES"
    assert RUNS[name] or not any(declared.kind is not Kind.SWITCH for declared in COMMANDS[name].parameters)
    # What takes long, and has no say in where the files go.
    for module, drawing in ((generate_demo, "render_photo"), (preview, "contact_sheet")):
        monkeypatch.setattr(module, drawing, lambda *_: np.zeros((8, 8, 3), np.uint8))
    monkeypatch.setattr(sweep, "_steps", lambda *_: [])
    monkeypatch.setattr(sweep, "_outcome", lambda _: None)
    monkeypatch.setattr("sys.stdin", io.StringIO())  # answer-clicks waits for questions there
    checksum = hashlib.sha256(inputs["mesh"].read_bytes()).hexdigest()
    monkeypatch.setitem(RELEASES, "vit_b", Release(inputs["mesh"].as_uri(), "sha256", checksum))
    for number, run in enumerate(RUNS[name]):
        out = tmp_path / str(number)
        if run.startswith("--project {out}"):
            shutil.copytree(inputs["project"], out)
        words = [name, *(word.format(out=out, **inputs) for word in run.split())]
        folder = UsersFolder.filled(out)
        if name == "package":
            folder.move_away("project.json")  # it refuses a folder that looks like a project
        count = len(folder.names)
        with pytest.raises(InputError, match=STOPS[name]) if name in STOPS else nullcontext():
            folder.run(engine, words)
        if len(folder.names) < count and name not in STOPS:
            engine(*words)  # its own results it does replace
