"""The photo inspector's tools in the real desktop. inspector_session.py acts; these tests judge by the demo's truth."""

import json
import math
from pathlib import Path
from types import SimpleNamespace

import pytest
from checkout import WEIGHTS
from private_profile import PrivateProfile
from qgis.core import QgsGeometry, QgsRectangle

# The demo's semi-detached houses, in metres east and north of the scene's origin and above their floors.
_ORIGIN, _SLOPE = (187_400, 319_600, 70), (0.015, 0.008)
_WEST, _PARTY_WALL, _EAST, _SOUTH, _MIDDLE, _NORTH = -15, -9, -3, -15.5, -11.5, -7.5
_EAVES_M, _RIDGE_M = 5.6, 8.8
_ONE_HOUSE_M3 = 6 * 8 * (_EAVES_M + _RIDGE_M) / 2
_TOLERANCE_M = 0.15


def _on_ground(x, y, up=0.0):
    return [_ORIGIN[0] + x, _ORIGIN[1] + y, _ORIGIN[2] + _SLOPE[0] * x + _SLOPE[1] * y + up]


def _on_roof(x, y):
    """Of the south side."""
    floor = _on_ground(_WEST + 3 if x < _PARTY_WALL else _EAST - 3, _MIDDLE)[2]
    return [*_on_ground(x, y)[:2], floor + _RIDGE_M - (_RIDGE_M - _EAVES_M) * (_MIDDLE - y) / (_MIDDLE - _SOUTH)]


def _outline(east):
    return QgsGeometry.fromRect(QgsRectangle(*_on_ground(_WEST, _SOUTH)[:2], *_on_ground(east, _NORTH)[:2]))


_PLACES = {
    "foot": _on_ground(-14, _SOUTH),
    "wall": _on_ground(-12, _SOUTH, 2.7),
    "other wall": _on_ground(-5, _SOUTH, 2.7),
    "lawn": _on_ground(-21, -13),
    "own roof": _on_roof(-12, -13.5),
    "other roof": _on_roof(-5, -13.5),
    "party wall": _on_roof(-8.5, -13.5),
}
_MEASURED = {
    "height": [_PLACES["foot"], _on_roof(-12, _MIDDLE)],
    "distance": [_on_ground(_WEST, _SOUTH), _on_ground(_EAST, _SOUTH)],
    "area": [_on_roof(x, y) for x, y in ((-8.5, -15), (-3.5, -15), (-3.5, -12.5), (-8.5, -12.5))],
}


@pytest.fixture(scope="module")
def session(plugin_zip, demo, tmp_path_factory):
    folder = tmp_path_factory.mktemp("inspector")
    profile = PrivateProfile(folder / "profile")
    profile.install(plugin_zip)
    pair = {
        "type": "Feature",
        "properties": {"id": "pair", "roof": 79},
        "geometry": json.loads(_outline(_EAST).asJson()),
    }
    crs = {"type": "name", "properties": {"name": "EPSG:28992"}}
    (folder / "pair.geojson").write_text(json.dumps({"type": "FeatureCollection", "crs": crs, "features": [pair]}))
    request = {
        "survey": demo.survey,
        "footprints": str(folder / "pair.geojson"),
        "out": str(folder / "project"),
        "weights": str(WEIGHTS) if WEIGHTS.is_file() else "",
        "photo": max(Path(demo.delivery["IMAGES"]).glob("*/*.jpg")).stem,
        "wanted": _outline(_PARTY_WALL).asWkt(),
        "places": _PLACES,
        "measured": _MEASURED,
    }
    (folder / "request.json").write_text(json.dumps(request))
    profile.run_desktop(Path(__file__).with_name("inspector_session.py"), folder)

    report = json.loads((folder / "report.json").read_text())
    assert not report["exceptions"], "\n".join(report["exceptions"])
    assert "click_the_neighbour_away" in report, f"QGIS crashed after {list(report)[-1]}."
    return SimpleNamespace(**report, request=request)


@pytest.fixture
def clicked(session):
    if not session.request["weights"]:
        pytest.skip("needs SAM and its weights: run `make sam`")
    return session.click_the_neighbour_away


def test_a_second_outline_is_drawn_in_the_photo_that_was_asked_for(session):
    seen = session.compare_outlines
    assert seen["photo"] == session.request["photo"]
    assert seen["visible"] and seen["off_px"] < 0.1


def test_a_click_at_the_foot_of_a_wall_sets_the_ground_before_there_is_a_model(session):
    seen = session.set_ground_without_a_model
    assert seen["measuring"].startswith("Measuring needs the building's model.")
    assert seen["beside"].startswith("No wall")
    assert seen["stored"] == pytest.approx(_PLACES["foot"][2], abs=_TOLERANCE_M)
    assert seen["drawn_at"] == seen["stored"] == pytest.approx(session.reconstruct["ground_z"])


def test_the_model_is_drawn_over_a_photo_that_it_was_not_made_from(session):
    assert session.draw_the_model == {"visible": True, "covers": {"own roof": True, "lawn": False}}


def test_measurements_are_within_15_cm_of_the_truth(session):
    height, distance, area = (session.measure[tool] for tool in _MEASURED)
    (low, high), corners = _MEASURED["height"], _MEASURED["area"]
    assert height["height_m"] == pytest.approx(high[2] - low[2], abs=_TOLERANCE_M)
    assert distance["length_m"] == pytest.approx(math.dist(*_MEASURED["distance"]), abs=_TOLERANCE_M)
    assert max(map(math.dist, area["points"], corners)) < _TOLERANCE_M
    assert area["area_m2"] == pytest.approx(math.dist(*corners[:2]) * math.dist(*corners[1:3]), rel=0.04)
    assert height["text"].startswith(f"Height: {height['height_m']:.2f} m")
    assert distance["text"].startswith(f"Distance: {distance['length_m']:.2f} m")
    assert area["text"].startswith(f"Area: {area['area_m2']:.1f} m², at a slope of")


def test_without_sam_a_polygon_marks_the_part_and_can_be_undone(session):
    seen = session.draw_without_sam
    assert seen["drawing"] and seen["told"].startswith("Click the corners")
    assert (seen["mask"], seen["regions"]) == (["building", "not building"], 1)
    assert (seen["mask_undone"], seen["regions_undone"]) == ("building", 0)


def test_a_killed_engine_is_reported(session):
    assert session.survive_a_crash.startswith("The engine stopped unexpectedly")


def test_one_click_marks_the_whole_neighbour_and_not_the_building(clicked):
    """The time depends on the machine's load, so benchmarks/inspector.py reports it."""
    print(f"The mask came {clicked['seconds']:.2f} s after the click.")
    assert clicked["visible"]
    assert clicked["mask"] == {
        "own roof": "building",
        "wall": "building",
        "other roof": "not building",
        "other wall": "not building",
    }


def test_a_contrary_click_takes_a_part_back(clicked):
    assert clicked["refined"] == {"party wall": "building", "other roof": "not building"}


def test_the_engine_and_sam_end_with_the_inspector(clicked):
    assert (clicked["processes"], clicked["left"]) == (2, 0)


def test_running_again_corrects_the_volume(session, clicked):
    assert session.reconstruct["volume_m3"] == pytest.approx(2 * _ONE_HOUSE_M3, rel=0.08)
    assert clicked["volume_m3"] == pytest.approx(_ONE_HOUSE_M3, rel=0.08)
