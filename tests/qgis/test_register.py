"""The review of a register in the real desktop. register_session.py acts; these tests judge.

With SAM_RECON_PICTURES set to a folder, it maps at the default cell size and leaves the picture of the docs there.
"""

import json
import os
from pathlib import Path
from types import SimpleNamespace

import pytest
from private_profile import PrivateProfile
from qgis.core import QgsCoordinateTransformContext, QgsGeometry, QgsVectorFileWriter, QgsVectorLayer
from qgis.PyQt.QtGui import QImage
from running import run

_STREET = (-24, 0)  # from the middle of the footprints


def _faulty_register(demo, path):
    """It lacks one house, has another 4 m too short, and has one in the street. Gives the ids of those two."""
    options = QgsVectorFileWriter.SaveVectorOptions()
    QgsVectorFileWriter.writeAsVectorFormatV3(
        QgsVectorLayer(demo.footprints), str(path), QgsCoordinateTransformContext(), options
    )
    layer = QgsVectorLayer(str(path))
    features = {feature["identificatie"]: feature for feature in layer.getFeatures()}
    moved, short = features[demo.ids[2]], features[demo.ids[3]]
    elsewhere, kept = moved.geometry(), short.geometry().boundingBox()
    here, middle = elsewhere.boundingBox().center(), layer.extent().center()
    elsewhere.translate(middle.x() + _STREET[0] - here.x(), middle.y() + _STREET[1] - here.y())
    kept.setXMaximum(kept.xMaximum() - 4)
    shorter = short.geometry().intersection(QgsGeometry.fromRect(kept))
    shorter.convertToMultiType()
    assert layer.dataProvider().changeGeometryValues({moved.id(): elsewhere, short.id(): shorter})
    return {"gone": demo.ids[2], "larger": demo.ids[3]}


@pytest.fixture(scope="module")
def session(plugin_zip, demo, tmp_path_factory):
    folder, pictures = tmp_path_factory.mktemp("register"), os.environ.get("SAM_RECON_PICTURES")
    profile = PrivateProfile(folder / "profile")
    profile.install(plugin_zip)
    register = folder / "bag.gpkg"
    request = {"survey": demo.survey, "register": str(register), "out": str(folder / "check")}
    request.update(_faulty_register(demo, register), cell_size=0.1 if pictures else 0.25)
    before = [feature.geometry().asWkt() for feature in QgsVectorLayer(str(register)).getFeatures()]
    (folder / "request.json").write_text(json.dumps(request))
    profile.run_desktop(Path(__file__).with_name("register_session.py"), folder)

    report = json.loads((folder / "report.json").read_text())
    assert not report["exceptions"], "\n".join(report["exceptions"])
    assert "unload" in report, f"QGIS crashed after {list(report)[-1]}."
    if pictures:
        assert QImage(str(folder / "review.png")).save(str(Path(pictures, "register-review.jpg")), quality=85)
    return SimpleNamespace(**report, **request, before=before)


def test_the_findings_arrive_over_the_orthophoto_and_the_register_stays_the_building_layer(session):
    assert not session.check["at_first"]
    assert sorted(session.check["rows"]) == sorted(
        [[session.gone, "Gone", ""], [session.larger, "Larger", ""], ["new-1", "New", ""]]
    )
    (_, layers), (register, _) = session.check["tree"]
    assert [name for name, shown in layers if shown] == [
        "Register",
        "Findings",
        "Added and removed parts",
        "Orthophoto",
    ]
    assert register == session.check["layer"] == "BAG"


def test_each_finding_is_shown_on_the_map_and_in_its_best_photo(session):
    seen = session.step_through
    assert seen["visited"] == [row[0] for row in session.check["rows"]]
    assert seen["on_map"]
    assert seen["photos"][0] == seen["photos"][1]
    assert seen["next"] == "new-1"


def test_verdicts_survive_a_rerun_and_the_project_and_the_register_is_not_edited(session):
    verdicts = {session.gone: "Rejected", session.larger: "Accepted", "new-1": ""}
    for step in (session.step_through, session.check_again, session.reopen):
        assert {building: verdict for building, _, verdict in step["rows"]} == verdicts
    assert session.check_again["tree"] == session.check["tree"]
    assert session.reopen["cleared"] == []
    assert [feature.geometry().asWkt() for feature in QgsVectorLayer(session.register).getFeatures()] == session.before


def test_processing_checks_the_same_folder_from_the_tiles_that_are_there(session):
    outputs = run(
        "checkregister", SURVEY=session.survey, BUILDINGS=session.register, OUT=session.out, CELL_SIZE=session.cell_size
    )
    assert outputs["CHANGES"] == 3
    assert QgsVectorLayer(outputs["FINDINGS"]).featureCount() == 6


def test_unloading_removes_the_panel(session):
    assert session.unload == 0
