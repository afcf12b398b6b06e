import numpy as np
import shapely
import trimesh

from sam_recon.geometry.cameras.camera import Camera, View
from sam_recon.geometry.cameras.framing import direction, rotation_from
from sam_recon.geometry.cloud import Cloud
from sam_recon.geometry.volume import Volume
from sam_recon.methods.mesh.carved import carved_mesh
from sam_recon.spec.options import MeshOptions


def test_a_box_of_which_only_the_walls_were_seen_is_closed_where_its_masks_end():
    box = trimesh.creation.box(bounds=[[-4, -3, 0], [4, 3, 4]])
    points, faces = trimesh.sample.sample_surface(box, 20_000, seed=0)
    cloud = Cloud(np.array(points), box.face_normals[faces], np.full((len(points), 3), 99, np.uint8))
    cloud = cloud[cloud.normals[:, 2] == 0]
    hedge = cloud[cloud.normals[:, 0] > 0].moved(np.array([0.8, 0, 0]))
    cloud = Cloud(*(np.vstack([getattr(own, part) for own in (cloud, hedge)]) for part in vars(cloud)))
    camera = Camera.pinhole(400, 300, 300, 200, 150)
    views = [View("", camera, rotation_from(angle, 0), 15 * direction(angle, 6)) for angle in range(0, 360, 45)]

    def in_masks(at):
        return (np.abs(at - [0, 0, 2]) < [4.3, 3.3, 2.1]).all(axis=1)

    result = carved_mesh(cloud, Volume(shapely.box(-5, -4, 5, 4), 0, 4), views, in_masks, 0.07, MeshOptions())
    solid = trimesh.Trimesh(result.mesh.vertices, result.mesh.faces, process=False)
    assert solid.is_watertight and abs(solid.volume / box.volume - 1) < 0.06
    assert np.abs(solid.bounds - box.bounds).max() < 0.3 and 0.6 < result.seen_share < 0.85
