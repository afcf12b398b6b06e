"""The shipped models follow the stages, and run in `qgis_process`."""

import json
from pathlib import Path

import pytest
from demo_run import DEMO_CRS
from plugin_zip import PLUGIN_NAME
from qgis.core import QgsProcessingModelAlgorithm
from running import column
from running_models import run_model
from write_models import MODELS, stage_order


def shipped(profile, name):
    return profile.plugins / PLUGIN_NAME / "models" / f"{name}.model3"


def wiring(model):
    return {
        (name, parameter): (source.parameterName(), source.outputChildId(), source.outputName())
        for name, child in model.childAlgorithms().items()
        for parameter, (source,) in child.parameterSources().items()
    }


@pytest.mark.parametrize("name", MODELS)
def test_a_model_is_valid_and_in_step_with_the_stages(profile, name):
    model = QgsProcessingModelAlgorithm()
    assert model.fromFile(str(shipped(profile, name)))
    assert wiring(model) == wiring(MODELS[name]()), "Run make models."
    assert model.validate() == (True, [])


def deliver(profile, model, demo, smallest, folder):
    """Run a model from delivery to models, and give the ids in its export."""
    delivery = {"ORIENTATION": demo.delivery["ORIENTATION"], "IMAGES": demo.delivery["IMAGES"], "CRS": DEMO_CRS}
    outputs = {
        "importsurvey:Survey": folder.with_name("s.gpkg"),
        "reconstruct:Project folder": folder,
        "export:Export folder": folder.with_name("export"),
    }
    run_model(profile, model, {**delivery, "BUILDINGS": demo.footprints, "EXTENT": smallest, **outputs})
    (city,) = folder.with_name("export").glob("*.city.json")
    return set(json.loads(city.read_bytes())["CityObjects"])


def test_the_two_models_of_the_release_run_unchanged(profile, demo, smallest, matched):
    assert column(f"{matched}/buildings.gpkg|layername=buildings", "status") == ["ok"]
    released = Path(__file__).with_name("released") / "delivery_to_models.model3"
    assert demo.ids[0] in deliver(profile, released, demo, smallest, matched)


@pytest.mark.any_qgis
def test_both_models_run_and_agree_on_the_building_in_the_extent(profile, demo, smallest, matched):
    assert demo.ids[0] in deliver(profile, shipped(profile, "delivery_to_models"), demo, smallest, matched)
    assert column(f"{matched}/buildings.gpkg|layername=meshes") == [demo.ids[0]]
    building = matched / demo.ids[0]
    made_at = (building / "mesh.ply").stat().st_mtime_ns
    for name in ("lod2.ply", "proxy.ply"):
        (building / name).unlink()

    values = {"SURVEY": demo.survey, "BUILDINGS": demo.footprints, "EXTENT": smallest, "link:Project folder": matched}
    results = run_model(profile, shipped(profile, "stage_by_stage"), values)

    assert list(results.values()) == [str(matched)]
    assert column(f"{matched}/buildings.gpkg|layername=buildings", "status") == ["ok"]
    assert set(json.loads((building / "report.json").read_bytes())["cpu_seconds"]) == set(stage_order())
    assert (building / "lod2.ply").is_file() and (building / "proxy.ply").is_file()
    assert (building / "mesh.ply").stat().st_mtime_ns == made_at, "The same settings need no new work."
