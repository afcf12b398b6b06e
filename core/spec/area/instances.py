"""The stages that find buildings where there are no footprints."""

from __future__ import annotations

from dataclasses import dataclass

from ..building.masks import ModelOptions
from ..errors import InputError
from ..options import setting, switch
from ..parameters import Kind, Output, Record, Stage, parameter
from ..survey.orienting import FeatureOptions, SurveyPlace

FINDING = "Finding buildings"
_CHECKPOINT = next(declared for declared in ModelOptions.parameters() if declared.name == "checkpoint")


@dataclass(frozen=True)
class TiedSurvey(Record):
    survey: str | None = parameter(
        Kind.FILE,
        "Survey",
        "A GeoPackage written by Import survey. Leave it empty for a survey in PostGIS.",
        extension="gpkg",
        required=False,
    )
    flown_at: float | None = parameter(
        Kind.NUMBER,
        "Height of the photos",
        "Roughly, above the ground. Needed for a survey without scale, to tell a building by its size.",
        None,
        unit="m",
        minimum=1,
        advanced=True,
    )


@dataclass(frozen=True)
class BuildingCues(Record):
    lowest_roof: float = setting("Lowest roof", "Its height above the ground.", 2.0, (0.5, 100), "m")
    smallest_building: float = setting("Smallest building", "The area of its footprint.", 15.0, (1, 100_000), "m²")
    widest_building: float = setting(
        "Widest building", "A roof that is wider in every direction is taken for ground.", 60.0, (10, 500), "m"
    )
    green_is_vegetation: bool = switch("Green is vegetation", "Switch it off to find green roofs.")


@dataclass(frozen=True)
class RoofMaskFile(Record):
    out: str = parameter(Kind.NEW_FILE, "Roof masks", "The COCO file to write.", extension="json")


@dataclass(frozen=True)
class RoofMaskOptions(Record):
    photos_per_roof: int = setting("Photos per roof", "The steepest views of each roof are masked.", 6, (2, 1000))
    block_size: float = setting(
        "Block size", "The ground that SAM is shown at once. Blocks overlap by half.", 80.0, (10, 1000), "m"
    )


@dataclass(frozen=True)
class BuildingFiles(Record):
    out: str = parameter(Kind.NEW_LAYER, "Buildings", "A footprint per building that is found.", extension="gpkg")
    roof_masks: str | None = parameter(
        Kind.FILE_OR_FOLDER,
        "Roof masks",
        "A COCO file, or a folder with a label image per photo. Without masks or SAM, raised tie points are clustered.",
        None,
    )
    cloud: str | None = parameter(
        Kind.NEW_FILE,
        "Points with building ids",
        "The LAZ file to write. By default it goes beside the buildings.",
        None,
        extension="laz",
    )
    map: str | None = parameter(
        Kind.FOLDER,
        "Map folder",
        "Written by Map an area. The buildings are then taken from its surface, which is best for oblique photos "
        "and needs no masks.",
        None,
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.map and self.roof_masks:
            raise InputError("--map and --roof-masks each say where the buildings are. Give one of them.")


@dataclass(frozen=True)
class VotingOptions(Record):
    vote: bool = switch("Vote", "Drop the masks that other photos contradict. Switch it off for masks that you trust.")
    mask_categories: tuple[str, ...] = parameter(
        Kind.TEXT_LIST, "Mask categories", "The COCO categories that are roofs. By default all.", (), advanced=True
    )
    mask_score: float = setting("Least mask score", "COCO masks with a lower score are left out.", 0.3, (0, 100))
    sam: bool = switch("Use SAM if it is installed", "Without roof masks or a map, SAM makes the masks.")
    checkpoint: str | None = parameter(Kind.FILE_OR_FOLDER, _CHECKPOINT.label, _CHECKPOINT.help, None, advanced=True)


STAGES: tuple[Stage, ...] = (
    Stage(
        "mask-roofs",
        "Mask roofs with SAM",
        FINDING,
        "Prompts Segment Anything (SAM) from raised, planar clusters of tie points, in the photos that look down on "
        "them most steeply. It is no trained roof detector: a roof without tie points gets no mask.",
        (TiedSurvey, RoofMaskFile, RoofMaskOptions, BuildingCues, ModelOptions, FeatureOptions, SurveyPlace),
        (Output("out", Kind.NEW_FILE, "Roof masks"), Output("masks", Kind.INTEGER, "Masks")),
    ),
    Stage(
        "find-buildings",
        "Find buildings",
        FINDING,
        "Finds the buildings among a survey's tie points, by a vote between the roof masks of its photos, or by "
        "clustering, or on the surface of a mapped area. Writes footprints, and the points with their building's id.",
        (TiedSurvey, BuildingFiles, VotingOptions, BuildingCues, FeatureOptions, SurveyPlace),
        (
            Output("out", Kind.NEW_LAYER, "Buildings"),
            Output("cloud", Kind.NEW_FILE, "Points with building ids"),
            Output("found", Kind.INTEGER, "Buildings found"),
        ),
    ),
)
