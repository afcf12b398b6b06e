"""Meshes and polygons on the grid of millimetres."""

from dataclasses import replace

import numpy as np
import pytest
from manifold3d import Manifold
from solid_checks import checked_volume

from sam_recon.geometry.meshes.mesh import Mesh
from sam_recon.geometry.meshes.polyhedron import Polyhedron
from sam_recon.geometry.meshes.rounding import rounded
from sam_recon.geometry.meshes.solid import surface_of
from sam_recon.geometry.meshes.soundness import flaw_of, on_grid
from sam_recon.geometry.meshes.validity import validity_of

CORNERS = np.array([(x, y, z) for x in (0, 1) for y in (0, 1) for z in (0, 1)], float)
SIDES = ((0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3))
CUBE = Polyhedron(CORNERS, tuple((np.array(side),) for side in SIDES))
BLOCK = Manifold.cube((4, 4, 3))


@pytest.mark.parametrize(
    "shape",
    [
        BLOCK + Manifold.cube((2, 2, 3.0003)).translate((1, 1, 0)),
        BLOCK - Manifold.cube((0.0004, 2, 2)).translate((2, -1, 2)),
        BLOCK.trim_by_plane((1, 1, 1), 0.0002),
    ],
    ids=["a low step", "a slit", "a blunt corner"],
)
def test_what_plain_rounding_would_break_stays_a_solid(shape):
    mesh = surface_of(shape)
    plain = Polyhedron(on_grid(mesh.vertices), tuple((face,) for face in mesh.faces))
    assert flaw_of(plain)
    result = rounded(mesh)
    assert result.is_solid
    assert validity_of(result.mesh).is_solid
    assert checked_volume(result.mesh.vertices, result.mesh.faces[:, None]) == pytest.approx(48, abs=0.1)
    assert np.abs(result.mesh.triangles - mesh.triangles[result.kept]).max() < 0.008
    assert np.abs(result.mesh.vertices - on_grid(result.mesh.vertices)).max() == 0


def test_an_open_mesh_is_not_called_a_solid():
    mesh = surface_of(BLOCK)
    result = rounded(Mesh(mesh.vertices, mesh.faces[1:]))
    assert not result.is_solid
    assert result.kept.all()


def test_each_flaw_is_told():
    bent, both = CORNERS.copy(), np.vstack([CORNERS, CORNERS + 0.5])
    bent[7, 2] += 0.05
    second = tuple((ring + 8,) for (ring,) in CUBE.polygons)
    assert flaw_of(CUBE) == ""
    assert "bent" in flaw_of(replace(CUBE, vertices=bent))
    assert "not closed" in flaw_of(replace(CUBE, polygons=CUBE.polygons[1:]))
    assert "inside out" in flaw_of(replace(CUBE, vertices=CORNERS * (1, 1, -1)))
    assert "coincide" in flaw_of(replace(CUBE, vertices=CORNERS * (1, 1, 0.001)))
    assert "through itself" in flaw_of(Polyhedron(both, CUBE.polygons + second))
