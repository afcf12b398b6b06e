import json

import cv2
import numpy as np
import pytest
import shapely

from sam_recon.formats.vector.layers import write_layer
from sam_recon.spec.errors import InputError
from sam_recon.spec.inputs import ProjectInput, Site
from sam_recon.spec.results.inspection import CLOUD_INDEX, InspectionOutput
from sam_recon.spec.results.photo_listing import LISTING, Listing
from sam_recon.stages.results.index_clouds import index_clouds
from sam_recon.stages.results.inspect_photos import inspect_photos


def inspected(street, folder, first=(), **site):
    values = {"survey": str(street.survey), "buildings": str(street.buildings), "ids": (street.ids[0],)}
    site = Site(**{**values, "out": str(folder / "no project"), **site})
    inspect_photos(site, InspectionOutput(str(folder / "pictures"), first), lambda event: None)
    return Listing.from_json((folder / "pictures" / LISTING).read_bytes())


def picture(folder, name):
    return cv2.imread(str(folder / "pictures" / name), cv2.IMREAD_UNCHANGED)


def inside_box(photo, shape):
    corners = np.concatenate([*photo.footprint_px, *photo.box_px]).round().astype(np.int32)
    return cv2.fillConvexPoly(np.zeros(shape[:2], np.uint8), cv2.convexHull(corners), 1) > 0


def test_it_works_without_a_project_and_starts_with_every_direction(street, tmp_path):
    listing = inspected(street, tmp_path)
    assert not (tmp_path / "no project").exists()
    assert not listing.heights_known
    assert listing.ground_z == pytest.approx(70, abs=1)
    assert [photo.direction for photo in listing.photos[:4]] == ["north", "east", "south", "west"]
    outline = shapely.from_wkt(listing.outline)
    for photo in listing.photos:
        assert not photo.used and not photo.overlays
        assert shapely.Polygon(photo.coverage).intersects(outline)
        assert max(picture(tmp_path, photo.thumbnail).shape) <= 161
    north = listing.photos[0]
    assert north.camera[1] < outline.centroid.y - 100


def test_the_footprint_covers_the_same_ground_in_every_picture(flat_delivery, command, tmp_path):
    """The ground is flat, so any error of projection would make the four patches differ."""
    folder, survey = flat_delivery.folder, tmp_path / "survey.gpkg"
    delivery = ["--orientation", folder / "block.opt", "--images", folder / "images", "--crs", "EPSG:28992"]
    command("import-survey", *delivery, "--out", survey)
    square = shapely.box(154_992, 462_992, 155_004, 463_004)
    columns = {"id": np.array(["a"], object), "low": np.array([70.0]), "high": np.array([75.0])}
    write_layer(tmp_path / "square.gpkg", "square", "EPSG:28992", "Polygon", [square], columns)
    site = Site(str(survey), str(tmp_path / "square.gpkg"), str(tmp_path), ground_field="low", roof_field="high")
    inspect_photos(site, InspectionOutput(str(tmp_path / "pictures")), lambda event: None)

    listing = Listing.from_json((tmp_path / "pictures" / LISTING).read_bytes())
    assert listing.heights_known
    patches = []
    for photo in listing.photos:
        corners = np.float32(photo.footprint_px[0][:4]) - 0.5
        warp = cv2.getPerspectiveTransform(corners, np.float32([[0, 0], [48, 0], [48, 48], [0, 48]]))
        patches.append(cv2.warpPerspective(picture(tmp_path, photo.picture)[..., 0], warp, (48, 48)).ravel())
    assert len(patches) == 4
    assert np.corrcoef(patches).min() > 0.95


def test_a_reconstruction_adds_heights_and_overlays_that_lie_in_the_box(reconstructed, tmp_path):
    listing = inspected(reconstructed, tmp_path, out=str(reconstructed.project))
    assert listing.heights_known
    used = [photo for photo in listing.photos if photo.used]
    assert len(used) == reconstructed.report(listing.id)["figures"]["crop"]["photos_used"]
    for photo in used:
        assert {"mask", "depth"} <= set(photo.overlays)
        shape = picture(tmp_path, photo.picture).shape
        for name in photo.overlays.values():
            shown = picture(tmp_path, name)[..., 3] > 0
            assert shown.shape == shape[:2]
            assert shown[inside_box(photo, shape)].mean() > 2 * shown[~inside_box(photo, shape)].mean()


def test_a_chosen_photo_goes_first_and_finished_pictures_are_kept(street, tmp_path):
    last = inspected(street, tmp_path).photos[-1]
    written = (tmp_path / "pictures" / last.picture).stat().st_mtime_ns
    assert inspected(street, tmp_path, first=(last.name,)).photos[0] == last
    assert (tmp_path / "pictures" / last.picture).stat().st_mtime_ns == written


def test_a_damaged_photo_is_explained_and_the_others_are_shown(street, tmp_path):
    street = street.copy(tmp_path, project=False)
    name = inspected(street, tmp_path).photos[0].name
    file = next(street.folder.glob(f"images/*/{name}.jpg"))
    file.write_bytes(file.read_bytes()[:5000])
    damaged, *others = inspected(street, tmp_path).photos
    assert "truncated" in (tmp_path / "pictures" / damaged.problem).read_text(encoding="utf-8")
    assert not (tmp_path / "pictures" / damaged.picture).exists()
    assert all((tmp_path / "pictures" / photo.picture).is_file() for photo in others)


def test_a_footprint_in_the_wrong_place_names_the_crs(street, tmp_path):
    far = shapely.box(100_000, 400_000, 100_010, 400_010)
    write_layer(tmp_path / "far.gpkg", "far", street.scene.crs, "Polygon", [far], {"id": np.array(["a"], object)})
    with pytest.raises(InputError, match=r"km away.*Check the layer's CRS"):
        inspected(street, tmp_path, buildings=str(tmp_path / "far.gpkg"), ids=())


def test_several_buildings_are_refused(street, tmp_path):
    with pytest.raises(InputError, match=r"has 3 buildings\. Select one"):
        inspected(street, tmp_path, ids=())


def test_each_cloud_is_indexed_once(reconstructed, tmp_path):
    street = reconstructed.copy(tmp_path)
    source, index = ProjectInput(str(street.project), (street.ids[0],)), street.project / street.ids[0] / CLOUD_INDEX
    assert index_clouds(source, lambda event: None)["clouds"] == 1
    points = street.report(street.ids[0])["figures"]["match-dense"]["dense_points"]
    assert json.loads(index.read_bytes())["points"] == points
    written = index.stat().st_mtime_ns
    index_clouds(source, lambda event: None)
    assert index.stat().st_mtime_ns == written
