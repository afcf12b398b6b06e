import numpy as np
import pytest
import trimesh
from scipy.spatial.transform import Rotation

from sam_recon.geometry.meshes.mesh import Mesh
from sam_recon.methods.evaluate.alignment import (
    IDENTITY,
    Similarity,
    fix_a_rotation,
    from_any_pose,
    from_pairs,
    refined,
)

ON_THE_MAP = np.array([136_000.0, 455_000.0, 3.0])
ANYWHERE = Similarity(7.3, Rotation.from_euler("xyz", [70, -130, 20], degrees=True).as_matrix(), ON_THE_MAP + 40)


def test_three_pairs_give_a_known_similarity():
    points = np.array([[0.0, 0, 0], [1, 0, 0.2], [0, 2, 0]])
    assert from_pairs(points, ANYWHERE.apply(points), True).matrix == pytest.approx(ANYWHERE.matrix, abs=1e-8)
    assert from_pairs(points, ANYWHERE.apply(points), False).scale == 1


def test_mirrored_pairs_give_a_rotation_all_the_same(house):
    pose = from_pairs(house.vertices, house.vertices * [1, 1, -1], True)
    assert np.linalg.det(pose.rotation) == pytest.approx(1)


def test_points_on_a_line_fix_no_rotation():
    line = np.outer(np.arange(4.0), [1, 2, 3]) + ON_THE_MAP
    assert not fix_a_rotation(line)
    assert fix_a_rotation(np.vstack([line, ON_THE_MAP + np.array([1, 0, 0])]))


def test_search_recovers_any_pose_and_scale_of_a_noisy_copy(house):
    reference = house.moved(ON_THE_MAP)
    noise = np.random.default_rng(0).normal(0, 0.02, house.vertices.shape)
    pose = from_any_pose(Mesh(ANYWHERE.undo(reference.vertices + noise), house.faces), reference, True)
    assert np.abs(pose.apply(ANYWHERE.undo(reference.vertices)) - reference.vertices).max() < 0.02


def test_search_does_not_turn_a_symmetric_building_round():
    box = trimesh.creation.box((10, 6, 4))
    reference = Mesh(np.array(box.vertices) + ON_THE_MAP, np.array(box.faces))
    mesh = reference.moved(np.array([0.3, -0.2, 0.1]))
    assert np.abs(from_any_pose(mesh, reference, True).apply(mesh.vertices) - reference.vertices).max() < 1e-4


@pytest.mark.parametrize(("with_scale", "scale"), [(True, 1.05), (False, 1.0)])
def test_refining_is_not_misled_by_a_missing_tower(house, with_scale, scale):
    off = Similarity(scale, Rotation.from_euler("z", 4, degrees=True).as_matrix(), np.array([0.4, -0.3, 0.2]))
    mesh = Mesh(off.undo(house.vertices), house.faces[house.triangles[:, :, 2].max(axis=1) <= 5])
    pose = refined(mesh, house, IDENTITY, with_scale)
    assert pose.matrix == pytest.approx(off.matrix, abs=1e-3)
