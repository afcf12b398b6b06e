import json
import subprocess
import sys

import numpy as np
import pytest
import shapely

from sam_recon.formats.meshes.ply import read_mesh, write_mesh
from sam_recon.formats.vector.layers import write_layer
from sam_recon.geometry.meshes.mesh import Mesh
from sam_recon.spec.building.masks import ModelOptions
from sam_recon.spec.corrections import CORRECTIONS, Corrections, encode_corrections
from sam_recon.spec.errors import InputError
from sam_recon.spec.events import Failure, Result, decode
from sam_recon.spec.results import clicks
from sam_recon.spec.results.clicks import Answer, Question
from sam_recon.spec.results.photo_listing import LISTING, Listing
from sam_recon.stages.results.answer_clicks import Session
from sam_recon.stages.results.picture_views import PictureViews


class Inspected:
    """The bungalow, from the south."""

    def __init__(self, street, engine, folder, *more):
        engine("inspect-photos", *street.site, "--ids", street.ids[1], "--pictures", folder, *more)
        self.listing = Listing.from_json((folder / LISTING).read_bytes())
        self.photo, self.session = self.listing.photos[0], Session(folder, ModelOptions())
        self.views, self.truth = PictureViews.from_values(self.photo.views), street.scene.buildings[1]
        west, south, east, _ = self.truth.footprint.bounds
        middle = np.array([(west + east) / 2, south])
        self.foot = np.append(middle, street.scene.ground_z_at(middle))

    def ask(self, kind, *offsets):
        """About the places that lie so far from the foot of the south wall."""
        pixels = self.views.picture.project(self.foot + np.array(offsets, float))
        return self.session.answer(Question(kind, self.photo.picture, pixels.tolist()))


def test_a_wide_picture_measures_on_the_model_and_on_the_ground_beside_it(reconstructed, engine, tmp_path):
    seen = Inspected(reconstructed, engine, tmp_path, "--wide")
    assert seen.photo.used and not seen.views.is_crop
    assert {"mask", "model"} <= set(seen.photo.overlays)
    found = seen.ask("measure", (0, -0.8, 0), (0, 0, 2)).measurement
    assert found.points == pytest.approx(seen.foot + np.array([(0, -0.8, 0), (0, 0, 2)]), abs=0.15)
    assert found.has_scale and not found.on_block
    assert seen.ask("measure", (0, -15, 0)).problem == clicks.NO_DEPTH
    assert seen.ask("outline", (0, 0, 0), (1, 0, 0), (0, 0, 0)).problem == clicks.NO_AREA


def test_the_ground_is_found_under_a_model_that_ends_too_high(reconstructed, engine, tmp_path):
    street = reconstructed.copy(tmp_path)
    path = street.project / street.ids[1] / "mesh.ply"
    mesh = read_mesh(path)
    top = mesh.vertices[:, 2].max()
    squashed = mesh.vertices * (1, 1, 0.5) + (0, 0, top / 2)
    write_mesh(path, Mesh(squashed, mesh.faces), street.scene.crs)
    seen = Inspected(street, engine, tmp_path / "pictures")
    assert squashed[:, 2].min() > seen.foot[2] + 1
    assert seen.ask("ground", (0, 0, 0)).ground_z == pytest.approx(seen.foot[2], abs=0.15)


def test_link_takes_a_ground_that_was_set_before_the_layers_own(street, engine, tmp_path):
    bungalow, layer, project = street.scene.buildings[1], tmp_path / "given.gpkg", tmp_path / "project"
    columns = {"id": np.array(["a"], object), "low": np.array([71.0]), "high": np.array([74.0])}
    write_layer(layer, "given", street.scene.crs, "Polygon", [bungalow.footprint], columns)
    site = ["--survey", street.survey, "--buildings", layer, "--ground-field", "low", "--roof-field", "high"]
    project.mkdir()
    for corrected, expected in ((69.5, 69.5), (0.0, 0.0), (None, 71.0)):
        (project / CORRECTIONS).write_bytes(encode_corrections({"a": Corrections((), corrected)}))
        engine("link", *site, "--out", project, "--workers", 1)
        assert json.loads((project / "a/report.json").read_bytes())["figures"]["link"]["ground_z"] == expected
    (project / CORRECTIONS).write_text("{")
    with pytest.raises(InputError, match=r"corrections\.json cannot be read"):
        engine("link", *site, "--out", project)


def test_the_pictures_frame_a_compared_outline_that_reaches_beyond_the_crops(reconstructed, engine, tmp_path):
    larger = reconstructed.scene.buildings[1].footprint.buffer(7, join_style="mitre")
    write_layer(tmp_path / "larger.gpkg", "larger", reconstructed.scene.crs, "Polygon", [larger], {})
    seen = Inspected(reconstructed, engine, tmp_path, "--compared", tmp_path / "larger.gpkg")
    compared, footprint = (shapely.Polygon(*lines) for lines in (seen.photo.compared_px, seen.photo.footprint_px))
    assert compared.contains(footprint)
    assert compared.area / footprint.area == pytest.approx(larger.area / seen.truth.footprint.area, rel=0.02)
    assert seen.views.picture.camera.width > seen.views.crop.camera.width


def test_the_command_answers_each_line_and_ends_with_its_input(street, engine, tmp_path):
    street = street.copy(tmp_path, project=False)
    picture = Inspected(street, engine, tmp_path / "pictures").photo.picture
    triangle = Question("outline", picture, [[10, 10], [60, 10], [10, 60]], is_building=True)
    lines = ["[1]", Question("mask", "gone.jpg").to_json(), triangle.to_json()]
    command = [sys.executable, "-m", "sam_recon", "answer-clicks", "--pictures", tmp_path / "pictures", "--json"]
    done = subprocess.run(command, input="\n".join(lines), capture_output=True, text=True, check=True)
    nonsense, stale, answered, ending = map(decode, done.stdout.splitlines())
    assert nonsense == Failure("'[1]' is not a question of the photo inspector.", bad_input=True)
    assert stale.text.startswith("The pictures have been made anew.")
    assert Answer.from_json(answered.outputs["answer"]).region.is_building
    assert ending == Result({})
