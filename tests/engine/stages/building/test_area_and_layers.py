"""An area of interest chooses buildings and photos, and both come out as plain layers."""

import numpy as np
import pyogrio
import pytest
import shapely

from sam_recon.formats.base.crs import reprojected
from sam_recon.formats.vector.area import overlapping, read_area
from sam_recon.formats.vector.layers import write_layer
from sam_recon.spec.errors import InputError
from sam_recon.spec.inputs import LinksOutput, PhotoChoice, Site
from sam_recon.spec.options import Execution
from sam_recon.stages.building.link import link
from sam_recon.stages.survey.photo_footprints import photo_footprints
from sam_recon.store.surveys.survey import read_survey

RD = "EPSG:28992"
ROW = [shapely.box(85000 + 10 * i, 447000, 85010 + 10 * i, 447010) for i in range(3)]


def quiet(_):
    pass


def extent_of(shape):
    x0, y0, x1, y1 = shape.bounds
    return f"{x0},{x1},{y0},{y1}"


def table(source):
    path, name = source.split("|layername=")
    meta, _, wkb, values = pyogrio.raw.read(path, layer=name)
    return {"geometry": shapely.from_wkb(wkb), **dict(zip(meta["fields"], values))}


def test_an_area_in_another_crs_takes_what_it_overlaps_and_not_the_neighbours(tmp_path):
    write_layer(tmp_path / "a.gpkg", "a", "EPSG:4326", "Polygon", reprojected(np.array(ROW[1:2]), RD, "EPSG:4326"), {})
    assert overlapping([*ROW, None], read_area(str(tmp_path / "a.gpkg"), None, RD, quiet), "x") == [1]
    with pytest.raises(InputError, match="lies outside the extent"):
        read_area(str(tmp_path / "a.gpkg"), "0,1,0,1", RD, quiet)
    write_layer(tmp_path / "empty.gpkg", "a", RD, "Polygon", [], {})
    with pytest.raises(InputError, match="has no polygon"):
        read_area(str(tmp_path / "empty.gpkg"), None, RD, quiet)


def test_an_extent_has_the_survey_s_crs_or_its_own():
    corner = shapely.box(85018, 447008, 85022, 447030)
    in_degrees = extent_of(reprojected(np.array([corner]), RD, "EPSG:4326")[0]) + " [EPSG:4326]"
    for extent in (extent_of(corner), extent_of(corner) + " []", in_degrees):
        assert overlapping(ROW, read_area(None, extent, RD, quiet), "x") == [1, 2]


@pytest.mark.parametrize(
    ("extent", "message"),
    [("1,2,3", "four numbers"), ("2,1,3,4", "encloses nothing"), ("1,2,3,4 [X]", "unknown"), ("1,2,3,4", "No house")],
)
def test_a_bad_extent_is_explained(extent, message):
    with pytest.raises(InputError, match=message):
        overlapping(ROW, read_area(None, extent, RD, quiet), "house")


def test_link_takes_the_buildings_of_the_extent_and_lists_their_photos(street, tmp_path):
    own, truths = street.copy(tmp_path, project=False), street.scene.buildings
    heights = {"low": np.array([b.ground_z for b in truths], float), "high": np.array([b.roof_z for b in truths])}
    columns = {"id": np.array(street.ids), **heights}
    write_layer(own.buildings, "buildings", RD, "MultiPolygon", [b.footprint for b in truths], columns)
    centre = truths[1].footprint.centroid
    files = map(str, (own.survey, own.buildings, own.project))
    site = Site(*files, extent=extent_of(centre.buffer(1)), ground_field="low", roof_field="high")
    with pytest.raises(InputError, match="Choose another name"):
        link(site, LinksOutput(str(own.project / "buildings.gpkg")), Execution(1), quiet)

    links = table(link(site, LinksOutput(str(tmp_path / "links.gpkg")), Execution(1), quiet)["links"])

    assert set(links["id"]) == {truths[1].id}
    assert {"north", "east", "south", "west"} <= set(links["direction"])
    views = {photo.view.name: photo.view for photo in read_survey(own.survey).photos}
    for row, name in enumerate(links["photo"]):
        x, y = views[name].project(np.array([[centre.x, centre.y, truths[1].ground_z]]))[0]
        if views[name].camera.contains(np.array([[x, y]]))[0]:
            assert links["left_px"][row] < x < links["right_px"][row]
            assert links["top_px"][row] < y < links["bottom_px"][row]


def test_photo_footprints_lie_where_their_cameras_look(street, tmp_path):
    outputs = photo_footprints(PhotoChoice(str(street.survey), str(tmp_path / "photos.gpkg")), quiet)
    photos = table(outputs["out"])
    assert outputs["photos"] == len(photos["photo"]) == len(read_survey(street.survey).photos)
    sights = shapely.get_coordinates(shapely.centroid(photos["geometry"])) - np.c_[photos["x"], photos["y"]]
    oblique = photos["direction"] != "down"
    turns = np.degrees(np.arctan2(*sights.T)) - photos["azimuth"]
    assert np.abs((turns[oblique] + 180) % 360 - 180).max() < 2
    assert photos["gsd_m"][oblique] == pytest.approx(0.09, rel=0.3)
    with pytest.raises(InputError, match="also an input"):
        photo_footprints(PhotoChoice(str(street.survey), str(street.survey)), quiet)
