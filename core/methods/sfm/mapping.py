"""Poses from matches alone, by COLMAP's incremental mapper. On one thread and seeded, so that runs repeat."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import chdir, closing, contextmanager, nullcontext
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pycolmap

from .photo_features import PhotoFeatures
from .photo_pairs import Pair

_USUAL_FOCAL = 0.85  # times the longer side: between a drone's lens and a compact camera's
_ERROR_PX = 3.0


@dataclass(frozen=True)
class Lens:
    """Photos with equal lenses share a calibration."""

    name: str
    width: int
    height: int
    focal_px: float | None

    def first_guess(self) -> pycolmap.Camera:
        focal_px = self.focal_px or _USUAL_FOCAL * max(self.width, self.height)
        camera = pycolmap.Camera.create_from_model_name(1, "RADIAL", focal_px, self.width, self.height)
        camera.has_prior_focal_length = self.focal_px is not None
        return camera


def mapped_models(
    lenses: Sequence[Lens],
    features: Sequence[PhotoFeatures],
    matches: Mapping[Pair, pycolmap.TwoViewGeometry],
    registered: Callable[[], None],
) -> list[pycolmap.Reconstruction]:
    """Groups of photos that hang together, the largest first. Photo `i` is image `i + 1`."""
    # On Windows COLMAP cannot name a path with letters outside the system's code page.
    with (
        TemporaryDirectory(prefix="sam-recon-") as folder,
        nullcontext() if folder.isascii() else chdir(folder),
        quiet(),
    ):
        work = Path(folder if folder.isascii() else ".")
        database = work / "matches.db"
        _write_database(database, lenses, features, matches)
        options = _options(float(np.median([feature.pixel_size for feature in features])))
        pycolmap.set_random_seed(0)
        models = pycolmap.incremental_mapping(database, work, work, options, next_image_callback=registered)
    return sorted(models.values(), key=lambda model: (-model.num_reg_images(), -model.num_points3D()))


@contextmanager
def quiet() -> Iterator[None]:
    """COLMAP logs every step, and calls it an error when a start fails that it then makes up for."""
    level, pycolmap.logging.minloglevel = pycolmap.logging.minloglevel, int(pycolmap.logging.FATAL)
    try:
        yield
    finally:
        pycolmap.logging.minloglevel = level


def _options(pixel_size: float) -> pycolmap.IncrementalPipelineOptions:
    options = pycolmap.IncrementalPipelineOptions(num_threads=1, random_seed=0, extract_colors=False, min_model_size=3)
    options.max_focal_length_ratio = 30
    options.ba_global_frames_ratio = options.ba_global_points_ratio = 1.4
    options.ba_global_max_refinements = 2
    options.ba_local_max_num_iterations, options.ba_local_max_refinements = 10, 1
    options.ba_global_function_tolerance, options.ba_local_function_tolerance = 1e-6, 1e-4
    # COLMAP's limits are in pixels of the frame, and the features were found in a smaller picture.
    limit = _ERROR_PX * pixel_size
    options.mapper.init_max_error = options.mapper.filter_max_reproj_error = limit
    options.triangulation.merge_max_reproj_error = options.triangulation.complete_max_reproj_error = limit
    options.mapper.abs_pose_max_error = 3 * limit
    return options


def _write_database(
    path: Path,
    lenses: Sequence[Lens],
    features: Sequence[PhotoFeatures],
    matches: Mapping[Pair, pycolmap.TwoViewGeometry],
) -> None:
    numbers = {lens: number for number, lens in enumerate(dict.fromkeys(lenses), 1)}
    with closing(pycolmap.Database.open(path)) as database, pycolmap.DatabaseTransaction(database):
        for lens, number in numbers.items():
            camera, rig = lens.first_guess(), pycolmap.Rig(rig_id=number)
            camera.camera_id = number
            rig.add_ref_sensor(camera.sensor_id)
            database.write_camera(camera, use_camera_id=True)
            database.write_rig(rig, use_rig_id=True)
        for number, (lens, feature) in enumerate(zip(lenses, features), 1):
            image = pycolmap.Image(name=str(number), camera_id=numbers[lens], image_id=number)
            frame = pycolmap.Frame(frame_id=number, rig_id=numbers[lens])
            frame.add_data_id(image.data_id)
            database.write_image(image, use_image_id=True)
            database.write_frame(frame, use_frame_id=True)
            database.write_keypoints(number, feature.pixels.astype(np.float32))
        for (first, second), geometry in sorted(matches.items()):
            database.write_two_view_geometry(first + 1, second + 1, geometry)
