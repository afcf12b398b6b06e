"""The stage that compares a register of buildings with the photos, and what its result holds."""

from __future__ import annotations

from dataclasses import dataclass

from ..inputs import survey_file
from ..options import setting
from ..parameters import Kind, Output, Record, Stage, parameter
from ..survey.orienting import SurveyPlace
from .mapping import MAP_OUTPUTS, MAPPING, MapOptions, TileExecution, map_extent, map_folder

REGISTER = "register.gpkg"
FINDINGS, PARTS, REGISTERED = "findings", "parts", "registered"  # its layers
SAME, LARGER, SMALLER, SHIFTED, GONE, NEW, UNSEEN = "same", "larger", "smaller", "shifted", "gone", "new", "unseen"
CHANGES = (LARGER, SMALLER, SHIFTED, GONE, NEW)
ADDED, REMOVED = "added", "removed"  # of a part
VERDICT, ACCEPTED, REJECTED = "verdict", "accepted", "rejected"  # the analyst's column, and its values


def status_of(finding: str, verdict: str | None) -> str | None:
    """The column `status`, by which reconstruct passes over a building that does not stand."""
    if finding == GONE and verdict != REJECTED:
        return "demolished"
    return "rejected finding" if finding == NEW and verdict == REJECTED else None


@dataclass(frozen=True)
class CheckedRegister(Record):
    survey: str | None = survey_file()
    buildings: str = parameter(Kind.POLYGONS, "Buildings", "The register's footprints, in any CRS. They are only read.")
    out: str = map_folder()
    id_field: str | None = parameter(
        Kind.FIELD,
        "Id field",
        "The field that names each building. By default it is guessed, BAG's spellings first.",
        None,
        layer="buildings",
    )
    area: str | None = parameter(
        Kind.POLYGONS,
        "Area of interest",
        "Check the footprints that overlap these polygons, and look for new buildings in them. By default, the "
        "ground between the footprints and 30 m around them.",
        None,
    )
    extent: str | None = map_extent()
    neighbours: str | None = parameter(
        Kind.POLYGONS,
        "Neighbouring footprints",
        "The whole register, if the buildings are a selection from it. What it holds is not reported as new.",
        None,
        advanced=True,
    )


@dataclass(frozen=True)
class RegisterOptions(Record):
    smallest_area: float = parameter(
        Kind.NUMBER,
        "Smallest area",
        "A new building, or a part that was added or removed, is reported from this size on.",
        8.0,
        unit="m²",
        minimum=1,
        maximum=100_000,
    )
    smallest_shift: float = setting(
        "Smallest shift", "A footprint that lies this far from its building is reported.", 0.7, (0.3, 5), "m"
    )


STAGES: tuple[Stage, ...] = (
    Stage(
        "check-register",
        "Check the register",
        MAPPING,
        "Maps the area, and reports which buildings are larger, smaller, shifted, gone or new. It needs neither SAM "
        "nor earlier models. Verdicts that you gave to the findings are kept when it runs again.",
        (CheckedRegister, RegisterOptions, MapOptions, TileExecution, SurveyPlace),
        (
            *MAP_OUTPUTS,
            Output("findings", Kind.POLYGONS, "Findings"),
            Output("parts", Kind.POLYGONS, "Added and removed parts"),
            Output("changes", Kind.INTEGER, "Changes found"),
            Output("shift_east", Kind.NUMBER, "Shift of all footprints, east"),
            Output("shift_north", Kind.NUMBER, "Shift of all footprints, north"),
        ),
    ),
)
