import json
import random
import shutil

import pytest
from pyproj import CRS

from sam_recon.formats.base.crs import survey_crs
from sam_recon.spec.errors import InputError
from sam_recon.store.names import file_name
from sam_recon.store.project import FORMAT_VERSION, Project


@pytest.fixture
def project(tmp_path):
    (tmp_path / "work").mkdir()
    (tmp_path / "work" / "survey.gpkg").touch()
    made = Project.open_or_start(tmp_path / "work" / "project", "EPSG:28992", tmp_path / "work" / "survey.gpkg")
    made.select(["b", "a"])
    return made


def test_linking_again_adds_buildings_and_selects_the_new_ones(project):
    project.select(["c"])
    reopened = Project.open(project.folder)
    assert (sorted(reopened.folders), reopened.selection) == (["a", "b", "c"], ["c"])


def test_the_survey_is_found_after_both_were_moved(project, tmp_path):
    shutil.move(tmp_path / "work", tmp_path / "elsewhere")
    assert Project.open(tmp_path / "elsewhere" / "project").survey == tmp_path / "elsewhere" / "survey.gpkg"


@pytest.mark.parametrize(
    ("change", "message"),
    [({"sam_recon_project": FORMAT_VERSION + 1}, "newer"), ({"folders": {"a": "../a"}}, "outside the project")],
)
def test_a_manifest_that_cannot_be_trusted_is_refused(project, change, message):
    manifest = project.folder / "project.json"
    manifest.write_text(json.dumps({**json.loads(manifest.read_text()), **change}))
    with pytest.raises(InputError, match=message):
        Project.open(project.folder)


def test_a_project_keeps_its_crs(project):
    with pytest.raises(InputError, match="EPSG:2180"):
        Project.open_or_start(project.folder, "EPSG:2180", project.survey)


@pytest.mark.parametrize(
    "text",
    [
        "+proj=utm +zone=32 +datum=WGS84",
        "+proj=sterea +lat_0=52.15616055555555 +lon_0=5.38763888888889 +k=0.9999079 +x_0=155000 +y_0=463000 "
        "+ellps=bessel +units=m +no_defs",
    ],
)
def test_a_project_that_stored_a_proj_string_as_wkt_takes_its_code(tmp_path, text):
    stored, survey = CRS(text).to_wkt(), tmp_path / "survey.gpkg"
    Project.open_or_start(tmp_path, stored, survey).select(["a"])
    code = survey_crs(stored)
    assert code in ("EPSG:32632", "EPSG:28992")
    assert Project.open_or_start(tmp_path, code, survey).crs == stored
    for other in ("EPSG:25832", "EPSG:7415", 'LOCAL_CS["site",UNIT["metre",1]]'):
        with pytest.raises(InputError, match="Choose another folder"):
            Project.open_or_start(tmp_path, other, survey)


def test_two_runs_cannot_share_a_folder(project):
    with project.locked(), pytest.raises(InputError, match="Another run"), Project.open(project.folder).locked():
        pass


@pytest.mark.parametrize("name", ["0344100000002403", "barn-middle", "Grote Kerk", "één"])
def test_an_ordinary_id_is_its_own_folder_name(name):
    assert file_name(name) == name


def test_any_text_gives_a_distinct_plain_name():
    rng = random.Random(0)
    texts = {"".join(rng.choices('ab./\\: *?"\0\né', k=rng.choice([0, 1, 2, 5, 300]))) for _ in range(500)}
    names = {file_name(text) for text in texts}
    assert len(names) == len(texts)
    for name in names:
        assert name == name.strip(". ") and not set(name) & set('/\\:*?"\0\n') and 0 < len(name.encode()) < 120
