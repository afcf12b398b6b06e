"""The stage that makes a bumpy mesh flat, sharp and light."""

from __future__ import annotations

from dataclasses import dataclass

from ..options import setting, switch
from ..parameters import Kind, Output, Record, parameter
from ..steps import project_step


@dataclass(frozen=True)
class StraightenOptions(Record):
    plane_preset: str = parameter(
        Kind.CHOICE,
        "Plane settings",
        "auto: scaled to the mesh's density and noise. kang2017: the values of Kang's thesis, for a dense "
        "street-level mesh in metres. Settings that you give yourself win.",
        "auto",
        choices=("auto", "kang2017"),
        advanced=True,
    )
    snap_tolerance: float = setting(
        "Snapping tolerance",
        "Relief lower than this is flattened. More gives a lighter mesh. 0 leaves it to the plane settings.",
        0.0,
        (0, 1000),
        "m",
    )
    main_plane_vertices: int = setting(
        "Smallest main plane",
        "Vertices that a plane needs to set a main direction. 0 leaves it to the plane settings.",
        0,
        (0, 10_000_000),
    )
    small_plane_vertices: int = setting(
        "Smallest plane", "Vertices that any plane needs. 0 leaves it to the plane settings.", 0, (0, 10_000_000)
    )
    regularity_angle: float = setting(
        "Regularity angle",
        "Planes this close to parallel, orthogonal or equally steep are made exactly so, if they still fit. "
        "0 leaves them as measured.",
        5.0,
        (0, 20),
        "°",
    )
    simplify: bool = switch("Simplify", "Remove the faces that the straightened shape does not need.")


_STRAIGHTEN = project_step(
    "straighten",
    "Straighten buildings",
    "Gives each building's mesh flat walls, sharp ridges and few faces, tells roof from wall and ground, "
    "and measures volume, areas, heights and roof planes.",
    StraightenOptions,
    Output("meshes_layer", Kind.POLYGONS, "Meshes"),
    Output("roof_planes_layer", Kind.POLYGONS, "Roof planes"),
)
STAGES = (_STRAIGHTEN,)
