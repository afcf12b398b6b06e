"""An export takes the place of the earlier one whole or not at all, and says how its heights and azimuths count."""

import json
from pathlib import Path

import pytest
from made_projects import files_in, give_model, made_project, sql
from windows_locks import hold

from sam_recon.spec.events import Progress
from sam_recon.spec.results.exporting import ExportedBuildings, ExportOptions, Heights
from sam_recon.stages.results.export import export
from sam_recon.store.project import Project

FORMATS = ["cityjson", "cityjsonseq", "obj", "glb", "3dtiles"]


def run(project, out, format, listener=lambda _: None, ids=(), **options):
    source = ExportedBuildings(str(project.folder), ids)
    return export(source, ExportOptions(str(out), format, **options), Heights(height_offset=43), listener)


def repaint(project):
    for building in project.buildings(project.selection):
        give_model(building, [(0, 8)], grey=200)


@pytest.fixture
def project(tmp_path):
    return made_project(tmp_path / "project", ["a", "b", "c"])


@pytest.mark.parametrize("per_building", [False, True])
@pytest.mark.parametrize("format", FORMATS)
def test_a_cancelled_export_leaves_the_earlier_one_as_it_was(project, tmp_path, format, per_building):
    def cancel(event):
        if isinstance(event, Progress) and event.fraction > 0.5:
            raise KeyboardInterrupt

    run(project, tmp_path / "out", format, per_building=per_building)
    before = files_in(tmp_path / "out")
    repaint(project)
    with pytest.raises(KeyboardInterrupt):
        run(project, tmp_path / "out", format, cancel, per_building=per_building)
    assert files_in(tmp_path / "out") == before


@pytest.mark.parametrize("format", FORMATS)
def test_nothing_of_a_larger_export_stays_even_if_it_is_held_open(project, tmp_path, format, monkeypatch):
    out = tmp_path / "out"
    first = run(project, out, format)["file"]
    hold(monkeypatch, [out / first])
    repaint(project)
    for folder in (out, tmp_path / "fresh"):
        run(project, folder, format, ids=("b",))
    assert files_in(out) == files_in(tmp_path / "fresh")


def test_an_outdated_building_s_own_files_are_withdrawn(project, tmp_path):
    run(project, tmp_path / "out", "obj", per_building=True)
    project.buildings(["b"])[0].mark_outdated("The register lists it as demolished.")
    for folder in ("out", "fresh"):
        assert run(project, tmp_path / folder, "obj", per_building=True)["buildings"] == 2
    assert files_in(tmp_path / "out") == files_in(tmp_path / "fresh")


def test_azimuths_count_from_north_on_a_map_whose_axes_run_west_and_south(tmp_path):
    for crs, azimuth in (("EPSG:28992", 0), ("EPSG:2048", 180)):
        project = made_project(tmp_path / crs[5:], ["a"], crs)
        city = json.loads(Path(run(project, project.folder / "out", "cityjson")["file"]).read_bytes())
        assert city["CityObjects"]["a"]["geometry"][1]["semantics"]["surfaces"][0]["azimuth_deg"] == azimuth
        assert sql(project, "SELECT azimuth_deg FROM roof_planes") == [(pytest.approx(azimuth),)]


def test_the_survey_s_vertical_crs_goes_out_again(hamlet, engine, tmp_path):
    engine("import-survey", *hamlet.delivery, "--crs", "EPSG:28992+5709", "--out", tmp_path / "survey.gpkg")
    site = [*hamlet.site, "--survey", tmp_path / "survey.gpkg", "--ids", "house1"]
    project = Project.open(Path(engine("link", *site, "--out", tmp_path / "project").outputs["out"]))
    repaint(project)
    city = json.loads(Path(run(project, tmp_path, "cityjson")["file"]).read_bytes())
    assert city["metadata"]["referenceSystem"].endswith("/7415")
    run(project, tmp_path, "obj")
    assert json.loads((tmp_path / "buildings.obj.origin.json").read_bytes())["vertical_crs"] == "EPSG:5709"


def test_heights_that_have_no_code_together_with_the_map_are_named_by_each_building(project, tmp_path):
    project.vertical_crs = "EPSG:3855"
    project.select(["a"])
    city = json.loads(Path(run(project, tmp_path, "cityjson")["file"]).read_bytes())
    assert city["metadata"]["referenceSystem"].endswith("/28992")
    assert city["CityObjects"]["a"]["attributes"]["vertical_crs"] == "EPSG:3855"
