"""The tools that correct and measure a building by clicks in its photo."""

from __future__ import annotations

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Callable

from qgis.core import QgsApplication
from qgis.PyQt.QtCore import QSize, pyqtSignal
from qgis.PyQt.QtWidgets import QAction, QToolBar, QVBoxLayout, QWidget

from ...bridge.translation import tr
from ...core.spec.corrections import Corrections
from ...core.spec.results.clicks import NO_SAM, Answer, Measurement, Question
from ...core.spec.results.photo_listing import Line, ListedPhoto
from ..notices import plain_label
from . import tool_texts
from .click_engine import ClickEngine, Errand
from .photo_view import PhotoView
from .stored_corrections import CorrectionsError, History, StoredCorrections
from .tool_texts import AREA, BUILDING, DISTANCE, GROUND, HEIGHT, NOT_BUILDING

_NOTICE_LINES = 2
_MARKING, _MEASURING = (BUILDING, NOT_BUILDING), (HEIGHT, DISTANCE, AREA)


@dataclass(frozen=True, eq=False)
class Target:
    """The photo on show, and where its building's corrections are kept."""

    photo: ListedPhoto
    stored: StoredCorrections


class Tools(QWidget):
    mask_shown = pyqtSignal()
    ground_changed = pyqtSignal()
    run_asked = pyqtSignal()

    def __init__(self, view: PhotoView, pictures: Path, icon_size: QSize) -> None:
        super().__init__()
        self._view, self._pictures = view, pictures
        self.engine, self.notice = ClickEngine(self, pictures), plain_label()
        # Or the photo would shift between two clicks, when the text takes another line.
        self.notice.setMinimumHeight(_NOTICE_LINES * self.notice.fontMetrics().lineSpacing())
        self.tool = ""
        self.measurement: Measurement | None = None
        self._target: Target | None = None
        self._corrections, self._history = Corrections(), History()
        self._pixels: Line = []  # of the line or polygon that is being clicked; a new list for each
        self._is_finished = False
        self._lay_out(icon_size)
        view.clicked.connect(self._click)
        view.finished.connect(self._finish)
        view.cancelled.connect(self._start_afresh)
        self.engine.failed.connect(self._say)
        self.aim_at(None)

    @property
    def is_marking(self) -> bool:
        return self.tool in _MARKING

    def aim_at(self, target: Target | None) -> None:
        self._target = target
        if self._pixels:
            self._start_afresh()
        self._read()
        self._prepare()

    def choose(self, tool: str) -> None:
        """An empty name leaves the view to panning and zooming."""
        self.tool = tool
        for name, button in self.buttons.items():
            button.setChecked(name == tool)
        self._view.take_clicks(bool(tool))
        self._start_afresh()
        self._prepare()

    def put_away(self) -> None:
        self.engine.stop()
        self.choose("")

    def _lay_out(self, icon_size: QSize) -> None:
        correcting, measuring, labels = QToolBar(), QToolBar(), tool_texts.labels()
        self.buttons: dict[str, QAction] = {}

        def add_tool(bar: QToolBar, name: str) -> None:
            button = self.buttons[name] = bar.addAction(labels[name])
            button.setCheckable(True)
            button.setToolTip(tool_texts.hint(name))
            button.triggered.connect(lambda checked: self.choose(name if checked else ""))

        def add(icon: str, text: str, act: Callable[[], None]) -> QAction:
            action = correcting.addAction(QgsApplication.getThemeIcon(f"/{icon}.svg"), text)
            action.triggered.connect(lambda _=False: act())
            return action

        for name in _MARKING:
            add_tool(correcting, name)
        self.draw = add("mActionCapturePolygon", tr("Draw the part, without SAM"), self._switch_drawing)
        self.draw.setCheckable(True)
        add_tool(correcting, GROUND)
        correcting.addSeparator()
        self.undo = add("mActionUndo", tr("Undo the last correction"), self._undo)
        self.remove_all = add("mActionDeleteSelected", tr("Remove this building's corrections"), self._remove_all)
        self.run_again = add("mActionRefresh", tr("Run again"), self.run_asked.emit)
        for name in _MEASURING:
            add_tool(measuring, name)
        rows = QVBoxLayout(self)
        rows.setContentsMargins(0, 0, 0, 0)
        rows.setSpacing(0)
        for bar in (correcting, measuring):
            bar.setIconSize(icon_size)
            rows.addWidget(bar)

    def _switch_drawing(self) -> None:
        self.choose(self.tool if self.is_marking else NOT_BUILDING)

    def _say(self, text: str) -> None:
        self.notice.setText(text)
        self.notice.setVisible(bool(text))

    def _start_afresh(self) -> None:
        self._pixels, self._is_finished, self.measurement = [], False, None
        self._sketch()
        self._say(tool_texts.hint(self.tool, self.draw.isChecked()))

    def _sketch(self) -> None:
        self._view.show_sketch(self._pixels, closed=self.tool not in (HEIGHT, DISTANCE))

    def _click(self, x: float, y: float) -> None:
        if self._target is None:
            return
        if self.tool == GROUND:
            self._correct(self._target, "ground", [[x, y]])
        elif self.is_marking and not self.draw.isChecked():
            self._say(tr("Asking SAM…"))
            self._correct(self._target, "select", [[x, y]])
        else:
            if self._is_finished:
                self._start_afresh()
            self._pixels.append([x, y])
            self._is_finished = self.tool == HEIGHT and len(self._pixels) == 2
            self._sketch()
            if self.tool in _MEASURING:
                self._measure(self._target, self._pixels, self._pixels[-1])

    def _finish(self) -> None:
        if self._target and self._pixels and self.is_marking:
            corners = self._pixels
            self._start_afresh()
            self._correct(self._target, "outline", corners)
        else:
            self._is_finished = True

    def _measure(self, target: Target, pixels: Line, last: list[float]) -> None:
        def question() -> Question | None:
            so_far = pixels[: pixels.index(last) + 1]
            return Question("measure", target.photo.picture, so_far) if pixels is self._pixels else None

        def answered(answer: Answer) -> None:
            if pixels is not self._pixels:
                return
            if answer.measurement:
                self.measurement = answer.measurement
                self._say(tool_texts.result(self.tool, answer.measurement) or tool_texts.hint(self.tool))
            else:
                pixels.remove(last)
                self._is_finished = False
                self._sketch()
                self._say(tool_texts.problem(answer))

        self.engine.ask(Errand(question, answered))

    def _correct(self, target: Target, kind: str, pixels: Line) -> None:
        """It is stored for the building that was clicked, also if another is on show by then."""
        is_building = self.tool == BUILDING

        def question() -> Question:
            return Question(kind, target.photo.picture, pixels, is_building, self._corrections.regions)

        def store(answer: Answer) -> None:
            now = target.stored.read()
            if answer.region:
                self._history.change(target.stored, replace(now, regions=(*now.regions, answer.region)))
                self._say(tr("Marked. Click again to refine it, or run again to correct the model."))
            else:
                self._history.change(target.stored, replace(now, ground_z=answer.ground_z))
                self._say(tr("The ground is set to {z:.2f} m. Run again to use it.").format(z=answer.ground_z))

        def answered(answer: Answer) -> None:
            if answer.problem:
                self._explain(answer)
            else:
                self._edit(lambda: store(answer))

        self.engine.ask(Errand(question, answered))

    def _explain(self, answer: Answer) -> None:
        if answer.problem == NO_SAM:
            self.draw.setChecked(True)
        if answer.problem:
            self._say(tool_texts.problem(answer))

    def _undo(self) -> None:
        if target := self._target:
            self._start_afresh()
            self._edit(lambda: self._history.undo(target.stored))

    def _remove_all(self) -> None:
        if target := self._target:
            self._start_afresh()
            self._edit(lambda: self._history.change(target.stored, Corrections()))

    def _edit(self, change: Callable[[], None]) -> None:
        ground_z = self._corrections.ground_z
        try:
            change()
        except CorrectionsError as error:
            self._say(str(error))
        self._read()
        if self._corrections.ground_z != ground_z:
            self.ground_changed.emit()
        elif self._target:
            self._show_mask(self._target)

    def _read(self) -> None:
        target, self._corrections = self._target, Corrections()
        try:
            if target:
                self._corrections = target.stored.read()
        except CorrectionsError as error:
            self._say(str(error))
        for action in (*self.buttons.values(), self.draw, self.run_again):
            action.setEnabled(target is not None)
        self.remove_all.setEnabled(self._corrections != Corrections())
        self.undo.setEnabled(self.remove_all.isEnabled() or bool(target and self._history.has(target.stored)))

    def _prepare(self) -> None:
        """Have the engine do the slow part while the analyst looks for the place to click."""
        if not (target := self._target):
            return
        if self.is_marking or any(region.photo == target.photo.name for region in self._corrections.regions):
            self._show_mask(target)
        elif self.tool:
            self.engine.ask(Errand(lambda: self._about(target, "mask"), lambda _: None))
        waiting = tr("SAM is reading the photo…")

        def question() -> Question | None:
            asked = self._about(target, "prepare") if self.is_marking and not self.draw.isChecked() else None
            if asked:
                self._say(waiting)
            return asked

        def answered(answer: Answer) -> None:
            if self.notice.text() == waiting:
                self._say(tool_texts.hint(self.tool))
            if self.is_marking:
                self._explain(answer)

        self.engine.ask(Errand(question, answered))

    def _about(self, target: Target, kind: str) -> Question | None:
        """None once another photo is on show."""
        is_shown = target is self._target
        return Question(kind, target.photo.picture, regions=self._corrections.regions) if is_shown else None

    def _show_mask(self, target: Target) -> None:
        def answered(answer: Answer) -> None:
            if target is self._target:
                self._view.replace_overlay("mask", self._pictures / answer.mask)
                self.mask_shown.emit()

        self.engine.ask(Errand(lambda: self._about(target, "mask"), answered))
