import json

import numpy as np
import pytest
import trimesh

from sam_recon.cli import main
from sam_recon.formats.meshes.foreign_ply import ply_crs
from sam_recon.formats.meshes.ply import read_mesh, write_mesh
from sam_recon.geometry.meshes.mesh import Mesh

ORIGIN = np.array([136_000.0, 455_000.0, 3.0])
BOX = trimesh.creation.box((10, 6, 4))
REFERENCE = Mesh(np.array(BOX.vertices) + ORIGIN, np.array(BOX.faces))


@pytest.fixture
def compare(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_mesh(tmp_path / "true.ply", REFERENCE, "EPSG:28992")

    def run(vertices, *flags):
        write_mesh(tmp_path / "mesh.ply", Mesh(vertices, REFERENCE.faces), "")
        return main(["compare-meshes", "--mesh=mesh.ply", "--reference=true.ply", "--samples=2000", *flags])

    return run


def test_millimetres_are_measured_in_map_coordinates_and_coloured(compare, tmp_path, capfd):
    raised = REFERENCE.vertices + np.outer(BOX.vertices[:, 2] > 0, [0, 0, 0.003])
    assert compare(raised, "--out=error.ply", "--colour-range=0.003", "--json") == 0

    outputs = json.loads(capfd.readouterr().out.splitlines()[-1])["outputs"]
    assert [outputs[name] for name in ("mean_m", "hausdorff_m", "f1")] == pytest.approx([0.0015, 0.003, 1], abs=1e-9)
    assert json.loads((tmp_path / "error.json").read_text())["to_reference"]["mean_m"] == outputs["mean_m"]
    coloured = read_mesh(tmp_path / "error.ply")
    is_high = coloured.vertices[:, 2] > ORIGIN[2]
    assert np.unique(coloured.colours[is_high], axis=0).tolist() == [[253, 231, 37]]
    assert np.unique(coloured.colours[~is_high], axis=0).tolist() == [[68, 1, 84]]
    assert ply_crs(tmp_path / "error.ply") == "EPSG:28992"


def test_rough_pairs_and_refining_bring_a_free_model_onto_the_map(compare, tmp_path):
    free = BOX.vertices[:, [1, 2, 0]] / 8
    clicked = REFERENCE.vertices + np.random.default_rng(0).normal(0, 0.05, (8, 3))
    table = np.hstack([free, clicked])[[0, 3, 5, 6]]
    np.savetxt(tmp_path / "pairs.csv", table, delimiter=",", header="x,y,z,ref_x,ref_y,ref_z", comments="")

    assert compare(free, "--out=error.ply", "--pairs=pairs.csv", "--align=refine") == 0

    figures = json.loads((tmp_path / "error.json").read_text())
    assert figures["alignment"]["scale"] == pytest.approx(8, abs=1e-4)
    assert 0.01 < max(figures["alignment"]["pair_residuals_m"]) < 0.2
    assert figures["to_reference"]["hausdorff_m"] < 1e-4


def test_meshes_that_do_not_meet_get_a_warning(compare, capfd):
    assert compare(np.array(BOX.vertices), "--out=error.ply") == 0
    assert "do not meet" in capfd.readouterr().err


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--out=./true.ply"], "also an input"),
        (["--out=error.obj"], "must end in .ply"),
        (["--out=true.ply/error.ply"], "is a file"),
        (["--out=error.ply", "--pairs=two.csv"], "fix no rotation"),
        (["--out=error.ply", "--pairs=two.csv", "--align=search"], "would ignore the point pairs"),
    ],
)
def test_bad_input_is_refused_and_changes_nothing(compare, tmp_path, capfd, flags, cause):
    (tmp_path / "two.csv").write_text("x,y,z,ref_x,ref_y,ref_z\n0,0,0,0,0,0\n1,1,1,1,1,1\n")
    before = (tmp_path / "true.ply").read_bytes()
    assert compare(REFERENCE.vertices, *flags) == 2
    assert cause in capfd.readouterr().err
    assert (tmp_path / "true.ply").read_bytes() == before
    assert not list(tmp_path.glob("error.*"))
