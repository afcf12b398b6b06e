"""The whole path on a generated street, held against its truth."""

import laspy
import numpy as np
import pycolmap
import pyogrio
import pytest
import shapely
import trimesh
from scipy.spatial import cKDTree

HOUSE, BUNGALOW, TOWER = range(3)
every_building = pytest.mark.parametrize("index", [HOUSE, BUNGALOW, TOWER], ids=["house", "bungalow", "tower"])


def load(street, index, name):
    return trimesh.load(street.project / street.ids[index] / name, process=False)


def distances_to_truth(points, building):
    truth = trimesh.Trimesh(building.mesh.vertices, building.mesh.faces, process=False)
    return cKDTree(trimesh.sample.sample_surface(truth, int(truth.area * 400), seed=0)[0]).query(points)[0]


def layer(street, name):
    info, _, geometries, columns = pyogrio.raw.read(street.project / "buildings.gpkg", layer=name)
    return info, shapely.from_wkb(geometries), dict(zip(info["fields"], columns))


@every_building
def test_ground_and_roof_are_found_with_no_setting(reconstructed, index):
    truth, figures = reconstructed.scene.buildings[index], reconstructed.report(reconstructed.ids[index])["figures"]
    assert figures["link"]["ground_z"] == pytest.approx(truth.ground_z, abs=0.6)
    assert figures["link"]["roof_z"] == pytest.approx(truth.roof_z, abs=1.3)
    assert figures["mesh"]["ground_z"] == pytest.approx(truth.ground_z, abs=0.3)


@every_building
@pytest.mark.parametrize("name", ["poisson.ply", "mesh.ply"])
def test_the_mesh_is_closed_and_lies_on_the_building(reconstructed, index, name):
    truth, mesh = reconstructed.scene.buildings[index], load(reconstructed, index, name)
    assert mesh.is_watertight and mesh.is_winding_consistent
    # A straightened mesh has vertices at its corners only.
    points = np.vstack([mesh.vertices, trimesh.sample.sample_surface(mesh, 5000, seed=0)[0]])
    errors = distances_to_truth(points[points[:, 2] > truth.ground_z + 0.5], truth)
    assert np.median(errors) < 0.06
    assert np.quantile(errors, 0.95) < 0.25
    assert errors.max() < 1.0, "a tree, a neighbour or a bulb is part of it"
    assert mesh.bounds[1, 2] == pytest.approx(truth.roof_z, abs=1.0)


def test_the_cloud_is_coloured_and_in_map_coordinates(reconstructed):
    truth = reconstructed.scene.buildings[BUNGALOW]
    cloud = laspy.read(reconstructed.project / truth.id / "dense.laz")
    points = np.asarray(cloud.xyz)
    assert cloud.header.parse_crs().to_epsg() == 28992
    assert np.ptp(cloud.red) > 10_000
    assert np.median(distances_to_truth(points[points[:, 2] > truth.ground_z + 0.5], truth)) < 0.06


@every_building
def test_the_proxy_is_a_light_solid_of_the_buildings_size(reconstructed, index):
    proxy, mesh = load(reconstructed, index, "proxy.ply"), load(reconstructed, index, "mesh.ply")
    origin = mesh.bounds[0].copy()
    assert proxy.is_watertight and len(proxy.faces) < 400
    assert 0.85 < proxy.apply_translation(-origin).volume / mesh.apply_translation(-origin).volume < 1.5


def test_colmap_reads_the_crops(reconstructed):
    folder = reconstructed.project / reconstructed.ids[HOUSE] / "colmap"
    model = pycolmap.Reconstruction(folder / "sparse")
    assert (folder / "sparse" / "points3D.txt").is_file()
    assert model.num_points3D() > 200 and model.compute_mean_reprojection_error() < 0.6
    for image in model.images.values():
        camera = image.camera
        assert (folder / "images" / image.name).is_file() and camera.model.name == "PINHOLE"
        assert 0 < camera.principal_point_x < camera.width and 0 < camera.principal_point_y < camera.height


def test_the_result_layers_hold_every_building(reconstructed):
    info, _, columns = layer(reconstructed, "buildings")
    assert info["crs"] == "EPSG:28992"
    assert list(columns["id"]) == reconstructed.ids and set(columns["status"]) == {"ok"}
    assert (columns["photos_used"] >= 12).all() and (columns["seen_share"] > 0.7).all()
    for name in ("meshes", "proxies"):
        info, solids, own = layer(reconstructed, name)
        assert info["geometry_type"] == "MultiPolygon Z" and list(own["id"]) == reconstructed.ids
        tops = [shapely.get_coordinates(solid, include_z=True)[:, 2].max() for solid in solids]
        assert tops == pytest.approx(columns["roof_z"], abs=1.5)


def test_the_report_has_the_origin_and_the_time_of_each_stage(reconstructed):
    report = reconstructed.report(reconstructed.ids[HOUSE])
    assert reconstructed.scene.buildings[HOUSE].footprint.contains(shapely.Point(report["origin"]))
    assert {"link", "crop", "triangulate", "match-dense", "mesh", "proxy"} <= set(report["cpu_seconds"])
    assert report["parameters"]["proxy"]["area_gain"] == 1.1


def test_the_survey_records_which_photos_show_which_buildings(reconstructed):
    info, _, _, columns = pyogrio.raw.read(reconstructed.survey, layer="bag_in_image")
    bag_ids = dict(zip(info["fields"], columns))["bag_ids"]
    assert len(bag_ids) == 16 and all(reconstructed.ids[TOWER] in str(ids) for ids in bag_ids)


def test_stage_by_stage_and_alone_a_building_comes_out_the_same(reconstructed, command, tmp_path):
    alone, name = reconstructed.copy(tmp_path, project=False), reconstructed.ids[BUNGALOW]
    command("link", *alone.site, "--ids", name, "--workers", 1)
    assert "have not been through" in command("mesh", "--project", alone.project, status=2).stderr
    for stage in ("crop", "triangulate", "segment", "importance", "match-dense", "mesh", "straighten", "proxy"):
        command(stage, "--project", alone.project, "--workers", 1)
    assert alone.report(name)["status"] == "ok"
    for file in ("dense.laz", "mesh.ply", "proxy.ply"):
        assert (alone.project / name / file).read_bytes() == (reconstructed.project / name / file).read_bytes()


def test_a_rerun_repeats_only_what_changed(reconstructed, command, tmp_path):
    street = reconstructed.copy(tmp_path)
    folder = street.project / street.ids[BUNGALOW]

    def written():
        return {name: (folder / name).stat().st_mtime_ns for name in ("crops.json", "dense.laz", "mesh.ply")}

    before, faces = written(), street.report(folder.name)["figures"]["mesh"]["faces"]
    command("reconstruct", *street.site)
    assert written() == before
    command("reconstruct", *street.site, "--ids", folder.name, "--depth", 5)
    assert [name for name, time in written().items() if time != before[name]] == ["mesh.ply"]
    assert street.report(folder.name)["figures"]["mesh"]["faces"] < faces
    assert list(layer(street, "meshes")[2]["id"]) == street.ids


def test_the_preview_shows_the_models(reconstructed, command, tmp_path):
    from sam_recon.formats.images.photos import read_png

    command("preview", "--project", reconstructed.project, "--out", tmp_path / "models.png")
    picture = read_png(tmp_path / "models.png")
    assert (picture != picture[0, 0]).any(axis=2).mean() > 0.05
