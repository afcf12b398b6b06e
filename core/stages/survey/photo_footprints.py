"""photo-footprints: what a survey covers, as a layer."""

from __future__ import annotations

from pathlib import Path

from ...formats.vector.area import overlapping, read_area
from ...formats.vector.layers import layer_source, open_layer
from ...spec.events import Listener, Message
from ...spec.inputs import PhotoChoice
from ...store.surveys.survey import FLIGHT_PLANS, read_survey
from .photo_layers import layer_destination, write_photos


def photo_footprints(choice: PhotoChoice, listener: Listener) -> dict[str, str | int]:
    def warn(text: str) -> None:
        listener(Message(text, warning=True))

    out = layer_destination(choice.out, (choice.survey, choice.area), "photo_footprints")
    survey = read_survey(Path(choice.survey))
    plans = open_layer(layer_source(Path(choice.survey), FLIGHT_PLANS))
    fids, columns = plans.columns([plans.required_field("image_name")])
    by_name = dict(zip(columns["image_name"], plans.geometries(fids, survey.crs, warn)))
    photos = list(survey.photos)
    area = read_area(choice.area, choice.extent, survey.crs, warn)
    if area is not None:
        rows = overlapping([by_name.get(photo.view.name) for photo in photos], area, f"photo of {choice.survey}")
        photos = [photos[row] for row in rows]
    layer = write_photos(out, survey.crs, photos, [by_name.get(photo.view.name) for photo in photos])
    listener(Message(f"Wrote the outlines of {len(photos)} of {len(survey.photos)} photos to {out}."))
    return {"out": layer, "photos": len(photos)}
