import subprocess
import sys

import laspy
import numpy as np
import psutil
import pytest
import shapely

import sam_recon
from sam_recon.formats.vector.layers import write_layer

X, Y = 155_000.0, 463_000.0


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    """From a cloud: a shed of 10 by 6 by 4 m, and a footprint on bare ground."""
    folder = tmp_path_factory.mktemp("api")
    x, y = (axis.ravel() for axis in np.mgrid[-10:40:0.5, -10:20:0.5])
    cloud = laspy.create(point_format=6)
    cloud.header.offsets, cloud.header.scales = [X, Y, 0], [0.001] * 3
    cloud.x, cloud.y, cloud.z = X + x, Y + y, 2.0 + 4 * ((x >= 0) & (x <= 10) & (y >= 0) & (y <= 6))
    cloud.write(folder / "cloud.las")
    outlines = [shapely.box(X, Y, X + 10, Y + 6), shapely.box(X + 20, Y, X + 30, Y + 6)]
    write_layer(folder / "b.gpkg", "b", "EPSG:28992", "Polygon", outlines, {"id": np.array(["shed", "-gone"], object)})
    outputs = sam_recon.run_stage(
        "proxies-from-points", cloud=folder / "cloud.las", buildings=folder / "b.gpkg", out=folder / "a project"
    )
    return sam_recon.open_project(outputs["project"])


def test_importing_loads_only_the_standard_library():
    script = "import sys, sam_recon; print(sam_recon.__version__, 'numpy' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).split()[1] == "False"


def test_every_public_name_exists_and_is_documented():
    assert all(getattr(sam_recon, name).__doc__ for name in sam_recon.__all__)
    assert not hasattr(sam_recon, "reconstruction")


def test_a_project_gives_its_buildings_and_their_models(project):
    assert [(building.id, building.status) for building in project] == [("-gone", "failed"), ("shed", "fallback")]
    assert (len(project), "shed" in project, "barn" in project, project.crs) == (2, True, False, "EPSG:28992")
    shed, gone = project["shed"], project["-gone"]
    assert (shed.footprint.area, shed.outdated) == (60, "")
    assert shed.attributes["roof_z"] == pytest.approx(6, abs=0.1)
    assert "photos_used" not in shed.attributes
    assert shed.read_polygon_model().vertices.max(axis=0) == pytest.approx([X + 10, Y + 6, 6], abs=0.1)
    assert shed.read_proxy().vertices.min(axis=0) == pytest.approx([X, Y, 2], abs=0.1)
    assert (shed.read_mesh(), shed.read_cloud(), gone.read_proxy()) == (None, None, None)
    assert "points above the ground" in gone.reason
    with pytest.raises(KeyError):
        project["barn"]


def test_one_id_is_not_taken_letter_by_letter(project, tmp_path):
    assert "shed" in sam_recon.export(project=project, out=tmp_path, ids="shed").read_text()


def test_no_ids_are_not_taken_for_all(project, tmp_path):
    with pytest.raises(sam_recon.InputError, match="ids is empty"):
        sam_recon.export(project=project, out=tmp_path, ids=(b.id for b in project if b.status == "ok"))


@pytest.mark.parametrize(
    ("options", "error", "words"),
    [
        ({"texture": False}, TypeError, "Did you mean 'textures'"),
        ({"textures": "no"}, TypeError, "True or False"),
        ({"height_offset": [1, 2]}, TypeError, "one value"),
        ({"format": "dwg"}, sam_recon.InputError, "dwg.*cityjson"),
        ({"ids": ["barn"]}, sam_recon.InputError, "no building 'barn'"),
    ],
)
def test_a_mistake_is_named(project, tmp_path, options, error, words):
    with pytest.raises(error, match=words):
        sam_recon.export(project=project, out=tmp_path, **options)


def test_an_unknown_command_and_a_folder_that_is_no_project_are_named(tmp_path):
    with pytest.raises(ValueError, match="Did you mean 'plan-flight'"):
        sam_recon.run_stage("plan_flight")
    with pytest.raises(sam_recon.InputError, match="not a project folder"):
        sam_recon.open_project(tmp_path)


def test_a_password_is_refused_without_being_repeated(project):
    with pytest.raises(sam_recon.InputError, match="PGPASSWORD") as raised:
        sam_recon.run_stage("publish", project=project.folder, database="dbname=city password=hunter2")
    assert "hunter2" not in str(raised.value)


def demo_engines(folder):
    return [child for child in psutil.Process().children() if f"--out={folder}" in command_of(child)]


def command_of(process):
    try:
        return process.cmdline()
    except psutil.Error:
        return []


def test_what_a_listener_raises_ends_the_engine(tmp_path):
    engines = []

    def refuse(event):
        engines.extend(demo_engines(tmp_path))
        raise ZeroDivisionError

    with pytest.raises(ZeroDivisionError):
        sam_recon.generate_demo(out=tmp_path, on_event=refuse)
    assert [engine.is_running() for engine in engines] == [False]
    assert not (tmp_path / "demo.opt").exists()


def test_a_crash_is_an_engine_error(tmp_path):
    with pytest.raises(sam_recon.EngineError, match="status -9"):
        sam_recon.generate_demo(out=tmp_path, on_event=lambda _: [engine.kill() for engine in demo_engines(tmp_path)])
