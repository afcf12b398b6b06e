"""A building knows the footprints around it, whichever buildings are in the run."""

import json

import numpy as np
import pytest
import shapely

from sam_recon.formats.vector.footprints import standing_shapes
from sam_recon.formats.vector.layers import write_layer
from sam_recon.formats.vector.neighbours import Neighbourhood
from sam_recon.store.building import Building

RD = "EPSG:28992"
HOUSE = shapely.box(0, 0, 6, 10)
BESIDE = {
    "house": HOUSE,
    "attached": shapely.box(6, 0, 9, 10),
    "hall": shapely.box(-80, 2, -5, 8),
    "beyond": shapely.box(0, 18.5, 3, 22),
    "demolished": shapely.box(0, -5, 3, -1),
}


def around(*shapes):
    return list(shapely.from_wkt(Neighbourhood(np.array([HOUSE, *shapes], object)).around(HOUSE)))


def test_duplicates_parts_and_what_lies_beneath_are_no_neighbours():
    assert around(shapely.box(0.2, 0, 6.2, 10), shapely.box(4, 0, 7, 3), shapely.box(-30, -30, 30, 30)) == []
    overlapping = shapely.box(5.7, 0, 12, 10)
    (found,) = around(overlapping, shapely.reverse(overlapping))
    assert found.equals(overlapping)


def test_broken_features_are_mended_or_ignored():
    bow_tie = shapely.Polygon([(7, 0), (11, 4), (11, 0), (7, 4)])
    nowhere = shapely.Polygon([(np.inf, 0), (1, 1), (1, 0)])
    at_the_limit = shapely.box(14, 0, 20, 10)
    (found,) = around(None, shapely.Polygon(), shapely.Point(8, 8), nowhere, at_the_limit, bow_tie)
    assert found.is_valid
    assert found.area == pytest.approx(8)


def test_what_only_touches_the_reach_is_left_out_of_a_neighbour():
    (found,) = around(shapely.MultiPolygon([shapely.box(7, 0, 9, 2), shapely.box(14, 0, 20, 10)]))
    assert found.equals(shapely.box(7, 0, 9, 2))


def test_of_a_register_with_history_the_current_versions_count(tmp_path):
    shapes = [shapely.box(85000, 447000, 85000 + width, 447010) for width in (5, 7)]
    columns = {"identificatie": np.array(["1", "1"]), "eindgeldigheid": np.array(["2020-01-01", None], object)}
    write_layer(tmp_path / "bag.gpkg", "pand", RD, "Polygon", shapes, columns)
    assert shapely.area(standing_shapes(str(tmp_path / "bag.gpkg"), RD, shapes[0])).tolist() == [70]


@pytest.fixture
def place(street):
    return np.round(street.scene.buildings[0].footprint.centroid.coords[0])


@pytest.fixture
def layer(place, tmp_path):
    def write(name, shapes):
        columns = {
            "id": np.array(list(shapes)),
            "status": np.array(["Pand gesloopt" if own == "demolished" else "Pand in gebruik" for own in shapes]),
            "low": np.full(len(shapes), 70.0),
            "high": np.full(len(shapes), 79.0),
        }
        placed = shapely.transform(list(shapes.values()), lambda xy: xy + place)
        write_layer(tmp_path / name, "buildings", RD, "Polygon", placed, columns)
        return tmp_path / name

    return write


@pytest.fixture
def linked(street, engine, tmp_path):
    def link(buildings, *words, out="project"):
        site = ["--survey", street.survey, "--buildings", buildings, "--out", tmp_path / out]
        engine("link", *site, "--ground-field", "low", "--roof-field", "high", "--workers", 1, *words)
        return Building.load(tmp_path / out / "house")

    return link


def test_neighbours_are_in_the_local_frame_and_cut_off_at_the_reach(linked, layer, place):
    house = linked(layer("all.gpkg", BESIDE))
    attached, hall = sorted(house.neighbours, key=house.volume.outline.distance)
    assert attached.intersection(house.volume.outline).length == pytest.approx(10)
    assert shapely.transform(hall, lambda xy: xy + house.origin[:2] - place).equals(shapely.box(-8, 2, -5, 8))


def test_the_choice_of_buildings_changes_nothing(linked, layer, place):
    whole, (x, y) = layer("all.gpkg", BESIDE), place
    expected = linked(whole)
    choices = (
        ["--ids", "house"],
        [f"--extent={x + 1},{x + 2},{y + 1},{y + 2}"],
        ["--larger-than", 50],
        ["--any-status"],
    )
    found = [linked(whole, *words, out=str(number)) for number, words in enumerate(choices)]
    found.append(linked(layer("extract.gpkg", {"house": HOUSE}), "--neighbours", whole, out="extract"))
    found.append(linked(layer("reversed.gpkg", dict(reversed(BESIDE.items()))), out="reversed"))
    for house in found:
        assert house.neighbours == expected.neighbours
        assert house.report.keys == expected.report.keys


def test_a_building_is_linked_again_when_a_neighbour_changes_within_reach(linked, layer):
    before = linked(layer("all.gpkg", BESIDE)).report.keys
    assert linked(layer("longer.gpkg", {**BESIDE, "hall": shapely.box(-90, 2, -5, 8)})).report.keys == before
    assert linked(layer("nearer.gpkg", {**BESIDE, "hall": shapely.box(-80, 2, -4, 8)})).report.keys != before


def test_a_building_that_was_linked_without_them_has_none(linked, layer):
    path = linked(layer("all.gpkg", BESIDE)).folder / "report.json"
    stored = json.loads(path.read_bytes())
    del stored["parameters"]["link"]["neighbours"]
    path.write_text(json.dumps(stored))
    assert Building.load(path.parent).neighbours == ()
