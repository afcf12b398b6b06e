"""A building's sparse model as COLMAP holds it: in memory, and as the text files of `colmap/sparse`."""

from __future__ import annotations

import errno
import os
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pycolmap

from ...geometry.arrays import Pixels
from ...geometry.cameras.camera import Camera, View
from ...geometry.cameras.sparse import SparseModel
from ..base.atomic import replacing


def posed_images(views: Sequence[View], keypoints: Sequence[Pixels]) -> pycolmap.Reconstruction:
    """A model without points. View `i` is image and camera `i + 1`."""
    model = pycolmap.Reconstruction()
    for number, (view, pixels) in enumerate(zip(views, keypoints), 1):
        camera = view.camera.to_colmap()
        camera.camera_id = number
        model.add_camera_with_trivial_rig(camera)
        image = pycolmap.Image(name=view.name, keypoints=pixels, camera_id=number, image_id=number)
        pose = pycolmap.Rigid3d(pycolmap.Rotation3d(view.rotation), -view.rotation @ view.centre)
        model.add_image_with_trivial_frame(image, pose)
    return model


def add_tie_points(model: pycolmap.Reconstruction, sparse: SparseModel) -> list[int]:
    """Add the points to a model whose keypoints start with `sparse.pixels`, and give their ids."""
    tracks = [pycolmap.Track() for _ in sparse.points]
    for number, seen in enumerate(sparse.seen, 1):
        for keypoint, point in enumerate(seen):
            tracks[point].add_element(number, keypoint)
    return [model.add_point3D(point, track) for point, track in zip(sparse.points, tracks)]


def posed_views(model: pycolmap.Reconstruction) -> list[View]:
    views = []
    for image in map(model.image, sorted(model.reg_image_ids())):
        lens = model.camera(image.camera_id)
        camera = Camera(lens.model.name, lens.width, lens.height, tuple(lens.params.tolist()))
        views.append(View(image.name, camera, image.cam_from_world().rotation.matrix(), image.projection_center()))
    return views


def sparse_model(model: pycolmap.Reconstruction) -> SparseModel:
    index = {point_id: i for i, point_id in enumerate(sorted(model.point3D_ids()))}
    observed = [model.image(i).get_observation_points2D() for i in sorted(model.reg_image_ids())]
    return SparseModel(
        posed_views(model),
        np.array([model.point3D(point_id).xyz for point_id in index]).reshape(-1, 3),
        [np.array([index[point.point3D_id] for point in observations], int) for observations in observed],
        [np.array([point.xy for point in observations]).reshape(-1, 2) for observations in observed],
    )


def write_sparse(folder: Path, sparse: SparseModel, images: Path) -> None:
    """The points take their colour from the crops in `images`."""
    model = posed_images(sparse.views, sparse.pixels)
    add_tie_points(model, sparse)
    model.update_point_3d_errors()
    if os.name != "nt" or all(view.name.isascii() for view in sparse.views):  # there COLMAP opens no other names
        model.extract_colors_for_all_images(images, num_threads=1)
    with replacing(folder) as scratch:
        scratch.mkdir()
        model.write_text(scratch)
        views, points = len(sparse.views), len(sparse.points)
        for name, rows in (
            ("cameras", views),
            ("images", 2 * views),
            ("points3D", points),
            ("rigs", views),
            ("frames", views),
        ):
            _check_complete(scratch / f"{name}.txt", rows)


def _check_complete(path: Path, rows: int) -> None:
    """COLMAP says nothing when the disk is full."""
    content = path.read_bytes() if path.exists() else b""
    if not content.endswith(b"\n") or sum(not line.startswith(b"#") for line in content.splitlines()) != rows:
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC), str(path))


def read_views(folder: Path) -> list[View]:
    return posed_views(pycolmap.Reconstruction(folder))


def read_sparse(folder: Path) -> SparseModel:
    return sparse_model(pycolmap.Reconstruction(folder))
