"""The stages that straighten or label a mesh as a whole."""

from __future__ import annotations

from dataclasses import dataclass

from ..area.instances import FINDING
from ..building.straightening import StraightenOptions
from ..parameters import Kind, Output, Record, Stage, parameter
from .city_mesh import MESHES, CityMesh


@dataclass(frozen=True)
class MeshFiles(Record):
    mesh: str = parameter(Kind.FILE, "Mesh", "An OBJ, PLY, OFF, COLLADA or glTF file, with or without a texture.")
    out: str = parameter(
        Kind.NEW_FILE, "Straightened mesh", "The file to write. Its extension chooses the format.", extension="obj"
    )
    figures: str | None = parameter(
        Kind.NEW_FILE,
        "Figures",
        "The JSON file to write. By default it goes beside the straightened mesh.",
        None,
        extension="json",
    )


@dataclass(frozen=True)
class MeshLabelFiles(Record):
    cloud: str = parameter(Kind.FILE, "Points with building ids", "As Find buildings writes them.")
    out: str = parameter(
        Kind.NEW_FILE,
        "Mesh with building ids",
        "PLY gives each vertex and face a building_id. OBJ has an object per building, and keeps the texture.",
        extension="ply",
    )
    buildings: str | None = parameter(
        Kind.POLYGONS, "Buildings", "Their footprints. Without them, each building's points are outlined.", None
    )


STAGES = (
    Stage(
        "straighten-mesh",
        "Straighten mesh",
        MESHES,
        "Flattens the planar parts of any photogrammetric mesh, sharpens its edges and removes the faces that "
        "it no longer needs. Curved parts stay curved, the texture is kept, and no face is made to cross another.",
        (MeshFiles, StraightenOptions),
        (
            Output("out", Kind.NEW_FILE, "Straightened mesh"),
            Output("figures", Kind.NEW_FILE, "Figures"),
            Output("faces", Kind.INTEGER, "Faces"),
        ),
    ),
    Stage(
        "label-mesh",
        "Transfer building ids to a mesh",
        FINDING,
        "Gives each part of a dense mesh the id of the nearest building whose footprint it lies in.",
        (CityMesh, MeshLabelFiles),
        (Output("out", Kind.NEW_FILE, "Mesh with building ids"), Output("found", Kind.INTEGER, "Buildings found")),
    ),
)
