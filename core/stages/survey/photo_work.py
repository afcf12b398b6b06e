"""Work on all photos of a survey, or on its pairs, in threads and with progress."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

import psutil

from ...formats.images.photos import read_photo
from ...geometry.cameras.camera import Camera
from ...methods.sfm.photo_features import NO_FEATURES, PhotoFeatures, photo_features
from ...spec.errors import PhotoError
from ...spec.events import Listener, Message, Progress
from ...spec.survey.orienting import FeatureOptions

Item = TypeVar("Item")
Value = TypeVar("Value")

_SIFT_BYTES_A_PIXEL = 250


@dataclass(frozen=True)
class PhotoWork:
    options: FeatureOptions
    threads: int
    listener: Listener

    def each(
        self, job: Callable[[Item], Value], items: Sequence[Item], text: str, span: tuple[float, float]
    ) -> list[Value]:
        """In the order of `items`, while the progress goes through `span`."""
        pool, values = ThreadPoolExecutor(self.threads), list[Value]()
        try:
            for value in pool.map(job, items):
                if len(values) % (1 + len(items) // 50) == 0:
                    self.listener(Progress(span[0] + (span[1] - span[0]) * len(values) / len(items), text))
                values.append(value)
        finally:
            pool.shutdown(cancel_futures=True)
        return values

    def features(self, photos: Sequence[tuple[Path | None, Camera]], span: tuple[float, float]) -> list[PhotoFeatures]:
        """A photo that cannot be read is reported, and has none."""

        def of(photo: tuple[Path | None, Camera]) -> PhotoFeatures | PhotoError:
            path, camera = photo
            if path is None:
                return NO_FEATURES
            try:
                return photo_features(
                    lambda reduction: read_photo(path, camera, reduction=reduction),
                    (camera.width, camera.height),
                    self.options.photo_size,
                    self.options.photo_features,
                )
            except PhotoError as error:
                return error

        room = psutil.virtual_memory().available // (_SIFT_BYTES_A_PIXEL * self.options.photo_size**2)
        fewer = PhotoWork(self.options, max(1, min(self.threads, room)), self.listener)
        found = fewer.each(of, photos, "Finding features", span)
        for error in (result for result in found if isinstance(result, PhotoError)):
            self.listener(Message(str(error), warning=True))
        return [NO_FEATURES if isinstance(result, PhotoError) else result for result in found]
