"""The stage that draws building outlines on an orthophoto."""

from __future__ import annotations

from dataclasses import dataclass

from ..building.masks import ModelOptions
from ..errors import InputError
from ..options import setting
from ..parameters import Kind, Output, Record, Stage, parameter


@dataclass(frozen=True)
class OutlineFiles(Record):
    orthophoto: str = parameter(Kind.RASTER, "Orthophoto", "In colour or grey, of any size and in any CRS.")
    out: str = parameter(Kind.NEW_LAYER, "Outlines", "A feature per building.", extension="gpkg")
    surface_model: str | None = parameter(
        Kind.RASTER, "Surface model", "Heights of roofs and ground. Its raised, smooth regions are the prompts.", None
    )
    prompts: str | None = parameter(
        Kind.FEATURES, "Prompts", "A box, point or rough footprint per building. Their ids are kept.", None
    )
    id_field: str | None = parameter(
        Kind.FIELD,
        "Id field",
        "The field that names each building. By default it is guessed, BAG's spellings first.",
        None,
        layer="prompts",
    )
    detections: str | None = parameter(
        Kind.POLYGONS, "Detected outlines", "The result of another detector, as a layer. It needs no SAM.", None
    )
    coco: str | None = parameter(
        Kind.FILE,
        "Detected outlines as COCO",
        "The result of another detector, such as SAMPolyBuild, in pixels.",
        None,
        extension="json",
    )
    extent: str | None = parameter(
        Kind.EXTENT, "Extent of interest", "Outline only the buildings that reach into this rectangle.", None
    )
    coco_tiles: str | None = parameter(
        Kind.FOLDER,
        "Tiles of the COCO file",
        "The georeferenced pictures that the detector saw, if it did not see the whole orthophoto.",
        None,
        advanced=True,
    )
    categories: tuple[str, ...] = parameter(
        Kind.TEXT_LIST, "COCO categories", "The names or numbers of those that are buildings.", (), advanced=True
    )
    least_detection_score: float = setting(
        "Least detection score", "Detections with a lower score are left out.", 0.5, (0, 100)
    )
    box_slack: float = setting(
        "Box slack", "How far boxes reach beyond their building on each side. 0 for exact boxes.", 10.0, (0, 30), "%"
    )
    prompt_tolerance: float = setting(
        "Prompt tolerance", "How far a roof's edge may lie from a rough footprint.", 1.5, (0.1, 20), "m"
    )
    terrain: str | None = parameter(
        Kind.RASTER,
        "Terrain model",
        "Heights of the ground. By default they are found from the surface model.",
        None,
        advanced=True,
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        given = [f"--{name}" for name in ("prompts", "detections", "coco") if getattr(self, name)]
        if len(given) > 1:
            raise InputError(f"{' and '.join(given)} each say where the buildings are. Give one of them.")
        if not given and not self.surface_model:
            raise InputError("Say where the buildings are: give --surface-model, --prompts, --detections or --coco.")
        if self.terrain and not self.surface_model:
            raise InputError("--terrain is the ground under a surface model. Give --surface-model too.")
        if (self.coco_tiles or self.categories) and not self.coco:
            raise InputError("--coco-tiles and --categories describe a COCO file. Give --coco too.")


@dataclass(frozen=True)
class OutlineOptions(Record):
    outline_mode: str = parameter(
        Kind.CHOICE,
        "Outlines from",
        "sam: SAM's mask for each prompt. surface: the raised, smooth regions themselves, which needs no SAM.",
        "sam",
        choices=("sam", "surface"),
    )
    least_height: float = setting(
        "Lowest building", "What stands lower above the ground is no building.", 1.8, (0.5, 100), "m"
    )
    least_area: float = setting(
        "Smallest building", "Smaller regions of the surface model are left out.", 5.0, (1, 100_000), "m²"
    )
    widest_building: float = setting(
        "Widest building", "What is wider in every direction is taken for ground.", 100.0, (10, 500), "m"
    )
    roof_roughness: float = setting(
        "Roof roughness", "How far a roof departs from a plane. Trees are rougher.", 0.06, (0.005, 2), "m"
    )
    corner_tolerance: float = setting(
        "Corner tolerance", "Smaller details of an outline get no corners.", 0.3, (0.02, 5), "m"
    )
    right_angle_tolerance: float = setting(
        "Right angle tolerance",
        "Walls this close to square are made so, if mask and image agree. 0 leaves them as measured.",
        10.0,
        (0, 30),
        "°",
    )


_OUTLINE_BUILDINGS = Stage(
    "outline-buildings",
    "Outline buildings",
    "Segment Anything",
    "Draws building polygons on an orthophoto, with straight walls and right angles where the image supports them. "
    "SAM is prompted by a surface model, or by your boxes, points or rough footprints.",
    (OutlineFiles, OutlineOptions, ModelOptions),
    (Output("out", Kind.NEW_LAYER, "Outlines"), Output("outlines", Kind.INTEGER, "Outlines drawn")),
)
STAGES = (_OUTLINE_BUILDINGS,)
