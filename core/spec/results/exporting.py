"""The stages that hand a project's models to other programs, or compare them with theirs."""

from __future__ import annotations

from dataclasses import dataclass

from ..inputs import PreviewOutput, ProjectInput
from ..options import switch
from ..parameters import Kind, Output, Record, Stage, parameter
from ..steps import RECONSTRUCTION


@dataclass(frozen=True)
class ExportedBuildings(Record):
    project: str = parameter(Kind.FOLDER, "Project folder", "The folder that the previous stage handed on.")
    ids: tuple[str, ...] = parameter(
        Kind.TEXT_LIST,
        "Building ids",
        "Export these buildings only. By default: all that are not outdated.",
        (),
        advanced=True,
    )


@dataclass(frozen=True)
class ExportOptions(Record):
    out: str = parameter(Kind.NEW_FOLDER, "Export folder", "Where the files go. An earlier export is replaced whole.")
    format: str = parameter(
        Kind.CHOICE,
        "Format",
        "cityjson and cityjsonseq hold every level of detail, with semantic surfaces and attributes. "
        "glb and obj are for 3D programs, and 3dtiles is for globes and QGIS.",
        "cityjson",
        choices=("cityjson", "cityjsonseq", "glb", "obj", "3dtiles"),
    )
    per_building: bool = parameter(Kind.SWITCH, "One file per building", "Otherwise one file holds them all.", False)
    textures: bool = parameter(Kind.SWITCH, "Textures", "Put the photos on the finest model.", True)
    local_origin: bool = switch(
        "Local origin",
        "For glb and obj: count coordinates from a nearby point, which is written down beside the file. "
        "Most 3D programs round map coordinates to centimetres or worse.",
    )
    model: str = parameter(
        Kind.CHOICE,
        "Model",
        "polygons is the polygon model, in CityJSON with all its levels. mesh is the triangle mesh, in CityJSON as "
        "LoD2 with the proxy as LoD1. auto takes polygons for CityJSON, and the mesh for the other formats.",
        "auto",
        choices=("auto", "polygons", "mesh"),
    )


@dataclass(frozen=True)
class Heights(Record):
    height_offset: float | None = parameter(
        Kind.NUMBER,
        "Height offset",
        "For 3dtiles: what to add to a height to get the height above the ellipsoid. It is about 43 for NAP, and 0 "
        "if the survey's heights are ellipsoidal. Without it a geoid grid is needed.",
        None,
        minimum=-10_000,
        maximum=10_000,
        unit="m",
    )
    geoid_grid: str | None = parameter(
        Kind.FILE,
        "Geoid grid",
        "For 3dtiles: a GeoTIFF or GTX file of geoid heights. By default PROJ's own grids are used.",
        None,
        advanced=True,
    )
    vertical_crs: str | None = parameter(
        Kind.TEXT,
        "Vertical CRS",
        "What the survey's heights are measured from, such as EPSG:5709 for NAP, if its CRS does not say. "
        "CityJSON of polygon models on the Dutch grid states NAP by default; none states nothing.",
        None,
        advanced=True,
    )


@dataclass(frozen=True)
class CityModelComparison(Record):
    project: str = parameter(Kind.FOLDER, "Project folder", "The folder that the previous stage handed on.")
    city_model: str = parameter(
        Kind.FILE, "City model", "A CityJSON file or sequence, such as a tile of 3DBAG, with the project's ids."
    )
    out: str = parameter(
        Kind.NEW_LAYER,
        "Differences",
        "A feature per building: its figures, less those in the city model.",
        extension="gpkg",
    )


_EXPORT = Stage(
    "export",
    "Export models",
    RECONSTRUCTION,
    "Writes a project's buildings as CityJSON, CityJSONSeq, GLB, OBJ or 3D Tiles. "
    "A building without a mesh is written as its proxy.",
    (ExportedBuildings, ExportOptions, Heights),
    (
        Output("out", Kind.NEW_FOLDER, "Export folder"),
        Output("file", Kind.FILE, "Exported file, or the first of them"),
        Output("buildings", Kind.INTEGER, "Buildings exported"),
    ),
)
_PREVIEW = Stage(
    "preview",
    "Render preview",
    RECONSTRUCTION,
    "Draws a project's models into one picture, from two sides.",
    (ProjectInput, PreviewOutput),
    (Output("out", Kind.NEW_FILE, "Picture"),),
)
_COMPARE = Stage(
    "compare-city-model",
    "Compare with a city model",
    RECONSTRUCTION,
    "Gives the difference in height, volume and roof surface between each polygon model and the building with "
    "the same id in a city model.",
    (CityModelComparison,),
    (
        Output("out", Kind.NEW_LAYER, "Differences"),
        Output("compared", Kind.INTEGER, "Buildings compared"),
    ),
)
STAGES = (_EXPORT, _PREVIEW, _COMPARE)
