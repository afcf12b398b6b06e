"""COLMAP's text models.

People and scripts write these, and pycolmap names no line, knows one encoding and cuts a name at its first
space. So the rows are read here, and pycolmap checks the lenses. images.txt has every photo's full pose,
so rigs.txt and frames.txt are not needed.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from pathlib import Path

import numpy as np
import pycolmap
from scipy.spatial.transform import Rotation

from ...geometry.arrays import Points
from ...geometry.cameras.camera import Camera, View
from ...geometry.cameras.survey import Photo
from ...spec.errors import InputError
from ..base.limits import COLMAP_BYTES
from ..base.listing import first_few
from ..base.text import Line, Numbers, is_number, read_lines
from .orientation import Orientation

_MODELS = [name for name in pycolmap.CameraModelId.__members__ if name != "INVALID"]
_POSE = ("QW", "QX", "QY", "QZ", "TX", "TY", "TZ")


def read_text_model(files: Mapping[str, Path]) -> Orientation:
    """`files` are the model's, by lower-case stem. points3D.txt may be absent."""
    photos = tuple(_photos(files["images"], _cameras(files["cameras"])))
    return Orientation(photos, tie_points=_points(files["points3d"])) if "points3d" in files else Orientation(photos)


def _rows(path: Path) -> Iterator[Line]:
    return (line for line in read_lines(path, COLMAP_BYTES) if line.text.strip() and not line.is_comment)


def _cameras(path: Path) -> dict[int, Camera]:
    cameras: dict[int, Camera] = {}
    numbers = Numbers()
    for line in _rows(path):
        words = line.text.split()
        if len(words) < 5:
            raise line.error("this is not a camera. Write CAMERA_ID MODEL WIDTH HEIGHT PARAMS, with spaces.")
        number, model = numbers.read_whole(words[0], "CAMERA_ID", line), words[1].upper()
        if model not in _MODELS:
            raise line.error(f"the camera model {words[1]} is unknown. Use one of: {', '.join(_MODELS)}.")
        example = pycolmap.Camera.create_from_model_name(1, model, 1.0, 1, 1)
        if len(words) - 4 != len(example.params):
            raise line.error(f"there are {len(words) - 4} parameters. {model} needs {example.params_info}.")
        width, height = (
            numbers.read_whole(words[2], "WIDTH", line),
            numbers.read_whole(words[3], "HEIGHT", line),
        )
        camera = Camera(model, width, height, tuple(numbers.read(word, "a parameter", line) for word in words[4:]))
        if cameras.setdefault(number, camera) != camera:
            raise line.error(f"camera {number} is listed twice. Keep one.")
    if not cameras:
        raise InputError(f"{path} lists no cameras. Export the model again.")
    return cameras


def _photos(path: Path, cameras: dict[int, Camera]) -> Iterator[Photo]:
    """A line of keypoints follows each pose, but editors drop it when it is empty, so its content decides."""
    numbers = Numbers()
    for line in _rows(path):
        words = line.text.split(maxsplit=9)
        if _lists_keypoints(line):
            continue
        if len(words) < 10:
            raise line.error(
                f"this is neither a photo (IMAGE_ID {' '.join(_POSE)} CAMERA_ID NAME) nor its keypoints. "
                "Export the model again."
            )
        pose = np.array([numbers.read(word, name, line) for word, name in zip(words[1:], _POSE)])
        if abs(np.linalg.norm(pose[:4]) - 1) > 0.01:
            raise line.error(f"{' '.join(_POSE[:4])} is not a unit quaternion. Export the model again.")
        camera = numbers.read_whole(words[8], "CAMERA_ID", line)
        if camera not in cameras:
            raise line.error(f"camera {camera} is not in cameras.txt. Use one of: {first_few(cameras)}.")
        rotation = Rotation.from_quat(pose[:4], scalar_first=True).as_matrix()
        view = View(words[9].strip(), cameras[camera], rotation, -rotation.T @ pose[4:])
        yield Photo(view, str(camera), None, None)


def _lists_keypoints(line: Line) -> bool:
    """Triples of X, Y and a whole POINT3D_ID."""
    words = line.text.split()
    point_ids = all(word.isdigit() or word == "-1" for word in words[2:12:3])
    return len(words) % 3 == 0 and point_ids and all(map(is_number, words[:12]))


def _points(path: Path) -> Points:
    numbers = Numbers()
    points = []
    for line in _rows(path):
        words = line.text.split(maxsplit=4)
        if len(words) < 5:
            raise line.error("this is not a point (POINT3D_ID X Y Z R G B ERROR TRACK). Export the model again.")
        points.append([numbers.read(word, axis, line) for word, axis in zip(words[1:], "XYZ")])
    return np.array(points).reshape(-1, 3)
