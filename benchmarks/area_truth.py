"""Scores the rasters of map-area against the truth of a rendered set."""

from __future__ import annotations

from pathlib import Path

import numpy as np
import rasterio
import shapely

from sam_recon.geometry.arrays import Array
from sam_recon.geometry.meshes.mesh import Mesh
from sam_recon.geometry.meshes.raster import rasterize_plan
from sam_recon.geometry.terrain.patch import Patch

SURFACE_M, TERRAIN_M = 0.25, 0.3


def read_heights(path: Path) -> tuple[Array, Patch]:
    with rasterio.open(path) as raster:
        patch = Patch(raster.transform.c, raster.transform.f, raster.res[0], raster.width, raster.height)
        return raster.read(1, masked=True).filled(np.nan), patch


def true_heights(truth_file: Path, patch: Patch) -> tuple[Array, Array, Array]:
    """The surface, the terrain, and the cells of buildings. NaN where the truth has none; it has no trees."""
    truth = np.load(truth_file)
    if "triangles" in truth:
        corners = truth["triangles"].reshape(-1, 3)
        mesh = Mesh(corners, np.arange(len(corners)).reshape(-1, 3))
    else:
        mesh = Mesh(truth["vertices"].astype(float), truth["faces"])
    mesh = mesh.moved(truth["origin"])
    faces = rasterize_plan(
        Mesh(np.c_[patch.to_pixels(mesh.vertices[:, :2]), mesh.vertices[:, 2]], mesh.faces), patch.shape
    )
    xy = patch.to_map(np.indices(patch.shape).transpose(1, 2, 0)[..., ::-1] + 0.5)
    corner, normal = mesh.triangles[faces, 0], mesh.area_vectors[faces]
    with np.errstate(all="ignore"):
        tops = corner[..., 2] - ((xy - corner[..., :2]) * normal[..., :2]).sum(axis=2) / normal[..., 2]
    terrain = np.full(patch.shape, np.nan)
    if "ground_plane" in truth:
        plane, origin = truth["ground_plane"], truth["origin"]
        terrain = (xy - origin[:2]) @ plane[:2] + plane[2] + origin[2]
    return np.fmax(np.where(faces >= 0, tops, np.nan), terrain), terrain, faces >= 0


def truth_extent(truth_file: Path) -> shapely.Geometry:
    """The box around the true surfaces."""
    truth = np.load(truth_file)
    corners = truth["triangles"].reshape(-1, 3) if "triangles" in truth else truth["vertices"]
    return shapely.multipoints(corners[:, :2] + truth["origin"][:2]).envelope


def raster_scores(folder: Path, truth_file: Path) -> dict[str, float]:
    """Shares of the cells that the truth has. A tree counts as an error, since the truth has the ground there."""
    (surface, patch), (terrain, _) = read_heights(folder / "surface.tif"), read_heights(folder / "terrain.tif")
    true_surface, true_terrain, on_mesh = true_heights(truth_file, patch)
    judged = np.isfinite(true_surface) & patch.covered_by(truth_extent(truth_file))
    good, given = np.abs(surface - true_surface) <= SURFACE_M, np.isfinite(surface)
    scores = {
        "cells with a height": given[judged].mean(),
        "of those, within 0.25 m": good[judged & given].mean(),
        "of all, within 0.25 m": good[judged].mean(),
        "on the true mesh": good[judged & on_mesh].mean(),
    }
    if np.isfinite(true_terrain).any():
        errors = np.nan_to_num(np.abs(terrain - true_terrain), nan=np.inf)
        scores["terrain within 0.3 m"] = (errors[judged] <= TERRAIN_M).mean()
        scores["worst under a building, m"] = errors[judged & on_mesh].max()
    return {name: float(value) for name, value in scores.items()}
