"""The inspector's dock."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from qgis.core import QgsApplication, QgsGeometry, QgsProcessingException, QgsProject
from qgis.gui import QgsDockWidget
from qgis.PyQt import sip
from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QCheckBox, QHBoxLayout, QPushButton, QToolBar, QVBoxLayout, QWidget

from ...bridge.translation import tr
from ...core.spec.results.photo_listing import OVERLAYS, ListedPhoto
from ..connections import Connections
from ..footprints import Footprints
from ..form import Form
from ..notices import plain_label, warn
from ..project_folder import LeftOutError
from .highlight import Highlight
from .photo_strip import PhotoStrip
from .photo_view import PhotoView
from .picker import Picker
from .pictures import Pictures
from .stored_corrections import StoredCorrections
from .subject import Subject
from .tools import Target, Tools


class Inspector(QgsDockWidget):
    summoned = pyqtSignal()
    run_asked = pyqtSignal(object)  # a Request to link or to reconstruct the building

    @property
    def heights_asked(self) -> Any:
        """The name that `run_asked` had in version 0.1."""
        return self.run_asked

    def __init__(self, iface: Any, form: Form) -> None:
        super().__init__(tr("Photo inspector"), iface.mainWindow())
        self.setObjectName("SamReconInspector")
        self._iface, self._form, self._canvas = iface, form, iface.mapCanvas()
        self._subject: Subject | None = None
        self._start_at = ""
        self._left_out: list[str] = []
        self.pictures, self.highlight = Pictures(self), Highlight(self._canvas)
        self.picker = Picker(self._canvas, lambda: form.layer, self._pick)
        self.title, self.notice = plain_label(), plain_label()
        self.view, self.strip = PhotoView(), PhotoStrip(self.pictures.folder)
        self.tools = Tools(self.view, self.pictures.folder, iface.iconSize(True))
        self.find_heights, self.leave_out = QPushButton(tr("Find heights")), QCheckBox(tr("Leave out of the next run"))
        self._lay_out()

        self.pictures.listed.connect(self._show_listing)
        self.pictures.arrived.connect(self._show_arrivals)
        self.pictures.failed.connect(self._say)
        self.strip.chosen.connect(self._show_photo)
        self.leave_out.clicked.connect(self._leave_out)
        self.find_heights.clicked.connect(lambda: self._ask_run("link"))
        self.tools.run_asked.connect(lambda: self._ask_run("reconstruct"))
        self.tools.ground_changed.connect(self.reload)
        self.tools.mask_shown.connect(self._show_mask)
        self.closed.connect(self._put_away)
        self._connections = Connections()
        self._connections.add(QgsProject.instance().cleared, self._put_away)
        self._connections.add(self._canvas.destinationCrsChanged, self._show_photo)
        self._connections.add(form.folder_changed, self.reload)
        self._connections.add(form.survey.fileChanged, self.reload)
        self.clear()

    def start_picking(self) -> None:
        self._summon()
        self._canvas.setMapTool(self.picker)

    def inspect(
        self,
        footprints: Footprints,
        ids: Sequence[str] = (),
        start_at: str = "",
        compared: QgsGeometry | None = None,
        heights: tuple[float | None, float | None] = (None, None),
    ) -> None:
        """`start_at` names a photo. `compared` is a second outline, in the CRS of the footprints.

        `heights` are a ground and a roof, which serve where neither the layer nor the project has any.
        """
        self._summon()
        self._load(Subject(footprints, ids, compared, heights), start_at)

    def reload(self) -> None:
        if self._subject is not None:
            self._load(self._subject, self.strip.current.name if self.strip.current else "")

    def clear(self) -> None:
        self._subject = None
        self.pictures.clear()
        self.strip.show_photos([])
        self.title.clear()
        self.find_heights.hide()
        self._say(tr("Click a building on the map."))

    def unload(self) -> None:
        self._connections.clear()
        self._put_away()
        self.pictures.unload()
        sip.delete(self.picker)

    def _lay_out(self) -> None:
        tools = QToolBar()
        tools.setIconSize(self._iface.iconSize(True))
        pick = tools.addAction(QgsApplication.getThemeIcon("/mActionIdentify.svg"), tr("Click a building on the map."))
        pick.setCheckable(True)
        pick.triggered.connect(self.start_picking)
        self.picker.setAction(pick)
        icon = QgsApplication.getThemeIcon("/mActionZoomToLayer.svg")
        tools.addAction(icon, tr("Zoom to the photo and its camera")).triggered.connect(self.highlight.zoom)
        self.wide = tools.addAction(QgsApplication.getThemeIcon("/mActionZoomOut.svg"), tr("Show more surroundings"))
        self.wide.setCheckable(True)
        self.wide.toggled.connect(self.reload)
        tools.addSeparator()
        self.toggles = {}
        labels = (tr("Footprint"), tr("Compared"), tr("Box"), tr("Mask"), tr("Importance"), tr("Depth"), tr("Model"))
        for name, label in zip(("footprint", "compared", "box", *OVERLAYS), labels):
            toggle = self.toggles[name] = tools.addAction(label)
            toggle.setCheckable(True)
            toggle.setChecked(name not in OVERLAYS)
            toggle.toggled.connect(self._apply_toggles)
        self.setWidget(QWidget())
        rows, heading, foot = QVBoxLayout(self.widget()), QHBoxLayout(), QHBoxLayout()
        heading.addWidget(self.title, 1)
        heading.addWidget(self.find_heights)
        foot.addWidget(self.notice, 1)
        foot.addWidget(self.leave_out)
        rows.addWidget(tools)
        rows.addWidget(self.tools)
        rows.addLayout(heading)
        rows.addWidget(self.view, 1)
        rows.addWidget(self.tools.notice)
        rows.addLayout(foot)
        rows.addWidget(self.strip)

    def _load(self, subject: Subject, start_at: str) -> None:
        self.clear()
        if lacking := self._form.lacking():
            self._say(lacking)
            return
        self._subject, self._start_at = subject, start_at
        self._say(tr("Looking for its photos…"))
        try:
            self.pictures.load(subject.inspection(self._form, self.wide.isChecked()), start_at)
        except QgsProcessingException as error:
            self._say(str(error))

    def _summon(self) -> None:
        self.setUserVisible(True)
        self.summoned.emit()

    def _pick(self, feature_id: int) -> None:
        self.inspect(Footprints(self._form.layer, [feature_id]))

    def _put_away(self) -> None:
        self._canvas.unsetMapTool(self.picker)
        self.clear()
        self.tools.put_away()

    def _say(self, text: str) -> None:
        self.notice.setText(text)

    def _show_listing(self) -> None:
        listing = self.pictures.listing
        if listing is None:
            return
        if listing.heights_known:
            title = tr("{id}: ground at {ground:.1f} m, roof at {roof:.1f} m.")
        else:
            title = tr(
                "{id}: the heights are a guess (ground at {ground:.0f} m), so the outlines may sit too high or low."
            )
        self.title.setText(title.format(id=listing.id, ground=listing.ground_z, roof=listing.roof_z))
        self.find_heights.setVisible(not listing.heights_known)
        self._read_left_out()
        self.strip.show_photos(listing.photos, self._start_at)

    def _show_arrivals(self) -> None:
        self.strip.refresh(self._left_out)
        if not self.view.parts:
            self._show_photo()

    def _show_photo(self) -> None:
        listing, photo = self.pictures.listing, self.strip.current
        self.view.clear()
        self.tools.aim_at(None)
        self.highlight.clear()
        self.leave_out.setEnabled(photo is not None)
        self.leave_out.setChecked(photo is not None and photo.name in self._left_out)
        for name in OVERLAYS:
            self.toggles[name].setEnabled(photo is not None and name in photo.overlays)
        self.toggles["compared"].setEnabled(photo is not None and bool(photo.compared_px))
        self.toggles["compared"].setVisible(photo is not None and bool(photo.compared_px))
        if listing is None or photo is None:
            return
        self.highlight.show(listing, photo)
        if self.pictures.has(photo):
            self.view.show_photo(photo, self.pictures.folder)
            self._apply_toggles()
            self._say(_caption(photo))
            if folder := self._form.folder:
                self.tools.aim_at(Target(photo, StoredCorrections(folder.path, listing.id)))
        else:
            self._say(self.pictures.problem(photo) or tr("Reading {photo}…").format(photo=photo.name))
            self.pictures.hurry(photo)

    def _show_mask(self) -> None:
        self.toggles["mask"].setEnabled(True)
        if self.tools.is_marking:
            self.toggles["mask"].setChecked(True)
        self._apply_toggles()

    def _apply_toggles(self) -> None:
        self.view.show_only([name for name, toggle in self.toggles.items() if toggle.isChecked()])

    def _read_left_out(self) -> None:
        folder, listing = self._form.folder, self.pictures.listing
        self._left_out = []
        try:
            if folder and listing:
                self._left_out = folder.left_out().get(listing.id, [])
        except LeftOutError as error:
            warn(self._iface, str(error))
        self.strip.refresh(self._left_out)

    def _leave_out(self, left_out: bool) -> None:
        folder, listing, photo = self._form.folder, self.pictures.listing, self.strip.current
        try:
            if folder and listing and photo:
                folder.leave_out(listing.id, photo.name, left_out)
        except LeftOutError as error:
            warn(self._iface, str(error))
            self.leave_out.setChecked(not left_out)
        else:
            self._read_left_out()

    def _ask_run(self, stage: str) -> None:
        if self._subject is not None:
            self.run_asked.emit(self._subject.request(stage, self._form))


def _caption(photo: ListedPhoto) -> str:
    text = tr("{photo}, {size:.1f} cm a pixel. It was used.") if photo.used else tr("{photo}, {size:.1f} cm a pixel.")
    return text.format(photo=photo.name, size=100 * photo.gsd_m)
