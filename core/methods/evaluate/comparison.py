"""How far a mesh lies from a reference."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...geometry.arrays import Array
from ...geometry.meshes.mesh import Mesh
from ...geometry.meshes.nearest import Surface
from ...spec.research.comparison import ComparisonOptions
from .features import density_index
from .underside import without_underside

_DENSITY_NEIGHBOURS = 10


@dataclass(frozen=True)
class Distances:
    """From some vertices to the nearest face of the other mesh."""

    vertices: int
    mean_m: float
    median_m: float
    hausdorff_m: float

    @classmethod
    def of(cls, distances: Array) -> Distances:
        return cls(len(distances), float(distances.mean()), float(np.median(distances)), float(distances.max()))


@dataclass(frozen=True)
class Agreement:
    """Measured on even samples of both surfaces, so that it does not depend on how they are triangulated."""

    precision: float
    recall: float
    f1: float
    error_90_m: float
    error_95_m: float
    completeness: float


@dataclass(frozen=True, eq=False)
class Comparison:
    vertex_errors: Array  # NaN for the vertices that were left out
    to_reference: Distances
    denser_half: Distances
    sparser_half: Distances
    from_reference: Distances
    surface: Agreement


def compare(mesh: Mesh, reference: Mesh, options: ComparisonOptions) -> Comparison:
    if options.exclude_underside:
        mesh, reference = without_underside(mesh), without_underside(reference)
    own, other = Surface(mesh), Surface(reference)
    used = np.unique(mesh.faces)
    errors = other.nearest(mesh.vertices[used]).distances
    spacing = density_index(mesh.vertices[used], min(_DENSITY_NEIGHBOURS, len(used) - 1))
    denser, sparser = np.array_split(errors[np.argsort(spacing, kind="stable")], 2)
    vertex_errors = np.full(len(mesh.vertices), np.nan)
    vertex_errors[used] = errors
    return Comparison(
        vertex_errors,
        Distances.of(errors),
        Distances.of(denser),
        Distances.of(sparser),
        Distances.of(own.nearest(reference.vertices[np.unique(reference.faces)]).distances),
        _agreement(own, other, options),
    )


def _agreement(surface: Surface, reference: Surface, options: ComparisonOptions) -> Agreement:
    errors = reference.nearest(surface.samples(options.samples)).distances
    gaps = surface.nearest(reference.samples(options.samples)).distances
    precision, recall = float(np.mean(errors <= options.tolerance)), float(np.mean(gaps <= options.tolerance))
    return Agreement(
        precision,
        recall,
        2 * precision * recall / (precision + recall) if precision + recall else 0.0,
        float(np.quantile(errors, 0.90)),
        float(np.quantile(errors, 0.95)),
        float(np.mean(gaps <= options.completeness_distance)),
    )
