"""The demo survey through the stages, one by one."""

import shlex
import shutil
from pathlib import Path

from qgis.core import QgsRenderContext
from qgis.PyQt.QtGui import QImage
from running import Log, column, run


def test_the_stages_one_by_one_make_a_model_and_load_each_layer_once(demo, by_released_model, project, tmp_path):
    building = demo.ids[0]
    outputs = run("link", load=True, SURVEY=demo.survey, BUILDINGS=demo.footprints, IDS=building, OUT=tmp_path)
    (buildings,) = project.mapLayersByName("Buildings")
    assert column(buildings, "status") == ["pending"]
    buildings.setName("Renamed")
    # The stages then find their work done, up to the proxy.
    shutil.copytree(by_released_model / building, tmp_path / building, dirs_exist_ok=True)

    for stage in ("crop", "triangulate", "matchdense", "mesh", "straighten"):
        outputs = run(stage, load=True, PROJECT=outputs["PROJECT"])
    log = Log()
    outputs = run("proxy", log, load=True, PROJECT=outputs["PROJECT"], PROXY_SHAPE="convex", POINT_GAIN=0.25)

    assert (outputs["OK"], outputs["FALLBACK"], outputs["FAILED"]) == (1, 0, 0)
    assert {"--proxy-shape=convex", "--point-gain=0.25"} <= set(shlex.split(log.commands[0]))
    assert f"{building}: ok" in log.lines
    assert max(log.percentages) == 100

    layers = {layer.name(): layer for layer in project.mapLayers().values()}
    assert len(project.mapLayers()) == len(layers)
    assert set(layers) >= {"Renamed", "Meshes", "Proxies", "Roof planes"} and "Buildings" not in layers
    assert column(buildings, "status") == ["ok"]
    assert "status" in buildings.renderer().usedAttributes(QgsRenderContext())
    for name in ("Meshes", "Proxies"):
        assert column(layers[name]) == [building]
        assert layers[name].renderer3D() is not None

    picture = run("preview", PROJECT=outputs["PROJECT"], OUT="TEMPORARY_OUTPUT")["OUT"]
    assert Path(picture).suffix == ".png"
    assert not QImage(picture).isNull()


def test_a_rerun_adds_its_buildings_to_the_loaded_layer(demo, project, tmp_path):
    for building in demo.ids[:2]:
        run("link", load=True, SURVEY=demo.survey, BUILDINGS=demo.footprints, IDS=[building], OUT=tmp_path)
    (layer,) = project.mapLayers().values()
    assert layer.featureCount() == 2
    assert column(layer) == sorted(demo.ids[:2])
