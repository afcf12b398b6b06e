"""What the inspector's tools are called, and what they say."""

from __future__ import annotations

from ...bridge.translation import tr
from ...bridge.wording import in_words
from ...core.spec.results import clicks
from ...core.spec.results.clicks import Answer, Measurement

BUILDING, NOT_BUILDING, GROUND = "building", "not building", "ground"
HEIGHT, DISTANCE, AREA = "height", "distance", "area"
_FLAT_M = 0.3


def labels() -> dict[str, str]:
    return {
        BUILDING: tr("Building"),
        NOT_BUILDING: tr("Not building"),
        GROUND: tr("Ground"),
        HEIGHT: tr("Height"),
        DISTANCE: tr("Distance"),
        AREA: tr("Area"),
    }


def hint(tool: str, drawing: bool = False) -> str:
    if drawing and tool in (BUILDING, NOT_BUILDING):
        return tr("Click the corners of the part, and right-click to finish.")
    return {
        BUILDING: tr("Click on a part that belongs to the building."),
        NOT_BUILDING: tr("Click on a neighbour or a tree that does not belong to the building."),
        GROUND: tr("Click where a wall meets the ground. On a slope, take the lowest place."),
        HEIGHT: tr("Click the lower point and the upper point."),
        DISTANCE: tr("Click points along the line, and right-click to finish."),
        AREA: tr("Click the corners, and right-click to finish."),
    }.get(tool, "")


def problem(answer: Answer) -> str:
    return {
        clicks.NO_SAM: " ".join([hint(BUILDING, drawing=True), in_words(answer.details)]),
        clicks.NOTHING_THERE: tr("SAM finds nothing there that it can tell from the building. Draw the part."),
        clicks.NO_AREA: tr("That outline encloses nothing. Click three corners or more."),
        clicks.NO_MODEL: tr("Measuring needs the building's model. Reconstruct it first."),
        clicks.NO_DEPTH: tr("The model has no depth there. Click on the building, or on the ground close to it."),
        clicks.NO_WALL: tr("No wall of the building stands above or below that point."),
        clicks.TOO_STEEP: tr("This photo sees that wall too steeply. Take a wall that faces the camera."),
    }[answer.problem]


def result(tool: str, measurement: Measurement) -> str:
    """Empty while there are too few points."""
    heights = [point[2] for point in measurement.points]
    if len(heights) < (3 if tool == AREA else 2):
        return ""
    texts = {
        HEIGHT: tr("Height: {height_m:.2f} m, from {low:.2f} to {high:.2f} m."),
        DISTANCE: tr("Distance: {length_m:.2f} m, and {level_length_m:.2f} m on the map."),
        AREA: tr("Area: {area_m2:.1f} m², at a slope of {slope_deg:.0f}°."),
    }
    said = [texts[tool].format(**vars(measurement), low=min(heights), high=max(heights))]
    if tool == AREA and measurement.warp_m > _FLAT_M:
        said.append(tr("The corners do not lie in one plane: measure each face by itself."))
    if measurement.doubt_m:
        doubt = tr("A point lies where the depth jumps by {jump:.1f} m. Check it in a photo from another side.")
        said.append(doubt.format(jump=measurement.doubt_m))
    if measurement.on_block:
        said.append(tr("This is measured on a block, since the building has no mesh."))
    if not measurement.has_scale:
        said.append(tr("The survey has no scale, so these are not true metres."))
    return " ".join(said)
