import laspy
import numpy as np
import pytest

from sam_recon.cli import main
from sam_recon.formats.clouds.laz import read_cloud, write_cloud
from sam_recon.formats.meshes.ply import write_mesh
from sam_recon.geometry.cloud import Cloud
from sam_recon.geometry.meshes.mesh import Mesh

GRID = np.array([(x, y, 0) for x in range(9) for y in range(9)]) * 0.01 + np.array([136_000, 455_000, 3])
CLOUD = Cloud(GRID, np.tile([0.0, 0, 1], (81, 1)), np.tile(np.uint8([10, 20, 30]), (81, 1)))
MIDDLE = 40


def run(cloud, out, neighbours=4):
    return main(["point-features", f"--cloud={cloud}", f"--out={out}", f"--neighbours={neighbours}"])


def test_a_laz_keeps_its_attributes_and_crs_and_can_be_run_again(tmp_path):
    write_cloud(tmp_path / "in.laz", CLOUD, "EPSG:28992")
    assert run(tmp_path / "in.laz", tmp_path / "once.laz", 8) == 0
    assert run(tmp_path / "once.laz", tmp_path / "twice.las") == 0

    las = laspy.read(tmp_path / "twice.las")
    assert las.header.parse_crs().to_epsg() == 28992
    assert (las.density_index[MIDDLE], las.edge_index[MIDDLE]) == pytest.approx((0.01, 0), abs=1e-8)
    kept = read_cloud(tmp_path / "twice.las")
    assert kept.points == pytest.approx(GRID, abs=1e-9)
    assert (kept.normals == CLOUD.normals).all() and (kept.colours == CLOUD.colours).all()


def test_a_ply_keeps_its_precision_and_colours(tmp_path):
    tiny = (GRID - GRID[0]) / 1000
    write_mesh(tmp_path / "in.ply", Mesh(tiny, np.empty((0, 3), int), CLOUD.colours), "")
    assert run(tmp_path / "in.ply", tmp_path / "out.laz") == 0
    las = laspy.read(tmp_path / "out.laz")
    assert las.xyz == pytest.approx(tiny, abs=1e-12)
    assert (las.density_index[MIDDLE], las.green[MIDDLE]) == pytest.approx((1e-5, 20 * 257))


def test_bad_input_is_refused_with_its_cause(tmp_path, capfd):
    cloud, out = tmp_path / "in.laz", tmp_path / "out.laz"
    write_cloud(cloud, CLOUD, "EPSG:28992")
    (tmp_path / "cut.laz").write_bytes(cloud.read_bytes()[:-200])
    for arguments, cause in (
        ((cloud, cloud), "also an input"),
        ((cloud, out, 81), "has 81 points, too few"),
        ((tmp_path / "cut.laz", out), "cannot be read as a point cloud"),
    ):
        assert run(*arguments) == 2
        assert cause in capfd.readouterr().err
    assert not out.exists()
