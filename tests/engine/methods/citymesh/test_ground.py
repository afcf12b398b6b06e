import numpy as np
import pytest
from city_scenes import CASES, block, f1, house, scrap
from scipy.spatial.distance import jensenshannon
from scipy.stats import wasserstein_distance

from sam_recon.geometry.meshes.mesh import Mesh
from sam_recon.geometry.meshes.textured import TexturedMesh
from sam_recon.methods.citymesh import find_ground
from sam_recon.methods.citymesh.facets import Facets
from sam_recon.methods.citymesh.grid import Grid
from sam_recon.methods.citymesh.mending import mended
from sam_recon.methods.citymesh.quadratic import quadratic_surface
from sam_recon.methods.citymesh.screening import earth_movers_deg, is_change, jensen_shannon, screened, slicing_for
from sam_recon.spec.city.city_mesh import GroundOptions

DEFAULTS = GroundOptions()


@pytest.mark.parametrize("edge_m", [0, 0.7])
@pytest.mark.parametrize("case", CASES)
def test_the_ground_is_told_from_what_stands_on_it(case, edge_m):
    made = CASES[case](edge_m=edge_m, noise_m=0.04)
    assert f1(find_ground(made.mesh, DEFAULTS).faces, made.ground) > 0.95


def test_the_two_measures_agree_with_scipy():
    one, other = np.random.default_rng(0).dirichlet(np.ones(30), 2)
    angles = np.arange(3, 180, 6)
    assert jensen_shannon(one, other) == pytest.approx(jensenshannon(one, other) ** 2)
    assert earth_movers_deg(one, other) == pytest.approx(wasserstein_distance(angles, angles, one, other))


@pytest.mark.parametrize(
    ("measure", "expected"),
    [("js", [True, False, True]), ("emd", [False, True, True]), ("js-emd", [False, False, True])],
)
def test_a_change_needs_the_measures_that_were_chosen(measure, expected):
    bins = np.eye(30)
    a_small_shift, a_few_far_off, ground_to_wall = bins[1], 0.85 * bins[0] + 0.15 * bins[29], bins[15]
    uppers = np.array([a_small_shift, a_few_far_off, ground_to_wall])
    assert is_change(bins[0], uppers, GroundOptions(change_measure=measure)).tolist() == expected


def test_screening_picks_the_layer_at_the_foot_of_the_walls():
    made = scrap([house()], edge_m=0.5)
    facets = Facets.of(made.mesh, 0.3)
    points = facets.points[screened(facets, slicing_for(facets, DEFAULTS), DEFAULTS)]
    assert len(points) > 500
    assert np.quantile(points[:, 2], 0.95) < 1.1
    assert np.abs(points[:, :2]).max() < 12  # a cell with nothing on its ground has no change


def test_cell_and_layer_follow_the_mesh_unless_they_are_given():
    fine, coarse = (Facets.of(scrap([house()], edge_m=edge).mesh, 1) for edge in (0.4, 1.2))
    assert slicing_for(fine, DEFAULTS).cell_m < slicing_for(coarse, DEFAULTS).cell_m
    assert slicing_for(fine, DEFAULTS).layer_m < slicing_for(coarse, DEFAULTS).layer_m
    given = slicing_for(fine, GroundOptions(cell_size=20, slice_height=4))
    assert (given.cell_m, given.layer_m) == (20, 4)


def test_the_quadratic_surface_passes_under_a_roof():
    grid = Grid.over(np.array([[-15.0, -15], [15, 15]]), 1.0)
    x, y = np.moveaxis(grid.centres, -1, 0)
    true = 0.01 * x**2 - 0.005 * x * y + 0.2 * y
    points = np.column_stack([x.ravel(), y.ravel(), (true + 3 * ((abs(x) < 6) & (abs(y) < 6))).ravel()])
    assert np.abs(quadratic_surface(points, grid) - true).max() < 0.15


def test_a_flat_roof_that_fills_most_of_the_mesh_is_no_ground():
    made = scrap([block(-11, -11, 11, 11, 3), block(-2, -2, 2, 2, 6)], edge_m=0.8)
    assert f1(find_ground(made.mesh, DEFAULTS).faces, made.ground) > 0.95


def test_a_neighbours_roof_at_the_edge_is_no_ground():
    made = scrap([house(), block(5, -14, 14, 14, 2.6)], edge_m=0.8)
    assert f1(find_ground(made.mesh, DEFAULTS).faces, made.ground) > 0.95


def test_bare_terrain_is_all_ground_and_a_building_alone_has_none():
    hills = scrap([], lambda x, y: np.sin(x / 3) + np.cos(y / 4), edge_m=1)
    assert find_ground(hills.mesh, DEFAULTS).faces.mean() > 0.98
    made = scrap([block(-5, -4, 5, 4, 6)], edge_m=1)
    alone = find_ground(Mesh(made.mesh.vertices, made.mesh.faces[~made.ground]), DEFAULTS)
    assert alone.terrain is None
    assert not alone.faces.any()


@pytest.mark.parametrize("flipped_share", [0.4, 1])
def test_split_seams_and_flipped_faces_are_mended(flipped_share):
    made, rng = CASES["all four"](edge_m=1), np.random.default_rng(0)
    corners = made.mesh.triangles + rng.uniform(-2e-4, 2e-4, made.mesh.triangles.shape)
    faces = np.arange(corners.size // 3).reshape(-1, 3)
    faces = np.where(rng.random((len(faces), 1)) < flipped_share, faces[:, ::-1], faces)
    mesh = mended(TexturedMesh(Mesh(corners.reshape(-1, 3), faces))).mesh
    assert ((mesh.area_vectors * made.mesh.area_vectors).sum(axis=1) >= 0).mean() > 0.999
    assert f1(find_ground(mesh, DEFAULTS).faces, made.ground) > 0.95
