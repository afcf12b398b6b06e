"""Every export of a small made-up project, read back by other libraries."""

import json
import shutil
import struct
import subprocess
import sys
from collections import Counter

import jsonschema
import numpy as np
import pytest
import rasterio.shutil
import shapely
import trimesh
from pyproj import Transformer

from sam_recon.formats.base import globe
from sam_recon.formats.meshes import tiles
from sam_recon.formats.meshes.gltf import Node, write_gltf
from sam_recon.formats.meshes.ply import write_mesh
from sam_recon.formats.meshes.surfaces import write_surfaces
from sam_recon.geometry.meshes.solid import prism, surface_of
from sam_recon.geometry.meshes.surfaces import GROUND, ROOF, WALL, Semantics, SemanticSurface
from sam_recon.geometry.meshes.textured import Page, TexturedMesh
from sam_recon.methods.texture.atlas import unwrap
from sam_recon.spec.errors import InputError
from sam_recon.store.building import Building, Effort, Report
from sam_recon.store.project import Project

BAG, ODD, BARE, FAILED = "0344100000012345", '../<b>"één" #1', "proxy only", "failed"
IDS = [BAG, ODD, BARE]
ORIGIN = np.array([155_000.0, 463_000, 3])
COURT = shapely.box(-5, -4, 5.001, 4) - shapely.box(-1, -1, 1, 1)
PAIR = shapely.box(-5, -4, -1, 4) | shapely.box(1, -4, 5.001, 4)
LOW, HIGH = ORIGIN + np.array([-5, -4, 0]), ORIGIN + np.array([2005.001, 4, 6])


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    """A kilometre apart: a textured court, a textured building in two pieces, a proxy, and nothing."""
    folder = tmp_path_factory.mktemp("project")
    made = Project.open_or_start(folder, "EPSG:28992", folder / "survey.gpkg")
    made.select([*IDS, FAILED])
    made.select([BAG])
    for number, (own, outline) in enumerate(zip([*IDS, FAILED], [COURT, PAIR, COURT, COURT])):
        origin = ORIGIN + np.array([1000 * number, 0, 0])
        footprint = shapely.transform(outline, lambda xy, origin=origin: xy + origin[:2])
        building = Building(made.folder_of(own), Report(own, made.crs, footprint.wkt, origin.tolist()))
        building.finish("link", {}, {"ground_z": 3, "roof_z": 9}, Effort())
        mesh = surface_of(prism(outline, 0, 6))
        if own in (BAG, ODD):
            write_mesh(building.mesh_path, mesh.moved(origin), made.crs)
            kinds = [(GROUND, (0, 0, -1)), (WALL, (1, 0, 0)), (ROOF, (0, 0, 1))]
            surfaces = tuple(SemanticSurface(kind, True, normal, 1.0) for kind, normal in kinds)
            write_surfaces(
                building.surfaces_path, Semantics(surfaces, 1 + np.sign(mesh.area_vectors[:, 2]).astype(int))
            )
            building.finish("straighten", {}, {"volume_m3": 6 * outline.area}, Effort())
            write_gltf(building.textured_path, [Node(own, TexturedMesh(mesh, red_on_top(mesh)))], {})
            building.finish("texture", {}, {}, Effort())
        if own != FAILED:
            write_mesh(building.proxy_path, mesh.moved(origin), made.crs)
            building.finish("proxy", {}, {}, Effort())
    return folder


def red_on_top(mesh):
    atlas = unwrap(mesh, 0.2, 256)
    texels = atlas.texels(0)
    colours = np.where(mesh.area_vectors[texels.faces, 2:] > 0, (255, 0, 0), (0, 0, 255)).astype(np.uint8)
    return atlas.texture([Page.of(atlas.picture(0, texels, colours), ".png")])


@pytest.fixture
def export(engine, project, tmp_path):
    return lambda form, *words: engine("export", "--project", project, "--out", tmp_path, "--format", form, *words)


def polygons_of(geometry, values=None):
    values = geometry["boundaries"] if values is None else values
    return values[0] if geometry["type"] == "Solid" else values


def test_cityjson_holds_closed_solids_with_surfaces_attributes_and_textures(export, tmp_path):
    run = export("cityjson", "--vertical-crs", "EPSG:5709")
    assert run.outputs["buildings"] == 3 and FAILED in run.warnings[0]
    city = json.loads((tmp_path / "buildings.city.json").read_bytes())
    assert city["metadata"]["referenceSystem"].endswith("/7415")
    assert city["metadata"]["geographicalExtent"] == pytest.approx([*LOW, *HIGH], abs=1e-6)
    objects = city["CityObjects"]
    assert objects[BAG]["attributes"]["identificatie"] == f"NL.IMBAG.Pand.{BAG}"
    assert "identificatie" not in objects[ODD]["attributes"] and objects[BARE]["attributes"]["status"] == "fallback"
    kinds = [[(own["lod"], own["type"]) for own in objects[name]["geometry"]] for name in IDS]
    assert kinds == [[("1", "Solid"), ("2", "Solid")], [("1", "MultiSurface"), ("2", "MultiSurface")], [("1", "Solid")]]

    vertices, uv = np.array(city["vertices"]) / 1000, np.array(city["appearance"]["vertices-texture"])
    assert len(np.unique(vertices, axis=0)) == len(vertices)
    for name in (BAG, ODD):
        geometry = objects[name]["geometry"][1]
        polygons = polygons_of(geometry)
        rings = [ring for polygon in polygons for ring in polygon]
        edges = Counter((ring[i - 1], ring[i]) for ring in rings for i in range(len(ring)))
        assert all(count == 1 and edges[end, start] == 1 for (start, end), count in edges.items())
        volume = sum(vertices[r[0]] @ np.cross(vertices[r], vertices[np.roll(r, -1)]).sum(axis=0) for r in rings) / 6
        assert volume == pytest.approx(objects[name]["attributes"]["volume_m3"])
        assert len(polygons) == (10 if name == BAG else 12)
        surfaces = polygons_of(geometry, geometry["semantics"]["values"])
        for polygon, surface, mapped in zip(
            polygons, surfaces, polygons_of(geometry, geometry["texture"]["photos"]["values"])
        ):
            is_roof = geometry["semantics"]["surfaces"][surface]["type"] == ROOF
            assert is_roof == (vertices[polygon[0], 2] == 6).all()
            assert [len(ring) + 1 for ring in polygon] == [len(ring) for ring in mapped]
            image = Page((tmp_path / city["appearance"]["textures"][mapped[0][0]]["image"]).read_bytes()).image
            u, v = uv[mapped[0][1]]
            assert is_roof == (image[int((1 - v) * image.shape[0]), int(u * image.shape[1]), 0] == 255)


def test_cityjson_and_its_sequence_fit_the_schema(export, tmp_path, shared_data):
    schema = json.loads((shared_data / "schemas" / "cityjson-2.0.2.schema.json").read_bytes())
    export("cityjson"), export("cityjsonseq")
    header, *features = map(json.loads, (tmp_path / "buildings.city.jsonl").read_text().splitlines())
    whole = json.loads((tmp_path / "buildings.city.json").read_bytes())
    validator = jsonschema.Draft7Validator(schema)
    for document in (
        whole,
        header,
        *(header | {k: v for k, v in own.items() if k not in ("type", "id")} for own in features),
    ):
        validator.validate(document)


def through_cjio(source, saved, lines=None):
    """In a process of its own: importing cjio makes every later `json.dumps` round to six decimals."""
    code = "from cjio.cjio import cli; cli()"
    subprocess.run([sys.executable, "-c", code, source, "save", saved], stdin=lines, check=True)
    return json.loads(saved.read_bytes())


def test_cjio_opens_both_and_finds_the_same_buildings(export, tmp_path):
    export("cityjson"), export("cityjsonseq")
    whole = through_cjio(tmp_path / "buildings.city.json", tmp_path / "whole.city.json")
    assert list(whole["CityObjects"]) == sorted(IDS) and whole["metadata"]["referenceSystem"].endswith("/28992")
    with (tmp_path / "buildings.city.jsonl").open() as lines:
        city = through_cjio("stdin", tmp_path / "joined.city.json", lines)
    assert list(city["CityObjects"]) == sorted(IDS) and len(city["appearance"]["textures"]) == 2
    assert sorted(city["vertices"]) == sorted(whole["vertices"])


@pytest.mark.parametrize("local", [True, False])
@pytest.mark.parametrize("form", ["glb", "obj"])
def test_the_written_origin_puts_a_scene_back_to_the_millimetre(export, tmp_path, form, local):
    export(form, "--local-origin" if local else "--no-local-origin")
    place = json.loads((tmp_path / f"buildings.{form}.origin.json").read_bytes())
    scene = trimesh.load_scene(tmp_path / f"buildings.{form}")
    points = np.vstack([own.vertices for own in scene.dump()])
    points = points[:, [0, 2, 1]] * (1, -1, 1) if place["up_axis"] == "y" else points
    assert (np.abs(points).max() < 1100) == local and place["crs"] == "EPSG:28992"
    bounds = np.array([points.min(axis=0), points.max(axis=0)]) + place["origin"]
    assert bounds == pytest.approx(np.array([LOW, HIGH]), abs=1e-5)
    materials = [own.visual.material for own in scene.geometry.values()]
    pictures = [getattr(own, "image", None) or getattr(own, "baseColorTexture", None) for own in materials]
    assert sum(own is not None and min(own.size) > 8 for own in pictures) == 2


@pytest.mark.parametrize("form", ["cityjson", "cityjsonseq", "glb", "obj", "3dtiles"])
def test_each_building_gets_files_of_its_own_inside_the_folder(export, tmp_path, form):
    run = export(form, "--per-building", "--no-textures", "--height-offset", 43, "--ids", BAG, ODD)
    assert run.outputs["buildings"] == 2 and run.outputs["file"].startswith(str(tmp_path / BAG))
    assert len({own.name.split(".")[0] for own in tmp_path.iterdir() if own.suffix != ".mtl"}) == 2
    assert not list(tmp_path.rglob("*.png"))


def test_a_model_that_was_edited_is_named(engine, project, tmp_path):
    copy = shutil.copytree(project, tmp_path / "copy")
    write_mesh(copy / BAG / "mesh.ply", surface_of(prism(shapely.box(0, 0, 1, 1), 0, 1)), "EPSG:28992")
    with pytest.raises(InputError, match=r"mesh\.ply was changed"):
        engine("export", "--project", copy, "--out", tmp_path / "out")
    assert not list((tmp_path / "out").glob("*.json"))
    with pytest.raises(InputError, match="is a file"):
        engine("export", "--project", copy, "--out", copy / "project.json")


def tile_points(folder, tile):
    """The vertices of each building, after checking that every tile above it encloses them."""
    points = [own for child in tile.get("children", []) for own in tile_points(folder, child)]
    inside = list(points)
    if "content" in tile:
        scene = trimesh.load_scene(folder / tile["content"]["uri"])
        inside.append(np.vstack([own.vertices for own in scene.dump()])[:, [0, 2, 1]] * (1, -1, 1))
    box = np.array(tile["boundingVolume"]["box"]).reshape(4, 3)
    assert (np.abs(np.vstack(inside) - box[0]) <= box[1:].diagonal() + 1e-3).all()
    assert all(child["geometricError"] < tile["geometricError"] for child in tile.get("children", []))
    return points or inside


def back_on_the_map(folder):
    """Eastings, northings and ellipsoidal heights, by PROJ's own way back."""
    root = json.loads((folder / "tileset.json").read_bytes())["root"]
    frame = np.array(root["transform"]).reshape(4, 4).T
    geocentric = np.vstack(tile_points(folder, root)) @ frame[:3, :3].T + frame[:3, 3]
    longitude, latitude, height = Transformer.from_crs(4978, 4979, always_xy=True).transform(*geocentric.T)
    points = np.column_stack(
        [*Transformer.from_crs(4326, 28992, always_xy=True).transform(longitude, latitude), height]
    )
    return np.array([points.min(axis=0), points.max(axis=0)])


@pytest.mark.parametrize("group_size", [1, 32])
def test_tiles_stand_on_their_footprints_at_the_given_offset(export, tmp_path, monkeypatch, group_size):
    monkeypatch.setattr(tiles, "_GROUP_SIZE", group_size)
    assert not export("3dtiles", "--height-offset", 43.2, "--ids", *IDS).warnings
    assert back_on_the_map(tmp_path) == pytest.approx(np.array([LOW, HIGH]) + np.array([0, 0, 43.2]), abs=0.003)


def geoid(path, south=50.0):
    """A GTX grid of 43.5 m everywhere, five degrees square."""
    path.parent.mkdir(exist_ok=True)
    path.write_bytes(struct.pack(">4d2i", south, 3, 1, 1, 6, 6) + np.full(36, 43.5, ">f4").tobytes())
    return path


def test_a_given_geoid_grid_raises_the_tiles(export, tmp_path):
    export("3dtiles", "--geoid-grid", geoid(tmp_path / "my grids" / "één.gtx"))
    assert back_on_the_map(tmp_path)[:, 2] == pytest.approx([46.5, 52.5], abs=0.003)
    with pytest.raises(InputError, match="outside the geoid grid"):
        export("3dtiles", "--geoid-grid", geoid(tmp_path / "far.gtx", south=10))
    with pytest.raises(InputError, match="not a geoid grid"):
        export("3dtiles", "--geoid-grid", tmp_path / "tileset.json")


@pytest.mark.parametrize(
    ("grid", "words", "warning"),
    [
        ("nl_nsgi_nlgeo2018.tif", ["--vertical-crs", "EPSG:5709"], ""),
        ("nl_nsgi_nlgeo2018.tif", [], "taken as NAP height"),
        ("egm96_15.gtx", ["--vertical-crs", "EPSG:5709"], "a few metres off"),
    ],
)
def test_a_grid_that_proj_has_is_used_and_doubts_are_told(
    command, project, tmp_path, monkeypatch, grid, words, warning
):
    made = geoid(tmp_path / "proj" / "egm96_15.gtx")
    if grid.endswith(".tif"):
        rasterio.shutil.copy(made, made.with_name(grid), driver="GTiff")
        made.unlink()
    monkeypatch.setenv("PROJ_USER_WRITABLE_DIRECTORY", str(made.parent))
    told = command(
        "export", "--project", project, "--out", tmp_path, "--format", "3dtiles", "--ids", *IDS, *words
    ).stderr
    assert warning in told and bool(told) == bool(warning)
    assert back_on_the_map(tmp_path)[:, 2] == pytest.approx([46.5, 52.5], abs=0.003)


def test_without_a_grid_or_an_offset_no_tiles_are_written(export, tmp_path, monkeypatch):
    # Whatever grids this computer has, none covers the place.
    monkeypatch.setattr(globe, "_offset_by", lambda transformer: lambda longitude, latitude: np.inf)
    with pytest.raises(InputError, match=r"no geoid grid.*--height-offset"):
        export("3dtiles")
    with pytest.raises(InputError, match="not a vertical CRS"):
        export("3dtiles", "--vertical-crs", "EPSG:28992")
    assert not list(tmp_path.iterdir())
