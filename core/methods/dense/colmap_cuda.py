"""Dense matching by COLMAP, for those who have an NVIDIA GPU."""

from __future__ import annotations

import tempfile
from pathlib import Path

import numpy as np
import pycolmap

from ...formats.meshes.ply import read_point_cloud
from ...geometry.cloud import Cloud
from ...spec.building.matching import DenseOptions
from ...spec.errors import InputError


def check_cuda() -> None:
    if not pycolmap.has_cuda:
        raise InputError(
            "--matcher colmap-cuda needs a pycolmap built with CUDA, and this one is not. "
            "Install pycolmap-cuda12 in its place, or use the cpu matcher."
        )


def colmap_cloud(sparse: Path, images: Path, options: DenseOptions) -> Cloud:
    """Match and fuse in a scratch copy of the workspace."""
    cameras = pycolmap.Reconstruction(sparse).cameras.values()
    focal_px = float(np.median([camera.mean_focal_length() for camera in cameras]))
    with tempfile.TemporaryDirectory(dir=sparse.parent, prefix=".cuda-") as scratch:
        workspace = Path(scratch)
        pycolmap.undistort_images(workspace, sparse, images, num_patch_match_src_images=options.source_views)
        pycolmap.patch_match_stereo(workspace)
        # COLMAP's tolerance is a share of the depth, and its default is metres for an aerial photo.
        fusion = pycolmap.StereoFusionOptions(
            min_num_pixels=options.min_views, max_depth_error=options.depth_tolerance / focal_px, max_normal_error=35
        )
        pycolmap.stereo_fusion(workspace / "fused.ply", workspace, options=fusion, output_type="ply")
        return read_point_cloud(workspace / "fused.ply")
