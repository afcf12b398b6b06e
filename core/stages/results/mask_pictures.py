"""mask-pictures: the masks drawn for the eye: cut out, on the crop with their prompt, and on the whole photo."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import cv2
import numpy as np
import PIL.Image

from ...formats.base.atomic import delivery, replacing
from ...formats.base.destination import claim, marked
from ...formats.images.photos import write_png
from ...geometry.arrays import Array, Image
from ...geometry.cameras.camera import View
from ...geometry.cameras.survey import Photo
from ...methods.importance import thresholded_image
from ...methods.views.cropping import labels_in
from ...spec.errors import InputError, PhotoError
from ...spec.events import Listener, Message, Progress
from ...spec.inputs import ProjectInput
from ...spec.results.inspection import PictureOutput
from ...store.building import Building
from ...store.crops import read_crop_views, read_crops
from ...store.masks import read_mask_scores, read_masks
from ...store.project import Project
from ...store.source_photos import read_whole, source_photos
from ...store.surveys.survey import read_survey

_TINTS = ((0, 160, 255), (255, 200, 0), (255, 60, 200), (0, 230, 170), (170, 110, 255))
_RED, _GREEN, _WHITE = (255, 40, 40), (40, 255, 40), (255, 255, 255)
_KINDS = ("cutouts", "prompts")
_IS_PNG, _IS_BARE_JPEG = marked(rb"\A\x89PNG"), marked(rb"\A\xff\xd8\xff\xe0\x00\x10JFIF.{10}\xff\xdb")


def mask_pictures(source: ProjectInput, output: PictureOutput, listener: Listener) -> dict[str, str | int]:
    project, folder = Project.open(Path(source.project)), Path(output.out).resolve()
    project.check_stage("mask-pictures")
    if folder.is_file():
        raise InputError(f"{folder} is a file. Choose a folder for the pictures.")
    buildings = [building for building in project.buildings(source.ids or project.selection) if building.has("segment")]
    if not buildings:
        raise InputError(f"The buildings in {project.folder} have not been through segment. Run that first.")
    survey = read_survey(project.survey)
    shown: dict[Photo, list[tuple[Building, View]]] = defaultdict(list)
    for building in buildings:
        photos = source_photos(building, survey)
        for view in read_crop_views(building):
            shown[photos[view.name]].append((building, view))
    for crops in shown.values():
        _claim_pictures(folder, crops)
    for done, (photo, crops) in enumerate(shown.items()):
        listener(Progress(done / len(shown), photo.view.name))
        masks = [_draw_crop(building, view, folder / building.folder.name) for building, view in crops]
        try:
            frame = _with_masks(photo, [view for _, view in crops], masks)
        except PhotoError as error:
            listener(Message(str(error), warning=True))
            continue
        with replacing(_frame_path(folder, crops)) as scratch:
            PIL.Image.fromarray(frame).save(scratch, quality=85)
    listener(Progress(1.0))
    return {"out": str(folder)}


def prompt_picture(image: Image, mask: Array, entry: dict[str, Any]) -> Image:
    """A crop with its mask, and the prompt of its entry in masks.json."""
    picture = _coloured(image).copy()
    _tint(picture, mask, _TINTS[0])
    if "box" in entry:
        left, top, right, bottom = map(round, entry["box"])
        cv2.rectangle(picture, (left, top), (right, bottom), _RED, 2)
    for name, colour in (("foreground", _GREEN), ("background", _RED)):
        for x, y in entry.get(name, ()):
            cv2.circle(picture, (int(x), int(y)), 6, _WHITE, -1, cv2.LINE_AA)
            cv2.circle(picture, (int(x), int(y)), 4, colour, -1, cv2.LINE_AA)
    return picture


def _frame_path(folder: Path, crops: Sequence[tuple[Building, View]]) -> Path:
    return (folder / crops[0][1].name).with_suffix(".jpg")


def _claim_pictures(folder: Path, crops: Sequence[tuple[Building, View]]) -> None:
    """A frame has the name of its photo, which may lie in the same folder. Ours come with a pair of crop pictures."""

    def is_drawn(building_folder: Path, name: str) -> bool:
        return all(_IS_PNG(building_folder / kind / name) for kind in _KINDS)

    for building, view in crops:
        for kind in _KINDS:
            path = folder / building.folder.name / kind / view.name
            claim(path, lambda picture: is_drawn(picture.parents[1], picture.name))
    name = crops[0][1].name
    claim(
        _frame_path(folder, crops),
        lambda frame: _IS_BARE_JPEG(frame) and any(is_drawn(other, name) for other in folder.iterdir()),
    )


def _draw_crop(building: Building, view: View, folder: Path) -> Array:
    (crop,), (mask,) = read_crops(building, [view]), read_masks(building, [view]) or []
    entry = read_mask_scores(building).get(view.name, {})
    with delivery():
        write_png(folder / "cutouts" / view.name, thresholded_image(crop.image, mask))
        write_png(folder / "prompts" / view.name, prompt_picture(crop.image, mask, entry))
    return mask


def _with_masks(photo: Photo, views: Sequence[View], masks: Sequence[Array]) -> Image:
    frame, camera = _coloured(read_whole(photo)), photo.view.camera
    for number, (view, mask) in enumerate(zip(views, masks)):
        border = camera.project(view.rays(view.camera.border()) @ photo.view.rotation.T)
        size = (camera.width, camera.height)
        if np.isnan(border).any():  # the crop reaches far beyond the frame
            border = np.array([(0, 0), size])
        left, top = np.clip(border.min(axis=0), 0, size).astype(int).tolist()
        right, bottom = np.clip(np.ceil(border.max(axis=0)), 0, size).astype(int).tolist()
        if right > left and bottom > top:
            placed = labels_in(photo.view, view, mask.view(np.uint8), (left, top, right, bottom)) > 0
            _tint(frame[top:bottom, left:right], placed, _TINTS[number % len(_TINTS)])
    return frame


def _coloured(image: Image) -> Image:
    return image if image.ndim == 3 else cv2.cvtColor(image, cv2.COLOR_GRAY2RGB)


def _tint(picture: Image, mask: Array, colour: tuple[int, int, int]) -> None:
    picture[mask] = 0.7 * picture[mask] + 0.3 * np.array(colour)
    picture[mask & ~cv2.erode(mask.view(np.uint8), np.ones((5, 5), np.uint8)).view(bool)] = colour
