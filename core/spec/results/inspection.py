"""The stages that prepare something to look at. They change no result."""

from __future__ import annotations

from dataclasses import dataclass

from ..building.masks import SAM, ModelOptions
from ..inputs import ProjectInput, Site
from ..parameters import Kind, Output, Record, Stage, parameter

INSPECTION = "Inspection"
CLOUD_INDEX = "dense.ept/ept.json"  # in a building's folder


@dataclass(frozen=True)
class InspectionOutput(Record):
    pictures: str = parameter(
        Kind.NEW_FOLDER, "Picture folder", "Where the pictures go. Those that are still right are not made again."
    )
    first: tuple[str, ...] = parameter(
        Kind.TEXT_LIST, "Photos to start with", "The pictures of these photos are made first.", (), advanced=True
    )
    compared: str | None = parameter(
        Kind.POLYGONS, "Outline to compare", "A second outline, which is projected like the footprint.", None
    )
    wide: bool = parameter(Kind.SWITCH, "Wider view", "The pictures show more of the surroundings.", False)
    ground_z: float | None = parameter(
        Kind.NUMBER, "Ground height", "For a building whose layer and project have none.", None, advanced=True
    )
    roof_z: float | None = parameter(
        Kind.NUMBER, "Roof height", "For a building whose layer and project have none.", None, advanced=True
    )


@dataclass(frozen=True)
class InspectedPictures(Record):
    pictures: str = parameter(Kind.FOLDER, "Picture folder", "Where inspect-photos has put its pictures.")


@dataclass(frozen=True)
class PictureOutput(Record):
    out: str = parameter(Kind.NEW_FOLDER, "Picture folder", "Where the pictures go.")


# A command, but no Processing algorithm.
ANSWER_CLICKS = Stage(
    "answer-clicks",
    "Answer clicks in the photo inspector",
    INSPECTION,
    "Serves the photo inspector. It reads one question a line from standard input until that is closed, and with "
    "--json answers each with a result or a failure.",
    (InspectedPictures, ModelOptions),
    (),
)

STAGES = (
    Stage(
        "inspect-photos",
        "Inspect photos of a building",
        INSPECTION,
        "Cuts a small picture of one building from each photo that shows it, and lists where its footprint falls "
        "in each. The project folder is only read, and need not exist. Where it has masks, importance maps, a "
        "cloud and a model, these become overlays. The photo inspector shows the result.",
        (Site, InspectionOutput),
        (
            Output("pictures", Kind.NEW_FOLDER, "Picture folder"),
            Output("listing", Kind.FILE, "List of pictures"),
            Output("photos", Kind.INTEGER, "Photos"),
        ),
    ),
    Stage(
        "index-clouds",
        "Index dense clouds",
        INSPECTION,
        "Writes each dense cloud again as Entwine Point Tiles, in dense.ept beside it. "
        "QGIS draws these even where it cannot open a LAZ file.",
        (ProjectInput,),
        (Output("project", Kind.FOLDER, "Project folder"), Output("clouds", Kind.INTEGER, "Clouds")),
    ),
    Stage(
        "mask-pictures",
        "Draw masks",
        SAM,
        "Draws each building cut out of its crops, the crops with their mask and prompt, and the whole photos with "
        "all their masks.",
        (ProjectInput, PictureOutput),
        (Output("out", Kind.NEW_FOLDER, "Picture folder"),),
    ),
)
