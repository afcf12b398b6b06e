"""Where each stage reads and writes."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from .errors import InputError
from .parameters import Kind, Record, parameter

_IDS_HELP = "Work on these buildings only."
_SURVEY_HELP = "A GeoPackage written by Import survey."
CONNECTION_HELP = (
    'In QGIS, a saved connection. On the command line, "host=HOST dbname=NAME user=USER" or service=NAME, '
    "with the password in PGPASSWORD or .pgpass."
)


def survey_file() -> Any:
    """Of a stage that also takes a survey in PostGIS."""
    return parameter(
        Kind.FILE,
        "Survey",
        "A GeoPackage written by Import survey. Leave it empty for a survey in PostGIS.",
        extension="gpkg",
        required=False,
    )


def _area(help: str) -> Any:
    return parameter(Kind.POLYGONS, "Area of interest", help, None)


def _extent() -> Any:
    return parameter(
        Kind.EXTENT,
        "Extent of interest",
        "A rectangle that serves as the area of interest. With both, the area is cut to it.",
        None,
    )


@dataclass(frozen=True)
class Site(Record):
    survey: str | None = survey_file()
    buildings: str | None = parameter(
        Kind.POLYGONS,
        "Buildings",
        "Footprints, in any CRS. On the command line, postgis:TABLE is a table in PostGIS.",
        required=False,
    )
    out: str = parameter(
        Kind.NEW_FOLDER,
        "Project folder",
        "Where the results go. An existing project is added to, and finished work is not repeated.",
    )
    id_field: str | None = parameter(
        Kind.FIELD,
        "Id field",
        "The field that names each building. By default it is guessed, BAG's spellings first.",
        None,
        layer="buildings",
    )
    area: str | None = _area("Work on the buildings that overlap these polygons. Each is taken whole.")
    extent: str | None = _extent()
    ids: tuple[str, ...] = parameter(Kind.TEXT_LIST, "Building ids", _IDS_HELP, (), advanced=True)
    ground_field: str | None = parameter(
        Kind.FIELD,
        "Ground height field",
        "Height of the ground, in metres above the survey's datum. Without it or a terrain model, "
        "the ground is found from the photos.",
        None,
        layer="buildings",
        advanced=True,
    )
    roof_field: str | None = parameter(
        Kind.FIELD,
        "Roof height field",
        "Height of the top of the roof, in metres above the survey's datum, not above the ground. "
        "Without it the roof is found from the photos.",
        None,
        layer="buildings",
        advanced=True,
    )
    terrain: str | None = parameter(
        Kind.RASTER,
        "Terrain model",
        "Ground heights in metres above the survey's datum, for buildings that have no ground height.",
        None,
        advanced=True,
    )
    detached: bool = parameter(
        Kind.SWITCH,
        "Detached buildings only",
        "Take the buildings that touch no other in the layer.",
        False,
        advanced=True,
    )
    taller_than: float | None = parameter(
        Kind.NUMBER,
        "Taller than",
        "Take the buildings whose roof is more than this above their ground. Both heights must be given, as in 3DBAG.",
        None,
        unit="m",
        minimum=0,
        advanced=True,
    )
    larger_than: float | None = parameter(
        Kind.NUMBER,
        "Larger than",
        "Take the buildings whose footprint is larger than this.",
        None,
        unit="m²",
        minimum=0,
        advanced=True,
    )
    any_status: bool = parameter(
        Kind.SWITCH,
        "Include demolished and unbuilt buildings",
        "Also take the buildings that the register lists as not standing. The photos may be of another date.",
        False,
        advanced=True,
    )
    object_masks: str | None = parameter(
        Kind.FOLDER,
        "Masks of one object",
        "In place of footprints: for two photos or more, a picture of the same name that is black beside the object.",
        None,
        advanced=True,
    )
    database: str | None = parameter(Kind.DATABASE, "PostGIS connection", CONNECTION_HELP, None, advanced=True)
    schema: str = parameter(Kind.TEXT, "Schema", "The schema that holds the survey.", "public", advanced=True)
    images: str | None = parameter(
        Kind.FOLDER,
        "Photo folder of a PostGIS survey",
        "Needed if Import survey did not make the tables, or if the photos are elsewhere on this computer.",
        None,
        advanced=True,
    )
    crs: str | None = parameter(
        Kind.CRS,
        "CRS of a PostGIS survey",
        "Needed if Import survey did not make the tables, and the flight plans lack the orientation's SRID.",
        None,
        advanced=True,
    )
    record_links: bool = parameter(
        Kind.SWITCH,
        "Write links to your own tables",
        "Fill bag_in_image although Import survey did not make it. Otherwise such a database is only read.",
        False,
        advanced=True,
    )
    neighbours: str | None = parameter(
        Kind.POLYGONS,
        "Neighbouring footprints",
        "The footprints that tell a building from its neighbours. By default the whole layer of the buildings, "
        "selected or not. Give it if that layer is an extract.",
        None,
        advanced=True,
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if not self.survey and not self.database:
            raise InputError("Give a survey: its GeoPackage as --survey, or its PostGIS connection as --database.")
        if bool(self.buildings) == bool(self.object_masks):
            raise InputError("Give either footprints as --buildings, or the masks of one object as --object-masks.")


@dataclass(frozen=True)
class LinksOutput(Record):
    links: str | None = parameter(
        Kind.NEW_LAYER,
        "Links",
        "A feature per building and photo: the footprint, the photo, its viewing direction and the box in pixels.",
        None,
        extension="gpkg",
    )


@dataclass(frozen=True)
class PhotoChoice(Record):
    survey: str = parameter(Kind.FILE, "Survey", _SURVEY_HELP, extension="gpkg")
    out: str = parameter(Kind.NEW_LAYER, "Photo footprints", "A feature per photo.", extension="gpkg")
    area: str | None = _area("Take the photos whose outline overlaps these polygons.")
    extent: str | None = _extent()


@dataclass(frozen=True)
class ProjectInput(Record):
    project: str = parameter(Kind.FOLDER, "Project folder", "The folder that the previous stage handed on.")
    ids: tuple[str, ...] = parameter(
        Kind.TEXT_LIST,
        "Building ids",
        _IDS_HELP + " By default: those that were linked last.",
        (),
        advanced=True,
    )


@dataclass(frozen=True)
class DemoOutput(Record):
    out: str = parameter(Kind.NEW_FOLDER, "Demo folder", "Where the photos, orientation and footprints go.")


@dataclass(frozen=True)
class PreviewOutput(Record):
    out: str = parameter(Kind.NEW_FILE, "Picture", "The PNG file to write.", extension="png")
