from pathlib import Path

import pytest

from sam_recon.cli import main
from sam_recon.formats.meshes.ply import read_mesh
from sam_recon.formats.reports.sweep_table import read_sweep_table
from sam_recon.store.project import Project


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file() and path.name != ".lock"}


@pytest.fixture(scope="module")
def swept(reconstructed, command, tmp_path_factory):
    """The bungalow, and a house whose tie points are gone. The rows are by building and run."""
    street = reconstructed.copy(tmp_path_factory.mktemp("sweep"))
    house, bungalow = street.ids[:2]
    Project.open(street.project).buildings([house])[0].begin("triangulate")
    before = contents(street.project)
    table = street.folder / "sweep.gpkg"
    grid = ["--methods=canny", "--shares=0.4", "--poisson-depths=1,4", "--samples=5000", "--keep-meshes"]
    command("sweep", "--project", street.project, "--ids", house, bungalow, "--out", table, *grid)
    assert contents(street.project) == before
    return street, {(street.ids.index(row["id"]), row["run"]): row for row in read_sweep_table(table)}


def test_the_unmasked_run_repeats_the_stages_of_the_project(swept):
    street, rows = swept
    row, figures = rows[1, "unmasked"], street.report(street.ids[1])["figures"]
    assert row["tie_points"] == figures["triangulate"]["tie_points"]
    assert row["reprojection_px"] == pytest.approx(figures["triangulate"]["reprojection_px"], abs=0.001)
    assert row["observations_per_image"] * row["registered_images"] == pytest.approx(
        row["track_length"] * row["tie_points"]
    )
    assert (row["f1"], row["hausdorff_m"], row["kept_share"], row["points_share"]) == (1, 0, 1, 1)


def test_a_poisson_run_meshes_the_same_cloud(swept):
    unmasked, coarse = swept[1][1, "unmasked"], swept[1][1, "poisson depth 4"]
    assert coarse["dense_points"] == unmasked["dense_points"]
    assert coarse["faces"] == len(read_mesh(Path(coarse["mesh_file"])).faces) < unmasked["faces"] / 2
    assert 0 < coarse["median_m"] < coarse["hausdorff_m"]


def test_a_masked_run_keeps_its_share_and_finds_fewer_points(swept):
    unmasked, masked = swept[1][1, "unmasked"], swept[1][1, "canny keep_share 0.4"]
    assert (masked["status"], masked["kept_share"]) == ("ok", pytest.approx(0.4, abs=0.01))
    assert 0 < masked["tie_points"] < unmasked["tie_points"]
    assert masked["points_share"] == masked["dense_points"] / unmasked["dense_points"] < 1
    assert masked["median_m"] > 0 and masked["f1"] > 0.8
    assert masked["total_cpu_s"] == pytest.approx(masked["matching_cpu_s"] + masked["preprocessing_cpu_s"])


def test_what_fails_is_a_row_with_its_reason(swept):
    street, rows = swept
    failed = {key: row["reason"] for key, row in rows.items() if row["status"] == "failed"}
    assert set(failed) == {(0, "unmasked"), (1, "poisson depth 1")}
    assert "not been through triangulate" in failed[0, "unmasked"]
    assert "faces" not in rows[1, "poisson depth 1"]
    assert "Runs that failed" in (street.folder / "sweep.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("project/buildings.gpkg", "also an input"),
        ("survey.gpkg", "also an input"),
        ("buildings.gpkg", "other than a sweep"),
    ],
)
def test_the_table_replaces_no_other_geopackage(swept, capfd, name, cause):
    street = swept[0]
    before = (street.folder / name).read_bytes()
    assert main(["sweep", f"--project={street.project}", f"--out={street.folder / name}"]) == 2
    assert cause in capfd.readouterr().err
    assert (street.folder / name).read_bytes() == before


def test_buildings_without_tie_points_are_refused(swept, capfd):
    street = swept[0]
    earlier_sweep = street.folder / "sweep.gpkg"
    assert main(["sweep", f"--project={street.project}", f"--ids={street.ids[0]}", f"--out={earlier_sweep}"]) == 2
    assert "not been through triangulate" in capfd.readouterr().err
