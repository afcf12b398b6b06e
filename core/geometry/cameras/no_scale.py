"""What stages say of a survey that neither GPS nor control points tie to the map."""

from __future__ import annotations

from ...spec.errors import InputError
from ...spec.events import Listener, Message
from .survey import Survey, has_scale


def warn_of_no_scale(crs: str, listener: Listener) -> None:
    if not has_scale(crs):
        text = "The survey has no scale and no place on the map: every length and height is in arbitrary units."
        listener(Message(text, warning=True))


def require_scale(survey: Survey, stage: str) -> None:
    if not survey.has_scale:
        raise InputError(
            f"The survey has no scale and no place on the map, and {stage} needs both. "
            "Orient the photos again with --control-points, or use photos with GPS."
        )
