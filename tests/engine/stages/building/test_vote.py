"""SAM's votes and an analyst's corrections in a project, on the house under the tree."""

import numpy as np
import pytest
from checkout import WEIGHTS

from sam_recon.formats.poses.workspace import read_views
from sam_recon.geometry.meshes.raster import rasterize
from sam_recon.spec.corrections import CORRECTIONS, Corrections, Region, decode_corrections, encode_corrections
from sam_recon.spec.errors import InputError
from sam_recon.store.crops import read_crop_photos
from sam_recon.store.masks import read_votes
from sam_recon.store.project import Project

HOUSE, BUNGALOW = 0, 1


@pytest.fixture
def site(reconstructed, tmp_path):
    return reconstructed.copy(tmp_path)


def load(site, index):
    return Project.open(site.project).buildings([site.ids[index]])[0]


def rerun(engine, site, index, *flags):
    done = engine("reconstruct", *site.site, "--ids", site.ids[index], "--workers", 1, *flags)
    return [stage for _, stage in done.started]


@pytest.mark.skipif(not WEIGHTS.is_file(), reason="needs SAM and its test weights: run `make sam`")
def test_sam_masks_the_house_and_the_texture_takes_those_photos_alone(site, engine):
    before = load(site, HOUSE).latest_figures()["volume_m3"]
    assert rerun(engine, site, HOUSE, "--sam", "--checkpoint", WEIGHTS)[:2] == ["vote", "mesh"]
    house = load(site, HOUSE)
    votes, true = read_votes(house, read_views(house.sparse_path)), site.scene.buildings[HOUSE].mesh
    assert len(votes) >= 6 and house.report.status == "ok"
    for view, mask in votes:
        silhouette = np.isfinite(rasterize(true.moved(-house.origin), view)[0])
        assert (mask & silhouette).sum() / (mask | silhouette).sum() > 0.6  # the tree hides some of it
    figures, photos = house.latest_figures(), read_crop_photos(house)
    assert figures["volume_m3"] == pytest.approx(before, rel=0.03)
    assert set(figures["photo_shares"]) <= {photos[view.name] for view, _ in votes}


def test_a_correction_redoes_the_mesh_and_one_in_an_unknown_photo_is_named(site, engine):
    region = Region("no such photo", False, (((0, 0), (9, 0), (9, 9)),))
    (site.project / CORRECTIONS).write_bytes(encode_corrections({site.ids[BUNGALOW]: Corrections((region,))}))
    assert rerun(engine, site, BUNGALOW)[0] == "mesh"
    assert "no such photo, which is not in the survey" in load(site, BUNGALOW).report.reason


def test_a_damaged_file_of_corrections_stops_the_run_and_costs_no_model(site, engine):
    (site.project / CORRECTIONS).write_text('{"sam_recon_corrections": 1, "buildings": {"a": {"regions": [{}]}}}')
    with pytest.raises(InputError, match=r"corrections\.json cannot be read"):
        rerun(engine, site, BUNGALOW)
    assert load(site, BUNGALOW).report.status == "ok" and load(site, BUNGALOW).mesh_path.is_file()


def test_corrections_come_back_as_they_were_stored_and_a_newer_format_is_refused():
    stored = {"é/1": Corrections((Region("a b", True, (((0.5, 1), (9, 0), (9, 9)),)),), ground_z=-1.25)}
    assert decode_corrections(encode_corrections(stored | {"untouched": Corrections()})) == stored
    with pytest.raises(ValueError, match="newer"):
        decode_corrections(b'{"sam_recon_corrections": 2}')
