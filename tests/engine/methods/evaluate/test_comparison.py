from dataclasses import replace

import numpy as np
import pytest

from sam_recon.geometry.meshes.mesh import Mesh
from sam_recon.methods.evaluate.comparison import compare
from sam_recon.methods.evaluate.underside import without_underside
from sam_recon.spec.research.comparison import ComparisonOptions

OPTIONS = ComparisonOptions(samples=20_000)


def sheet(xs, height):
    """A strip 1 m wide over `xs`, at `height(x)`."""
    vertices = np.array([(x, y, height(x)) for x in xs for y in (0.0, 1.0)])
    faces = [face for i in range(0, len(vertices) - 2, 2) for face in ((i, i + 2, i + 1), (i + 1, i + 2, i + 3))]
    return Mesh(vertices, np.array(faces))


def test_a_ramp_over_half_of_a_floor_has_the_figures_of_its_geometry():
    result = compare(sheet(np.linspace(0, 10, 11), lambda x: 0.02 * x), sheet([0, 20], lambda _: 0), OPTIONS)

    own = result.to_reference
    assert (own.vertices, own.mean_m, own.median_m, own.hausdorff_m) == pytest.approx((22, 0.1, 0.1, 0.2))
    assert result.from_reference.hausdorff_m == pytest.approx(np.hypot(10, 0.2))
    surface = result.surface
    assert (surface.precision, surface.recall, surface.f1) == pytest.approx((1 / 2, 1 / 4, 1 / 3), abs=0.01)
    assert (surface.error_90_m, surface.error_95_m) == pytest.approx((0.18, 0.19), abs=0.002)
    assert surface.completeness == pytest.approx(1 / 8, abs=0.01)


def test_the_denser_and_the_sparser_half_are_told_apart():
    xs = np.concatenate([np.linspace(0, 1, 20), np.linspace(10, 50, 20)])
    result = compare(sheet(xs, lambda x: 0.01 if x < 5 else 0.3), sheet([0, 50], lambda _: 0), OPTIONS)
    assert (result.denser_half.vertices, result.denser_half.hausdorff_m) == pytest.approx((40, 0.01))
    assert (result.sparser_half.vertices, result.sparser_half.mean_m) == pytest.approx((40, 0.3))


def test_a_bulge_below_counts_unless_the_underside_is_excluded(house):
    x, y, z = house.vertices.T
    sunk = (z == 0) & (x > 1.5) & (x < 8.5) & (y > 1.5) & (y < 4.5)
    bulging = Mesh(house.vertices - np.outer(sunk, [0, 0, 0.25]), house.faces)

    assert compare(bulging, house, OPTIONS).to_reference.hausdorff_m == pytest.approx(0.25)
    result = compare(bulging, house, replace(OPTIONS, exclude_underside=True))
    assert (result.to_reference.hausdorff_m, result.surface.f1) == pytest.approx((0, 1), abs=1e-9)
    assert np.isnan(result.vertex_errors[sunk]).all()


@pytest.mark.parametrize("winding", [1, -1])
def test_the_underside_is_the_floor_however_the_faces_wind(house, winding):
    def area(mesh):
        return np.linalg.norm(mesh.area_vectors, axis=1).sum()

    left = without_underside(Mesh(house.vertices, house.faces[:, ::winding]))
    assert area(house) - area(left) == pytest.approx(10 * 6 + 4 * 3)
    assert left.triangles[:, :, 2].max(axis=1).min() > 0
