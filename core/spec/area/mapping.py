"""The stage that maps a whole area, and the files that it writes."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from ..inputs import survey_file
from ..options import setting
from ..parameters import Kind, Output, Record, Stage, parameter
from ..survey.orienting import SurveyPlace

MAPPING = "Mapping an area"
SURFACE, TERRAIN, ORTHOPHOTO, TILES = "surface.tif", "terrain.tif", "orthophoto.tif", "map-tiles"
MAP_OUTPUTS = (
    Output("out", Kind.NEW_FOLDER, "Map folder"),
    Output("surface", Kind.RASTER, "Surface model"),
    Output("terrain", Kind.RASTER, "Terrain model"),
    Output("orthophoto", Kind.RASTER, "Orthophoto"),
)


def map_folder() -> Any:
    return parameter(
        Kind.NEW_FOLDER,
        "Map folder",
        "Where the results go. It may be a project folder. What is mapped there already is not matched again.",
    )


def map_extent() -> Any:
    return parameter(
        Kind.EXTENT,
        "Extent of interest",
        "A rectangle that serves as the area of interest. With both, the area is cut to it.",
        None,
    )


@dataclass(frozen=True)
class MappedArea(Record):
    survey: str | None = survey_file()
    out: str = map_folder()
    area: str | None = parameter(
        Kind.POLYGONS, "Area of interest", "Map these polygons. By default, all that the photos show.", None
    )
    extent: str | None = map_extent()


@dataclass(frozen=True)
class MapOptions(Record):
    cell_size: float = parameter(
        Kind.NUMBER,
        "Cell size",
        "Of the rasters, and of the pixels that are matched. Half the size takes four times as long.",
        0.1,
        unit="m",
        minimum=0.01,
        maximum=2,
    )
    photos_per_place: int = setting(
        "Photos per place", "More photos see into more lanes and yards, and take longer in proportion.", 16, (4, 64)
    )
    widest_building: float = setting(
        "Widest building", "What is wider in every direction is taken for ground.", 100.0, (10, 500), "m"
    )


@dataclass(frozen=True)
class TileExecution(Record):
    workers: int = setting(
        "Workers",
        "Tiles worked on at once. 0 takes one per core, as far as memory allows. Results do not depend on it.",
        0,
        (0, 256),
    )
    scheduler: str | None = parameter(
        Kind.TEXT,
        "Dask scheduler",
        "Its address, as tcp://HOST:8786, to do the work on a cluster. Every worker must see the map folder "
        "and the photos at the same paths as this computer.",
        None,
        advanced=True,
    )


STAGES: tuple[Stage, ...] = (
    Stage(
        "map-area",
        "Map an area",
        MAPPING,
        "Matches the photos of a whole area, tile by tile, into a surface model, a terrain model and a true "
        "orthophoto. What no photo shows is no-data.",
        (MappedArea, MapOptions, TileExecution, SurveyPlace),
        (*MAP_OUTPUTS, Output("tiles", Kind.INTEGER, "Tiles matched")),
    ),
)
