"""One house on its lawn, as different programs deliver it. Each must come out in the same place."""

import json
import struct

import numpy as np
import PIL.Image
import pytest
import rasterio
import shapely
import trimesh
from city_scenes import FOOTPRINT, block, scrap
from pyproj import CRS, Transformer
from windows_locks import hold

from sam_recon.formats.meshes.mesh_files import write_any_mesh
from sam_recon.formats.vector.layers import write_layer
from sam_recon.geometry.meshes.mesh import Mesh
from sam_recon.geometry.meshes.textured import TexturedMesh
from sam_recon.methods.citymesh.pieces import joined
from sam_recon.spec.city.city_mesh import CityMesh
from sam_recon.spec.errors import InputError
from sam_recon.stages.city.city_source import CitySource
from sam_recon.store.project import Project

UTM, OFFSET = "EPSG:32631", np.array([663_000.0, 5_781_000, 0])
LOCAL = scrap([block(*FOOTPRINT.bounds, 6)], edge_m=0).mesh.moved(np.array([0, 0, 10]))
ON_MAP = LOCAL.vertices + OFFSET
Y_UP = LOCAL.vertices[:, [0, 2, 1]] * (1, 1, -1)
ODM_NOTE = "WGS84 UTM 31N\n663000 5781000\n"
FEET = "+proj=utm +zone=31 +datum=WGS84 +units=ft"
ECEF = np.column_stack(Transformer.from_crs(CRS(UTM).to_3d(), "EPSG:4978").transform(*ON_MAP.T))


def metadata(crs=UTM, origin=OFFSET):
    return f"<ModelMetadata><SRS>{crs}</SRS><SRSOrigin>{','.join(map(str, origin))}</SRSOrigin></ModelMetadata>"


def glb(vertices, centre=None, shape=None, **options):
    def add_centre(tree):
        if centre is not None:
            tree.setdefault("extensions", {})["CESIUM_RTC"] = {"center": list(centre)}

    shape = shape or trimesh.Trimesh(vertices, LOCAL.faces, process=False)
    return trimesh.exchange.gltf.export_glb(shape.scene(), tree_postprocessor=add_centre, **options)


def b3dm(points):
    centre = points.mean(axis=0)
    table, body = (
        json.dumps({"RTC_CENTER": centre.tolist()}).encode(),
        glb((points - centre)[:, [0, 2, 1]] * (1, 1, -1)),
    )
    return struct.pack("<4s6I", b"b3dm", 1, 28 + len(table) + len(body), len(table), 0, 0, 0) + table + body


def tileset(uri, *children, **more):
    def tile(name):
        return {"boundingVolume": {}, "content": {"uri": name}}

    return json.dumps({"asset": {}, "root": tile(uri) | {"children": [*map(tile, children)], **more}})


def deliver(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        if isinstance(content, np.ndarray):
            write_any_mesh(folder / name, TexturedMesh(Mesh(content, LOCAL.faces)))
        else:
            (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)


def read(path, **given):
    said = []
    source = CitySource.open(CityMesh(mesh=str(path), **given), said.append)
    return joined(list(source.tiles())).mesh, source.crs, [event.text for event in said if event.warning]


def assert_in_place(mesh):
    assert len(mesh.faces) == len(LOCAL.faces)
    assert mesh.vertices.min(axis=0) == pytest.approx(ON_MAP.min(axis=0), abs=0.01)
    assert mesh.vertices.max(axis=0) == pytest.approx(ON_MAP.max(axis=0), abs=0.01)
    assert mesh.area_vectors.sum(axis=0) == pytest.approx([0, 0, 28**2], abs=0.5)


def converted(crs):
    return np.column_stack([*Transformer.from_crs(UTM, crs, always_xy=True).transform(*ON_MAP[:, :2].T), ON_MAP[:, 2]])


V, COARSE = LOCAL.vertices, LOCAL.vertices * 2
ODM = {
    "odm_texturing/odm_textured_model_geo.obj": V,
    "odm_texturing/odm_textured_model_geo.glb": glb(V, OFFSET),
    "odm_texturing_25d/odm_textured_model_geo.obj": COARSE,
    "odm_meshing/odm_mesh.ply": COARSE,
    "odm_georeferencing/odm_georeferencing_model_geo.txt": ODM_NOTE,
}
PIX4D = {"farm_offset.xyz": "663000.000 5781000.000 0.000", "farm_wkt.prj": CRS(UTM).to_wkt("WKT1_GDAL")}
DELIVERIES = {
    "ODM's project": ("", ODM),
    "ODM's texturing": ("odm_texturing", ODM),
    "ODM's GLB": ("odm_texturing/odm_textured_model_geo.glb", ODM),
    "ODM's coords": ("", {"odm_model.obj": V, "coords.txt": "+proj=utm +zone=31 +datum=WGS84\n663000 5781000\n1 2 3"}),
    "PIX4Dmapper": (
        "2_densification/3d_mesh",
        {"2_densification/3d_mesh/farm_mesh.obj": V} | {f"1_initial/params/{k}": v for k, v in PIX4D.items()},
    ),
    "PIX4Dmatic, two projects": ("farm_mesh.obj", {"farm_mesh.obj": V, "barn_offset.xyz": "1 2 3", **PIX4D}),
    "offset.txt and a .prj": (
        "",
        {"a.ply": V, "offset.txt": "663000 5781000 0", "a.prj": CRS(UTM).to_wkt("WKT1_ESRI")},
    ),
    "offset.txt named for the mesh": (
        "",
        {"farm_mesh.obj": V, "farm_offset.txt": "663000 5781000 0", "farm_mesh.prj": UTM},
    ),
    "offset.txt and a wkt.prj": ("", {"a.obj": V, "farm_offset.txt": "663000 5781000 0", "farm_wkt.prj": UTM}),
    "Pix4D and another offset": ("", {"a.obj": V, "gps_offset.txt": "0.1 0 0.35", **PIX4D}),
    "our note": ("a.obj", {"a.obj": V, "a.obj.origin.json": json.dumps({"crs": UTM, "origin": OFFSET.tolist()})}),
    "deep folders": ("", {"a/b/c/d/e.obj": V, "metadata.xml": metadata()}),
    "OBJ with y up": ("", {"a.obj": Y_UP, "metadata.xml": metadata()}),
    "GLB with z up": ("", {"a.glb": glb(V), "metadata.xml": metadata()}),
    "feet": ("", {"a.obj": V / 0.3048, "metadata.xml": metadata(FEET, OFFSET / 0.3048)}),
    "degrees": ("", {"a.obj": converted("EPSG:4326"), "a.prj": CRS(4326).to_wkt()}),
    "Web Mercator": ("", {"a.obj": converted("EPSG:3857"), "a.prj": CRS(3857).to_wkt()}),
    "Earth-centred": ("", {"a.obj": ECEF - ECEF[0], "metadata.xml": metadata("EPSG:4978", ECEF[0])}),
    "Cesium's centre": ("a.glb", {"a.glb": glb((ECEF - ECEF[0])[:, [0, 2, 1]] * (1, 1, -1), ECEF[0])}),
    "3D Tiles": (
        "",
        {
            "tileset.json": tileset("top.b3dm", "sub%20set/more.json", transform=[*np.eye(4)[:3].ravel(), 5, 0, 0, 1]),
            "top.b3dm": b3dm(ECEF + 9),
            "sub set/more.json": tileset("leaf.b3dm"),
            "sub set/leaf.b3dm": b3dm(ECEF - (5, 0, 0)),
        },
    ),
}


@pytest.mark.parametrize("program", DELIVERIES)
def test_the_mesh_stands_upright_in_its_place(tmp_path, program):
    given, files = DELIVERIES[program]
    deliver(tmp_path, files)
    mesh, crs, warnings = read(tmp_path / given)
    assert_in_place(mesh)
    assert crs == UTM
    assert any("on its side" in text for text in warnings) == program.endswith(" up")


@pytest.mark.parametrize("given", [{}, {"offset": "663000,5781000,0"}])
def test_odms_compressed_glb_gets_its_offset_once_and_keeps_its_texture(tmp_path, given):
    picture = PIL.Image.new("RGB", (4, 4), (200, 10, 10))
    shape = trimesh.Trimesh(V, LOCAL.faces, visual=trimesh.visual.TextureVisuals(V[:, :2] / 28 + 0.5, image=picture))
    deliver(tmp_path, {"a.glb": glb(V, OFFSET, shape, extension_draco=True)})
    assert b"KHR_draco" in (tmp_path / "a.glb").read_bytes()
    (tile,) = CitySource.open(CityMesh(mesh=str(tmp_path / "a.glb"), **given), print).tiles()
    assert_in_place(tile.mesh)
    assert (tile.vertex_colours() == (200, 10, 10)).all()


def test_a_mesh_in_feet_is_given_its_crs(tmp_path):
    deliver(tmp_path, {"a.obj": ON_MAP / 0.3048})
    mesh, crs, warnings = read(tmp_path, crs=FEET)
    assert_in_place(mesh)
    assert crs == UTM and any("0.3048 m" in text for text in warnings)


def test_a_stated_crs_is_not_overridden_in_silence(tmp_path):
    deliver(tmp_path, {"a.obj": V, "metadata.xml": metadata("EPSG:32632")})
    mesh, crs, (warning,) = read(tmp_path, crs=UTM)
    assert_in_place(mesh)
    assert crs == UTM and "metadata.xml says EPSG:32632" in warning


@pytest.mark.parametrize(
    "others",
    [
        {"city.shp": b"", "city.prj": CRS(4326).to_wkt("WKT1_ESRI")},
        {"city.SHP": b"", "city.PRJ": CRS(3857).to_wkt("WKT1_ESRI")},
        {"gps_offset.txt": "antenna 0.1 0.0 0.35"},
        {"gps_offset.txt": "0.1 0.0 0.35"},
    ],
)
def test_notes_about_other_data_do_not_move_the_mesh(tmp_path, others):
    deliver(tmp_path, {"city.obj": ON_MAP, **others})
    mesh, crs, warnings = read(tmp_path / "city.obj", crs=UTM)
    assert_in_place(mesh)
    assert crs == UTM and not warnings


def test_a_tile_of_facade_does_not_tip_the_town_over(tmp_path):
    deliver(tmp_path, {"a.obj": "v 0 0 10\nv 5 0 10\nv 5 0 16\nf 1 2 3\n", "b.obj": V})
    mesh, _, warnings = read(tmp_path)
    assert not warnings and mesh.vertices[:, 2].max() == 16


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        ({"tileset.json": tileset("gone.glb")}, "lacks its tile .*gone.glb"),
        ({"tileset.json": tileset("tileset.json")}, "part of itself"),
        ({"a.obj": V, "a.obj.origin.json": "[]"}, "has no origin"),
        ({"a.obj": V, "metadata.xml": metadata("EPSG:4326", (5, 52, 0))}, "more than a degree"),
    ],
)
def test_a_broken_delivery_is_refused_with_its_cause(tmp_path, files, cause):
    deliver(tmp_path, files)
    with pytest.raises(InputError, match=cause):
        read(tmp_path)


@pytest.fixture
def in_this_process(monkeypatch):
    monkeypatch.setattr("sam_recon.run.workers.Worker.call", lambda _, function, *arguments: function(*arguments))


def cut_two(engine, folder, names=("west", "east")):
    """Two houses, 40 m apart."""
    outlines = [shapely.transform(FOOTPRINT, lambda xy, x=x: xy + OFFSET[:2] + (x, 0)) for x in (0, 40)]
    write_layer(folder / "two.gpkg", "two", UTM, "Polygon", outlines[: len(names)], {"id": np.array(names)})
    site = ["--mesh", folder / "tiles", "--buildings", folder / "two.gpkg", "--out", folder / "p", "--workers", 1]
    return engine("individualize-mesh", *site)


TWO = {"tiles/T_L18_0.obj": COARSE, "tiles/T_L19_00.obj": V, "tiles/T_L18_1.obj": np.add(V, (40, 0, 0))}


def test_each_of_our_exports_is_read_back_in_its_place(tmp_path, engine, in_this_process):
    deliver(tmp_path, TWO | {"tiles/metadata.xml": metadata()})
    assert cut_two(engine, tmp_path).outputs["ok"] == 2
    for number, words in enumerate(
        (["obj"], ["glb"], ["obj", "--per-building"], ["glb", "--per-building"], ["3dtiles", "--height-offset", 43])
    ):
        engine("export", "--project", tmp_path / "p", "--out", tmp_path / str(number), "--format", *words)
        mesh, crs, _ = read(tmp_path / str(number))
        assert crs == UTM
        assert mesh.vertices.min(axis=0) - OFFSET == pytest.approx([-5, -4, 10], abs=0.01)
        assert mesh.vertices.max(axis=0) - OFFSET == pytest.approx([45, 4, 16], abs=0.01)
        assert mesh.area_vectors[:, 2].clip(0).sum() == pytest.approx(160, abs=0.1)


def test_a_building_that_left_the_outlines_is_marked(tmp_path, engine, in_this_process):
    deliver(tmp_path, TWO | {"tiles/metadata.xml": metadata()})
    cut_two(engine, tmp_path)
    cut_two(engine, tmp_path, ["west"])
    buildings = Project.open(tmp_path / "p").each_building(["west", "east"])
    assert [bool(building.report.outdated) for building in buildings] == [False, True]


@pytest.mark.parametrize("suffix", [".obj", ".ply", ".glb"])
def test_a_straightened_mesh_takes_its_place_along(tmp_path, engine, suffix):
    deliver(tmp_path, {"in/a.obj": V, "in/metadata.xml": metadata()})
    engine("straighten-mesh", "--mesh", tmp_path / "in" / "a.obj", "--out", tmp_path / f"b{suffix}")
    mesh, crs, _ = read(tmp_path / f"b{suffix}")
    assert crs == UTM and mesh.vertices.max(axis=0) == pytest.approx(ON_MAP.max(axis=0), abs=0.05)


@pytest.mark.parametrize(
    ("stage", "out", "beside"),
    [("render-orthophoto", "o.tif", "o_surface.tif"), ("straighten-mesh", "o.obj", "o.json")],
)
def test_an_output_that_the_user_did_not_name_replaces_only_our_own(tmp_path, engine, stage, out, beside):
    deliver(tmp_path, {"a.ply": V, beside: "mine"})
    words = [stage, "--mesh", tmp_path / "a.ply", "--out", tmp_path / out]
    with pytest.raises(InputError, match="would overwrite"):
        engine(*words)
    assert (tmp_path / beside).read_text() == "mine" and not (tmp_path / out).exists()
    (tmp_path / beside).unlink()
    assert engine(*words).outputs == engine(*words).outputs


def test_rasters_that_qgis_holds_open_are_updated(tmp_path, engine, monkeypatch):
    deliver(tmp_path, {"a.ply": V})
    words = ["render-orthophoto", "--mesh", tmp_path / "a.ply", "--out", tmp_path / "o.tif", "--pixel-size"]
    engine(*words, 1)
    hold(monkeypatch, tmp_path.glob("*.tif"))
    engine(*words, 2)
    for name in ("o.tif", "o_surface.tif"):
        with rasterio.open(tmp_path / name) as raster:
            assert raster.width == 14
