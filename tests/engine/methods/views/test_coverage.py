import numpy as np
import pytest
import shapely

from sam_recon.formats.poses.angles import rotation_from_opk
from sam_recon.geometry.cameras.camera import Camera, View
from sam_recon.geometry.cameras.survey import Photo
from sam_recon.geometry.volume import Volume
from sam_recon.methods.views.coverage import Coverage

CAMERAS = (Camera.pinhole(800, 600, 900, 410, 290), Camera("OPENCV", 640, 480, (500, 500, 322, 236, -0.1, 0.01, 0, 0)))


def test_all_photos_at_once_give_what_each_gives_alone():
    rng = np.random.default_rng(0)
    poses = [(rotation_from_opk(*rng.uniform(-80, 80, 3)), rng.uniform((-60, -60, 15), 60)) for _ in range(200)]
    photos = [Photo(View(str(n), CAMERAS[n % 2], *pose), "c", None, 0.0) for n, pose in enumerate(poses)]
    volumes = [Volume(shapely.Point(rng.uniform(-40, 40, 2)).buffer(6, 1), 0, top) for top in (3, 10, 50)]
    coverage = Coverage(photos)
    for volume in volumes:
        boxes = coverage.around(volumes).boxes(volume)
        assert boxes == coverage.boxes(volume) and len(boxes) > 15
        assert {photo for photo in photos if photo.view.sees(volume.samples).any()} <= set(boxes)
        for photo, box in boxes.items():
            assert box == pytest.approx(volume.box_in(photo.view), abs=0.051)
