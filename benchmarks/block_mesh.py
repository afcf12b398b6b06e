"""One continuous, noisy mesh of oblique-block, as a city would own it. The engine makes it, and reads no truth."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

import numpy as np
import shapely
from datasets import BLOCK, WORK, engine
from scipy.spatial import cKDTree

from sam_recon.formats.clouds.laz import read_cloud
from sam_recon.formats.meshes.ply import write_mesh
from sam_recon.formats.vector.footprints import read_footprints
from sam_recon.formats.vector.layers import write_layer
from sam_recon.geometry.arrays import Array
from sam_recon.geometry.cloud import Cloud
from sam_recon.geometry.meshes.mesh import Mesh
from sam_recon.geometry.meshes.solid import surface_of
from sam_recon.geometry.meshes.textured import TexturedMesh
from sam_recon.geometry.polygons import polygons_of
from sam_recon.geometry.terrain.ground import Ground, fit_ground
from sam_recon.methods.citymesh.pieces import taken
from sam_recon.methods.mesh.poisson import poisson_solid
from sam_recon.methods.mesh.samples import describe
from sam_recon.spec.options import MeshOptions

_MARGIN_M = 4.0
_GROUND_Z, _ROOF_Z = 31.0, 67.0  # the range that is searched
_CROP_PX = 1100
_SPACING_M, _CELL_M = 0.12, 0.2
_PLINTH_M = 3.0
_TOUCHING_M = 0.1


def block_mesh() -> Path:
    """The coloured PLY, in EPSG:28992. It is made once."""
    path = WORK / "city" / "block.ply"
    if not path.exists():
        outlines = [own.outline for own in read_footprints(str(BLOCK.path("bag.gpkg")), BLOCK.crs, warn=print)]
        site = shapely.box(*shapely.total_bounds(outlines)).buffer(_MARGIN_M, join_style="mitre")
        cloud = _dense_cloud(site, path.parent)
        origin = np.round(cloud.points.mean(axis=0))
        write_mesh(path, _meshed(cloud.moved(-origin)).moved(origin), BLOCK.crs)
    return path


def block_rasters() -> tuple[Path, Path]:
    """Its orthophoto and its surface model."""
    photo, heights = WORK / "city" / "orthophoto.tif", WORK / "city" / "surface.tif"
    engine("render-orthophoto", "--mesh", block_mesh(), "--out", photo, "--surface-model", heights)
    return photo, heights


def true_groups() -> list[shapely.Polygon]:
    """For scoring: the true outlines of the detached buildings and of the joined groups."""
    truth = np.load(BLOCK.path("truth/truth.npz"))
    faces = shapely.polygons(truth["triangles"][..., :2] + truth["origin"][:2])
    built = shapely.union_all(faces[shapely.area(faces) > 1e-4], grid_size=0.001)
    return polygons_of(built.buffer(_TOUCHING_M / 2, join_style="mitre").buffer(-_TOUCHING_M / 2, join_style="mitre"))


def _dense_cloud(site: shapely.Geometry, folder: Path) -> Cloud:
    """The whole block goes through the stages as if it were one building."""
    project, layer = folder / "project", folder / "site.gpkg"
    if not (project / "block" / "dense.laz").exists():
        columns = {"id": np.array(["block"]), "ground": np.array([_GROUND_Z]), "roof": np.array([_ROOF_Z])}
        write_layer(layer, "site", BLOCK.crs, "MultiPolygon", [site], columns)
        engine("link", *BLOCK.site(project, layer), "--ground-field", "ground", "--roof-field", "roof", "--workers", 1)
        engine("crop", "--project", project, "--max-crop-size", _CROP_PX, "--workers", 1)
        engine("triangulate", "--project", project, "--workers", 1)
        engine("match-dense", "--project", project, "--reference-views", 16, "--workers", 1)
    return read_cloud(project / "block" / "dense.laz")


def _meshed(cloud: Cloud) -> Mesh:
    """The engine's Poisson wants a solid, so the scene gets a plinth, which is cut off again."""
    cloud = describe(cloud, _SPACING_M).cloud
    ground = fit_ground(cloud.points[cloud.normals[:, 2] > 0.9], 1.0, 0.2)
    if ground is None:
        raise ValueError("the cloud shows no ground")
    low, high = np.quantile(cloud.points[:, :2], [0.001, 0.999], axis=0)
    cloud = cloud[((cloud.points[:, :2] > low) & (cloud.points[:, :2] < high)).all(axis=1)]
    points, normals = _plinth(ground, low, high)
    solid = poisson_solid(
        np.vstack([cloud.points, points]), np.vstack([cloud.normals, normals]), _CELL_M, MeshOptions()
    )
    mesh = surface_of(solid)
    xy, z = mesh.vertices[:, :2], mesh.vertices[:, 2]
    kept = ((xy > low + 0.5) & (xy < high - 0.5)).all(axis=1) & (z > ground.at(xy) - _PLINTH_M / 2)
    mesh = taken(TexturedMesh(mesh), kept[mesh.faces].all(axis=1)).mesh
    return replace(mesh, colours=cloud.colours[cKDTree(cloud.points).query(mesh.vertices)[1]])


def _plinth(ground: Ground, low: Array, high: Array) -> tuple[Array, Array]:
    step = 3 * _CELL_M
    floor = np.mgrid[low[0] : high[0] : step, low[1] : high[1] : step].reshape(2, -1).T
    rim = shapely.get_coordinates(shapely.box(*low, *high).segmentize(step))
    outwards = np.column_stack([np.isclose(rim, high) * 1.0 - np.isclose(rim, low), np.zeros(len(rim))])
    depths = np.arange(step / 2, _PLINTH_M, step)
    points = [np.column_stack([xy, ground.at(xy) - d]) for xy, d in ((floor, _PLINTH_M), *((rim, d) for d in depths))]
    return np.vstack(points), np.vstack([np.tile([0, 0, -1.0], (len(floor), 1)), *[outwards] * len(depths)])
