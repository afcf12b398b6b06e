"""Has the engine make a building's pictures, and tells when there is something new to show."""

from __future__ import annotations

import shutil
import tempfile
from dataclasses import replace
from pathlib import Path

from qgis.core import QgsProcessingUtils
from qgis.PyQt.QtCore import QObject, pyqtSignal

from ...bridge.errors import EngineError
from ...core.spec.events import Event, Progress
from ...core.spec.results.photo_listing import LISTING, ListedPhoto, Listing
from ..jobs import Job, Request

_SOON = 3  # a picture this near the head of the queue comes sooner than a new engine would start


class Pictures(QObject):
    listed = pyqtSignal()
    arrived = pyqtSignal()
    failed = pyqtSignal(str)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.folder = Path(tempfile.mkdtemp(prefix="photos", dir=QgsProcessingUtils.tempFolder()))
        self.listing: Listing | None = None
        self.job = Job(self, quiet=True)
        self._request: Request | None = None
        self._hurried: list[str] = []
        self.job.happened.connect(self._hear)
        self.job.failed.connect(self._fail)

    def load(self, request: Request, first: str = "") -> None:
        self.clear()
        self._request = request
        self._start(first)

    def has(self, photo: ListedPhoto) -> bool:
        return (self.folder / photo.picture).is_file()

    def problem(self, photo: ListedPhoto) -> str:
        path = self.folder / photo.problem
        return path.read_text(encoding="utf-8") if path.is_file() and not self.has(photo) else ""

    def hurry(self, photo: ListedPhoto) -> None:
        """Have this picture made next. A large frame takes seconds to decode, and a building has a hundred."""
        photos = self.listing.photos if self.listing else []
        waiting = [photo.name for photo in photos if not self.has(photo) and not self.problem(photo)]
        soon = [*self._hurried, *waiting[:_SOON]] if self.job.running else []
        if photo.name in waiting and photo.name not in soon:
            self._start(photo.name)

    def clear(self) -> None:
        self.job.abandon()
        self.listing = None

    def unload(self) -> None:
        self.job.close()
        shutil.rmtree(self.folder, ignore_errors=True)

    def _start(self, first: str) -> None:
        if self._request is not None:
            self._hurried = [first] if first else []
            values = {**self._request.values, "pictures": str(self.folder), "first": self._hurried}
            self.job.start(replace(self._request, values=values))

    def _hear(self, event: Event) -> None:
        if isinstance(event, Progress) and self.listing is None:
            try:
                self.listing = Listing.from_json((self.folder / LISTING).read_bytes())
            except (OSError, ValueError, KeyError, TypeError) as error:
                self.clear()
                self.failed.emit(str(error))
            else:
                self.listed.emit()
        elif isinstance(event, Progress):
            self.arrived.emit()

    def _fail(self, error: EngineError) -> None:
        self.failed.emit(str(error).partition("\n")[0])
