"""A house with eaves, a balcony and an archway on a slope, from its photos: nothing is lost and nothing invented."""

import json

import numpy as np
import pyogrio
import pytest
import shapely
import trimesh

from sam_recon.formats.meshes.ply import read_mesh
from sam_recon.formats.vector.layers import write_layer
from sam_recon.geometry.meshes.nearest import Surface


@pytest.fixture(scope="module")
def house(hillside, engine, tmp_path_factory):
    made = hillside.copy(tmp_path_factory.mktemp("house"))
    engine("reconstruct", *made.site)
    return made


def model(street):
    return read_mesh(street.project / street.ids[0] / "mesh.ply")


def row(street):
    info, _, _, columns = pyogrio.raw.read(street.project / "buildings.gpkg", layer="buildings")
    return {name: column[0] for name, column in zip(info["fields"], columns)}


def share_near(source, target, within_m=0.15, upward_only=False):
    shape = trimesh.Trimesh(source.vertices, source.faces, process=False)
    points, faces = trimesh.sample.sample_surface(shape, 4000, seed=0)
    points = points[shape.face_normals[faces, 2] > (-0.5 if upward_only else -2)]
    return (Surface(target).nearest(np.asarray(points)).distances < within_m).mean()


@pytest.mark.parametrize(("detail", "least"), [("eaves", 0.9), ("balcony", 0.75)])
def test_the_details_are_in_the_mesh(house, detail, least):
    assert share_near(house.scene.buildings[0].details[detail], model(house), 0.2, upward_only=True) > least


def test_the_archway_goes_through_though_no_photo_shows_its_middle(house):
    archway, mesh = house.scene.buildings[0].details["archway"], model(house)
    (west, south, _), (east, north, top) = archway.vertices.min(axis=0), archway.vertices.max(axis=0)
    walk = np.linspace([(west + east) / 2, south - 2, top - 2], [(west + east) / 2, north + 2, top - 2])
    assert Surface(mesh).nearest(walk).distances.min() > 1 and share_near(archway, mesh, 0.5) > 0.9


def test_the_mesh_covers_the_house_and_adds_nothing(house):
    truth, mesh = house.scene.buildings[0].mesh, model(house)
    assert share_near(truth, mesh, upward_only=True) > 0.85 and share_near(mesh, truth, upward_only=True) > 0.85


def test_the_volume_counts_from_the_slope_and_leaves_the_archway_out(house):
    figures = row(house)
    assert figures["volume_m3"] == pytest.approx(house.scene.buildings[0].volume_m3, rel=0.05)
    assert house.report(house.ids[0])["figures"]["mesh"]["ground_plane"][:2] == pytest.approx([0.056, 0.042], abs=0.01)
    assert (figures["status"], figures["review"]) == ("ok", "")


def test_a_footprint_that_is_two_metres_off_gives_the_house_where_it_stands(hillside, engine, tmp_path):
    moved, truth = hillside.copy(tmp_path), hillside.scene.buildings[0]
    moved.buildings.unlink()
    outline = shapely.transform(truth.footprint, lambda xy: xy + np.array([1.6, 1.2]))
    write_layer(moved.buildings, "moved", hillside.scene.crs, "Polygon", [outline], {"id": np.array([truth.id])})
    engine("reconstruct", *moved.site)
    assert moved.report(truth.id)["figures"]["mesh"]["footprint_shift_m"] == pytest.approx(2, abs=0.4)
    assert share_near(truth.mesh, model(moved), upward_only=True) > 0.85
    assert row(moved)["volume_m3"] == pytest.approx(truth.volume_m3, rel=0.05)


def test_a_house_seen_from_one_side_gets_a_review(house, engine, tmp_path):
    street = house.copy(tmp_path)
    crops = json.loads((street.project / street.ids[0] / "crops.json").read_bytes())
    ahead = np.array(crops[0]["cam_from_world"][2])
    others = [crop["photo"] for crop in crops if ahead @ crop["cam_from_world"][2] < 0.8]
    (street.project / "left_out.json").write_text(json.dumps({street.ids[0]: others}))
    engine("reconstruct", *street.site)
    assert row(street)["status"] == "ok" and "Add photos of the other sides" in row(street)["review"]


def test_a_cloud_without_its_lines_of_sight_is_still_meshed(house, engine, tmp_path):
    street = house.copy(tmp_path)
    for name in ("sights.npz", "poisson.ply"):
        (street.project / street.ids[0] / name).unlink()
    for stage in ("mesh", "straighten"):
        engine(stage, "--project", street.project)
    assert share_near(street.scene.buildings[0].mesh, model(street), upward_only=True) > 0.75


def test_damaged_lines_of_sight_are_named(house, engine, tmp_path):
    street = house.copy(tmp_path)
    (street.project / street.ids[0] / "poisson.ply").unlink()
    (street.project / street.ids[0] / "sights.npz").write_bytes(b"PK\x03\x04 cut short")
    engine("mesh", "--project", street.project)
    assert "sights.npz is damaged" in street.report(street.ids[0])["reason"]
