"""One session in the real desktop, from the zip in an empty profile. desktop_session.py acts; these tests judge."""

import json
from pathlib import Path
from types import SimpleNamespace
from xml.etree import ElementTree

import pytest
from private_profile import PrivateProfile
from qgis.core import Qgis
from qgis.PyQt.QtGui import QImage

_GROUP = "SAM Recon: <i>models"
_STEP_PX = 3


@pytest.fixture(scope="module")
def session(plugin_zip, demo, tmp_path_factory):
    folder = tmp_path_factory.mktemp("desktop")
    profile = PrivateProfile(folder / "profile")
    profile.install(plugin_zip)
    ids, out = sorted(demo.ids[2:4]), folder / "<i>models"  # the gabled house and the bungalow
    request = {"survey": demo.survey, "footprints": demo.footprints, "ids": ids, "out": str(out)}
    (folder / "request.json").write_text(json.dumps(request))
    profile.run_desktop(Path(__file__).with_name("desktop_session.py"), folder)

    report = json.loads((folder / "report.json").read_text())
    assert not report["exceptions"], "\n".join(report["exceptions"])
    assert "unload" in report, f"QGIS crashed after {list(report)[-1]}."
    return SimpleNamespace(**report, folder=folder, out=out, ids=ids, survey=demo.survey)


def _finished(session):
    return [[building, "Mesh", "Done", ""] for building in session.ids]


def _results(tree):
    """What is in the results group, which must be the only one."""
    assert [name for name, _ in tree] == [_GROUP, "Footprints"]
    names = [name for name, _ in tree[0][1]]
    assert len(names) == len(set(names))
    return dict(tree[0][1])


def _patches(image, other):
    """The large connected areas, as sets of sampled pixels, where `image` differs from `other(x, y)`."""
    cells = {
        (x, y)
        for x in range(0, image.width(), _STEP_PX)
        for y in range(0, image.height(), _STEP_PX)
        if image.pixel(x, y) != other(x, y)
    }
    patches = []
    while cells:
        patch = [cells.pop()]
        for x, y in patch:
            beside = cells & {(x + _STEP_PX, y), (x - _STEP_PX, y), (x, y + _STEP_PX), (x, y - _STEP_PX)}
            cells -= beside
            patch += beside
        patches.append(set(patch))
    return [patch for patch in patches if len(patch) > 200]


def test_the_dock_asks_for_what_is_missing_and_then_counts_the_selection(session):
    *hints, ready = session.choose_inputs["hints"]
    assert [hint.split()[:3] for hint in hints] == [
        ["Choose", "a", "survey,"],
        ["Add", "a", "layer"],
        ["Choose", "an", "output"],
        ["Select", "buildings", "on"],
    ]
    assert ready.startswith("Selected buildings: 2. Time: ")
    assert session.choose_inputs["enabled"] == [False, True]


def test_a_click_shows_the_photos_by_direction_before_any_reconstruction(session):
    seen = session.inspect_before
    assert not seen["folder_made"]
    assert seen["title"].startswith(f"{session.ids[0]}: the heights are a guess (ground at 70 m)")
    assert seen["tabs"] == ["North (5)", "East (5)", "South (5)", "West (5)"]
    assert seen["parts"] == ["box", "footprint", "picture"]
    assert seen["toggles"] == ["footprint", "box"]


def test_the_photo_and_its_camera_light_up_on_the_map(session):
    seen = session.inspect_before
    assert seen["covers"]
    assert seen["camera"][1] < seen["building"][1] - 100, "A camera that looks north stands to the south."
    assert seen["bands_after_closing"] == 0


def test_the_inspector_finds_the_heights_on_request(session):
    assert session.find_heights["title"].startswith(f"{session.ids[0]}: ground at ")
    assert not session.find_heights["offered_again"]


def test_a_photo_that_is_left_out_is_not_used(session):
    left_out = session.inspect_before["left_out"]
    assert json.loads((session.out / "left_out.json").read_text()) == {session.ids[0]: [left_out]}
    assert len(session.inspect_after["used"]) > 10
    assert left_out not in session.inspect_after["used"]


def test_overlays_can_be_switched_on_once_they_exist(session):
    assert {"mask", "depth"} <= set(session.inspect_after["toggles"])
    assert session.inspect_after["visible"] == ["box", "depth", "footprint", "picture"]


def test_cancel_ends_the_engine_and_its_workers(session):
    """The time depends on the machine's load, so `make bench PARTS=cancel` reports it."""
    print(f"Cancel took {session.cancel['seconds']:.2f} s.")
    assert session.cancel["left"] == 0
    assert session.cancel["notice"].startswith("Cancelled.")
    assert [row[:2] for row in session.cancel["rows"]] == [[building, "Not finished"] for building in session.ids]


def test_a_killed_engine_leaves_qgis_running_with_a_clear_message(session):
    assert session.kill_engine["left"] == 0
    assert session.kill_engine["notice"].startswith("The engine stopped unexpectedly (signal 9")
    assert session.kill_engine["bar"].startswith("The engine stopped unexpectedly")


def test_rows_follow_the_stages_while_the_map_is_drawn(session):
    run = session.reconstruct
    assert ["Running", "Match dense cloud"] in run["states"]
    assert run["drawn_meanwhile"]
    assert run["rows"] == _finished(session)
    assert run["notice"].startswith("Finished. With a mesh: 2. Proxy only: 0. Failed: 0.")


def test_results_arrive_in_a_group_as_buildings_finish(session):
    run = session.reconstruct
    assert 1 in run["meshes_meanwhile"]
    assert _results(run["tree"]) == {
        "Buildings": True,
        "Meshes": True,
        "Proxies": False,
        "Roof planes": False,
        "Dense clouds": [[building, False] for building in session.ids],
    }
    assert run["cloud_points"] > 10_000
    assert run["chosen_layer"] == "Footprints"


def test_both_buildings_stand_on_their_footprints_in_one_3d_view(session):
    assert session.show_in_3d["views"] == 1
    assert session.show_in_3d["shown"] == ["Textured models" if Qgis.versionInt() >= 33400 else "Meshes"]
    view, ground = (QImage(str(session.folder / name)) for name in ("3d.png", "3d-ground.png"))
    models = _patches(view, ground.pixel)
    footprints = _patches(ground, lambda x, y: 0xFFFFFFFF)
    assert len(models) == 2
    for model in models:
        footprint = max(footprints, key=lambda own: len(own & model))
        model_rows, footprint_rows = [y for _, y in model], [y for _, y in footprint]
        assert abs(max(model_rows) - max(footprint_rows)) <= 12, "Its nearest corner is on the footprint's."
        assert min(model_rows) < min(footprint_rows) - 12, "It rises above the footprint."


def test_the_3d_view_opens_no_panel_beside_the_dock(session):
    assert not session.show_in_3d["identify_panel"]


def test_the_camera_is_at_the_true_height_of_the_buildings(session):
    camera = ElementTree.parse(session.folder / "with-view.qgs").find("mapViewDocks3D/view/camera")
    assert 70 < float(camera.get("elev") or camera.get("zMap")) < 80


def test_a_row_opens_its_report_and_zooms_to_its_building(session):
    assert session.open_report == [str(session.out / session.ids[0] / "report.html")]
    assert session.zoom < 0.01


def test_running_again_duplicates_nothing(session):
    again = session.run_again
    assert again["notice"].startswith("Finished. With a mesh: 1.")
    assert again["rows"] == _finished(session)
    assert again["meshes"] == 2
    assert _results(again["tree"]) == _results(session.reconstruct["tree"])


def test_the_processing_dialog_adds_to_the_same_layers(session):
    log = session.processing_dialog["log"]
    assert f"{session.ids[1]}: ok" in log
    assert "--proxy-shape=convex" in log
    assert "--preset=fast" in log
    assert "--max-views" not in log, "An untouched setting must be left to the preset."
    assert f"--out={session.out}" in log
    assert _results(session.processing_dialog["tree"]) == _results(session.reconstruct["tree"])


def test_settings_and_results_come_back_with_the_project(session):
    reopened = session.reopen
    assert reopened["cleared"] == {"rows": [], "settings": ["", "", "balanced", None]}
    assert reopened["settings"] == [session.survey, str(session.out), "fast", "Footprints"]
    assert reopened["rows"] == _finished(session)
    assert _results(reopened["tree"]) == _results(session.reconstruct["tree"])
    assert not reopened["dirty"]


def test_a_footprint_outside_the_survey_gets_a_reason_and_the_inspector_names_the_crs(session):
    seen = session.stray_footprint
    assert seen["reason"].startswith("No photo shows it")
    assert seen["rows"] == [*_finished(session), ["<b>stray's", "Failed", "Link buildings to photos", seen["reason"]]]
    assert seen["actions"] == ["zoom", "photos", "report", "again"]
    assert seen["inspector"].startswith("No photo shows any footprint of Footprints:")
    assert "Check the layer's CRS" in seen["inspector"]


def test_unloading_during_a_run_leaves_no_widget_signal_or_process(session):
    without, busy, after = (session.unload[moment] for moment in ("without", "busy", "after"))
    assert session.unload["rows"] == session.stray_footprint["rows"]
    assert all(busy[count] != without[count] for count in without), "Each count must notice the plugin."
    assert after["widgets"] <= without["widgets"]
    assert {**after, "widgets": 0} == {**without, "widgets": 0}
    assert after["own_widgets"] == []
    assert session.unload["left"] == session.unload["tasks"] == 0
