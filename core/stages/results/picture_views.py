"""The cameras of one of the photo inspector's pictures. They travel in the listing."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import astuple, dataclass
from typing import Any

import numpy as np

from ...geometry.cameras.camera import Camera, View


@dataclass(frozen=True, eq=False)
class PictureViews:
    """All in map coordinates. `photo`, `picture` and `crop` share their centre."""

    photo: View
    picture: View  # the pinhole through which it was cut from the photo
    matched: View  # the same at the pose that the model was matched on, if the photo was used
    crop: View | None  # the reconstruction's, named after its file

    @property
    def is_crop(self) -> bool:
        return self.crop is not None and (self.crop.name, self.crop.camera) == (self.picture.name, self.picture.camera)

    def as_values(self) -> dict[str, Any]:
        return {
            role: view and [view.name, astuple(view.camera), view.rotation.tolist(), view.centre.tolist()]
            for role, view in vars(self).items()
        }

    @classmethod
    def from_values(cls, values: Mapping[str, Any]) -> PictureViews:
        return cls(**{role: view and _view(*view) for role, view in values.items()})


def _view(name: str, camera: list[Any], rotation: list[Any], centre: list[float]) -> View:
    model, width, height, params = camera
    return View(name, Camera(model, width, height, tuple(params)), np.array(rotation), np.array(centre))
