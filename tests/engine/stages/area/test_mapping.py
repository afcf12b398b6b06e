"""map-area and check-register on the street, which is matched once. Its frames are narrow, so it takes four tiles."""

import shutil
from types import SimpleNamespace

import numpy as np
import pytest
import rasterio
import shapely
from disturbances import dask_on_loopback
from shapely import affinity

from sam_recon.formats.vector.footprints import read_footprints
from sam_recon.formats.vector.layers import open_layer, write_layer
from sam_recon.geometry.polygons import iou
from sam_recon.geometry.terrain.patch import Patch
from sam_recon.spec.errors import InputError

COARSE = ("--cell-size", 0.25, "--photos-per-place", 12, "--workers", 1)


def extent(street, west, east, south, north):
    x, y, _ = street.scene.origin
    return f"--extent={x + west},{x + east},{y + south},{y + north}"


def heights(path):
    with rasterio.open(path) as raster:
        patch = Patch(raster.transform.c, raster.transform.f, raster.res[0], raster.width, raster.height)
        return raster.read(1, masked=True).filled(np.nan), patch


def table(source):
    layer = open_layer(source)
    fids, columns = layer.columns(layer.fields)
    rows = [dict(zip(columns, values)) for values in zip(*columns.values())]
    return {row["id"]: SimpleNamespace(**row, outline=shape) for row, shape in zip(rows, layer.shapes(fids))}


@pytest.fixture(scope="module")
def mapped(street, engine, tmp_path_factory):
    out, area = tmp_path_factory.mktemp("één kaart"), extent(street, -34, 34, -30, 30)
    words = ["--survey", street.survey, area, *COARSE]
    return SimpleNamespace(words=words, **engine("map-area", *words, "--out", out).outputs)


@pytest.fixture
def copied(mapped, tmp_path):
    return shutil.copytree(mapped.out, tmp_path / "map")


def test_the_rasters_are_cloud_optimized_and_share_their_cells(street, mapped):
    grids = set()
    for path in (mapped.surface, mapped.terrain, mapped.orthophoto):
        with rasterio.open(path) as raster:
            assert raster.tags(ns="IMAGE_STRUCTURE")["LAYOUT"] == "COG"
            grids.add((raster.crs.to_string(), raster.res, raster.shape))
    assert grids == {(street.scene.crs, (0.25, 0.25), (240, 272))}


def test_the_surface_has_the_roofs_and_the_terrain_runs_on_under_them_without_seams(street, mapped):
    (surface, patch), (terrain, _) = heights(mapped.surface), heights(mapped.terrain)
    ground = street.scene.ground_z_at(patch.to_map(np.indices(patch.shape).transpose(1, 2, 0)[..., ::-1] + 0.5))
    assert mapped.tiles >= 4
    for building in street.scene.buildings:
        inside = patch.covered_by(building.footprint)
        assert np.abs(terrain - ground)[inside].max() < 0.3
        assert np.nanpercentile(surface[inside], 99) == pytest.approx(building.roof_z, abs=1.5)
    assert np.nanmedian(np.abs(surface - ground)) < 0.1
    assert max(np.nanpercentile(np.abs(np.diff(terrain, axis=axis)), 99.8) for axis in (0, 1)) < 0.06


def test_a_rerun_matches_only_a_damaged_tile_and_a_dask_worker_gives_the_same_map(mapped, copied, engine, tmp_path):
    pytest.importorskip("distributed")
    smallest = min(copied.rglob("*.matched.npz"), key=lambda path: path.stat().st_size)
    smallest.write_bytes(smallest.read_bytes()[:-200])
    with dask_on_loopback(tmp_path / "dask", 1) as (address, _):
        again = engine("map-area", *mapped.words, "--out", copied, "--scheduler", address).outputs
    assert again["tiles"] == 1
    assert np.array_equal(heights(again["surface"])[0], heights(mapped.surface)[0], equal_nan=True)


def test_photos_that_have_gone_missing_cost_no_finished_tile(street, mapped, copied, engine, tmp_path):
    away = street.copy(tmp_path, project=False)
    shutil.rmtree(away.folder / "images")
    assert engine("map-area", "--survey", away.survey, *mapped.words[2:], "--out", copied).outputs["tiles"] == 0
    wider = engine("map-area", "--survey", away.survey, extent(street, -44, 44, -30, 30), *COARSE, "--out", copied)
    assert np.isfinite(heights(wider.outputs["surface"])[0]).sum() >= np.isfinite(heights(mapped.surface)[0]).sum()
    assert any("stays as it was" in warning for warning in wider.warnings)
    with pytest.raises(InputError, match="agree on no surface"):
        engine("map-area", "--survey", away.survey, *mapped.words[2:], "--out", tmp_path / "new")


def test_a_register_with_three_faults_gets_three_findings_from_the_tiles_that_are_there(
    street, mapped, copied, engine, tmp_path
):
    house, bungalow, tower = (building.footprint for building in street.scene.buildings)
    west, south, east, north = tower.bounds
    register = {
        "house": house,
        "tower": tower.intersection(shapely.box(west - 1, south + 4, east + 1, north + 1)),
        "lawn": affinity.translate(bungalow, -19, -5),
    }
    path = tmp_path / "bag.gpkg"
    write_layer(path, "pand", street.scene.crs, "MultiPolygon", list(register.values()), {"id": np.array([*register])})
    before = path.read_bytes()
    words = ["--survey", street.survey, "--buildings", path, extent(street, -24, 24, -20, 20), *COARSE]
    outputs = engine("check-register", *words, "--out", copied).outputs
    found = table(outputs["findings"])
    kinds = {id: row.finding for id, row in found.items()}
    assert kinds == {"house": "same", "tower": "larger", "lawn": "gone", "new-1": "new"}
    assert outputs["changes"] == 3
    assert iou(found["new-1"].outline, bungalow) > 0.8
    assert iou(found["tower"].outline, tower) > 0.9
    assert all(next((street.folder / "images").rglob(f"{row.photo}.*")) for row in found.values())
    assert {id: row.change for id, row in table(outputs["parts"]).items()} == {
        "tower": "added",
        "lawn": "removed",
        "new-1": "added",
    }
    assert path.read_bytes() == before

    heights_given = ["--ground-field", "ground_z", "--roof-field", "roof_z", "--workers", 1]
    engine("link", "--survey", street.survey, "--buildings", copied / "register.gpkg", *heights_given, "--out", copied)
    assert {path.parent.name for path in copied.glob("*/report.json")} == {"house", "tower", "new-1"}


def test_find_buildings_and_outline_buildings_take_the_map(street, mapped, engine, tmp_path):
    survey = street.copy(tmp_path, project=False).survey
    few_ties = ["--photo-features", 400, "--workers", 1]
    found = engine("find-buildings", "--survey", survey, "--map", mapped.out, "--out", tmp_path / "f.gpkg", *few_ties)
    rasters = ["--orthophoto", mapped.orthophoto, "--surface-model", mapped.surface, "--terrain", mapped.terrain]
    outlined = engine("outline-buildings", *rasters, "--outline-mode", "surface", "--out", tmp_path / "o.gpkg")
    for run, least in ((found, 0.75), (outlined, 0.6)):
        outlines = [own.outline for own in read_footprints(run.outputs["out"], street.scene.crs, warn=print)]
        assert len(outlines) == 3
        assert all(max(iou(own, true.footprint) for own in outlines) > least for true in street.scene.buildings)
    with pytest.raises(InputError, match="holds no map"):
        engine("find-buildings", "--survey", survey, "--map", tmp_path, "--out", tmp_path / "f.gpkg")


@pytest.mark.parametrize("name", ["surface.tif", "orthophoto.tif", "register.gpkg", "map-tiles/mine.txt"])
def test_a_file_of_the_user_is_left_alone(street, engine, tmp_path, name):
    (tmp_path / name).parent.mkdir(exist_ok=True)
    (tmp_path / name).write_text("mine")
    with pytest.raises(InputError, match="not an earlier result"):
        engine("check-register", "--survey", street.survey, "--buildings", street.buildings, "--out", tmp_path)
    assert (tmp_path / name).read_text() == "mine"


def test_an_area_or_a_register_outside_the_survey_is_refused(street, engine, tmp_path):
    with pytest.raises(InputError, match="outside the survey"):
        engine("map-area", "--survey", street.survey, extent(street, 5000, 5100, 0, 100), "--out", tmp_path)
    far = [affinity.translate(street.scene.buildings[0].footprint, x) for x in (-5000, 5000)]
    write_layer(tmp_path / "far.gpkg", "pand", street.scene.crs, "Polygon", far, {"id": np.array(["a", "b"])})
    with pytest.raises(InputError, match="outside the survey"):
        engine("check-register", "--survey", street.survey, "--buildings", tmp_path / "far.gpkg", "--out", tmp_path)
