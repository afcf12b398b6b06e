"""The stages that orient bare photos, and that give a survey's tie points."""

from __future__ import annotations

from dataclasses import dataclass

from ..inputs import CONNECTION_HELP, survey_file
from ..options import setting, switch
from ..parameters import Kind, Output, Record, Stage, parameter
from .delivery import SURVEY


@dataclass(frozen=True)
class SurveyPlace(Record):
    database: str | None = parameter(Kind.DATABASE, "PostGIS connection", CONNECTION_HELP, None, advanced=True)
    schema: str = parameter(Kind.TEXT, "Schema", "The schema that holds the survey.", "public", advanced=True)


@dataclass(frozen=True)
class BarePhotos(Record):
    images: str = parameter(Kind.FOLDER, "Photo folder", "The photos. Sub-folders are searched too.")
    out: str | None = parameter(
        Kind.NEW_FILE,
        "Survey",
        "The GeoPackage to write. Not needed with a PostGIS connection.",
        None,
        extension="gpkg",
    )
    control_points: str | None = parameter(
        Kind.FILE,
        "Control points",
        "A gcp_list.txt as OpenDroneMap reads it. Without it the photos' GPS positions place the survey.",
        None,
    )
    crs: str | None = parameter(
        Kind.CRS,
        "CRS of the survey",
        "A projected CRS in metres. By default that of the control points, or the UTM zone.",
        None,
    )
    tie_points: str | None = parameter(Kind.NEW_FILE, "Tie points", "The LAZ file to write.", None, extension="laz")
    gps: bool = switch("Use GPS", "Turn it off if the positions in the photos are wrong.")
    height_offset: float = setting(
        "Height offset",
        "Added to every height in the orientation, such as to go from the ellipsoid to sea level.",
        0.0,
        (-9000, 9000),
        "m",
    )
    pairs: str = parameter(
        Kind.CHOICE,
        "Photos to match",
        "nearby: neighbours by GPS and in time, and photos that look alike. all: every two, which is slow.",
        "nearby",
        choices=("nearby", "all"),
        advanced=True,
    )


@dataclass(frozen=True)
class FeatureOptions(Record):
    photo_size: int = setting(
        "Photo size for tie points", "Photos with a longer side than this are scaled down.", 1600, (200, 8000), "px"
    )
    photo_features: int = setting("Most features per photo", "More give more tie points, slowly.", 5000, (100, 50_000))
    workers: int = setting(
        "Workers", "Photos worked on at once. 0 takes one per core. Results do not depend on it.", 0, (0, 256)
    )


@dataclass(frozen=True)
class TiePointFiles(Record):
    survey: str | None = survey_file()
    out: str = parameter(Kind.NEW_FILE, "Tie points", "The LAZ file to write.", extension="laz")
    again: bool = switch("Triangulate again", "Replace the tie points that the survey holds.", False)


_POINTS = Output("points", Kind.INTEGER, "Number of tie points")

STAGES = (
    Stage(
        "orient-photos",
        "Orient photos",
        SURVEY,
        "Makes a survey of drone or phone photos that have no orientation, by structure from motion. Control points "
        "or GPS put it on the map. With neither it is levelled, and has no scale.",
        (BarePhotos, FeatureOptions, SurveyPlace),
        (
            Output("out", Kind.NEW_FILE, "Survey"),
            Output("photo_footprints", Kind.POLYGONS, "Photo footprints"),
            Output("residuals_layer", Kind.FEATURES, "Residuals"),
            Output("tie_points", Kind.NEW_FILE, "Tie points"),
            Output("photos", Kind.INTEGER, "Usable photos"),
            _POINTS,
            Output("placed_by", Kind.TEXT, "Placed by"),
        ),
    ),
    Stage(
        "tie-points",
        "Export tie points",
        SURVEY,
        "Writes a survey's tie points as a coloured cloud. If it has none, they are triangulated and kept in it.",
        (TiePointFiles, FeatureOptions, SurveyPlace),
        (Output("out", Kind.NEW_FILE, "Tie points"), _POINTS),
    ),
)
