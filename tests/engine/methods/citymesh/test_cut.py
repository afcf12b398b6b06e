import numpy as np
import pytest
import shapely
import trimesh
from city_scenes import CASES, FOOTPRINT, Scrap, block, house, scrap

from sam_recon.geometry.meshes.mesh import Mesh
from sam_recon.geometry.meshes.solid import surface_of
from sam_recon.geometry.meshes.textured import Page, Texture, TexturedMesh
from sam_recon.geometry.meshes.topology import Edges
from sam_recon.methods.citymesh import cut_out, plot_for
from sam_recon.methods.citymesh.pieces import joined, painted_like
from sam_recon.methods.citymesh.splitting import Pieces, split_along
from sam_recon.methods.texture.compact import compacted
from sam_recon.spec.city.city_mesh import CutOptions, GroundOptions
from sam_recon.spec.errors import BuildingError


def cut(made, outline=FOOTPRINT, others=(), **options) -> Mesh:
    chosen = CutOptions(**options)
    plot = plot_for(outline, shapely.STRtree([outline, *others]), chosen.eaves)
    return cut_out(TexturedMesh(made.mesh), plot, chosen, GroundOptions()).model.mesh


def area(mesh) -> float:
    return np.linalg.norm(mesh.area_vectors, axis=1).sum()


def solid(mesh) -> trimesh.Trimesh:
    return trimesh.Trimesh(mesh.vertices, mesh.faces, process=False)


@pytest.mark.parametrize("seed", range(4))
def test_splitting_follows_any_polygon_exactly_and_opens_no_crack(seed):
    rng, mesh = np.random.default_rng(seed), scrap([house()], edge_m=4 * (seed % 2), noise_m=0).mesh
    turns = np.sort(rng.uniform(0, 2 * np.pi, 9))
    star = shapely.Polygon(rng.uniform(3, 12, (9, 1)) * np.c_[np.cos(turns), np.sin(turns)]).buffer(0)
    polygon = star - shapely.box(-1, -1, 1, 1)
    split = split_along(Pieces.of(mesh), polygon).mesh
    inside = shapely.contains_xy(polygon, split.triangles.mean(axis=1)[:, :2])
    edges = Edges.of(split.faces)
    border = split.vertices[edges.ends[edges.face_counts == 1]]
    assert split.area_vectors[inside, 2].sum() == pytest.approx(polygon.area, abs=0.01)
    assert area(split) == pytest.approx(area(mesh))
    assert (np.abs(border[..., :2]).max(axis=2) > 13).all()


def test_pieces_show_the_texture_and_the_colours_of_their_place():
    mesh = scrap([house()], edge_m=0).mesh
    pieces = split_along(Pieces.of(mesh), shapely.Point(1, 1).buffer(5, 3))
    texture = Texture((Page.plain((0, 0, 0)),), np.zeros(len(mesh.faces), int), mesh.triangles[..., ::2] / 30)
    painted = painted_like(TexturedMesh(mesh, texture), pieces.mesh, pieces.parents)
    assert np.allclose(painted.texture.uv, pieces.mesh.triangles[..., ::2] / 30, atol=1e-7)
    coloured = Mesh(mesh.vertices, mesh.faces, np.rint(128 + 9 * mesh.vertices).astype(np.uint8))
    colours = painted_like(TexturedMesh(coloured), pieces.mesh, pieces.parents).mesh.colours
    assert np.abs(colours - (128 + 9 * pieces.mesh.vertices)).max() <= 1


def test_a_compacted_texture_shows_the_same_on_smaller_pages():
    rng = np.random.default_rng(0)
    pages = (*(Page.of(rng.integers(0, 256, (250, 333, 3), np.uint8), ".png") for _ in range(2)), Page.plain((9, 8, 7)))
    uv = np.clip(rng.uniform(0, 1, (30, 1, 2)) + rng.uniform(-0.03, 0.03, (30, 3, 2)), 0.01, 0.99)
    texture = Texture(pages, np.arange(30) % 3, uv)
    small, faces, weights = compacted(texture, ".png"), np.arange(30), rng.dirichlet(np.ones(3), 30)
    assert sum(page.image.size for page in small.pages) < 0.3 * sum(page.image.size for page in pages)
    assert np.abs(small.colours_at(faces, weights).astype(int) - texture.colours_at(faces, weights)).max() <= 8


def test_wide_eaves_stay_and_the_ground_under_them_goes():
    made = CASES["wide eaves"](edge_m=0)
    mesh = cut(made, eaves=3.0)
    assert area(mesh) == pytest.approx(area(Mesh(made.mesh.vertices, made.mesh.faces[~made.ground])))
    assert mesh.triangles[..., 2].max(axis=1).min() > 2


def test_cars_and_hedges_in_the_buffer_are_left_behind():
    mesh = cut(scrap([house(), block(-2, -6.8, 2, -5.2, 1.4), block(4, -1, 12, 0, 0.8)], edge_m=0.5), eaves=3.0)
    assert np.abs(mesh.vertices[:, :2]).max(axis=0) == pytest.approx((5.3, 4.3), abs=0.8)


@pytest.mark.parametrize("edge_m", [0, 0.6])
def test_a_closed_base_makes_a_solid_on_a_slope(edge_m):
    mesh = cut(scrap([block(*FOOTPRINT.bounds, 6)], lambda x, y: 0.1 * x, edge_m), closed_base=True)
    assert solid(mesh).is_volume
    assert solid(mesh).volume == pytest.approx(80 * 6.5, rel=0.03)


def test_a_closed_base_leaves_a_courtyard_open():
    made = scrap([block(-9, -9, 9, 9, 6) - block(-4, -4, 4, 4, 7, -2)], edge_m=0)
    mesh = cut(made, shapely.box(-9, -9, 9, 9) - shapely.box(-4, -4, 4, 4), closed_base=True)
    assert solid(mesh).is_volume
    assert solid(mesh).volume == pytest.approx((324 - 64) * 6, rel=0.01)


@pytest.mark.parametrize("edge_m", [0, 0.6])
def test_a_terrace_is_divided_at_its_party_wall_which_closing_supplies(edge_m):
    made, halves = scrap([house(0.6)], edge_m=edge_m), (shapely.box(-5, -4, 0, 4), shapely.box(0, -4, 5, 4))
    west, east = (cut(made, own, halves, closed_base=True) for own in halves)
    assert west.vertices[:, 0].max() == pytest.approx(0, abs=0.04)
    assert east.vertices[:, 0].min() == pytest.approx(0, abs=0.04)
    assert solid(west).is_volume
    assert solid(west).volume + solid(east).volume == pytest.approx(solid(cut(made, closed_base=True)).volume, rel=0.01)
    assert np.abs(west.vertices[west.vertices[:, 2] < 4, 1]).max() < 4.3  # no fin under the eaves


def test_a_wall_that_rises_over_a_garage_is_the_houses_though_the_footprints_are_off():
    made = scrap([block(-5, -4, 5, 4, 9), block(4, -4, 10, 4, 3)], edge_m=0.5)
    outlines = shapely.box(-5, -4, 4.7, 4), shapely.box(4.7, -4, 10, 4)
    tall, garage = (cut(made, own, outlines) for own in outlines)
    assert garage.vertices[:, 2].max() < 3.7
    assert -tall.area_vectors[tall.area_vectors[:, 0] < 0, 0].sum() > 60
    assert tall.area_vectors[tall.area_vectors[:, 0] > 0, 0].sum() > 0.85 * 8 * 6


def test_an_empty_plot_says_so():
    with pytest.raises(BuildingError, match="only ground"):
        cut(scrap([house()], edge_m=1), shapely.box(8, 8, 12, 12))


def test_triangles_that_span_kilometres_are_cut_down_first():
    made = scrap([house()], edge_m=0)
    far = np.where(np.abs(made.mesh.vertices) > 13, 200 * made.mesh.vertices, made.mesh.vertices)
    plot = plot_for(FOOTPRINT, shapely.STRtree([]), 1.0)
    found = cut_out(TexturedMesh(Mesh(far, made.mesh.faces)), plot, CutOptions(), GroundOptions())
    assert found.ground.terrain.grid.cell_m == 0.5
    assert area(found.model.mesh) == pytest.approx(area(cut(made)))


def test_a_mesh_that_is_no_manifold_is_still_closed_below():
    made = scrap([house()], edge_m=1)
    top = made.mesh.faces[made.mesh.triangles[..., 2].min(axis=1).argmax()]
    vertices = np.vstack([made.mesh.vertices, made.mesh.vertices[top[0]] + (0, 0, 1)])
    fin = Mesh(vertices, np.vstack([made.mesh.faces, [*top[:2], len(vertices) - 1]]))
    mesh = cut(Scrap(fin, made.ground), closed_base=True)
    base = np.ptp(mesh.triangles[..., 2], axis=1) + mesh.triangles[:, 0, 2] == mesh.vertices[:, 2].min()
    assert -mesh.area_vectors[base, 2].sum() == pytest.approx(80, rel=0.05)


def test_a_sunken_ramp_beside_a_wall_lowers_neither_the_ground_nor_the_base():
    made = scrap([house()], edge_m=0.5)
    x, y, _ = made.mesh.vertices.T
    depths = np.where((y < -4.7) & (y > -7.5) & (x < 5), np.clip(0.2 * (x + 10), 0, 3), 0)
    sunk = Mesh(made.mesh.vertices - np.outer(depths, (0, 0, 1)), made.mesh.faces)
    plot = plot_for(FOOTPRINT, shapely.STRtree([]), 0.6)
    found = cut_out(TexturedMesh(sunk), plot, CutOptions(), GroundOptions())
    assert found.ground_z == pytest.approx(0, abs=0.2)
    assert found.model.mesh.triangles[..., 2].max(axis=1).min() > -0.1


@pytest.mark.parametrize("eaves", [0, 1.0])
def test_a_box_that_merely_stands_on_a_plane_comes_off_it_whole(eaves):
    plane = Mesh(30.0 * np.array([[-1, -1, 0], [1, -1, 0], [1, 1, 0], [-1, 1, 0]]), np.array([[0, 1, 2], [0, 2, 3]]))
    scene = joined([TexturedMesh(plane), TexturedMesh(surface_of(block(*FOOTPRINT.bounds, 6, 0)))])
    made = Scrap(scene.mesh, np.arange(14) < 2)
    assert area(cut(made, eaves=eaves)) == pytest.approx(80 + 36 * 6)
    assert solid(cut(made, eaves=eaves, closed_base=True)).volume == pytest.approx(480)
