"""The survey's photos that a building's crops were cut from."""

from __future__ import annotations

from ..formats.images.photos import read_photo
from ..geometry.arrays import Image
from ..geometry.cameras.survey import Photo, Survey
from ..spec.errors import InputError, PhotoError
from .building import Building
from .crops import read_crop_photos
from .project import Project
from .surveys.survey import read_survey


def source_photos(building: Building, survey: Survey | None = None) -> dict[str, Photo]:
    """By the crop's name, in map coordinates."""
    survey = survey or read_survey(Project.open(building.folder.parent).survey)
    photos = {photo.view.name: photo for photo in survey.photos}
    names = read_crop_photos(building)
    if lost := [name for name in names.values() if name not in photos]:
        raise InputError(f"The survey no longer has the photo {lost[0]}. Import it again, or run link and crop again.")
    return {crop: photos[name] for crop, name in names.items()}


def read_whole(photo: Photo) -> Image:
    if photo.path is None:
        raise PhotoError(f"The survey has no file for the photo {photo.view.name}. Import it again with its photos.")
    return read_photo(photo.path, photo.view.camera)
