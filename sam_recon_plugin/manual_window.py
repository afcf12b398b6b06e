"""The window in which Help buttons open the manual."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any

from qgis.core import QgsApplication
from qgis.gui import QgsFilterLineEdit
from qgis.PyQt.QtCore import Qt, QUrl, pyqtSlot
from qgis.PyQt.QtGui import QDesktopServices, QImage, QTextBlock, QTextCursor, QTextDocument, QTextTable
from qgis.PyQt.QtWidgets import QApplication, QDialog, QTextBrowser, QToolBar, QVBoxLayout, QWidget

from ..bridge.manual import MANUAL, SCHEME
from ..bridge.translation import tr

_PICTURE_PX = 820
_WINDOW_PX = (900, 760)
_CELL_PADDING_PX = 4


class ManualWindow(QDialog):
    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self.setWindowTitle(tr("SAM Recon manual"))
        self.resize(*_WINDOW_PX)
        self.text, self.search, tools = _Text(), QgsFilterLineEdit(), QToolBar()
        self._trail: list[QUrl] = []
        self.back = tools.addAction(QgsApplication.getThemeIcon("/mActionArrowLeft.svg"), tr("Back"))
        self.back.triggered.connect(self._go_back)
        tools.addAction(tr("Contents")).triggered.connect(lambda: self.open_page(QUrl("../README.md")))
        self.search.setPlaceholderText(tr("Find on this page"))
        self.search.returnPressed.connect(self._find)
        tools.addWidget(self.search)
        self.text.anchorClicked.connect(self._follow)
        rows = QVBoxLayout(self)
        rows.addWidget(tools)
        rows.addWidget(self.text)
        QDesktopServices.setUrlHandler(SCHEME, self.open_page)

    def unload(self) -> None:
        QDesktopServices.unsetUrlHandler(SCHEME)

    @pyqtSlot(QUrl)
    def open_page(self, address: QUrl) -> None:
        page = QUrl.fromLocalFile(str((MANUAL / address.path()).resolve()))
        page.setFragment(address.fragment())
        # A modal dialog, such as that of Import, would keep the keys and the mouse from this window.
        self.setModal(QApplication.activeModalWidget() is not None)
        self.show()
        self.raise_()
        self._show(page)

    def _follow(self, link: QUrl) -> None:
        target = self._trail[-1].resolved(link)
        if target.isLocalFile() and target.path().endswith(".md"):
            self._show(target)
        else:
            QDesktopServices.openUrl(target)

    def _go_back(self) -> None:
        self._trail.pop()
        self._show(self._trail.pop())

    def _show(self, page: QUrl) -> None:
        self._trail.append(page)
        self.back.setEnabled(len(self._trail) > 1)
        self.text.show_page(Path(page.toLocalFile()), page.fragment())

    def _find(self) -> None:
        if not self.text.find(self.search.text()):
            self.text.moveCursor(QTextCursor.MoveOperation.Start)
            self.text.find(self.search.text())


class _Text(QTextBrowser):
    def __init__(self) -> None:
        super().__init__()
        self._folder = MANUAL
        self.setOpenLinks(False)

    def show_page(self, path: Path, heading: str) -> None:
        self._folder = path.parent
        try:
            self.setMarkdown(path.read_text(encoding="utf-8"))
        except OSError as error:
            self.setPlainText(tr("{path} cannot be read: {reason}.").format(path=path, reason=error.strerror))
        self._pad_tables()
        if block := self._heading(heading):
            self.moveCursor(QTextCursor.MoveOperation.End)  # so that the heading comes in at the top
            self.setTextCursor(QTextCursor(block))

    def loadResource(self, kind: int, name: QUrl) -> Any:
        picture = QImage(str(self._folder / name.path()))
        if picture.width() <= _PICTURE_PX:
            return picture
        return picture.scaledToWidth(_PICTURE_PX, Qt.TransformationMode.SmoothTransformation)

    def _pad_tables(self) -> None:
        for table in self.document().rootFrame().childFrames():
            if isinstance(table, QTextTable):
                form = table.format()
                form.setCellPadding(_CELL_PADDING_PX)
                form.setBorderCollapse(True)
                table.setFormat(form)

    def _heading(self, anchor: str) -> QTextBlock | None:
        """Qt gives headings no anchors. Links spell them as GitHub does."""
        document: QTextDocument = self.document()
        for block in map(document.findBlockByNumber, range(document.blockCount())):
            spelled = re.sub(r"[^\w\- ]", "", block.text().lower()).replace(" ", "-")
            if anchor and block.blockFormat().headingLevel() and spelled == anchor:
                return block
        return None
