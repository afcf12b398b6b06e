"""The parameters of compare-meshes and point-features."""

from __future__ import annotations

from dataclasses import dataclass

from ..options import setting
from ..parameters import Kind, Record, parameter


@dataclass(frozen=True)
class ComparedMeshes(Record):
    mesh: str = parameter(Kind.FILE, "Mesh", "The mesh to judge: PLY, OBJ, OFF, STL or glTF.")
    reference: str = parameter(Kind.FILE, "Reference mesh", "The mesh that counts as true, in metres.")
    out: str = parameter(Kind.NEW_FILE, "Mesh coloured by error", "The PLY file to write.", extension="ply")
    figures: str | None = parameter(
        Kind.NEW_FILE,
        "Figures",
        "The JSON file to write. By default it goes beside the coloured mesh.",
        None,
        extension="json",
    )
    colour_range: float = setting(
        "Colour range", "The error that is drawn yellow. 0 takes twice the tolerance.", 0.0, (0, 1000), "m"
    )


@dataclass(frozen=True)
class ComparisonOptions(Record):
    tolerance: float = parameter(
        Kind.NUMBER,
        "Tolerance",
        "Surfaces this close count as agreeing, for precision, recall and F1.",
        0.1,
        minimum=0.0001,
        maximum=1000,
        unit="m",
    )
    exclude_underside: bool = parameter(
        Kind.SWITCH, "Exclude the underside", "Leave out the floor or bulge that closes each mesh from below.", False
    )
    completeness_distance: float = setting(
        "Completeness distance", "The reference counts as covered within this distance.", 0.05, (0.0001, 1000), "m"
    )
    samples: int = setting("Surface samples", "Points drawn on each surface.", 100_000, (1000, 10_000_000))


@dataclass(frozen=True)
class AlignmentOptions(Record):
    align: str = parameter(
        Kind.CHOICE,
        "Automatic alignment",
        "refine: improve a pose that is nearly right. search: find it from any pose.",
        "none",
        choices=("none", "refine", "search"),
    )
    pairs: str | None = parameter(
        Kind.FILE,
        "Point pairs",
        "Aligns the mesh by three or more points: a table with the columns x, y, z, ref_x, ref_y, ref_z.",
        None,
    )
    fit_scale: bool = parameter(Kind.SWITCH, "Fit the scale", "Let the alignment resize the mesh.", True, advanced=True)


@dataclass(frozen=True)
class FeatureInput(Record):
    cloud: str = parameter(Kind.FILE, "Point cloud", "A LAS, LAZ or PLY file.")
    out: str = parameter(Kind.NEW_FILE, "Cloud with features", "The LAZ or LAS file to write.", extension="laz")
    neighbours: int = parameter(
        Kind.INTEGER, "Neighbours", "The nearest points that each point is compared with.", 20, minimum=3, maximum=500
    )
