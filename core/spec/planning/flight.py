"""The quick path from points to proxies, and the flight that is planned around them."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from ..building.polygon_models import POLYGON_LAYERS
from ..errors import InputError
from ..inputs import ProjectInput
from ..options import ProxyOptions, setting
from ..parameters import Kind, Output, Record, Stage, parameter
from ..steps import EVERY_RUN

FLIGHT = "Proxies and flights"


def _metres(label: str, help: str, default: float, limits: tuple[float, float]) -> Any:
    return parameter(Kind.NUMBER, label, help, default, minimum=limits[0], maximum=limits[1], unit="m")


@dataclass(frozen=True)
class PointSource(Record):
    out: str = parameter(Kind.NEW_FOLDER, "Project folder", "Where the proxies and the surface go.")
    cloud: str | None = parameter(
        Kind.FILE_OR_FOLDER, "Point cloud", "A LAS, LAZ or PLY file, a folder of them, or an EPT folder.", None
    )
    survey: str | None = parameter(
        Kind.FILE, "Survey", "Its tie points serve in place of a cloud.", None, extension="gpkg"
    )
    buildings: str | None = parameter(
        Kind.POLYGONS, "Buildings", "Footprints, in any CRS. Not needed if the points have building ids.", None
    )
    id_field: str | None = parameter(
        Kind.FIELD,
        "Id field",
        "The field that names each building. By default it is guessed, BAG's spellings first.",
        None,
        layer="buildings",
    )
    crs: str | None = parameter(
        Kind.CRS,
        "CRS of the cloud",
        "A cloud that states another is converted to it. One in feet or degrees is converted to UTM. "
        "By default that of the cloud, or else of the footprints.",
        None,
    )
    extent: str | None = parameter(
        Kind.EXTENT, "Extent of interest", "Work on the buildings that overlap this rectangle.", None
    )
    surface: str | None = parameter(
        Kind.NEW_RASTER, "Surface", "A copy of the project's GeoTIFF of all but the buildings.", None, extension="tif"
    )
    more_clouds: tuple[str, ...] = parameter(
        Kind.TEXT_LIST, "More clouds", "Further files or folders of the same scene.", (), advanced=True
    )
    id_attribute: str | None = parameter(
        Kind.TEXT,
        "Id attribute of the points",
        "A whole number for each building, and 0 or less for none. By default building_id, instance_id or instance.",
        None,
        advanced=True,
    )
    polygon_models: bool = parameter(
        Kind.SWITCH,
        "Polygon models",
        "With footprints, also make LoD1.2, 1.3 and 2.2. That takes most of the time, and a flight plan needs none.",
        True,
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if bool(self.cloud or self.more_clouds) == bool(self.survey):
            raise InputError("Give the points either as --cloud or as --survey.")
        if self.survey and not self.buildings:
            raise InputError("A survey's tie points have no building ids. Give --buildings, or run find-buildings.")


@dataclass(frozen=True)
class FlightSite(Record):
    out: str = parameter(Kind.NEW_FOLDER, "Flight folder", "Where the plan goes, in place of any earlier one.")
    take_off: str | None = parameter(
        Kind.FEATURES,
        "Take-off point",
        "Heights are measured from it. Of several points, each flight takes the nearest. On the command line also "
        "X,Y in the project's CRS. By default open ground is suggested.",
        None,
    )
    per_building: bool = parameter(
        Kind.SWITCH, "A flight per building", "Otherwise one flight covers all the buildings.", False
    )
    surface_model: str | None = parameter(
        Kind.RASTER,
        "Surface model",
        "Heights of trees and all else, in the project's datum. It adds to the project's own surface.",
        None,
    )


@dataclass(frozen=True)
class SafetyOptions(Record):
    clearance: float = _metres(
        "Clearance",
        "The least distance from every building and the surface. Allow for GPS errors in both flights.",
        10.0,
        (1, 100),
    )
    floor: float = _metres("Floor", "The lowest height above the take-off.", 15.0, (-200, 500))
    ceiling: float = _metres("Ceiling", "The greatest height above the take-off.", 120.0, (2, 500))
    unknown_height: float = _metres(
        "Height of the unknown",
        "Where the surface was not measured, obstacles are taken to be this high.",
        20.0,
        (0, 500),
    )
    take_off_z: float | None = parameter(
        Kind.NUMBER,
        "Height of the take-off",
        "In the project's datum. By default it is read from the surface, or from the nearest building's ground.",
        None,
        unit="m",
        advanced=True,
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.floor >= self.ceiling:
            raise InputError(f"--floor is {self.floor:g} and --ceiling {self.ceiling:g}. The floor must be lower.")


@dataclass(frozen=True)
class ViewOptions(Record):
    distance: float = _metres(
        "Photo distance", "From about how far the buildings are photographed. Up to twice this counts.", 40.0, (4, 300)
    )
    field_of_view: float = parameter(
        Kind.NUMBER,
        "Field of view",
        "Across the photo's width, not its diagonal.",
        70.0,
        minimum=10,
        maximum=120,
        unit="°",
    )
    aspect_ratio: float = setting("Aspect ratio", "The photo's width divided by its height.", 1.5, (0.5, 2.5))
    reconstructability: float = setting(
        "Reconstructability", "What each spot should reach. 1 takes about five good views.", 1.0, (0.1, 20)
    )
    max_photos: int = setting("Most photos per flight", "0 takes as many as are useful.", 0, (0, 10_000))


STAGES = (
    Stage(
        "proxies-from-points",
        "Proxies from points",
        FLIGHT,
        "Makes a watertight proxy of each building from a cloud or a survey's tie points, without dense matching. "
        "The rest of the scene becomes a surface on a 1 m grid.",
        (PointSource, ProxyOptions),
        (
            Output("out", Kind.NEW_FOLDER, "Project folder"),
            *EVERY_RUN,
            Output("proxies_layer", Kind.POLYGONS, "Proxies"),
            Output("fallback", Kind.INTEGER, "Buildings with a proxy only"),
            Output("surface", Kind.NEW_RASTER, "Surface"),
            Output("surface_mesh", Kind.FILE, "Surface mesh"),
            *POLYGON_LAYERS,
        ),
    ),
    Stage(
        "plan-flight",
        "Plan flight",
        FLIGHT,
        "Chooses few viewpoints from which a project's buildings can be reconstructed, and a short route that keeps "
        "clear of the proxies and the surface. Writes KML and waypoint CSV. Wires, and whatever the photos missed, "
        "are not in the model.",
        (ProjectInput, FlightSite, SafetyOptions, ViewOptions),
        (
            Output("out", Kind.NEW_FOLDER, "Flight folder"),
            Output("coverage_layer", Kind.FEATURES, "Coverage"),
            Output("route_layer", Kind.FEATURES, "Route"),
            Output("viewpoints_layer", Kind.FEATURES, "Viewpoints"),
            Output("take_off_layer", Kind.FEATURES, "Take-off point"),
            Output("picture", Kind.FILE, "Picture"),
            Output("photos", Kind.INTEGER, "Photos"),
            Output("covered_share", Kind.NUMBER, "Share seen three times or more"),
        ),
    ),
)
