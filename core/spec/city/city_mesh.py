"""The stages that take single buildings out of a continuous city mesh."""

from __future__ import annotations

from dataclasses import dataclass

from ..area.outlining import OutlineOptions
from ..building.masks import ModelOptions
from ..building.polygon_models import POLYGON_LAYERS
from ..options import Parallelism, setting
from ..parameters import Kind, Output, Record, Stage, parameter
from ..steps import EVERY_RUN

MESHES = "Meshes"


@dataclass(frozen=True)
class CityMesh(Record):
    mesh: str = parameter(
        Kind.FILE_OR_FOLDER, "City mesh", "An OBJ, PLY, OFF, COLLADA or glTF file, a folder of such tiles, or 3D Tiles."
    )
    crs: str | None = parameter(
        Kind.CRS, "CRS of the mesh", "By default that of its metadata, or else that of the outlines.", None
    )
    offset: str | None = parameter(
        Kind.TEXT, "Offset", "X,Y,Z to add to a mesh in local coordinates. By default that of its metadata.", None
    )


@dataclass(frozen=True)
class OrthophotoFiles(Record):
    out: str = parameter(Kind.NEW_RASTER, "Orthophoto", "The GeoTIFF to write.", extension="tif")
    surface_model: str | None = parameter(
        Kind.NEW_RASTER,
        "Surface model",
        "The GeoTIFF of heights to write. By default it goes beside the orthophoto.",
        None,
        extension="tif",
    )


@dataclass(frozen=True)
class Resolution(Record):
    pixel_size: float = parameter(
        Kind.NUMBER, "Pixel size", "Of the orthophoto and the surface model.", 0.1, minimum=0.001, maximum=100, unit="m"
    )


@dataclass(frozen=True)
class GroundOptions(Record):
    change_measure: str = parameter(
        Kind.CHOICE,
        "Change between layers",
        "js: the Jensen-Shannon divergence must pass its threshold. emd: the earth mover's distance. js-emd: both.",
        "js-emd",
        choices=("js-emd", "js", "emd"),
        advanced=True,
    )
    js_threshold: float = setting("Jensen-Shannon threshold", "Less finds more changes.", 0.1, (0, 0.69))
    emd_threshold: float = setting("Earth mover's threshold", "Less finds more changes.", 16.0, (0, 180), "°")
    cell_size: float = setting("Cell size", "0 derives it from the mesh.", 0.0, (0, 1000), "m")
    slice_height: float = setting("Layer height", "0 derives it from the mesh.", 0.0, (0, 100), "m")
    ground_tolerance: float = setting("Ground tolerance", "0 derives it from the mesh.", 0.0, (0, 10), "m")
    steepest_ground: float = setting("Steepest ground", "Stairs and embankments are about 35°.", 40.0, (1, 60), "°")


@dataclass(frozen=True)
class GroundFiles(Record):
    out: str = parameter(
        Kind.NEW_FILE, "Labelled mesh", "A PLY file in which ground faces have the label 1.", extension="ply"
    )
    without_ground: str | None = parameter(
        Kind.NEW_FILE,
        "Mesh without ground",
        "The file to write. Its extension chooses the format.",
        None,
        extension="obj",
    )


@dataclass(frozen=True)
class CutSite(Record):
    out: str = parameter(
        Kind.NEW_FOLDER,
        "Project folder",
        "Where the results go. An existing project is added to, and finished work is not repeated.",
    )
    buildings: str | None = parameter(
        Kind.POLYGONS, "Buildings", "Footprints or roof outlines. Without them they are found in the mesh.", None
    )
    id_field: str | None = parameter(
        Kind.FIELD,
        "Id field",
        "The field that names each building. By default it is guessed, BAG's spellings first.",
        None,
        layer="buildings",
    )
    ids: tuple[str, ...] = parameter(Kind.TEXT_LIST, "Building ids", "Work on these buildings only.", (), advanced=True)


@dataclass(frozen=True)
class CutOptions(Record):
    eaves: float = parameter(
        Kind.NUMBER,
        "Buffer for eaves",
        "The cut runs this far outside the outline, or halfway to the next building.",
        1.0,
        minimum=0,
        maximum=50,
        unit="m",
    )
    closed_base: bool = parameter(
        Kind.SWITCH, "Closed base", "Give each building a level base, and close its cut sides and holes.", False
    )


STAGES = (
    Stage(
        "render-orthophoto",
        "Render orthophoto",
        MESHES,
        "Draws a city mesh from straight above, as a true orthophoto and a surface model.",
        (CityMesh, OrthophotoFiles, Resolution),
        (Output("out", Kind.NEW_RASTER, "Orthophoto"), Output("surface_model", Kind.NEW_RASTER, "Surface model")),
    ),
    Stage(
        "label-ground",
        "Label ground",
        MESHES,
        "Tells the ground's faces in a city mesh from those of buildings, trees and cars.",
        (CityMesh, GroundFiles, GroundOptions),
        (
            Output("out", Kind.NEW_FILE, "Labelled mesh"),
            Output("without_ground", Kind.NEW_FILE, "Mesh without ground"),
            Output("faces", Kind.INTEGER, "Faces"),
            Output("ground_faces", Kind.INTEGER, "Ground faces"),
        ),
    ),
    Stage(
        "individualize-mesh",
        "Cut buildings from a mesh",
        MESHES,
        "Cuts each building out of a city mesh with its texture, removes the ground, and starts a project of them.",
        (CityMesh, CutSite, CutOptions, GroundOptions, OutlineOptions, ModelOptions, Parallelism),
        (
            Output("out", Kind.NEW_FOLDER, "Project folder"),
            *EVERY_RUN,
            Output("meshes_layer", Kind.POLYGONS, "Meshes"),
            Output("proxies_layer", Kind.POLYGONS, "Proxies"),
            Output("ok", Kind.INTEGER, "Buildings with a mesh"),
            *POLYGON_LAYERS,
        ),
    ),
)
