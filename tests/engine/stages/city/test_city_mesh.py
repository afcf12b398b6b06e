"""The stages that take a city mesh, and the project that they leave."""

import json
import shutil

import cv2
import numpy as np
import pyogrio
import pytest
import rasterio
import shapely
import trimesh
from city_scenes import FOOTPRINT, block, f1, house, scrap

from sam_recon.formats.meshes.foreign_mesh import read_mesh_as_stored
from sam_recon.formats.meshes.mesh_files import write_any_mesh
from sam_recon.formats.vector.layers import write_layer
from sam_recon.geometry.meshes.textured import Page, Texture, TexturedMesh
from sam_recon.methods.citymesh.pieces import taken
from sam_recon.spec.errors import InputError
from sam_recon.store.project import Project

OFFSET = np.array([155_000.0, 463_000, 20])
METADATA = '<ModelMetadata version="1"><SRS>EPSG:28992</SRS><SRSOrigin>155000,463000,20</SRSOrigin></ModelMetadata>'
OUTLINES = {"house": FOOTPRINT, "lawn": shapely.box(-12, 8, -8, 12), "far/off": shapely.box(90, 0, 95, 5)}


def colours_of(points) -> np.ndarray:
    """The scene's texture: red grows to the east, and green to the north."""
    return np.column_stack([(points[:, :2] + 16) * 8, np.full(len(points), 90)])


def texture_error(path) -> float:
    model = read_mesh_as_stored(path, pytest.fail).moved(-OFFSET)
    faces = np.arange(len(model.mesh.faces))
    shown = model.texture.colours_at(faces, np.full((len(faces), 3), 1 / 3))
    return np.abs(shown - colours_of(model.mesh.triangles.mean(axis=1))).max()


@pytest.fixture(scope="module")
def made():
    return scrap([house(), block(8, -12, 12, -9, 1.2)], edge_m=1.0, noise_m=0.02)


@pytest.fixture(scope="module")
def city(made, tmp_path_factory):
    """Two tiles in local coordinates whose seam runs through the house, one of them inside out."""
    folder = tmp_path_factory.mktemp("de stad")
    places = (np.indices((256, 256))[::-1].reshape(2, -1).T + 0.5) / 8 - 16
    page = Page.of(colours_of(places).clip(0, 255).reshape(256, 256, 3).astype(np.uint8))
    for number, mesh in enumerate((made.mesh, type(made.mesh)(made.mesh.vertices, made.mesh.faces[:, ::-1]))):
        whole = TexturedMesh(
            mesh, Texture((page,), np.zeros(len(mesh.faces), int), (mesh.triangles[..., :2] + 16) / 32)
        )
        half = (mesh.triangles[..., 0].mean(axis=1) > 1) == number
        write_any_mesh(folder / "tiles" / "Data" / f"Tile_{number}" / f"Tile_{number}.obj", taken(whole, half))
    (folder / "tiles" / "metadata.xml").write_text(METADATA)
    shapes = [shapely.transform(own, lambda xy: xy + OFFSET[:2]) for own in OUTLINES.values()]
    write_layer(folder / "outlines.gpkg", "outlines", "EPSG:28992", "Polygon", shapes, {"id": np.array([*OUTLINES])})
    return folder


def cut_words(city, out, *more) -> list:
    site = ["--mesh", city / "tiles", "--buildings", city / "outlines.gpkg", "--out", out]
    return ["individualize-mesh", *site, "--workers", 1, *more]


@pytest.fixture(scope="module", autouse=True)
def work_in_this_process():
    """Starting a worker takes longer than all the work here."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("sam_recon.run.workers.Worker.call", lambda _, function, *arguments: function(*arguments))
        yield


@pytest.fixture(scope="module")
def project(city, engine):
    assert engine(*cut_words(city, city / "project")).outputs["ok"] == 1
    return city / "project"


def rows(project, layer) -> dict:
    meta, _, _, values = pyogrio.raw.read(project / "buildings.gpkg", layer=layer)
    return {row[0]: dict(zip(meta["fields"], row)) for row in zip(*values)}


def test_the_orthophoto_and_the_surface_model_lie_on_the_map(city, engine, tmp_path):
    outputs = engine("render-orthophoto", "--mesh", city / "tiles", "--out", tmp_path / "o.tif").outputs
    points = np.array([[-9.95, 9.95, 0], [0.05, 2.05, 5.2 + 2.8 * (1 - 2.05 / 4.3)], [10.05, -10.55, 1.2]])
    with rasterio.open(outputs["out"]) as photo, rasterio.open(outputs["surface_model"]) as heights:
        assert photo.crs.to_epsg() == heights.crs.to_epsg() == 28992
        assert np.array(photo.bounds) == pytest.approx(np.tile(OFFSET[:2], 2) + np.repeat([-14, 14], 2), abs=0.11)
        shown, measured = (np.array(list(own.sample((points + OFFSET)[:, :2]))) for own in (photo, heights))
        assert photo.read_masks(1)[2:-2, 2:-2].all()  # no crack at the seam
    assert shown[:, :3] == pytest.approx(colours_of(points), abs=4)
    assert measured[:, 0] == pytest.approx(points[:, 2] + 20, abs=0.1)


def test_a_given_offset_and_crs_go_before_the_metadata(city, engine, tmp_path):
    given = ["--offset", "500000;5000000", "--crs", "EPSG:32631", "--pixel-size", 1]
    engine("render-orthophoto", "--mesh", city / "tiles", "--out", tmp_path / "o.tif", *given)
    with rasterio.open(tmp_path / "o.tif") as photo:
        assert (photo.crs.to_epsg(), photo.bounds.left, photo.width) == (32631, 499_986, 28)


def test_label_ground_keeps_the_faces_in_their_order(made, engine, tmp_path):
    write_any_mesh(tmp_path / "in.off", TexturedMesh(made.mesh))
    files = ["--mesh", tmp_path / "in.off", "--out", tmp_path / "out.ply", "--without-ground", tmp_path / "rest.obj"]
    outputs = engine("label-ground", *files).outputs
    labels = trimesh.load(tmp_path / "out.ply", process=False).metadata["_ply_raw"]["face"]["data"]["label"]
    assert f1(labels == 1, made.ground) > 0.97
    assert len(read_mesh_as_stored(tmp_path / "rest.obj", print).mesh.faces) == len(labels) - outputs["ground_faces"]
    with pytest.raises(InputError, match="also an input"):
        engine("label-ground", "--mesh", tmp_path / "out.ply", "--out", tmp_path / "out.ply")
    with pytest.raises(InputError, match="one more tile"):
        engine("label-ground", "--mesh", tmp_path, "--out", tmp_path / "labelled.ply")


def test_each_outline_gives_a_textured_model_or_a_reason(project):
    buildings = rows(project, "buildings")
    assert {name: row["status"] for name, row in buildings.items()} == {
        "house": "ok",
        "lawn": "failed",
        "far/off": "failed",
    }
    assert "only ground" in buildings["lawn"]["reason"]
    assert "outside the mesh" in buildings["far/off"]["reason"]
    assert buildings["house"]["ground_z"] == pytest.approx(20, abs=0.15)
    assert buildings["house"]["volume_m3"] == pytest.approx(400 + 10.6 * 8.6 * 1.7, rel=0.08)
    assert list(rows(project, "meshes")) == list(rows(project, "proxies")) == ["house"]
    assert texture_error(project / "house" / "mesh.ply") < 6
    assert not list(project.glob(".part-*"))


def test_the_later_stages_take_the_project_and_keep_the_texture(city, project, engine, tmp_path):
    copy = shutil.copytree(project, tmp_path / "project")
    for stage in ("straighten", "texture", "polygonize", "proxy", "report"):
        engine(stage, "--project", copy)
    assert rows(copy, "buildings")["house"]["status"] == "ok"
    assert rows(copy, "buildings")["house"]["faces"] < 0.6 * rows(project, "buildings")["house"]["faces"]
    assert texture_error(copy / "house" / "mesh.ply") < 10
    assert "From the" in (copy / "house" / "report.html").read_text()
    engine("export", "--project", copy, "--out", tmp_path)
    exported = json.loads((tmp_path / "buildings.city.json").read_bytes())
    assert [own["lod"] for own in exported["CityObjects"]["house"]["geometry"]] == ["1.2", "1.3", "2.2", "2.3"]
    assert exported["appearance"]["textures"]

    assert "house" not in dict(engine(*cut_words(city, copy)).started)
    assert ("house", "link") in engine(*cut_words(city, copy, "--closed-base", "--ids", "house")).started
    assert trimesh.load(copy / "house" / "mesh.ply", fix_texture=False, process=False).is_volume


@pytest.mark.parametrize("stage", ["crop", "mesh"])
def test_a_stage_that_needs_photos_says_so(project, engine, stage):
    with pytest.raises(InputError, match=f"cut from a city mesh and has no photos, so {stage}"):
        engine(stage, "--project", project)


def test_outlines_that_miss_the_mesh_ask_for_its_place(city, engine, tmp_path):
    with pytest.raises(InputError, match=r"around 155\d+, 463\d+, .* around -?0, -?0\. .*--offset"):
        engine(*cut_words(city, tmp_path, "--offset", "0,0,0"))


def test_without_outlines_or_a_crs_the_buildings_are_found_in_the_meshs_own_frame(engine, tmp_path):
    write_any_mesh(tmp_path / "in.ply", TexturedMesh(scrap([house()], edge_m=0).mesh))
    words = [
        "individualize-mesh",
        "--mesh",
        tmp_path / "in.ply",
        "--out",
        tmp_path / "out",
        "--outline-mode",
        "surface",
    ]
    assert engine(*words).outputs["ok"] == 1
    (found,) = rows(tmp_path / "out", "buildings").values()
    assert found["roof_z"] == pytest.approx(8)
    with pytest.raises(InputError, match="no place on the globe"):
        engine("export", "--project", tmp_path / "out", "--out", tmp_path, "--format", "3dtiles")
    (tmp_path / "out" / ".outlined").unlink()
    with pytest.raises(InputError, match="would be overwritten"):
        engine(*words)


def test_it_is_published_and_previewed_like_any_other(project, engine, connection, tmp_path):
    words = ["--project", project, "--database", connection, "--schema", "cut_from_a_mesh"]
    assert engine("publish", *words).outputs["published"] == 3
    engine("preview", "--project", project, "--out", tmp_path / "picture.png")
    assert (cv2.imread(str(tmp_path / "picture.png"))[..., 0] < 110).mean() > 0.05  # the texture has little blue


def test_a_project_of_photos_is_left_alone(city, engine, tmp_path):
    Project.open_or_start(tmp_path, "EPSG:28992", tmp_path / "survey.gpkg").select([])
    with pytest.raises(InputError, match="made from photos, and cannot take buildings cut from a city mesh"):
        engine(*cut_words(city, tmp_path))


def test_geojson_in_the_frame_of_a_local_mesh_is_not_taken_for_degrees(made, engine, tmp_path):
    write_any_mesh(tmp_path / "in.ply", TexturedMesh(made.mesh))
    (tmp_path / "one.geojson").write_text(shapely.to_geojson(FOOTPRINT))
    site = ["--mesh", tmp_path / "in.ply", "--buildings", tmp_path / "one.geojson", "--out", tmp_path / "out"]
    assert engine("individualize-mesh", *site).outputs["ok"] == 1
