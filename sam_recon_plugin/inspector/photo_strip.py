"""Thumbnails of a building's photos, with a tab per viewing direction."""

from __future__ import annotations

import html
from collections.abc import Collection
from pathlib import Path

from qgis.core import QgsApplication
from qgis.PyQt.QtCore import QSize, Qt, pyqtSignal
from qgis.PyQt.QtGui import QColor, QIcon, QPainter, QPen, QPixmap
from qgis.PyQt.QtWidgets import QListView, QListWidget, QListWidgetItem, QTabBar, QVBoxLayout, QWidget

from ...bridge.styles import STATUS_COLOURS
from ...bridge.translation import tr
from ...core.spec.results.photo_listing import DIRECTIONS, ListedPhoto

_THUMBNAIL = QSize(88, 66)


class PhotoStrip(QWidget):
    chosen = pyqtSignal()

    def __init__(self, folder: Path) -> None:
        super().__init__()
        self._folder = folder
        self._groups: list[list[ListedPhoto]] = []
        self._drawn: dict[int, bool] = {}  # by row: whether it was drawn as left out
        self._left_out: Collection[str] = ()
        self.tabs, self.list = QTabBar(), QListWidget()
        self.tabs.setToolTip(tr("The direction in which the camera looks"))
        self.list.setFlow(QListView.Flow.LeftToRight)
        self.list.setIconSize(_THUMBNAIL)
        self.list.setFixedHeight(_THUMBNAIL.height() + self.list.horizontalScrollBar().sizeHint().height() + 12)
        rows = QVBoxLayout(self)
        rows.setContentsMargins(0, 0, 0, 0)
        rows.setSpacing(0)
        rows.addWidget(self.tabs)
        rows.addWidget(self.list)
        self.tabs.currentChanged.connect(self._fill)
        self.list.currentRowChanged.connect(self.chosen)

    @property
    def current(self) -> ListedPhoto | None:
        row = self.list.currentRow()
        return self._photos[row] if 0 <= row < len(self._photos) else None

    def show_photos(self, photos: list[ListedPhoto], name: str = "") -> None:
        """It starts at the photo of that name, or else at the first."""
        labels = (tr("North"), tr("East"), tr("South"), tr("West"), tr("Down"))
        groups = {
            label: [p for p in photos if p.direction == direction] for label, direction in zip(labels, DIRECTIONS)
        }
        start = next((photo for photo in photos if photo.name == name), photos[0] if photos else None)
        self.tabs.blockSignals(True)
        while self.tabs.count():
            self.tabs.removeTab(0)
        self._groups = [group for group in groups.values() if group]
        for label, group in groups.items():
            if group:
                tab = self.tabs.addTab(f"{label} ({len(group)})")
                if start in group:
                    self.tabs.setCurrentIndex(tab)
        self.tabs.blockSignals(False)
        self._fill()
        if start is not None:
            self.list.setCurrentRow(self._photos.index(start))

    def refresh(self, left_out: Collection[str]) -> None:
        """Draw the thumbnails that have arrived or changed."""
        self._left_out = left_out
        for row, photo in enumerate(self._photos):
            out, item = photo.name in left_out, self.list.item(row)
            if self._drawn.get(row) != out and (self._folder / photo.picture).is_file():
                item.setIcon(_marked(QPixmap(str(self._folder / photo.thumbnail)), photo.used, out))
                self._drawn[row] = out
            elif row not in self._drawn:
                icon = "/mIconWarning.svg" if (self._folder / photo.problem).is_file() else "/mTaskQueued.svg"
                item.setIcon(QgsApplication.getThemeIcon(icon))

    @property
    def _photos(self) -> list[ListedPhoto]:
        return self._groups[self.tabs.currentIndex()] if self._groups else []

    def _fill(self) -> None:
        self.list.blockSignals(True)
        self.list.clear()
        self._drawn = {}
        for photo in self._photos:
            item = QListWidgetItem(self.list)
            item.setToolTip(f"<p>{html.escape(photo.name)}</p>")
            item.setData(Qt.ItemDataRole.AccessibleTextRole, photo.name)
            item.setSizeHint(_THUMBNAIL + QSize(8, 6))
        self.list.setCurrentRow(0)
        self.list.blockSignals(False)
        self.refresh(self._left_out)
        self.chosen.emit()


def _marked(thumbnail: QPixmap, used: bool, left_out: bool) -> QIcon:
    """A bar under a photo that was used, and a cross through one that is left out."""
    filled = thumbnail.scaled(
        _THUMBNAIL, Qt.AspectRatioMode.KeepAspectRatio, Qt.TransformationMode.SmoothTransformation
    )
    width, height = filled.width(), filled.height()
    painter = QPainter(filled)
    if used:
        painter.fillRect(0, height - 4, width, 4, QColor(STATUS_COLOURS["ok"]))
    if left_out:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(QColor(STATUS_COLOURS["failed"]), 4))
        painter.drawLine(0, 0, width, height)
        painter.drawLine(0, height, width, 0)
    painter.end()
    tile = QPixmap(_THUMBNAIL)
    tile.fill(Qt.GlobalColor.transparent)
    painter = QPainter(tile)
    painter.drawPixmap((tile.width() - width) // 2, (tile.height() - height) // 2, filled)
    painter.end()
    icon = QIcon(tile)
    icon.addPixmap(tile, QIcon.Mode.Selected)  # or Qt would tint it
    return icon
