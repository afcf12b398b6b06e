"""A row per building: its status, its stage, and the reason or review if something is wrong."""

from __future__ import annotations

import html
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from qgis.PyQt.QtCore import (
    QAbstractTableModel,
    QItemSelection,
    QItemSelectionModel,
    QModelIndex,
    QRect,
    QSize,
    QSortFilterProxyModel,
    Qt,
)
from qgis.PyQt.QtGui import QColor, QFont, QPainter, QResizeEvent
from qgis.PyQt.QtWidgets import QAbstractItemView, QStyledItemDelegate, QStyleOptionViewItem, QTreeView

from ..bridge.field_names import status_labels
from ..bridge.styles import OUTDATED_COLOUR, REVIEW_COLOUR, STATUS_COLOURS
from ..bridge.translation import tr
from ..bridge.wording import in_words
from ..core.spec.catalogue import STAGES
from ..core.spec.events import BuildingState
from ..core.spec.project_files import OUTDATED
from .project_folder import Outcome, ProjectFolder, last_stage

_STATUS_COLUMN, _STAGE_COLUMN, _REMARKS_COLUMN = 1, 2, 3
_INDENT_PX, _GAP_PX, _FEWEST_LINES = 14, 4, 9
_ROOT = QModelIndex()
_BUSY_COLOURS = {"waiting": "#c8c8c8", "running": "#0072b2"}
_TO_REVIEW, _OUTDATED = "to review", "outdated"
_COLOURS = {**STATUS_COLOURS, **_BUSY_COLOURS, _TO_REVIEW: REVIEW_COLOUR, _OUTDATED: OUTDATED_COLOUR}


@dataclass
class Row:
    """Without a `stage`, that is read from the report in `folder` when it is first shown."""

    id: str
    status: str
    stage: str | None = ""
    reason: str = ""
    folder: Path | None = None
    review: str = ""

    @classmethod
    def of(cls, outcome: Outcome) -> Row:
        return cls(outcome.id, outcome.status, None, outcome.reason, outcome.folder, outcome.review)

    @property
    def shown_status(self) -> str:
        if self.review.startswith(OUTDATED):
            return _OUTDATED
        return _TO_REVIEW if self.status == "ok" and self.review else self.status

    @property
    def remarks(self) -> str:
        """What gives the row its status comes first."""
        texts = (
            (self.review, self.reason) if self.shown_status in (_TO_REVIEW, _OUTDATED) else (self.reason, self.review)
        )
        return " ".join(map(in_words, filter(None, texts)))


class BuildingRows(QAbstractTableModel):
    def __init__(self) -> None:
        super().__init__()
        self.rows: list[Row] = []
        self._numbers: dict[str, int] = {}
        self._headers = (tr("Building"), tr("Status"), tr("Stage"), tr("Remarks"))
        self._statuses = {
            "waiting": tr("Waiting"),
            "running": tr("Running"),
            _TO_REVIEW: tr("To review"),
            _OUTDATED: tr("Outdated"),
            **status_labels(),
        }

    def reset(self, outcomes: Iterable[Outcome]) -> None:
        self.beginResetModel()
        self.rows = [Row.of(outcome) for outcome in outcomes]
        self._numbers = {row.id: number for number, row in enumerate(self.rows)}
        self.endResetModel()

    def queue(self, ids: Iterable[str]) -> None:
        self._put([Row(building_id, "waiting") for building_id in ids])

    def show(self, state: BuildingState) -> None:
        self._put([Row(state.id, state.status, state.stage, state.reason, review=state.review)])

    def settle(self, outcomes: Iterable[Outcome]) -> None:
        """A run has ended. What it did not get to is as the project has it."""
        stored = {outcome.id: Row.of(outcome) for outcome in outcomes}
        busy = [row for row in self.rows if row.status in _BUSY_COLOURS]
        self._put(
            [
                replace(row, status="pending")
                if row.status == "running"
                else stored.get(row.id, Row(row.id, "pending"))
                for row in busy
            ]
        )

    def follow_outdated(self, folder: ProjectFolder) -> None:
        """A run also marks, and clears the marks of, buildings that are not in it."""
        marked = [row.id for row in self.rows if row.shown_status == _OUTDATED]
        self._put([Row.of(outcome) for outcome in folder.outcomes({*marked, *folder.outdated()})])

    def rowCount(self, parent: QModelIndex = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: QModelIndex = _ROOT) -> int:
        return len(self._headers)

    def headerData(self, section: int, orientation: Any, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        return self._headers[section] if role == Qt.ItemDataRole.DisplayRole else None

    def data(self, index: QModelIndex, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        row, column = self.rows[index.row()], index.column()
        if role == Qt.ItemDataRole.DisplayRole:
            return self._text(row, column)
        if role == Qt.ItemDataRole.ToolTipRole:
            return f"<p>{html.escape(row.remarks or self._text(row, column))}</p>"
        if role == Qt.ItemDataRole.DecorationRole and column == _STATUS_COLUMN:
            return QColor(_COLOURS.get(row.shown_status, "gray"))
        if role == Qt.ItemDataRole.FontRole and column == _STATUS_COLUMN and row.shown_status == _TO_REVIEW:
            font = QFont()
            font.setBold(True)
            return font
        return None

    def _text(self, row: Row, column: int) -> str:
        if column == _REMARKS_COLUMN:
            return row.remarks
        if column != _STAGE_COLUMN:
            return (row.id, self._statuses.get(row.shown_status, row.status))[column]
        if row.status == "ok" and not row.reason:
            return tr("Done")
        if row.stage is None:
            row.stage = last_stage(row.folder) if row.folder else ""
        return tr(STAGES[row.stage].label) if row.stage in STAGES else row.stage

    def _put(self, rows: list[Row]) -> None:
        new = [row for row in rows if row.id not in self._numbers]
        known = {self._numbers[row.id]: row for row in rows if row.id in self._numbers}
        for number, row in known.items():
            self.rows[number] = row
        if known:
            self.dataChanged.emit(self.index(min(known), 0), self.index(max(known), len(self._headers) - 1))
        if new:
            self.beginInsertRows(_ROOT, len(self.rows), len(self.rows) + len(new) - 1)
            self._numbers.update({row.id: number for number, row in enumerate(new, len(self.rows))})
            self.rows += new
            self.endInsertRows()


class _Cells(QStyledItemDelegate):
    """A cell keeps to the first line of its row. The row is as tall as its remarks need."""

    def sizeHint(self, option: QStyleOptionViewItem, index: QModelIndex) -> QSize:
        return super().sizeHint(option, index) + QSize(0, self.parent().remarks_height(index))

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: QModelIndex) -> None:
        line = QStyleOptionViewItem(option)
        line.rect = option.rect.adjusted(0, 0, 0, -self.parent().remarks_height(index))
        super().paint(painter, line, index)


class BuildingTable(QTreeView):
    """A building's remarks stand under its cells, wrapped to the table's width."""

    def __init__(self) -> None:
        super().__init__()
        self.buildings = BuildingRows()
        self.buildings.setParent(self)
        self._sorted = QSortFilterProxyModel(self)
        self._sorted.setSourceModel(self.buildings)
        self.setModel(self._sorted)
        self.setRootIsDecorated(False)
        self.setItemDelegate(_Cells(self))
        self.setColumnHidden(_REMARKS_COLUMN, True)
        self.setMinimumHeight(_FEWEST_LINES * self.fontMetrics().lineSpacing())
        self.setIconSize(QSize(10, 10))
        self.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.header().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.setSortingEnabled(True)
        digit = self.fontMetrics().horizontalAdvance("0")
        for column, digits in enumerate((18, 15, 8)):
            self.setColumnWidth(column, digit * digits)

    def remarks_height(self, index: QModelIndex) -> int:
        remarks, room = index.siblingAtColumn(_REMARKS_COLUMN).data(), QRect(0, 0, self._remarks_width(), 0)
        return (
            self.fontMetrics().boundingRect(room, Qt.TextFlag.TextWordWrap, remarks).height() + _GAP_PX
            if remarks
            else 0
        )

    def drawRow(self, painter: QPainter, option: QStyleOptionViewItem, index: QModelIndex) -> None:
        super().drawRow(painter, option, index)
        if height := self.remarks_height(index):
            band = QRect(0, option.rect.bottom() + 1 - height, self.viewport().width(), height)
            is_chosen, palette = self.selectionModel().isSelected(index), self.palette()
            painter.save()
            painter.fillRect(band, palette.highlight() if is_chosen else palette.base())
            painter.setPen((palette.highlightedText() if is_chosen else palette.text()).color())
            remarks = index.siblingAtColumn(_REMARKS_COLUMN).data()
            painter.drawText(band.adjusted(_INDENT_PX, 0, -_GAP_PX, 0), Qt.TextFlag.TextWordWrap, remarks)
            painter.restore()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self.scheduleDelayedItemsLayout()

    def _remarks_width(self) -> int:
        return int(self.viewport().width()) - _INDENT_PX - _GAP_PX

    def choose(self, ids: Iterable[str]) -> None:
        wanted, selection = set(ids), QItemSelection()
        for number, row in enumerate(self.buildings.rows):
            if row.id in wanted:
                index = self._sorted.mapFromSource(self.buildings.index(number, 0))
                selection.select(index, index)
        flags = QItemSelectionModel.SelectionFlag
        self.selectionModel().select(selection, flags.ClearAndSelect | flags.Rows)

    def chosen(self) -> list[Row]:
        numbers = sorted(self._sorted.mapToSource(index).row() for index in self.selectionModel().selectedRows())
        return [self.buildings.rows[number] for number in numbers]
