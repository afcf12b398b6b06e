"""The package, the report of a run, and the ground that the models stand on."""

import json
import re
from html import unescape
from urllib.parse import unquote

import numpy as np
import pyogrio
import pytest
import rasterio
from made_projects import files_in, made_project, sql

from sam_recon.formats.grids.height_raster import write_heights
from sam_recon.formats.vector.layers import write_layer
from sam_recon.geometry.cameras.survey import NO_SCALE_CRS
from sam_recon.geometry.terrain.height_grid import HeightGrid
from sam_recon.spec.errors import InputError
from sam_recon.spec.events import Progress
from sam_recon.spec.results.columns import COLUMNS
from sam_recon.spec.results.exporting import ExportedBuildings
from sam_recon.spec.results.handing_over import GroundRequest, PackageOptions, RunReport
from sam_recon.stages.results.lay_ground import lay_ground
from sam_recon.stages.results.package import package
from sam_recon.stages.results.report_run import report_run
from sam_recon.store.building import Effort
from sam_recon.store.result_layers import LAYERS
from sam_recon.store.results import Results

ODD = "<b>Zoë's #1 & 50%"
X, Y = 155_000, 463_000  # the corner of the first building. Each is 10 by 6 m, and the next stands 20 m to the east.


def ignore(_):
    pass


def judge(building, **figures):
    """As if the mesh stage had found these."""
    building.poisson_path.touch()
    building.report.keys["mesh"], building.report.figures["mesh"] = "key", figures
    building.page_path.write_text(f"The page of {building.id}", encoding="utf-8")
    building.finish("report", {}, {}, Effort())


@pytest.fixture
def project(tmp_path):
    project = made_project(tmp_path / "project", ["low", ODD, "high", "gone"])
    low, odd, high, gone = project.buildings(project.selection)
    judge(low, review="", ground_z=0.0, ground_plane=[0.1, 0, 0])
    judge(odd, review="The <i>roof</i> is off.", ground_z=3.0)
    judge(high, review="", ground_z=7.0, ground_plane=[0, 0, 7])
    gone.mark_outdated("It is no longer in the footprints.")
    Results(project).update([low, odd, high, gone])
    return project


def pack(project, out, ids=(), listener=ignore):
    return package(ExportedBuildings(str(project.folder), ids), PackageOptions(str(out)), listener)


def linked_pages(report):
    links = re.findall(r'href="([^"]*)"', report.read_text(encoding="utf-8"))
    assert not any("#" in link for link in links)
    return {(report.parent / unquote(unescape(link))).read_text(encoding="utf-8") for link in links}


def heights_at(path, *places):
    with rasterio.open(path) as raster:
        assert np.ptp(raster.read(1)) < 50, "It has no holes."
        return [value for (value,) in raster.sample([(X + x, Y + y) for x, y in places])]


def test_the_ground_follows_each_buildings_own_and_runs_smoothly_between_them(project, tmp_path):
    extent = f"{X - 50},{X + 55},{Y - 50},{Y + 50}"
    out = lay_ground(GroundRequest(str(project.folder), extent, str(tmp_path / "g.tif")), ignore)["out"]
    assert heights_at(out, (0, 0), (10, 6), (20, 0), (30, 6), (40, 3)) == pytest.approx([0, 1, 3, 3, 7], abs=0.05)
    between = np.diff(heights_at(out, *((x, 3) for x in range(30, 41))))
    assert between.min() >= 0 and between.max() < 0.8


def test_a_mapped_terrain_is_the_ground_where_it_has_data(project, tmp_path):
    mapped = HeightGrid.unknown((X - 20, Y - 20, X + 15, Y + 20), 1)
    write_heights(project.folder / "terrain.tif", mapped.holding(np.full_like(mapped.heights, 0.4)), project.crs, "")
    pack(project, tmp_path / "out")
    assert heights_at(tmp_path / "out/ground.tif", (-15, 15), (10, 6), (45, 3)) == pytest.approx([0.4, 0.4, 7])


def test_the_report_counts_maps_and_lists_what_to_review_first(project, tmp_path):
    project.buildings(["low"])[0].fail("link", "No photo shows it.")
    outputs = report_run(RunReport(str(project.folder), str(tmp_path / "elsewhere/run.html")), ignore)
    assert (outputs["buildings"], outputs["to_review"]) == (4, 2)
    page = (tmp_path / "elsewhere/run.html").read_text(encoding="utf-8")
    assert "<b>" not in page and "<i>" not in page
    assert sorted(re.findall(r'<path class="(\w+)"', page)) == ["failed", "ok", "outdated", "review"]
    first = unescape(page.partition("Review these first")[2].partition("All buildings")[0])
    assert first.index(ODD) < first.index("The <i>roof</i> is off.") < first.index("No photo shows it.")
    assert ">high<" not in first
    assert linked_pages(tmp_path / "elsewhere/run.html") == {f"The page of {ODD}", "The page of high"}


def test_a_moved_package_has_the_current_buildings_and_nothing_private(project, tmp_path):
    sql(project, "ALTER TABLE buildings ADD checked_by TEXT DEFAULT 'Zoë'")
    write_layer(
        project.results_path, "notes", project.crs, "MultiPolygon", [None], {"text": np.array(["secret"], object)}
    )
    assert pack(project, tmp_path / "out")["buildings"] == 3
    moved = (tmp_path / "out").rename(tmp_path / "moved")
    assert {name for name, _ in pyogrio.list_layers(moved / "buildings.gpkg")} == {layer.name for layer in LAYERS}
    for layer in ("buildings", "meshes"):
        assert set(pyogrio.raw.read(moved / "buildings.gpkg", layer=layer, columns=["id"])[3][0]) == {
            "low",
            ODD,
            "high",
        }
    about = pyogrio.read_info(moved / "buildings.gpkg", layer="buildings")
    assert "checked_by" in about["fields"] and about["total_bounds"][2] == X + 50
    assert linked_pages(moved / "report.html") == {f"The page of {id}" for id in ("low", ODD, "high")}
    assert len(json.loads((moved / "textured/tileset.json").read_bytes())["root"]["children"]) == 3
    assert not [name for name, content in files_in(moved).items() if b"secret" in content or bytes(tmp_path) in content]


def test_every_column_has_a_name_for_people():
    assert {name for layer in LAYERS for name in layer.columns} - COLUMNS.keys() == {"revision"}


def test_a_package_replaces_the_earlier_one_whole_or_not_at_all_and_keeps_the_users_files(project, tmp_path):
    def cancel(event):
        if isinstance(event, Progress):
            raise KeyboardInterrupt

    out = tmp_path / "out"
    pack(project, out)
    (out / "reports/mine.html").write_text("mine")
    before = files_in(out)
    with pytest.raises(KeyboardInterrupt):
        pack(project, out, ("low",), cancel)
    assert files_in(out) == before
    pack(project, out, ("low",))
    assert {path.name for path in (out / "reports").iterdir()} == {"low.html", "mine.html"}


@pytest.mark.parametrize("name", ["buildings.gpkg", "buildings.qgz", "package.json", "report.html", "project.json"])
def test_a_package_overwrites_no_file_of_the_users(project, tmp_path, name):
    (tmp_path / "out").mkdir()
    (tmp_path / "out" / name).write_text("mine")
    with pytest.raises(InputError, match=r"would overwrite|is a project folder"):
        pack(project, tmp_path / "out")
    assert files_in(tmp_path / "out") == {name: b"mine"}


def test_a_survey_without_a_place_on_the_globe_is_packed_without_tiles(tmp_path):
    events = []
    pack(made_project(tmp_path / "project", ["a"], NO_SCALE_CRS), tmp_path / "out", listener=events.append)
    assert set(files_in(tmp_path / "out")) == {"buildings.gpkg", "ground.tif", "package.json", "report.html"}
    assert "without texture" in events[-1].text
