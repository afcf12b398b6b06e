"""What a sweep measures of a building after a run. Each function runs in a worker."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from ...formats.meshes.ply import read_mesh
from ...geometry.arrays import Array
from ...geometry.cameras.crop import Crop
from ...methods.evaluate.comparison import compare
from ...methods.evaluate.sparse import sparse_statistics
from ...methods.importance import thresholded_image
from ...methods.sfm import features_of, matches_between
from ...methods.sfm.adjustment import adjusted_model
from ...run.batch import Figures, timed
from ...spec.options import TriangulateOptions
from ...spec.research.comparison import ComparisonOptions
from ...store.building import Building
from ...store.crops import read_crop_views, read_crops
from ...store.masks import read_kept
from ..building.volumes import matching_volume


def mesh_figures(path: Path, reference: Path, options: ComparisonOptions) -> Figures:
    """The mesh's size and, if the reference exists, its distance from that."""
    mesh = read_mesh(path)
    figures: Figures = {"vertices": len(mesh.vertices), "faces": len(mesh.faces), "mesh_bytes": path.stat().st_size}
    if reference.exists():
        found = compare(mesh, read_mesh(reference), options)
        for prefix, part in (
            ("", found.to_reference),
            ("denser_", found.denser_half),
            ("sparser_", found.sparser_half),
        ):
            figures |= {prefix + name: round(value, 6) for name, value in vars(part).items() if name != "vertices"}
        figures |= {name: round(value, 6) for name, value in vars(found.surface).items()}
    return figures


def sparse_figures(building: Building) -> Figures:
    """Tie points in crops that are black outside the kept pixels: the steps of triangulate, each timed."""
    options = TriangulateOptions(**building.report.parameters["triangulate"])
    volume = matching_volume(building).grown(building.report.parameters["crop"]["context"], down=2)
    views = read_crop_views(building)
    crops = read_crops(building, views)
    if kept := read_kept(building, views):
        crops = [_thresholded(crop, mask) for crop, mask in zip(crops, kept)]

    features, extraction = timed(features_of, crops, options)
    matches, matching = timed(matches_between, views, features, volume, options)
    model, adjustment = timed(
        adjusted_model, views, [feature.pixels for feature in features], matches, volume.centre, options
    )
    return {
        "extraction_cpu_s": extraction.cpu_seconds,
        "feature_matching_cpu_s": matching.cpu_seconds,
        "adjustment_cpu_s": adjustment.cpu_seconds,
        **sparse_statistics(model),
    }


def _thresholded(crop: Crop, kept: Array) -> Crop:
    """Its black is raised to 1. Pure black would pass for the photo's border, near which no feature is taken."""
    return Crop(crop.view, np.maximum(thresholded_image(crop.grey, kept), crop.covered()))
