"""match-dense on anyone's undistorted COLMAP workspace: no footprint, no known scale, and no known way up."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

import numpy as np
import shapely

from ...formats.base.destination import claim, foreign, marked
from ...formats.images.maps import write_maps
from ...formats.images.photos import read_photo
from ...formats.meshes.ply import write_point_cloud
from ...formats.poses.colmap import read_colmap
from ...formats.poses.workspace import read_sparse
from ...geometry.arrays import Points
from ...geometry.cameras.camera import Camera, View
from ...geometry.cameras.sparse import SparseModel
from ...geometry.cloud import Cloud
from ...geometry.volume import Volume
from ...methods.dense import MaskedCrop, dense_cloud
from ...methods.dense.colmap_cuda import colmap_cloud
from ...methods.views.cropping import cut_crop
from ...run.batch import Outputs
from ...run.workers import count_cores
from ...spec.building.matching import DenseOptions
from ...spec.errors import InputError
from ...spec.events import Listener, Message, Progress
from ...spec.project_files import MANIFEST

_GSD = 0.05  # the scene is scaled to this pixel size, so that margins in metres suit it
_MAX_PIXELS = 80e6
_MIN_SEEDS = 5
_MAPS = "sam-recon-maps"
# Other programs write a comment, or other types.
_IS_OUR_CLOUD = marked(
    rb"\Aply\nformat binary_little_endian 1.0\nelement vertex \d+\n"
    rb"(property double [xyz]\n){3}(property float n[xyz]\n){3}(property uchar \w+\n){3}end_header"
)


def is_workspace(folder: Path) -> bool:
    return (folder / "sparse").is_dir() and (folder / "images").is_dir() and not (folder / MANIFEST).exists()


def match_workspace(folder: Path, options: DenseOptions, listener: Listener) -> Outputs:
    sparse = folder / "sparse" / "0" if (folder / "sparse" / "0").is_dir() else folder / "sparse"
    read_colmap(sparse)  # explains a damaged model, which pycolmap would crash on
    model = read_sparse(sparse)
    if sum(len(seen) >= _MIN_SEEDS for seen in model.seen) < 2:
        raise InputError(f"{sparse} has too few tie points to tell where the scene lies. Triangulate it first.")
    claim(folder / "dense.ply", _IS_OUR_CLOUD)
    if options.export_maps:
        _claim_maps(folder / _MAPS)
    if options.matcher == "colmap-cuda":
        cloud = colmap_cloud(sparse, folder / "images", options)
    else:
        cloud = _match(folder, model, options, listener)
    write_point_cloud(folder / "dense.ply", cloud)
    listener(Message(f"Wrote {len(cloud)} points to {folder / 'dense.ply'}."))
    return {"project": str(folder), "cloud": str(folder / "dense.ply"), "failed": 0}


def _claim_maps(folder: Path) -> None:
    """The folder is replaced whole."""
    if folder.is_file():
        raise foreign(folder)
    for path in folder.glob("*"):
        if not path.name.endswith(".aux.xml"):  # the statistics of a map that was opened in QGIS
            claim(path, marked(rb"\AII[*+]\x00"))


def _match(folder: Path, model: SparseModel, options: DenseOptions, listener: Listener) -> Cloud:
    posed = [(view, model.points[seen]) for view, seen in zip(model.views, model.seen) if len(seen) >= _MIN_SEEDS]
    zoom = min(1.0, np.sqrt(_MAX_PIXELS / sum(view.camera.width * view.camera.height for view, _ in posed)))
    if zoom < 1:
        listener(Message(f"The photos are matched at {zoom:.0%} of their size, to bound the memory.", warning=True))
    origin = np.median(model.points, axis=0)
    unit = float(np.median([view.gsd_m(np.median(seeds, axis=0)) for view, seeds in posed])) / zoom / _GSD
    photos: list[MaskedCrop] = []
    for view, seeds in posed:
        listener(Progress(0.2 * len(photos) / len(posed), f"Reading {view.name}"))
        local = replace(view, centre=(view.centre - origin) / unit)
        photos.append(_masked(folder / "images" / view.name, local, (seeds - origin) / unit, zoom))

    listener(Progress(0.2, "Matching"))
    low, high = np.quantile((model.points - origin) / unit, [0.001, 0.999], axis=0)
    margin = 0.1 * float((high - low).max())
    volume = Volume(shapely.box(low[0], low[1], high[0], high[1]), low[2], high[2]).grown(margin, margin, margin)
    cloud, depth_maps = dense_cloud(photos, volume, replace(options, reference_views=0), count_cores())
    if options.export_maps:
        pictures = ((depth_map.view.name, depth_map.pictures()) for depth_map in depth_maps)
        write_maps(folder / _MAPS, ((name, {**maps, "depth": maps["depth"] * unit}) for name, maps in pictures))
    return replace(cloud, points=cloud.points * unit + origin)


def _masked(path: Path, view: View, seeds: Points, zoom: float) -> MaskedCrop:
    """The whole photo, resampled to square pixels, and searched at the depths of its tie points."""
    camera = view.camera
    size = np.rint(zoom * np.array([camera.width, camera.height])).astype(int).tolist()
    square = Camera.pinhole(size[0], size[1], zoom * camera.focal_px, *(zoom * camera.matrix[:2, 2]))
    crop = cut_crop(view, read_photo(path, camera), replace(view, camera=square))
    near, far = np.quantile(view.to_cam(seeds)[:, 2], [0.005, 0.995])
    room = 0.25 * (far - near) + 40 * _GSD
    return MaskedCrop(crop, crop.covered(4), seeds, (max(near - room, 0.6 * near), far + room))
