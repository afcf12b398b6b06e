"""The mesh stage's verdict reaches every place where a model is shown, and projects of version 0.1 gain it."""

import html
import json
import secrets
import shutil
from contextlib import closing

import numpy as np
import pyogrio
import pytest
import shapely

from sam_recon.formats.meshes.ply import write_mesh
from sam_recon.formats.meshes.surfaces import write_surfaces
from sam_recon.geometry.meshes.solid import prism, surface_of
from sam_recon.geometry.meshes.surfaces import WALL, Semantics, SemanticSurface
from sam_recon.spec.events import BuildingState, decode, encode
from sam_recon.store import building as building_store
from sam_recon.store.building import MESH, ONLY_A_BLOCK, Building, Effort, Report
from sam_recon.store.geopackage import connect
from sam_recon.store.postgis import Schema
from sam_recon.store.project import Project
from sam_recon.store.results import Results

POOR = "The <script>roof</script> isn't \"there\"'); -- Check the orientation."
REVIEWS = {"good": "", "poor": POOR, "old": None, "block": ONLY_A_BLOCK, "failed": None}
EVIDENCE = {
    "unexplained_share": 0.123,
    "seen_through_share": 0.04,
    "footprint_shift_m": 1.9,
    "ground_plane": [0.1, 0, 2],
}


def made(folder, ids):
    project = Project.open_or_start(folder, "EPSG:28992", folder / "survey.gpkg")
    project.select(sorted({*project.folders, *ids}))
    for own in ids:
        origin = np.array([155_000.0 + 20 * list(REVIEWS).index(own), 463_000, 0])
        outline = shapely.box(*origin[:2], *origin[:2] + 6)
        building = Building(project.folder_of(own), Report(own, project.crs, outline.wkt, origin.tolist()))
        building.finish("link", {"neighbours": [shapely.box(0, 0, 1, 1).wkt]}, {"ground_z": 0, "roof_z": 5}, Effort())
        if own == "failed":
            building.fail("link", "No photo shows it.")
            continue
        mesh = surface_of(prism(shapely.box(0, 0, 6, 6), 0, 5)).moved(origin)
        if own == "block":
            building.fail("mesh", "Too few points.")
        else:
            write_mesh(building.poisson_path, mesh, project.crs)
            building.finish("mesh", {}, {} if own == "old" else {"review": REVIEWS[own], **EVIDENCE}, Effort())
            write_mesh(building.mesh_path, mesh, project.crs)
            walls = Semantics((SemanticSurface(WALL, True, (1, 0, 0), 1.0),), np.zeros(len(mesh.faces), int))
            write_surfaces(building.surfaces_path, walls)
            building.finish("straighten", {}, {}, Effort())
        write_mesh(building.proxy_path, mesh, project.crs)
        building.finish("proxy", {}, {}, Effort())
    Results(project).complete()
    return project


@pytest.fixture
def project(tmp_path):
    return made(tmp_path / "project", list(REVIEWS))


@pytest.fixture
def old_project(tmp_path, monkeypatch):
    """As version 0.1 left it."""
    with monkeypatch.context() as patch:
        patch.setattr(building_store, "VERSION", "0.1.0")
        old = made(tmp_path / "old", ["old", "block", "failed"])
    sql(old, "ALTER TABLE buildings DROP review")
    sql(old, "UPDATE gpkg_contents SET description = ''")
    return old


def sql(project, statement):
    with closing(connect(project.results_path, 0)) as database:
        return [dict(row) for row in database.execute(statement)]


def column(project, name="review"):
    ids, values = pyogrio.raw.read(project.results_path, layer="buildings", columns=["id", name])[3]
    return dict(zip(ids, values))


def test_the_layer_tells_a_model_that_passed_from_one_that_was_not_judged(project):
    fields = list(pyogrio.read_info(project.results_path, layer="buildings")["fields"])
    assert fields[:4] == ["id", "status", "reason", "review"] and not set(EVIDENCE) & set(fields)
    assert column(project) == REVIEWS


def test_only_models_from_photos_are_judged_and_a_verdict_goes_with_its_mesh(project):
    block, poor = project.buildings(["block", "poor"])
    block.report.source = MESH
    poor.begin("match-dense")
    assert block.review is None and poor.review is None


def test_the_console_and_the_page_show_it_as_text(project, command):
    lines = command("report", "--project", project.folder, "--workers", 1).stdout.splitlines()
    assert {f"poor: ok. Review: {POOR}", "good: ok", "old: ok"} <= set(lines)
    assert f"block: fallback. Too few points. Review: {ONLY_A_BLOCK}" in lines
    assert "3 ok (1 to review), 1 fallback, 1 failed" in lines[-1]

    pages = {own: (project.folder / own / "report.html").read_text() for own in ("poor", "good", "old", "block")}
    page = pages["poor"]
    assert "<script" not in page and "POLYGON" not in page and page.count(html.escape(POOR)) == 1
    assert page.index(html.escape(POOR)) < page.index("<img")
    for row in ("unexplained</td><td>12.3%", "through</td><td>4.0%", "building</td><td>1.90 m", "0.100, 0.000, 2.000"):
        assert row in page
    assert [own for own in pages if 'class="review"' in pages[own]] == ["poor", "block"]
    assert [own for own in pages if "nothing to review" in pages[own]] == ["good"]


def test_a_run_counts_the_meshes_to_review_and_its_events_carry_the_text(project, engine):
    outputs = engine("proxy", "--project", project.folder, "--workers", 1).outputs
    assert (outputs["ok"], outputs["to_review"], outputs["fallback"]) == (3, 1, 1)
    state = BuildingState("poor", "report", "ok", "", POOR)
    assert decode(encode(state)) == state


def test_it_travels_with_the_exports(project, engine, tmp_path):
    judged = {own: review for own, review in REVIEWS.items() if review is not None}
    for form in ("cityjson", "glb", "3dtiles"):
        words = ["--format", form, "--height-offset", 43, "--out", tmp_path]
        assert engine("export", "--project", project.folder, *words).warnings[1].endswith("hand them on: poor.")

    objects = json.loads((tmp_path / "buildings.city.json").read_bytes())["CityObjects"]
    glb = (tmp_path / "buildings.glb").read_bytes()
    nodes = json.loads(glb[20 : 20 + int.from_bytes(glb[12:16], "little")])["nodes"]
    tileset = json.loads((tmp_path / "tileset.json").read_bytes())
    tiles = [own["metadata"]["properties"] for own in tileset["root"]["children"]]
    for attributes in (
        {own: objects[own]["attributes"] for own in objects},
        {own["name"]: own["extras"] for own in nodes},
        {own["id"]: own for own in tiles},
    ):
        assert {own: values["review"] for own, values in attributes.items() if "review" in values} == judged
    assert "review" in tileset["schema"]["classes"]["building"]["properties"]


def test_an_old_file_gains_the_column_and_nothing_else_changes(old_project):
    before = {table: sql(old_project, f"SELECT * FROM {table}") for table in ("buildings", "meshes", "proxies")}
    (old_project.folder / "old" / "mesh.ply").write_text("edited by its owner")
    Results(old_project).complete()
    after = {table: sql(old_project, f"SELECT * FROM {table}") for table in before}
    reviews = {row["id"]: row.pop("review") for row in after["buildings"]}
    assert after == before and reviews == {"old": None, "block": ONLY_A_BLOCK, "failed": None}
    assert column(made(old_project.folder, ["good", "poor"])) == REVIEWS


@pytest.mark.parametrize("name", ["review", "Review"])
def test_a_column_of_the_user_s_with_that_name_is_kept(old_project, name):
    sql(old_project, f"ALTER TABLE buildings ADD {name} TEXT")
    sql(old_project, "UPDATE buildings SET review = 'seen by Zoë'")
    Results(old_project).complete()
    Results(old_project).complete()
    assert set(column(old_project, "review_1").values()) == {"seen by Zoë"}
    assert column(old_project) == {"old": None, "block": ONLY_A_BLOCK, "failed": None}
    assert "review_2" not in sql(old_project, "SELECT * FROM buildings")[0]


def test_a_late_stage_leaves_an_old_model_as_it_is(old_project, engine, tmp_path):
    before = shutil.copytree(old_project.folder / "old", tmp_path / "before")
    engine("report", "--project", old_project.folder, "--workers", 1)
    assert engine("export", "--project", old_project.folder, "--out", tmp_path / "out").outputs["buildings"] == 2
    (old,) = old_project.buildings(["old"])
    assert old.report.status == "ok" and old.page_path.exists()
    assert all(path.read_bytes() == (old.folder / path.name).read_bytes() for path in before.glob("*.ply"))


def test_a_schema_of_version_0_1_gains_the_column_and_keeps_its_rows(old_project, project, engine, connection):
    schema = Schema(connection, f"review {secrets.token_hex(2)}")
    words = ["--database", schema.database, "--schema", schema.name]

    def run(statement):
        with schema.transaction(write=True) as database:
            return database.run(statement, table=database.table("buildings"))

    engine("publish", "--project", old_project.folder, *words)
    run("ALTER TABLE {table} DROP review")
    before = run("SELECT * FROM {table} ORDER BY id")
    engine("publish", "--project", project.folder, "--ids", "good", "poor", *words)
    assert run("SELECT * FROM {table} WHERE review IS NULL ORDER BY id") == [(*row, None) for row in before]
    engine("publish", "--project", old_project.folder, *words)
    assert dict(run("SELECT id, review FROM {table}")) == REVIEWS
