"""Straightening, on shapes whose planes are known."""

from dataclasses import replace

import numpy as np
import pymeshlab
import pytest
import trimesh

from sam_recon.geometry.meshes.mesh import Mesh
from sam_recon.geometry.meshes.nearest import Surface
from sam_recon.geometry.meshes.surfaces import GROUND, ROOF, WALL, roof_planes
from sam_recon.geometry.meshes.topology import normalised
from sam_recon.methods.straighten import measures_of, semantics_of, straightened, validity_of
from sam_recon.spec.building.straightening import StraightenOptions

DEFAULTS = StraightenOptions()
ON_THE_MAP = np.array([155_000.3, 463_000.7, 12.1])


@pytest.fixture(scope="module")
def finished(house):
    return straightened(house.moved(ON_THE_MAP), DEFAULTS, 0.08, standing=True).mesh


def share_within(result, source):
    return (Surface(result.mesh).nearest(source.vertices).distances <= result.settings.tolerance).mean()


def test_a_house_gets_sharp_corners_and_keeps_its_chimney(finished):
    assert validity_of(finished).is_solid and len(finished.faces) < 80
    corners = [(x, y, z) for x in (-4, 4) for y, z in ((-3, 0), (3, 0), (-3, 3), (3, 3), (0, 5.25))]
    gaps = np.linalg.norm(finished.vertices - ON_THE_MAP - np.array(corners)[:, None], axis=2).min(axis=1)
    assert gaps.max() < 0.02
    assert finished.vertices[:, 2].max() - ON_THE_MAP[2] == pytest.approx(6, abs=0.05)


def test_meshlab_finds_no_intersections_in_map_coordinates(finished):
    meshes = pymeshlab.MeshSet()
    meshes.add_mesh(pymeshlab.Mesh(finished.vertices, finished.faces))
    meshes.compute_selection_by_self_intersections_per_face()
    assert meshes.current_mesh().selected_face_number() == 0


def test_walls_are_plumb_and_square_and_the_roofs_equally_steep(finished):
    large = [surface for surface in semantics_of(finished).surfaces if surface.area_m2 > 10]
    assert all(surface.planar for surface in large)
    assert sorted(surface.type for surface in large) == [GROUND, ROOF, ROOF, WALL, WALL, WALL, WALL]
    walls, roofs = (np.array([own.normal for own in large if own.type == kind]) for kind in (WALL, ROOF))
    assert np.abs(walls[:, 2]).max() < 1e-6
    assert walls @ walls.T == pytest.approx(np.rint(walls @ walls.T), abs=1e-6)
    assert roofs[0] * (-1, -1, 1) == pytest.approx(roofs[1], abs=1e-6)


def test_the_measures_and_roof_planes_are_the_houses(finished):
    semantics = semantics_of(finished)
    measures = measures_of(finished, semantics)
    assert measures.volume_m3 == pytest.approx(8 * 6 * 4.125 + 1.05, rel=0.005)
    assert (measures.roof_area_m2, measures.ground_area_m2) == pytest.approx((60, 48), rel=0.015)
    assert measures.wall_area_m2 == pytest.approx(48 + 49.5 + 5.3, rel=0.015)
    assert (measures.ridge_height_m, measures.eave_height_m) == pytest.approx((5.25, 3), abs=0.02)

    (north, holed), (south, whole) = sorted(roof_planes(finished, semantics), key=lambda plane: plane[0].area_m2)
    assert (north.slope_deg, south.azimuth_deg) == pytest.approx((36.87, 180), abs=0.2)
    assert min(north.azimuth_deg, 360 - north.azimuth_deg) < 0.2
    assert holed.is_valid and holed.has_z and len(holed.geoms[0].interiors) == 1
    assert whole.area == pytest.approx(24, rel=0.01)


def test_without_simplifying_the_faces_stay_and_most_are_snapped(house):
    result = straightened(house, StraightenOptions(simplify=False))
    assert len(result.mesh.faces) == len(house.faces) == sum(result.faces_by_snapped_vertices)
    assert result.faces_by_snapped_vertices[3] > 0.85 * len(house.faces)
    wall = result.mesh.vertices[
        (result.mesh.vertices[:, 0] > 3.9) & (np.abs(result.mesh.vertices[:, 1:] - (0, 1.5)) < 1).all(1)
    ]
    assert np.linalg.svd(wall - wall.mean(axis=0))[1][2] < 1e-5


@pytest.mark.parametrize("slope", [0.02, 0.06])
def test_a_gentle_slope_is_not_levelled(terrain, slope):
    mesh = straightened(terrain(lambda x, y: slope * x), DEFAULTS).mesh
    normals = normalised(mesh.area_vectors)
    assert len(mesh.faces) < 10
    assert -normals[:, 0] / normals[:, 2] == pytest.approx(slope, abs=0.002)


def test_rolling_ground_gets_no_terraces(terrain):
    source = terrain(lambda x, y: 0.05 * x + 0.3 * np.sin(x / 2) * np.cos(y / 3))  # at most 11.3° steep
    result = straightened(source, DEFAULTS)
    areas = np.linalg.norm(result.mesh.area_vectors, axis=1)
    steep = normalised(result.mesh.area_vectors)[:, 2] < np.cos(np.radians(25))
    assert areas[steep].sum() < 0.002 * areas.sum() and share_within(result, source) > 0.99


def test_a_vault_stays_curved(terrain):
    source = terrain(lambda x, y: np.sqrt(64 - x**2))
    result = straightened(source, DEFAULTS)
    x, _, z = Surface(result.mesh).samples(2000).T
    assert result.faces_by_snapped_vertices[3] < 0.05 * len(source.faces)
    assert np.abs(np.hypot(x, z) - 8).max() < result.settings.tolerance
    assert len(result.mesh.faces) < 0.1 * len(source.faces)


def test_a_spike_goes_and_a_post_stays(terrain):
    def height(x, y):
        return 0.15 * (np.hypot(x + 3, y) < 0.2) + 1.0 * (np.hypot(x - 3, y) < 0.4)

    x, _, z = straightened(terrain(height), StraightenOptions(snap_tolerance=0.1)).mesh.vertices.T
    assert np.abs(z[x < 0]).max() < 0.01 and z.max() > 0.95


def test_planes_meet_only_where_their_regions_do(terrain):
    """The two slopes would meet at z = 3, above the flat top between them."""
    source = terrain(lambda x, y: np.minimum(3 - np.abs(x) / 2, 2.5))
    mesh = straightened(source, DEFAULTS).mesh
    assert len(mesh.faces) <= 12 and mesh.vertices[:, 2].max() == pytest.approx(2.5, abs=0.01)


def test_a_hole_stays_open(terrain):
    source = terrain(lambda x, y: 0 * x)
    source = replace(source, faces=source.faces[np.abs(source.triangles[..., :2]).max(axis=(1, 2)) > 2])
    mesh = straightened(source, DEFAULTS).mesh
    assert len(mesh.faces) <= 16
    assert mesh.area_vectors[:, 2].sum() == pytest.approx(source.area_vectors[:, 2].sum(), rel=0.01)


def test_the_thesis_preset_holds_its_values(terrain):
    result = straightened(terrain(lambda x, y: 0 * x), StraightenOptions("kang2017", small_plane_vertices=40))
    assert tuple(vars(result.settings.main).values()) == (0.03, 1000, 0.05, 1, 0.98)
    assert tuple(vars(result.settings.small).values()) == (0.05, 40, 0.03, 0.5, 0.9)
    assert result.planes == 1


@pytest.mark.parametrize("scale", [1e-3, 1e3])
def test_the_unit_does_not_matter(terrain, scale):
    source = terrain(lambda x, y: 3 - np.abs(x) / 2)
    mesh = straightened(Mesh(source.vertices * scale, source.faces), DEFAULTS).mesh
    assert len(mesh.faces) <= 8 and mesh.vertices[:, 2].max() == pytest.approx(3 * scale, rel=0.005)


def test_a_drawn_town_is_left_as_it_is():
    boxes = [trimesh.creation.box((8, 6, 2 + n % 3)).apply_translation((60 * n, 0, 0)) for n in range(20)]
    town = trimesh.util.concatenate(boxes)
    mesh = straightened(Mesh(np.array(town.vertices), np.array(town.faces)), DEFAULTS).mesh
    assert trimesh.Trimesh(mesh.vertices, mesh.faces).volume == pytest.approx(town.volume)


def test_a_single_face_is_a_mesh():
    mesh = straightened(Mesh(np.eye(3), np.array([[0, 1, 2]])), DEFAULTS).mesh
    assert mesh.area_vectors == pytest.approx(np.full((1, 3), 0.5))


@pytest.mark.parametrize("seed", range(6))
def test_a_damaged_mesh_gets_no_worse(terrain, seed):
    """Two sheets that graze and cross, with fins, holes, repeated faces and faces the wrong way round."""
    rng = np.random.default_rng(seed)
    lower = terrain(lambda x, y: np.abs(x) * rng.uniform(0, 1), rng.uniform(0.005, 0.08), 25, seed)
    upper = lower.vertices + np.column_stack([np.zeros((625, 2)), rng.normal(0.06, 0.03, 625)])
    fins = np.column_stack([lower.faces[rng.integers(1000, size=10), :2], 1250 + np.arange(10)])
    vertices = np.vstack([lower.vertices, upper, lower.vertices[fins[:, 0]] + (0, 0.1, -0.5)])
    faces = np.vstack([lower.faces, lower.faces + 625, fins, lower.faces[:3], [[5, 5, 6]]])
    faces = np.where(rng.random((len(faces), 1)) < 0.1, faces[:, ::-1], faces)[rng.random(len(faces)) > 0.01]
    source = Mesh(vertices, faces)
    result = straightened(source, DEFAULTS)
    before, after = validity_of(source), validity_of(result.mesh)
    assert 0 < before.self_intersecting_faces >= after.self_intersecting_faces
    assert 0 < before.non_manifold_edges >= after.non_manifold_edges
    assert after.non_manifold_vertices <= before.non_manifold_vertices
    assert after.faces < before.faces and share_within(result, source) > 0.95


def test_a_void_in_a_building_is_filled(house):
    void = trimesh.creation.icosphere(1, 0.4)
    faces = np.vstack([house.faces, void.faces[:, ::-1] + len(house.vertices)])
    hollow = Mesh(np.vstack([house.vertices, np.add(void.vertices, (0, 0, 2))]), faces)
    mesh = straightened(hollow, DEFAULTS, 0.08, standing=True).mesh
    assert trimesh.Trimesh(mesh.vertices, mesh.faces).body_count == 1


@pytest.mark.parametrize("simplify", [True, False])
def test_a_solid_that_crosses_itself_is_mended(house, simplify):
    vertices = house.vertices.copy()
    for place in ((4, 0, 1), (0, 3, 2), (-1, -1, 4.5)):
        vertices[np.linalg.norm(vertices - place, axis=1).argmin()] += (0.25, 0.3, 0.2) if place[1] < 0 else (0, 0, 0.4)
    source = Mesh(vertices, house.faces)
    assert not validity_of(source).is_solid
    assert validity_of(straightened(source, StraightenOptions(simplify=simplify), 0.08, standing=True).mesh).is_solid
