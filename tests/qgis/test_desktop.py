"""One session in the real desktop, from the zip in an empty profile. desktop_session.py acts; these tests judge."""

import json
import os
import subprocess
from pathlib import Path
from types import SimpleNamespace
from xml.etree import ElementTree

import pytest
from plugin_zip import CHECKOUT
from private_profile import PrivateProfile
from qgis.core import Qgis, QgsRenderContext, QgsVectorLayer
from qgis.PyQt.QtGui import QImage

_GROUP = "SAM Recon: models"
_STEP_PX = 3
_MODELS = "Textured models" if Qgis.versionInt() >= 33400 else "Meshes"
# The demo's street, where the bungalow stands 3 m above the gabled house. `foot` is on the bungalow's south wall.
_ON_A_SLOPE = """
import json, sys
import numpy as np
from sam_recon.spec.inputs import DemoOutput
from sam_recon.stages.survey import generate_demo as stage
scene = stage.demo_scene(slope=(0.1, -0.05))
stage.demo_scene = lambda: scene
house, *_, bungalow = scene.buildings
west, south, east, _ = bungalow.footprint.bounds
foot = np.array([(west + east) / 2, south])
delivery = stage.generate_demo(DemoOutput(sys.argv[1]), lambda event: None)
print(json.dumps({"delivery": delivery, "ids": [house.id, bungalow.id], "foot": [*foot, scene.ground_z_at(foot)]}))
"""


@pytest.fixture(scope="module")
def session(pytestconfig, plugin_zip, tmp_path_factory):
    from samrecon.bridge.interpreter import engine_environment

    folder = tmp_path_factory.mktemp("desktop") / "<i>desk"
    profile = PrivateProfile(folder / "profile")
    profile.install(plugin_zip)
    command = [CHECKOUT / ".venv/bin/python", "-I", "-c", _ON_A_SLOPE, folder / "delivery"]
    request, out = (
        json.loads(subprocess.check_output(command, env=engine_environment(os.environ))),
        folder / "models",
    )
    request.update(out=str(out), whole=not pytestconfig.getoption("--what-differs"))
    (folder / "request.json").write_text(json.dumps(request))
    profile.run_desktop(Path(__file__).with_name("desktop_session.py"), folder)

    report = json.loads((folder / "report.json").read_text())
    assert not report["exceptions"], "\n".join(report["exceptions"])
    assert "unload" in report, f"QGIS crashed after {list(report)[-1]}."
    return SimpleNamespace(
        **report, folder=folder, out=out, ids=request["ids"], foot=request["foot"], survey=str(folder / "survey.gpkg")
    )


@pytest.fixture(scope="module")
def colleague(session, plugin_zip, tmp_path_factory):
    """The session's package, moved, in a QGIS without the plugin."""
    folder = tmp_path_factory.mktemp("colleague")
    package = Path(f"{session.out}-package").rename(folder / "Zoë's #1 & 50%")
    profile = PrivateProfile(folder / "profile")
    profile.create()
    (folder / "request.json").write_text(json.dumps({"project": str(package / "buildings.qgz")}))
    profile.run_desktop(Path(__file__).with_name("package_session.py"), folder)
    report = json.loads((folder / "report.json").read_text())
    assert not report["exceptions"], "\n".join(report["exceptions"])
    return SimpleNamespace(**report["opened"], folder=folder, package=package)


def _finished(session):
    return [[building, "Mesh", "Done", ""] for building in session.ids]


def _results(tree):
    """What is in the results group, which must be the only one."""
    assert [name for name, _ in tree] == [_GROUP, "Footprints", "Orthophoto"]
    names = [name for name, _ in tree[0][1]]
    assert len(names) == len(set(names))
    return dict(tree[0][1])


def _patches(image, belongs):
    """The large connected areas, as sets of sampled pixels, where `belongs(x, y)`."""
    cells = {
        (x, y) for x in range(0, image.width(), _STEP_PX) for y in range(0, image.height(), _STEP_PX) if belongs(x, y)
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
        ["Choose", "a", "project"],
        ["Select", "buildings", "on"],
    ]
    assert ready.startswith("Selected buildings: 2. Time: ")
    assert session.choose_inputs["enabled"] == [False, True]


def test_an_import_starts_from_the_projects_crs_and_folder_and_fills_in_the_dock(session):
    assert session.choose_inputs["import"] == {"crs": "EPSG:28992", "out": session.survey}
    assert session.choose_inputs["suggested_folder"] == str(session.folder / "models")


def test_a_click_shows_the_photos_by_direction_before_any_reconstruction(session):
    seen = session.inspect_before
    assert not seen["folder_made"]
    assert seen["title"].startswith(f"{session.ids[0]}: the heights are a guess (ground at ")
    assert seen["tabs"] == ["North (5)", "East (5)", "South (5)", "West (5)"]
    assert seen["parts"] == ["box", "footprint", "picture"]
    assert seen["toggles"] == ["footprint", "box"]


def test_the_photo_and_its_camera_light_up_on_the_map(session):
    seen = session.inspect_before
    assert seen["covers"]
    assert seen["camera"][1] < seen["building"][1] - 100, "A camera that looks north stands to the south."
    assert seen["bands_after_closing"] == 0


@pytest.mark.any_qgis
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


@pytest.mark.any_qgis
def test_cancel_ends_the_engine_and_its_workers(session):
    """The time depends on the machine's load, so `make bench PARTS=cancel` reports it."""
    print(f"Cancel took {session.cancel['seconds']:.2f} s.")
    assert session.cancel["left"] == 0
    assert session.cancel["notice"].startswith("Cancelled.")
    assert [row[:2] for row in session.cancel["rows"]] == [[building, "Not finished"] for building in session.ids]


@pytest.mark.any_qgis
def test_a_killed_engine_leaves_qgis_running_with_a_clear_message(session):
    assert session.kill_engine["left"] == 0
    assert session.kill_engine["notice"].startswith("The engine stopped unexpectedly (signal 9")
    assert session.kill_engine["bar"].startswith("The engine stopped unexpectedly")


def test_rows_follow_the_stages_while_the_map_is_drawn(session):
    run = session.reconstruct
    assert ["Running", "Match dense cloud"] in run["states"]
    assert run["drawn_meanwhile"]
    assert run["rows"][0] == _finished(session)[0]
    assert run["notice"].startswith("Finished. With a mesh: 2. Proxy only: 0. Failed: 0.")


@pytest.mark.any_qgis
def test_a_review_is_written_out_in_its_row_and_goes_with_the_correction(session):
    _, status, _, remarks = session.reconstruct["rows"][1]
    assert status == "To review" and "Nothing stands on" in remarks
    assert "Meshes to review: 1." in session.reconstruct["notice"]
    plain, reviewed = session.reconstruct["row_heights"]
    assert reviewed > 2 * plain
    corrections = json.loads((session.out / "corrections.json").read_text())["buildings"]
    assert corrections[session.ids[1]]["ground_z"] == pytest.approx(session.foot[2], abs=0.3)
    assert session.run_again["rows"] == _finished(session)


def test_results_arrive_in_a_group_as_buildings_finish(session):
    run = session.reconstruct
    assert 1 in run["meshes_meanwhile"]
    assert _results(run["tree"]) == {
        "Buildings": True,
        "Meshes": True,
        "Polygon models": False,
        "Proxies": False,
        "Roof planes": False,
        "Walls": False,
        "Dense clouds": [[building, False] for building in session.ids],
    }
    assert run["cloud_points"] > 10_000
    assert run["chosen_layer"] == "Footprints"


def _assert_both_stand_on_their_footprints(view, ground):
    view, ground = QImage(str(view)), QImage(str(ground))
    models = _patches(view, lambda x, y: view.pixel(x, y) != ground.pixel(x, y))
    footprints = _patches(ground, lambda x, y: ground.pixelColor(x, y).hsvSaturation() > 15)
    assert len(models) == 2
    for model in models:
        footprint = max(footprints, key=lambda own: len(own & model))
        model_rows, footprint_rows = [y for _, y in model], [y for _, y in footprint]
        assert abs(max(model_rows) - max(footprint_rows)) <= 12, "Its nearest corner is on the footprint's."
        assert min(model_rows) < min(footprint_rows) - 12, "It rises above the footprint."


def test_both_buildings_stand_on_the_slope_in_one_3d_view(session):
    assert session.show_in_3d["views"] == 1
    assert session.show_in_3d["shown"] == [_MODELS]
    _assert_both_stand_on_their_footprints(session.folder / "3d.png", session.folder / "3d-ground.png")


def test_the_polygon_models_take_the_place_of_the_meshes(session):
    assert session.show_in_3d["polygons"] == ["Buildings", "Polygon models"]
    assert session.show_in_3d["reused"] or Qgis.versionInt() < 33000


def test_a_saved_project_has_no_path_that_a_move_would_break(session):
    sources = [
        source.text for source in ElementTree.parse(session.folder / "with-view.qgs").iterfind("*/maplayer/datasource")
    ]
    assert any(".ground.tif" in source for source in sources)
    assert [source for source in sources if not source.startswith("./")] == []


@pytest.mark.any_qgis
def test_every_export_succeeds_with_its_defaults(session):
    notices = session.export["notices"]
    assert list(notices) == ["package", "report-run", "cityjson", "glb", "obj", "3dtiles"]
    assert all(notice.startswith("Buildings exported: 2, to ") for notice in notices.values()), notices
    assert session.export["opened"] == [str(session.out / "report.html")]
    assert Path(f"{session.out}-cityjson", "buildings.city.json").is_file()


def test_a_moved_package_opens_without_the_plugin_and_shows_the_buildings_in_3d(colleague):
    assert "samrecon" not in colleague.plugins
    assert {"Buildings", "Meshes", "Polygon models", "Roof planes", _MODELS} <= {name for name, _ in colleague.tree}
    assert all(is_valid and source.startswith(str(colleague.package)) for source, is_valid in colleague.sources.items())
    assert colleague.shown == [_MODELS]
    _assert_both_stand_on_their_footprints(colleague.folder / "package-3d.png", colleague.folder / "package-ground.png")


def test_the_packages_geopackage_alone_has_styles_aliases_and_units(colleague):
    buildings = QgsVectorLayer(f"{colleague.package}/buildings.gpkg|layername=buildings")
    assert "status" in buildings.renderer().usedAttributes(QgsRenderContext())
    assert buildings.attributeAliases()["eave_height_m"] == "Gutter height (m)"


def test_the_3d_view_opens_no_panel_beside_the_dock(session):
    assert session.show_in_3d["table_kept"]
    assert not session.show_in_3d["identify_panel"]


def test_the_camera_is_at_the_true_height_of_the_buildings(session):
    camera = ElementTree.parse(session.folder / "with-view.qgs").find("mapViewDocks3D/view/camera")
    assert 68 < float(camera.get("elev") or camera.get("zMap")) < 80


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
    assert session.ids[0] not in log, "Only the selected features."
    assert session.processing_dialog["help"] == "Your own data"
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
    reason = "No photo shows it: the footprint lies outside the survey."
    assert seen["rows"] == [*_finished(session), ["<b>stray's", "Failed", "Link buildings to photos", reason]]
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
