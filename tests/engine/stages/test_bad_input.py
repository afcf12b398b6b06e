"""Bad input gets a message that names the cause, and loses nothing."""

import shutil

import numpy as np
import PIL.Image
import pytest
import rasterio
import shapely
from shapely import affinity

from sam_recon.formats.vector.layers import write_layer
from sam_recon.store.project import Project

BUNGALOW = 1


@pytest.fixture
def fresh(street, tmp_path):
    return street.copy(tmp_path, project=False)


def replace_footprints(street, outlines, crs="EPSG:28992", **columns):
    street.buildings.unlink()
    arrays = {name: np.array(values, object if name == "name" else float) for name, values in columns.items()}
    write_layer(street.buildings, "buildings", crs, "MultiPolygon", outlines, arrays)


def with_heights(street, names=("bungalow",)):
    """The bungalow under these ids. Gives the words that link it without a search."""
    truth, count = street.scene.buildings[BUNGALOW], len(names)
    heights = {"low": [truth.ground_z] * count, "high": [truth.roof_z] * count}
    replace_footprints(street, [truth.footprint] * count, name=names, **heights)
    return [*street.site, "--ground-field", "low", "--roof-field", "high"]


def test_footprints_in_the_wrong_crs_are_refused_with_both_places(fresh, command):
    replace_footprints(fresh, [fresh.scene.buildings[0].footprint], crs="EPSG:31370", name=["a"])
    message = command("reconstruct", *fresh.site, status=2).stderr
    assert "outside the survey" in message and "CRS" in message and "km away" in message
    assert not fresh.project.exists()


def test_one_footprint_outside_the_survey_and_one_on_bare_ground_fail_alone(fresh, command):
    here = fresh.scene.buildings[BUNGALOW].footprint
    outlines = [here, affinity.translate(here, 5000), affinity.translate(here, -14, -2)]
    replace_footprints(fresh, outlines, name=["here", "far", "gone"])
    assert "1 ready for the next stage, 2 failed" in command("link", *fresh.site).stdout
    assert "outside the survey" in fresh.report("far")["reason"]
    assert "Was it there when the photos were taken" in fresh.report("gone")["reason"]


def test_bad_photos_are_named_and_left_out_until_they_are_mended(fresh, street, command):
    missing, truncated, resized = sorted(fresh.folder.glob("images/*/*.jpg"))[::6]
    missing.unlink()
    truncated.write_bytes(truncated.read_bytes()[:20_000])
    PIL.Image.open(resized).resize((300, 200)).save(resized)
    command("link", *with_heights(fresh))
    warnings = command("crop", "--project", fresh.project).stderr.splitlines()
    for photo, cause in ((missing, "missing"), (truncated, "truncated"), (resized, "300 x 200")):
        assert any(photo.name in line and cause in line for line in warnings), warnings
    assert fresh.report("bungalow")["figures"]["crop"]["photos_used"] == 13

    shutil.copytree(street.folder / "images", fresh.folder / "images", dirs_exist_ok=True)
    command("crop", "--project", fresh.project)
    assert fresh.report("bungalow")["figures"]["crop"]["photos_used"] == 16


def test_losing_the_photos_loses_no_result(reconstructed, command, tmp_path):
    street = reconstructed.copy(tmp_path)
    name = street.ids[BUNGALOW]
    mesh = (street.project / name / "mesh.ply").read_bytes()
    shutil.rmtree(street.folder / "images")
    command("reconstruct", *street.site)
    assert street.report(name)["status"] == "ok" and (street.project / name / "mesh.ply").read_bytes() == mesh


def test_photos_without_detail_give_a_fallback_proxy_and_a_reason(fresh, command):
    for photo in fresh.folder.glob("images/*/*.jpg"):
        PIL.Image.new("RGB", PIL.Image.open(photo).size, "grey").save(photo)
    assert "1 fallback" in command("reconstruct", *with_heights(fresh)).stdout
    assert "tie points" in fresh.report("bungalow")["reason"]
    assert {path.name for path in (fresh.project / "bungalow").glob("*.ply")} == {"proxy.ply", "lod2.ply"}


def test_ids_never_become_paths(fresh, command):
    names = ["../../up", "a/b", "CON", "Kerk", "kerk", "buildings.gpkg", "'; DROP TABLE meshes; --"]
    command("link", *with_heights(fresh, names))
    project = Project.open(fresh.project)
    assert [building.id for building in project.buildings(names)] == names
    assert len({path.parent.name.casefold() for path in fresh.project.glob("*/report.json")}) == len(names)
    assert not (fresh.folder.parent / "up").exists()


def test_the_footprints_are_not_overwritten_by_the_results(fresh, command):
    before = fresh.buildings.read_bytes()
    assert "would overwrite" in command("link", *fresh.site[:4], "--out", fresh.folder, status=2).stderr
    assert fresh.buildings.read_bytes() == before


def test_a_terrain_model_gives_the_ground(fresh, command):
    truth = fresh.scene.buildings[BUNGALOW]
    x, y = shapely.get_coordinates(truth.footprint.centroid)[0]
    grid = {"width": 60, "height": 60, "transform": rasterio.Affine(1, 0, x - 30, 0, -1, y + 30)}
    with rasterio.open(fresh.folder / "dtm.tif", "w", count=1, dtype="float32", crs="EPSG:28992", **grid) as raster:
        raster.write(np.full((1, 60, 60), 69.25, np.float32))
    command("link", *fresh.site, "--ids", truth.id, "--terrain", fresh.folder / "dtm.tif")
    figures = fresh.report(truth.id)["figures"]["link"]
    assert figures["ground_z"] == 69.25 and figures["roof_z"] == pytest.approx(truth.roof_z, abs=0.8)
