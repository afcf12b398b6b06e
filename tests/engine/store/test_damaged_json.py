"""A project's own JSON, however damaged, gives an error that names the file."""

import pytest
from made_projects import made_project

from sam_recon.spec.errors import InputError
from sam_recon.store.building import Building
from sam_recon.store.crops import read_crop_views
from sam_recon.store.flight_folder import FlightFolder
from sam_recon.store.left_out import read_left_out
from sam_recon.store.masks import read_mask_scores
from sam_recon.store.models import read_model
from sam_recon.store.project import Project

NESTED = "[" * 100_000
READERS = {
    "left_out.json": lambda project, _: read_left_out(project),
    "project.json": lambda project, _: Project.open(project.folder),
    "flight.json": lambda project, _: FlightFolder(project.folder, []),
    "a/crops.json": lambda _, building: read_crop_views(building),
    "a/masks.json": lambda _, building: read_mask_scores(building),
    "a/surfaces.json": lambda _, building: read_model(building),
}


@pytest.mark.parametrize("name", READERS)
def test_deeply_nested_json_is_named(tmp_path, name):
    project = made_project(tmp_path, ["a"])
    (tmp_path / name).write_text(NESTED)
    with pytest.raises(InputError, match=name.removeprefix("a/")):
        READERS[name](project, project.buildings(["a"])[0])


def test_a_deeply_nested_report_counts_as_none(tmp_path):
    (tmp_path / "report.json").write_text(NESTED)
    assert Building.load(tmp_path) is None
