import manifold3d
import pytest

from sam_recon.geometry.meshes.mesh import Mesh
from sam_recon.geometry.meshes.solid import surface_of


@pytest.fixture(scope="session")
def house() -> Mesh:
    """A block with an annex and a tower, so that no turn lays it on itself."""
    cube = manifold3d.Manifold.cube
    solid = cube((10, 6, 5)) + cube((4, 4, 3)).translate((0, 5, 0)) + cube((2, 2, 8)).translate((7.5, 1, 0))
    return surface_of(solid.refine_to_length(1.0))
