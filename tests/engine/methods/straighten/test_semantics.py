import json

import jsonschema
import numpy as np
import pytest
from manifold3d import Manifold
from shapely import box

from sam_recon.formats.meshes.cityjson import write_cityjson
from sam_recon.formats.meshes.surfaces import read_surfaces
from sam_recon.geometry.meshes.mesh import Mesh
from sam_recon.geometry.meshes.model import BuildingModel
from sam_recon.geometry.meshes.solid import prism, solid_of, surface_of
from sam_recon.geometry.meshes.surfaces import CEILING, FLOOR, GROUND, ROOF, WALL, roof_planes
from sam_recon.geometry.meshes.textured import TexturedMesh
from sam_recon.geometry.terrain.ground import Ground
from sam_recon.methods.straighten import measures_of, semantics_of
from sam_recon.methods.straighten.columns import Columns
from sam_recon.methods.synthetic import build_scene, gatehouse
from sam_recon.stages.building.straighten import write_finished
from sam_recon.store.building import Building, Effort, Report


def block(west, south, east, north, top, bottom=0):
    return prism(box(west, south, east, north), bottom, top)


def swept(*section, west=0, east=10):
    """A convex section of y and z, on walls down to the base."""
    points = [*section, (section[0][0], 0), (section[-1][0], 0)]
    return Manifold.hull_points(np.array([(x, y, z) for x in (west, east) for y, z in points], float))


def bumpy(solid):
    mesh = surface_of(solid.refine_to_length(0.3))
    noise = np.random.default_rng(0).normal(0, 0.015, mesh.vertices.shape)
    return Mesh(mesh.vertices + noise * (mesh.vertices[:, 2:] > 0.01), mesh.faces)


def plan_areas(mesh, ground=None):
    semantics = semantics_of(mesh, ground)
    return [abs(mesh.area_vectors[semantics.faces_of(kind), 2].sum()) for kind in (ROOF, CEILING, FLOOR)]


GABLED = swept((0, 6), (4, 9), (8, 6))
ARC = np.linspace(np.pi, 0, 13)
CANOPY = block(0, 0, 10, 8, 4.3, 4) + block(1, 1, 1.5, 1.5, 4.1) + block(8, 6, 8.5, 6.5, 4.1)
GUTTERS = {
    "gabled": (GABLED, 6),
    "mansard": (swept((0, 6), (1, 8.5), (4, 9.5), (7, 8.5), (8, 6)), 6),
    "steep mansard": (swept((0, 6), (0.5, 8.5), (4, 9.5), (7.5, 8.5), (8, 6)), 6),
    "parapet": (block(0, 0, 10, 8, 7) - block(0.3, 0.3, 9.7, 7.7, 8, 6), 6),
    "sawtooth": (sum((swept((y, 6), (y + 4, 8)) for y in (4, 8)), swept((0, 6), (4, 8))), 6),
    "vault": (swept(*zip(4 + 4 * np.cos(ARC), 6 + 4 * np.sin(ARC))), 6),
    "dome": (block(-4, -4, 4, 4, 6) + Manifold.sphere(3.9, 32).translate((0, 0, 5)), 6),
    "wide extension": (GABLED + block(0, 7, 10, 18, 3), 6),
    "porch": (GABLED + (swept((-2, 2.4), (0.1, 3.2), west=2, east=6) - block(0, -3, 9, 0, 2.2, -1)), 6),
    "dormer and chimney": (GABLED + block(2, 0.8, 6, 4, 8.4) + block(8, 3, 9, 4, 10), 6),
    "canopy": (CANOPY, 4.3),
}


@pytest.mark.parametrize("name", GUTTERS)
def test_the_eave_height_is_the_gutters(name):
    solid, gutter = GUTTERS[name]
    for mesh, tolerance in ((surface_of(solid), 0.01), (bumpy(solid), 0.35)):
        assert measures_of(mesh, semantics_of(mesh)).eave_height_m == pytest.approx(gutter, abs=tolerance)


PARTS = {  # on the map: roof, undersides, floors
    "balcony": (GABLED + block(2, -1.5, 6, 1, 3, 2.8), [80, 6, 6]),
    "loggia": (GABLED - block(2, -1, 6, 3, 5.5, 3), [80, 12, 12]),
    "archway": (GABLED - block(2, -1, 5, 9, 3.5, -1), [80, 24, 0]),
    "canopy": (CANOPY, [80, 79.5, 0]),
    "extension": (GABLED + block(2, -1.5, 6, 1, 3), [86, 0, 0]),
    "porch": (GUTTERS["porch"][0], [88, 8, 0]),
    "parapet": (GUTTERS["parapet"][0], [80, 0, 0]),
}


@pytest.mark.parametrize("name", PARTS)
def test_undersides_and_balcony_floors_are_neither_wall_nor_roof(name):
    solid, expected = PARTS[name]
    assert plan_areas(surface_of(solid)) == pytest.approx(expected)
    assert plan_areas(bumpy(solid)) == pytest.approx(expected, abs=0.6)


@pytest.mark.parametrize(("height", "volume", "wall"), [(0, 440, 198), (-0.5, 470, 209.5), (-2, 480, 216)])
def test_volume_and_walls_count_from_the_ground_as_it_lies(height, volume, wall):
    mesh, ground = surface_of(block(0, 0, 10, 8, 6)), Ground(np.array([0.1, 0]), height)
    measures = measures_of(mesh, semantics_of(mesh, ground), ground)
    assert (measures.volume_m3, measures.wall_area_m2, measures.ground_area_m2) == pytest.approx((volume, wall, 80))


def test_the_lines_cross_what_the_solid_holds():
    solid = PARTS["loggia"][0].rotate((0, 0, 25))
    mesh = surface_of(solid)
    columns = Columns.of(mesh)
    signs = np.sign(mesh.area_vectors[columns.faces, 2])
    assert not np.bincount(columns.cells, signs).any() and (signs[columns.is_top] > 0).all()
    assert columns.depths[signs > 0].sum() * columns.cell_m**2 == pytest.approx(solid.volume(), rel=0.005)


@pytest.fixture(scope="module")
def on_slope():
    """The truth, and the same house on a flat base at its lowest ground, as the mesh stage makes it."""
    scene, deep = (build_scene([gatehouse()], slope=slope) for slope in ((0.056, 0.042), (0, 0)))
    level = solid_of(deep.buildings[0].mesh.moved(-deep.origin))
    low = scene.buildings[0].mesh.vertices[:, 2].min() - scene.origin[2]
    footing = level.slice(0.1).extrude(0.05 - low).translate((0, 0, low))
    return scene, surface_of(level + footing).moved(scene.origin), low


def finished(folder, on_slope, figures):
    scene, mesh, _ = on_slope
    building = Building(folder, Report("1", scene.crs, None, (scene.origin + np.array([10, 0, -2])).tolist()))
    building.finish("mesh", {}, figures, Effort())
    return building, write_finished(building, TexturedMesh(mesh))


def test_a_finished_building_is_measured_from_the_ground_that_its_mesh_stage_found(tmp_path, on_slope):
    scene, mesh, low = on_slope
    building, figures = finished(tmp_path, on_slope, {"ground_plane": [0.056, 0.042, 2.56]})
    assert figures["volume_m3"] == pytest.approx(scene.buildings[0].volume_m3, abs=0.01)
    assert figures["eave_height_m"] == pytest.approx(gatehouse()[0].gutter_m - low, abs=0.01)
    semantics = read_surfaces(building.surfaces_path)
    assert {surface.type for surface in semantics.surfaces} == {GROUND, WALL, ROOF, CEILING, FLOOR}
    assert figures["roof_planes"] == len(roof_planes(mesh, semantics)) == 2


def test_without_a_ground_plane_it_is_measured_from_its_base(tmp_path, on_slope):
    solid = solid_of(on_slope[1].moved(-on_slope[0].origin))
    assert finished(tmp_path, on_slope, {})[1]["volume_m3"] == pytest.approx(solid.volume(), abs=0.01)


def test_cityjson_takes_all_five_types(tmp_path, on_slope, shared_data):
    scene, mesh, _ = on_slope
    model = BuildingModel("1", {}, None, TexturedMesh(mesh), semantics_of(mesh))
    write_cityjson(tmp_path / "a.city.json", [model], scene.origin, 28992)
    city = json.loads((tmp_path / "a.city.json").read_bytes())
    schema = json.loads((shared_data / "schemas" / "cityjson-2.0.2.schema.json").read_bytes())
    jsonschema.Draft7Validator(schema).validate(city)
    (geometry,) = city["CityObjects"]["1"]["geometry"]
    surfaces, (values,) = geometry["semantics"]["surfaces"], geometry["semantics"]["values"]
    assert {surfaces[value]["type"] for value in values} == {GROUND, WALL, ROOF, CEILING, FLOOR}
