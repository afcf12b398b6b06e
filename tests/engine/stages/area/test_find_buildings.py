"""From a survey's tie points to footprints, points and a mesh with building ids."""

from dataclasses import dataclass, replace
from pathlib import Path

import laspy
import numpy as np
import pytest
import shapely
import trimesh
from checkout import WEIGHTS
from nadir_scene import NadirScene, labelled_correctly, nadir_scene, shaded_photo, with_faults

from sam_recon.formats.images.photos import write_png
from sam_recon.formats.images.roof_masks import write_roof_masks
from sam_recon.formats.meshes.foreign_ply import load_any_ply
from sam_recon.formats.meshes.ply import write_mesh
from sam_recon.formats.vector.footprints import read_footprints
from sam_recon.formats.vector.layers import open_layer, write_layer
from sam_recon.geometry.cameras.survey import NO_SCALE_CRS, Photo, Survey
from sam_recon.geometry.meshes.mesh import Mesh
from sam_recon.spec.errors import InputError
from sam_recon.store.surveys.survey import SurveyFile


@dataclass(frozen=True)
class Flight:
    made: NadirScene
    folder: Path
    photos: list[Photo]

    @property
    def survey(self):
        return self.folder / "survey.gpkg"

    def masks(self, path, masks):
        by_photo = {
            photo: [(own.outline, 1.0) for own in masks if own.photo == photo] for photo in range(len(self.photos))
        }
        write_roof_masks(path, self.photos, by_photo, "a test")
        return path


def flown(folder, made, crs):
    photos = [Photo(view, "1", folder / view.name, 70.0) for view in made.views]
    store = SurveyFile(folder / "survey.gpkg")
    store.write(Survey(crs, tuple(photos)), folder, [None] * len(photos), {})
    store.write_tie_points(made.ties)
    return Flight(made, folder, photos)


@pytest.fixture(scope="module")
def flight(tmp_path_factory):
    made = nadir_scene(7, (3, 2))
    return flown(tmp_path_factory.mktemp("één vlucht"), made, made.scene.crs)


@pytest.fixture(scope="module")
def runs(flight, engine):
    masks = ["--roof-masks", flight.masks(flight.folder / "masks.json", with_faults(flight.made, 0.2))]
    methods = {"voting": masks, "unvoted": [*masks, "--no-vote"], "clustering": []}
    return {
        name: engine(
            "find-buildings", "--survey", flight.survey, "--out", flight.folder / f"{name}.gpkg", *words
        ).outputs
        for name, words in methods.items()
    }


def ids_in(outputs):
    return np.array(laspy.read(outputs["cloud"]).building_id)


def iou(first, second):
    return (first & second).area / (first | second).area


def test_voting_labels_the_points_despite_a_fifth_of_faulty_masks_and_beats_the_other_methods(flight, runs):
    scores = {name: labelled_correctly(ids_in(outputs), flight.made.truth) for name, outputs in runs.items()}
    assert scores["voting"] >= 0.95
    assert scores["voting"] > max(scores["unvoted"], scores["clustering"]) + 0.05
    assert scores["clustering"] > 0.8
    assert np.mean(flight.made.truth[ids_in(runs["voting"]) > 0] == 0) < 0.02


def test_the_footprints_are_read_as_reconstruct_reads_them_and_share_their_ids_with_the_points(flight, runs):
    scene, warnings = flight.made.scene, []
    heights = {"ground_field": "ground_z", "roof_field": "roof_z"}
    footprints = read_footprints(runs["voting"]["out"], scene.crs, **heights, warn=warnings.append)
    assert not warnings and len(footprints) == len(scene.buildings) == runs["voting"]["found"]
    cloud = laspy.read(runs["voting"]["cloud"])
    assert cloud.header.parse_crs().to_epsg() == 28992
    assert np.array_equal(cloud.classification == 6, cloud.building_id > 0)
    for number, building in enumerate(scene.buildings, 1):
        found = max(footprints, key=lambda own: iou(own.outline, building.footprint))
        assert iou(found.outline, building.footprint) > 0.75
        assert int(found.id) == np.median(cloud.building_id[flight.made.truth == number])
        assert found.ground_z == pytest.approx(building.ground_z, abs=0.4)
        assert found.roof_z == pytest.approx(building.roof_z, abs=1.2)


def test_a_survey_without_scale_needs_the_height_of_its_photos(flight, runs, engine, tmp_path):
    made, origin = flight.made, flight.made.scene.origin
    views = [replace(view, centre=(view.centre - origin) / 20) for view in made.views]
    small = replace(made, views=views, ties=replace(made.ties, points=(made.ties.points - origin) / 20))
    words = ["find-buildings", "--survey", flown(tmp_path, small, NO_SCALE_CRS).survey, "--out", tmp_path / "b.gpkg"]
    with pytest.raises(InputError, match="--flown-at"):
        engine(*words)
    outputs = engine(*words, "--flown-at", 70).outputs
    assert outputs["found"] == runs["clustering"]["found"]
    assert laspy.read(outputs["cloud"]).xyz == pytest.approx(small.ties.points, abs=0.002)


def test_finding_nothing_gives_an_empty_layer_and_a_warning(flight, engine, tmp_path):
    masks = flight.masks(tmp_path / "none.json", [])
    for words in (["--lowest-roof", 90], ["--roof-masks", masks]):
        run = engine("find-buildings", "--survey", flight.survey, "--out", tmp_path / "b.gpkg", *words)
        assert run.outputs["found"] == len(open_layer(run.outputs["out"]).columns([])[0]) == 0
        assert "No building was found" in run.warnings[-1]
    assert "holds no mask" in run.warnings[-1]


def test_a_cloud_of_the_user_that_has_the_default_name_is_left_alone(flight, engine, tmp_path):
    laspy.create().write(tmp_path / "site_points.laz")
    with pytest.raises(InputError, match="would be lost"):
        engine("find-buildings", "--survey", flight.survey, "--out", tmp_path / "site.gpkg")


def test_the_survey_and_a_layer_of_the_user_are_left_alone(flight, engine, tmp_path):
    write_layer(tmp_path / "own.gpkg", "Buildings", "EPSG:28992", "Polygon", [shapely.box(0, 0, 1, 1)], {"id": [1]})
    for out, cause in ((tmp_path / "own.gpkg", "of its own"), (flight.survey, "also an input")):
        before = out.read_bytes()
        with pytest.raises(InputError, match=cause):
            engine("find-buildings", "--survey", flight.survey, "--out", out)
        assert out.read_bytes() == before


@pytest.mark.skipif(not WEIGHTS.is_file(), reason="needs SAM and its test weights: run `make sam`")
def test_sam_masks_the_roofs_and_not_the_tree_and_a_missing_photo_costs_a_warning(engine, tmp_path):
    made = nadir_scene(1, (2, 1), attached=False)
    flight = flown(tmp_path, made, made.scene.crs)
    for photo in flight.photos[:3]:
        write_png(photo.path, shaded_photo(made.scene, photo.view))
    words = ["--survey", flight.survey, "--workers", 1, "--out"]
    masking = engine("mask-roofs", *words, tmp_path / "m.json", "--checkpoint", WEIGHTS, "--block-size", 100)
    assert len(masking.warnings) == len(flight.photos) - 3 > 0
    found = engine("find-buildings", *words, tmp_path / "b.gpkg", "--roof-masks", masking.outputs["out"]).outputs
    for choice, method in (("--sam", "voting"), ("--no-sam", "clustering")):
        own = engine("find-buildings", *words, tmp_path / "own.gpkg", "--checkpoint", WEIGHTS, choice).outputs
        assert list(open_layer(own["out"]).columns(["method"])[1]["method"]) == [method] * 2
    outlines = [own.outline for own in read_footprints(found["out"], made.scene.crs, warn=print)]
    assert len(outlines) == 2
    assert all(max(iou(own, building.footprint) for own in outlines) > 0.75 for building in made.scene.buildings)


def test_masking_without_a_checkpoint_says_how_to_get_one(flight, engine, tmp_path, monkeypatch):
    monkeypatch.delenv("SAM_RECON_CHECKPOINT", raising=False)
    with pytest.raises(InputError, match="mask-roofs needs"):
        engine("mask-roofs", "--survey", flight.survey, "--out", tmp_path / "m.json")


@pytest.fixture(scope="module")
def dense(flight):
    """A mesh in local coordinates, and each face's true building."""
    scene, parts = flight.made.scene, []
    for building in scene.buildings:
        seen = building.mesh.faces[building.mesh.area_vectors[:, 2] > -1e-6]
        parts.append(trimesh.Trimesh(building.mesh.vertices - scene.origin, seen).subdivide_to_size(2.0))
    ground = trimesh.Trimesh(
        [(x, y, scene.slope @ (x, y)) for x in (-35, 35) for y in (-25, 25)], [(0, 2, 1), (1, 2, 3)]
    )
    parts.insert(0, ground.subdivide_to_size(2.0))
    whole = trimesh.util.concatenate(parts)
    write_mesh(flight.folder / "dense.ply", Mesh(whole.vertices, whole.faces), scene.crs)
    return flight.folder / "dense.ply", np.repeat(np.arange(len(parts)), [len(own.faces) for own in parts])


@pytest.mark.parametrize("with_footprints", [True, False])
def test_ids_are_transferred_to_a_dense_mesh(flight, runs, dense, engine, tmp_path, with_footprints):
    (mesh, truth), found = dense, runs["voting"]
    words = ["--mesh", mesh, "--cloud", found["cloud"], *(["--buildings", found["out"]] * with_footprints)]
    engine("label-mesh", *words, "--offset", ",".join(map(str, flight.made.scene.origin)), "--out", tmp_path / "m.ply")
    ids = np.ravel(load_any_ply(tmp_path / "m.ply")["metadata"]["_ply_raw"]["face"]["data"]["building_id"])
    assert labelled_correctly(ids, truth) > 0.9
    assert np.mean(ids[truth == 0] > 0) < 0.01


def test_an_obj_has_an_object_per_building_and_a_mesh_that_lies_elsewhere_is_refused(
    flight, runs, dense, engine, tmp_path
):
    words = ["label-mesh", "--mesh", dense[0], "--cloud", runs["voting"]["cloud"], "--out", tmp_path / "m.obj"]
    with pytest.raises(InputError, match="--offset"):
        engine(*words)
    engine(*words, "--offset", ",".join(map(str, flight.made.scene.origin)))
    lines = (tmp_path / "m.obj").read_text().splitlines()
    names = ["surroundings", *(f"building_{id + 1}" for id in range(runs["voting"]["found"]))]
    assert [line[2:] for line in lines if line.startswith("o ")] == names
    assert sum(line.startswith("f ") for line in lines) == len(dense[1])


def test_the_labelled_mesh_does_not_go_among_the_tiles(runs, dense, engine, tmp_path):
    (tmp_path / "tile.ply").write_bytes(dense[0].read_bytes())
    with pytest.raises(InputError, match="one more tile"):
        engine("label-mesh", "--mesh", tmp_path, "--cloud", runs["voting"]["cloud"], "--out", tmp_path / "m.ply")


def test_buildings_without_a_footprint_are_named(flight, runs, dense, engine, tmp_path):
    scene = flight.made.scene
    write_layer(tmp_path / "one.gpkg", "one", scene.crs, "Polygon", [scene.buildings[0].footprint], {"id": [1]})
    words = ["--mesh", dense[0], "--cloud", runs["voting"]["cloud"], "--offset", ",".join(map(str, scene.origin))]
    run = engine("label-mesh", *words, "--buildings", tmp_path / "one.gpkg", "--out", tmp_path / "m.ply")
    assert run.outputs["found"] == 1 and "no footprint of their own" in run.warnings[-1]
