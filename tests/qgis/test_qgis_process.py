import json
import signal
import subprocess
from pathlib import Path

from private_profile import algorithm_command
from processes import survivors, wait_for_workers
from qgis._3d import Qgs3D
from qgis.core import QgsApplication, QgsExpression
from running import column

_HIDDEN = {"PROXY_SHAPE": "box", "LEVEL_SEAMS": "false"}


def start(profile, folder, algorithm, **parameters):
    command = algorithm_command(algorithm, parameters, "--json")
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen(command, cwd=folder, env=profile.environment, text=True, **pipes)


def test_it_reconstructs_a_building_that_the_demo_project_shows(profile, demo, matched, project, tmp_path):
    from demo_project import write_project
    from samrecon.bridge.compatibility import HIDDEN

    site = {"SURVEY": demo.survey, "BUILDINGS": demo.footprints, "IDS": demo.ids[0]}
    process = start(profile, tmp_path, "reconstruct", **site, OUT=matched.name, **_HIDDEN)
    output, errors = process.communicate()
    assert process.returncode == 0, errors
    report = json.loads(output)
    assert report["results"]["OK"] == 1
    assert report["results"]["PROJECT"] == str(tmp_path / "models")
    assert column(report["results"]["MESHES_LAYER"]) == [demo.ids[0]]
    assert {"--proxy-shape=box", "--no-level-seams"} <= set(" ".join(report["log"]["info"]).split())
    assert (
        json.loads((matched / demo.ids[0] / "report.json").read_bytes())["parameters"]["proxy"]["proxy_shape"] == "box"
    )
    reconstruct = QgsApplication.processingRegistry().algorithmById("samrecon:reconstruct")
    assert all(reconstruct.parameterDefinition(name).flags() & HIDDEN for name in _HIDDEN)

    write_project(tmp_path / "demo.qgz", {**report["results"], "PHOTO_FOOTPRINTS": demo.photo_footprints})
    Qgs3D.initialize()  # Outside the desktop, nothing else teaches QGIS to read a 3D renderer.
    assert project.read(str(tmp_path / "demo.qgz"))
    assert all(layer.isValid() for layer in project.mapLayers().values())
    (meshes,) = project.mapLayersByName("Meshes")
    assert column(meshes) == [demo.ids[0]]
    assert meshes.renderer3D() is not None


def test_it_writes_a_package_with_its_qgis_project(profile, demo, by_released_model, project, tmp_path):
    process = start(profile, tmp_path, "package", PROJECT=by_released_model, OUT="package")
    errors = process.communicate()[1]
    assert process.returncode == 0, errors
    assert project.read(str((tmp_path / "package").rename(tmp_path / "moved") / "buildings.qgz"))
    assert all(layer.isValid() for layer in project.mapLayers().values())
    assert column(project.mapLayersByName("Meshes")[0]) == [demo.ids[0]]
    (buildings,) = project.mapLayersByName("Buildings")
    (action,), context = buildings.actions().actions(), buildings.createExpressionContext()
    context.setFeature(next(buildings.getFeatures()))
    assert Path(QgsExpression.replaceExpressionText(action.command(), context)).is_file()


def test_bad_input_fails_with_the_message_of_the_engine(profile, demo, tmp_path):
    process = start(profile, tmp_path, "link", SURVEY="absent.gpkg", BUILDINGS=demo.footprints, OUT="models")
    output, errors = process.communicate()
    assert process.returncode == 1
    assert "algorithm is deprecated" not in output + errors, "It is only hidden from the toolbox."
    assert str(tmp_path / "absent.gpkg") in output + errors
    assert "Traceback" not in output + errors


def test_ctrl_c_ends_the_engine_and_its_workers(profile, demo, tmp_path):
    process = start(profile, tmp_path, "reconstruct", SURVEY=demo.survey, BUILDINGS=demo.footprints, OUT=tmp_path)
    try:
        engine = wait_for_workers(tmp_path)
    finally:
        process.send_signal(signal.SIGINT)
        output, errors = process.communicate()
    assert process.returncode == 1
    assert "Cancelled." in output + errors
    assert not survivors(engine)
