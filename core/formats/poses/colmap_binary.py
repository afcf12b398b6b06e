"""COLMAP's binary models, read by pycolmap.

COLMAP trusts the counts in these files: on a truncated one it reads past the end, and can fill the memory.
So each file's records are stepped over first, to see that they end where the file does.
"""

from __future__ import annotations

import mmap
import struct
from collections.abc import Callable, Mapping
from functools import lru_cache
from pathlib import Path

import numpy as np
import pycolmap

from ...geometry.cameras.camera import Camera, View
from ...geometry.cameras.survey import Photo
from ...spec.errors import InputError
from .orientation import Orientation

_POSE_BYTES = 56
_U32, _U64 = struct.Struct("<I"), struct.Struct("<Q")
_CURE = "Copy or export the model again."


def read_binary_model(files: Mapping[str, Path]) -> Orientation:
    """`files` are the model's, by lower-case stem."""
    folder = files["images"].parent
    if "points3d" not in files:
        raise InputError(f"The COLMAP model in {folder} lacks points3D.bin. {_CURE}")
    for part, path in files.items():
        _check_length(path, _RECORD_ENDS[part])
    model = pycolmap.Reconstruction()
    try:
        model.read_binary(folder)
        images = [image for _, image in sorted(model.images.items()) if image.has_pose]
        cameras = {
            number: Camera(camera.model_name, camera.width, camera.height, tuple(map(float, camera.params)))
            for number, camera in model.cameras.items()
        }
        photos = tuple(_photo(image, cameras[image.camera_id]) for image in images)
    except (ValueError, LookupError, RuntimeError) as error:
        raise InputError(
            f"The COLMAP files in {folder} are damaged or do not belong together ({error}). {_CURE}"
        ) from None
    points = np.array([point.xyz for _, point in sorted(model.points3D.items())]).reshape(-1, 3)
    return Orientation(photos, tie_points=points)


def _photo(image: pycolmap.Image, camera: Camera) -> Photo:
    rotation = np.array(image.cam_from_world().rotation.matrix())
    view = View(image.name, camera, rotation, np.array(image.projection_center()))
    return Photo(view, str(image.camera_id), None, None)


def _check_length(path: Path, record_end: Callable[[mmap.mmap, int], int]) -> None:
    try:
        with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as data:
            at = _U64.size
            for _ in range(_U64.unpack_from(data)[0]):
                at = record_end(data, at)
            whole = at == len(data)
    except (struct.error, ValueError, OverflowError):
        whole = False
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}. Check its permissions.") from None
    if not whole:
        raise InputError(f"{path} is truncated or damaged. {_CURE}")


def _list_end(data: mmap.mmap, at: int, count: struct.Struct, item_bytes: int) -> int:
    return at + count.size + item_bytes * int(count.unpack_from(data, at)[0])


@lru_cache
def _parameter_count(model_id: int) -> int:
    for model in pycolmap.CameraModelId.__members__.values():
        if int(model) == model_id:
            return len(pycolmap.Camera.create_from_model_id(1, model, 1.0, 1, 1).params)
    raise ValueError(f"no camera model has the number {model_id}")


def _camera_end(data: mmap.mmap, at: int) -> int:
    """Id, model, width, height, parameters."""
    return at + 24 + 8 * _parameter_count(_U32.unpack_from(data, at + 4)[0])


def _image_end(data: mmap.mmap, at: int) -> int:
    """Id, pose, camera, a name that ends in a zero, keypoints."""
    name_end = data.find(b"\0", at + 4 + _POSE_BYTES + 4)
    if name_end < 0:
        raise ValueError("the name does not end")
    return _list_end(data, name_end + 1, _U64, 24)


def _point_end(data: mmap.mmap, at: int) -> int:
    """Id, position, colour, error, track."""
    return _list_end(data, at + 8 + 24 + 3 + 8, _U64, 8)


def _frame_end(data: mmap.mmap, at: int) -> int:
    """Id, rig, pose, images."""
    return _list_end(data, at + 8 + _POSE_BYTES, _U32, 16)


def _rig_end(data: mmap.mmap, at: int) -> int:
    """Id, sensor count, the reference sensor, then the others, each with a flag and perhaps a pose."""
    sensors = _U32.unpack_from(data, at + 4)[0]
    at += 16 if sensors else 8
    for _ in range(sensors - 1):
        at += 9 + _POSE_BYTES * struct.unpack_from("?", data, at + 8)[0]
    return at


_RECORD_ENDS = {
    "cameras": _camera_end,
    "images": _image_end,
    "points3d": _point_end,
    "frames": _frame_end,
    "rigs": _rig_end,
}
