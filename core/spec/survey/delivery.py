"""The stages that make a survey of a delivery or of the demo, and that show what a survey covers."""

from __future__ import annotations

from dataclasses import dataclass

from ..errors import InputError
from ..inputs import CONNECTION_HELP, DemoOutput, PhotoChoice
from ..parameters import Kind, Output, Record, Stage, parameter

SURVEY = "Survey"


@dataclass(frozen=True)
class Delivery(Record):
    orientation: str = parameter(
        Kind.FILE_OR_FOLDER,
        "Orientation",
        "The poses of the photos, or the folder that holds them: a .opt file, a table of omega, phi and kappa, "
        "or an export of Pix4D, Metashape, OpenSfM, OpenDroneMap, STAC, BlocksExchange or COLMAP.",
    )
    images: str = parameter(Kind.FOLDER, "Photo folder", "The photos. Sub-folders are searched too.")
    out: str | None = parameter(
        Kind.NEW_FILE,
        "Survey",
        "The GeoPackage to write. Not needed with a PostGIS connection.",
        None,
        extension="gpkg",
    )
    crs: str | None = parameter(
        Kind.CRS,
        "CRS of the orientation",
        "A projected CRS in metres, such as EPSG:28992. Needed unless the orientation states its own. "
        "If that is another, the poses are converted to this one.",
        None,
    )
    flight_plan: str | None = parameter(
        Kind.POLYGONS,
        "Flight plan",
        "The outline of each photo on the ground, with a field that holds the photo's name. "
        "Without it the outlines are computed from the cameras.",
        None,
    )
    height_offset: float = parameter(
        Kind.NUMBER,
        "Height offset",
        "Added to every height in the orientation, such as to go from the ellipsoid to sea level.",
        0.0,
        unit="m",
        minimum=-9000,
        maximum=9000,
        advanced=True,
    )
    database: str | None = parameter(Kind.DATABASE, "PostGIS connection", CONNECTION_HELP, None, advanced=True)
    schema: str = parameter(
        Kind.TEXT, "Schema", "Where the tables go. It is made if it does not exist.", "public", advanced=True
    )


@dataclass(frozen=True)
class TableOptions(Record):
    """What a table of omega, phi and kappa may leave unsaid."""

    camera: str | None = parameter(
        Kind.FILE_OR_FOLDER,
        "Camera file",
        "The calibration, for an orientation that has none: a camera table, a camera file of IGN, OpenSfM or "
        "Metashape, or a folder of these.",
        None,
    )
    focal_length: float | None = parameter(
        Kind.NUMBER,
        "Focal length",
        "With the pixel size, it stands in for a camera file.",
        None,
        unit="mm",
        minimum=0.1,
        advanced=True,
    )
    pixel_size: float | None = parameter(
        Kind.NUMBER, "Pixel size", "The width of a pixel on the sensor.", None, unit="µm", minimum=0.1, advanced=True
    )
    ppx: float = parameter(
        Kind.NUMBER, "Principal point X", "To the right of the image centre.", 0.0, unit="mm", advanced=True
    )
    ppy: float = parameter(Kind.NUMBER, "Principal point Y", "Above the image centre.", 0.0, unit="mm", advanced=True)
    angle_unit: str = parameter(
        Kind.CHOICE,
        "Angle unit",
        "The unit of omega, phi and kappa, for a table that does not name it.",
        "auto",
        choices=("auto", "degrees", "gon", "radians"),
        advanced=True,
    )
    columns: str | None = parameter(
        Kind.TEXT,
        "Columns",
        "The header of a table that has none, such as: image x y z omega phi kappa camera",
        None,
        advanced=True,
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        described = (self.focal_length, self.pixel_size)
        if any((*described, self.ppx, self.ppy)) and (self.camera or not all(described)):
            raise InputError("Describe the camera either with --camera, or with both --focal-length and --pixel-size.")


STAGES = (
    Stage(
        "import-survey",
        "Import survey",
        SURVEY,
        "Reads a delivery's orientation, finds its photos, and writes a survey GeoPackage with the cameras "
        "and each photo's outline on the ground. Do this once per delivery. The photos stay where they are.",
        (Delivery, TableOptions),
        (
            Output("out", Kind.NEW_FILE, "Survey"),
            Output("photo_footprints", Kind.POLYGONS, "Photo footprints"),
            Output("photos", Kind.INTEGER, "Usable photos"),
        ),
    ),
    Stage(
        "photo-footprints",
        "Photo footprints",
        SURVEY,
        "Makes a layer of each photo's outline on the ground, with its file, camera position, viewing direction "
        "and pixel size. Use it to see what a survey covers.",
        (PhotoChoice,),
        (Output("out", Kind.NEW_LAYER, "Photo footprints"), Output("photos", Kind.INTEGER, "Photos")),
    ),
    Stage(
        "generate-demo",
        "Generate demo survey",
        SURVEY,
        "Renders a small oblique survey of a made-up street, with its orientation, footprints and orthophoto, "
        "to try the other algorithms on.",
        (DemoOutput,),
        (
            Output("out", Kind.NEW_FOLDER, "Demo folder"),
            Output("orientation", Kind.FILE, "Orientation"),
            Output("images", Kind.FOLDER, "Photo folder"),
            Output("buildings_layer", Kind.POLYGONS, "Footprints"),
            Output("orthophoto", Kind.RASTER, "Orthophoto"),
        ),
    ),
)
