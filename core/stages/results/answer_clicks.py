"""answer-clicks: the engine behind the photo inspector's tools. It lives until its standard input is closed."""

from __future__ import annotations

import sys
from dataclasses import replace
from pathlib import Path

import cv2
import numpy as np
import shapely

from ...geometry.arrays import Array, Pixels
from ...geometry.cameras.regions import carried, ring_in_photo
from ...geometry.cameras.survey import has_scale
from ...geometry.polygons import polygons_of
from ...geometry.terrain.patch import traced_pixels
from ...methods.segment.clicks import clicked_part, read_points, value_at
from ...methods.segment.remote import RemoteModel
from ...methods.views.measuring import measured, wall_foot
from ...spec.building.masks import ModelOptions
from ...spec.corrections import Region
from ...spec.errors import InputError
from ...spec.events import Failure, Listener, Result
from ...spec.results import clicks
from ...spec.results.clicks import Answer, Question
from ...spec.results.inspection import InspectedPictures
from ...spec.results.photo_listing import LISTING, Listing
from ..setup.sam_setup import set_up_sam
from .inspect_photos import save_picture
from .overlays import corrected_mask_picture
from .shown_picture import ShownPicture

_MASK = "inspection.mask.png"
_TRACED_PX = 1.0
_SPECK_PX = 12
_MOST_LEVERAGE = 3.0
_ABOVE_FOOT_M = 0.5


def answer_clicks(source: InspectedPictures, options: ModelOptions, listener: Listener) -> dict[str, str]:
    if not Path(source.pictures, LISTING).is_file():
        raise InputError(f"{source.pictures} has no {LISTING}. Run inspect-photos first.")
    session = Session(Path(source.pictures), options)
    for line in sys.stdin:
        try:
            listener(Result({"answer": session.answer(_question(line)).to_json()}))
        except (InputError, OSError) as error:  # A run may be replacing the building's files.
            listener(Failure(str(error), bad_input=True))
    return {}


def _question(line: str) -> Question:
    try:
        return Question.from_json(line)
    except (ValueError, KeyError, TypeError) as error:
        raise InputError(f"{line.strip()[:60]!r} is not a question of the photo inspector.") from error


class Session:
    """It keeps what is slow to come by: SAM, and the last picture with the model's depth in it."""

    def __init__(self, folder: Path, options: ModelOptions) -> None:
        self._folder, self._options = folder, options
        self._model: RemoteModel | None = None
        self._last: tuple[bytes, ShownPicture] | None = None
        self._clicks: dict[Region, Pixels] = {}  # in the whole photo

    def answer(self, question: Question) -> Answer:
        shown, pixels = self._shown(question.picture), np.array(question.pixels, float).reshape(-1, 2)
        regions = [region for region in question.regions if region.photo == shown.listed.name]
        kind, is_click = question.kind, len(pixels) == 1
        if kind == "prepare" or (kind == "select" and is_click):
            try:
                model = self._model = self._model or set_up_sam(self._options, "A click").load(self._folder / ".cache")
            except InputError as error:
                return Answer(clicks.NO_SAM, str(error))
            if kind == "select":
                return self._select(model, shown, pixels[0], question.is_building, regions)
            read_points(model, shown.modelled.image, [np.zeros(2)])
            return Answer()
        if kind == "outline":
            return _outline(shown, pixels, question.is_building)
        if kind == "mask":
            save_picture(self._folder / _MASK, corrected_mask_picture(*shown.corrected(regions)))
            return Answer(mask=_MASK)
        if kind == "ground" and is_click:
            return _ground(shown, pixels[0])
        if kind == "measure" and len(pixels):
            return _measure(shown, pixels)
        raise InputError(f"There is no question {kind!r} about {len(pixels)} pixel(s).")

    def _shown(self, picture: str) -> ShownPicture:
        stored = (self._folder / LISTING).read_bytes()
        if self._last is None or (self._last[0], self._last[1].listed.picture) != (stored, picture):
            self._last = stored, ShownPicture(self._folder, Listing.from_json(stored), picture)
        return self._last[1]

    def _select(
        self, model: RemoteModel, shown: ShownPicture, click: Array, is_building: bool, regions: list[Region]
    ) -> Answer:
        contrary = [region for region in regions if region.is_building != is_building]
        said = np.reshape([self._clicks[region] for region in contrary if region in self._clicks], (-1, 2))
        photo, picture = shown.views.photo, shown.views.picture
        size = shown.modelled.image.shape[1::-1]
        zoom = np.divide(size, (picture.camera.width, picture.camera.height))
        masks = (*shown.corrected(regions), shown.corrected(regions, from_nothing=True)[0])
        building, removed, added = (cv2.resize(mask.view(np.uint8), size) > 0 for mask in masks)
        opposed = zoom * carried(said, photo, picture)
        part = clicked_part(model, shown.modelled, building, zoom * click, is_building, opposed)
        # What was marked before stands, unless the click is in it.
        marked = removed if is_building else added
        pieces = traced_pixels(part if value_at(marked, zoom * click) else part & ~marked)
        pieces = [shapely.transform(piece.simplify(_TRACED_PX), lambda xy: xy / zoom) for piece in pieces]
        region = _region(shown, pieces, is_building)
        if region is None:
            return Answer(clicks.NOTHING_THERE)
        self._clicks[region] = carried(click[None], picture, photo)
        return Answer(region=region)


def _outline(shown: ShownPicture, corners: Pixels, is_building: bool) -> Answer:
    pieces = polygons_of(shapely.make_valid(shapely.Polygon(corners))) if len(corners) >= 3 else []
    region = _region(shown, pieces, is_building)
    return Answer(region=region) if region else Answer(clicks.NO_AREA)


def _region(shown: ShownPicture, pieces: list[shapely.Polygon], is_building: bool) -> Region | None:
    rings = [ring for ring in shapely.get_rings(np.array(pieces, object)) if shapely.Polygon(ring).area >= _SPECK_PX]
    in_photo = tuple(filter(None, (ring_in_photo(ring, shown.views.picture, shown.views.photo) for ring in rings)))
    return Region(shown.listed.name, is_building, in_photo) if in_photo else None


def _ground(shown: ShownPicture, pixel: Array) -> Answer:
    """The model's walls are better placed than the footprint's, even where its ground is wrong."""
    view, expected_z = shown.views.matched, shown.listing.ground_z
    foot = wall_foot(shown.footprint, view, pixel, expected_z)
    expected_z = foot.z if foot else expected_z
    foot = wall_foot(shown.walls(expected_z, _ABOVE_FOOT_M), view, pixel, expected_z) or foot
    if foot is None:
        return Answer(clicks.NO_WALL)
    return Answer(clicks.TOO_STEEP) if foot.leverage > _MOST_LEVERAGE else Answer(ground_z=round(foot.z, 2))


def _measure(shown: ShownPicture, pixels: Pixels) -> Answer:
    if shown.rendering is None:
        return Answer(clicks.NO_MODEL)
    places = [place for place in map(shown.place_at, pixels) if place]
    if len(places) < len(pixels):
        return Answer(clicks.NO_DEPTH)
    found = replace(measured(places), has_scale=has_scale(shown.listing.crs), on_block=not shown.has_mesh)
    return Answer(measurement=found)
