import shutil
from dataclasses import replace

import numpy as np
import pycolmap
import pytest
import rasterio
from scipy.spatial import cKDTree

from sam_recon.formats.clouds.laz import read_cloud
from sam_recon.formats.meshes.ply import read_point_cloud
from sam_recon.methods.dense import dense_cloud
from sam_recon.methods.dense.colmap_cuda import colmap_cloud
from sam_recon.spec.building.matching import DenseOptions
from sam_recon.stages.building import match_dense
from sam_recon.stages.building.match_dense import masked_crops
from sam_recon.stages.building.volumes import matching_volume
from sam_recon.store.building import Building, Effort
from sam_recon.store.masks import write_parts, write_pictures
from sam_recon.store.sights import read_sights

pytestmark = pytest.mark.filterwarnings("ignore::rasterio.errors.NotGeoreferencedWarning")


@pytest.fixture
def bungalow(reconstructed, tmp_path):
    street = reconstructed.copy(tmp_path)
    return Building.load(street.project / street.ids[1])


def gap_to_the_projects_cloud(building, points):
    return np.median(cKDTree(points).query(read_cloud(building.dense_path).points - building.origin)[0])


def test_exported_maps_hold_depth_normal_and_confidence(bungalow, command):
    command("match-dense", "--project", bungalow.folder.parent, "--ids", bungalow.id, "--export-maps")
    view = masked_crops(bungalow)[0].crop.view
    maps = {}
    for kind in ("depth", "normal", "confidence"):
        with rasterio.open(bungalow.folder / "maps" / f"{view.name}.{kind}.tif") as raster:
            maps[kind] = raster.read()
    roof = np.array([[*bungalow.volume.centre[:2], bungalow.volume.top - 0.15]])
    column, row = view.project(roof)[0].astype(int)
    assert maps["depth"][0, row, column] == pytest.approx(view.to_cam(roof)[0, 2], abs=0.6)
    assert maps["normal"][2, row, column] > 0.95 and 0 < maps["confidence"][0, row, column] <= 1
    assert np.isnan(maps["depth"][0, 0, 0])


def test_a_binary_workspace_of_any_scale_and_direction_is_matched(bungalow, command, tmp_path):
    workspace = tmp_path / "workspace"
    shutil.copytree(bungalow.images_path, workspace / "images")
    (workspace / "sparse").mkdir()
    moved = pycolmap.Sim3d(0.01, pycolmap.Rotation3d(np.array([1.0, 2.0, 0.5])), np.array([3.0, 4, 5]))
    model = pycolmap.Reconstruction(bungalow.sparse_path)
    model.transform(moved)
    model.write_binary(workspace / "sparse")
    command("match-dense", "--project", workspace)
    assert gap_to_the_projects_cloud(bungalow, moved.inverse() * read_point_cloud(workspace / "dense.ply").points) < 0.1


@pytest.mark.skipif(pycolmap.has_cuda, reason="this pycolmap has CUDA")
def test_the_cuda_matcher_is_refused_without_cuda_and_nothing_is_lost(bungalow, command):
    done = command("match-dense", "--project", bungalow.folder.parent, "--matcher", "colmap-cuda", status=2)
    assert "pycolmap-cuda12" in done.stderr and bungalow.dense_path.exists()


def test_colmap_prepares_and_fuses_the_workspace(bungalow, monkeypatch):
    """Without a GPU our own depth maps stand in for COLMAP's. All else is COLMAP's work."""

    def write_depth_maps(workspace):
        options = replace(DenseOptions(), reference_views=0)
        volume = matching_volume(bungalow).grown(1.0)  # as wide as the project's cloud
        for own in dense_cloud(masked_crops(bungalow, volume), volume, options, 2)[1]:
            pictures = own.pictures()
            for kind, values in (("depth", pictures["depth"]), ("normal", pictures["normal"] @ own.view.rotation.T)):
                header = "{1}&{0}&{2}&".format(*values.shape).encode()
                data = np.nan_to_num(np.moveaxis(values, 2, 0)).astype("<f4").tobytes()
                (workspace / "stereo" / f"{kind}_maps" / f"{own.view.name}.geometric.bin").write_bytes(header + data)

    if not pycolmap.has_cuda:
        monkeypatch.setattr(pycolmap, "patch_match_stereo", write_depth_maps)
    cloud = colmap_cloud(bungalow.sparse_path, bungalow.images_path, DenseOptions())
    assert gap_to_the_projects_cloud(bungalow, cloud.points) < 0.1
    assert sorted(path.name for path in bungalow.sparse_path.parent.iterdir()) == ["images", "sparse"]

    monkeypatch.setattr(match_dense, "colmap_cloud", lambda *_: cloud)
    bungalow.sights_path.unlink()
    figures = match_dense.match_dense_step(DenseOptions()).work(bungalow, DenseOptions(matcher="colmap-cuda"), 1)
    assert 0.5 * len(cloud) < figures["dense_points"] <= len(cloud) and len(read_sights(bungalow)[0]) == 16


def test_parts_reach_the_matcher_and_keeping_everything_is_not_selective(bungalow):
    views = [photo.crop.view for photo in masked_crops(bungalow)]
    parts = [np.indices((view.camera.height, view.camera.width))[1] // 40 for view in views]
    bungalow.begin("importance")
    write_parts(bungalow, views, parts)
    for folder in (bungalow.importance_path, bungalow.kept_path):
        write_pictures(folder, views, [own > 0 for own in parts])
    bungalow.finish("importance", {}, {"kept_share": 1.0, "parts_per_photo": 5}, Effort())
    photo = masked_crops(bungalow)[0]
    assert photo.kept is None and np.array_equal(np.diff(photo.parts) != 0, np.diff(parts[0]) != 0)
