"""The manual that ships with the program, in a window of its own."""

import re
from collections.abc import Iterator
from pathlib import Path

from PySide6.QtCore import QByteArray, Qt, QUrl
from PySide6.QtGui import (
    QColor,
    QDesktopServices,
    QImage,
    QKeySequence,
    QShortcut,
    QTextBlock,
    QTextCharFormat,
    QTextCursor,
    QTextDocument,
    QTextFrameFormat,
    QTextTable,
)
from PySide6.QtWidgets import QDialog, QLineEdit, QListWidget, QTextBrowser, QWidget

from soundbrowser.gui.kit import theme
from soundbrowser.gui.kit.properties import configured
from soundbrowser.gui.kit.screens import fit_to_screen
from soundbrowser.gui.kit.widgets.controls import column, icon_button, row
from soundbrowser.gui.kit.wording import native_keys
from soundbrowser.resources import manual_folder

_FIRST = ("browse", "searching", "audition-and-export", "organising", "map")
_PICTURE_WIDTH = 700


def pages() -> dict[Path, str]:
    """Each page's text: the guide, then the reference, then the methods."""
    docs = manual_folder() / "docs"
    guide = sorted(docs.glob("guide/*.md"), key=lambda p: ((*_FIRST, p.stem).index(p.stem), p))
    others = [*sorted(docs.glob("*.md")), *sorted(docs.glob("methods/*.md"))]
    return {path: path.read_text("utf-8") for path in (*guide, docs.parent / "README.md", *others)}


def _blocks(document: QTextDocument) -> Iterator[QTextBlock]:
    return map(document.findBlockByNumber, range(document.blockCount()))


class _Page(QTextBrowser):
    def __init__(self) -> None:
        super().__init__()
        configured(self, accessibleName="Page", openLinks=False)
        self.setFrameShape(QTextBrowser.Shape.NoFrame)
        self._folder = Path()

    def show_page(self, path: Path, markdown: str) -> None:
        self._folder = path.parent
        self.setMarkdown(native_keys(markdown))
        document = self.document()
        document.setDocumentMargin(22)
        editing = QTextCursor(document)
        editing.beginEditBlock()
        for block in _blocks(document):
            cursor, look = QTextCursor(block), block.blockFormat()
            if look.headingLevel():
                look.setTopMargin(20 if block.blockNumber() else 0)
                look.setBottomMargin(8)
            look.setNonBreakableLines(False)
            cursor.setBlockFormat(look)
            for run in block.textFormats():
                if run.format.isAnchor():  # Qt would take the system's blue
                    cursor.setPosition(block.position() + run.start)
                    cursor.setPosition(cursor.position() + run.length, cursor.MoveMode.KeepAnchor)
                    tint = QTextCharFormat()
                    tint.setForeground(QColor(theme.colours().accent))
                    cursor.mergeCharFormat(tint)
        for table in document.rootFrame().childFrames():
            if isinstance(table, QTextTable):
                grid = table.format()
                grid.setBorderCollapse(True)
                grid.setBorder(1)
                grid.setBorderStyle(QTextFrameFormat.BorderStyle.BorderStyle_Solid)
                grid.setBorderBrush(QColor(theme.colours().border))
                grid.setCellPadding(5)
                grid.setTopMargin(6)
                grid.setBottomMargin(10)
                table.setFormat(grid)
        editing.endEditBlock()

    def go_to(self, anchor: str) -> None:
        """To the heading that a link names as `#read-a-match`."""
        for block in _blocks(self.document()):
            slug = re.sub(r"[^\w -]", "", block.text().lower()).replace(" ", "-")
            if block.blockFormat().headingLevel() and slug == anchor:
                top = self.document().documentLayout().blockBoundingRect(block).top()
                self.verticalScrollBar().setValue(int(top) - 12)
                return

    def loadResource(self, kind: int, name: QUrl | str) -> object:
        picture, ratio = QImage(str(self._folder / QUrl(name).path())), self.devicePixelRatioF()
        if picture.isNull():
            return QByteArray()
        width = min(picture.width(), round(_PICTURE_WIDTH * ratio))
        picture = picture.scaledToWidth(width, Qt.TransformationMode.SmoothTransformation)
        picture.setDevicePixelRatio(ratio)
        return picture


class Manual(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Manual")
        self._pages = pages()
        self._paths = list(self._pages)
        self._trail: list[tuple[int, int]] = []
        """The pages that links led away from, each with its scroll position."""
        self.page = _Page()
        self.contents = configured(QListWidget(), accessibleName="Contents", spacing=2)
        self.contents.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.contents.addItems(
            [text.partition("\n")[0].lstrip("# ").replace("`", "") for text in self._pages.values()]
        )
        self.find_field = configured(
            QLineEdit(), placeholderText="Find in the manual", accessibleName="Find"
        )
        self.back = icon_button("back", "Back", self._go_back)
        self.back.setEnabled(False)
        side = QWidget()
        side.setFixedWidth(250)
        side.setLayout(column(row(self.back, self.find_field), self.contents, margins=(8, 8)))
        self.setLayout(row(side, self.page, spacing=0))
        self.contents.currentRowChanged.connect(self._show)
        self.find_field.textChanged.connect(self._narrow)
        self.find_field.returnPressed.connect(self._find_next)
        self.page.anchorClicked.connect(self._follow)
        QShortcut(QKeySequence.StandardKey.Find, self).activated.connect(self.find_field.setFocus)
        self.contents.setCurrentRow(0)
        self.page.setFocus()
        self.resize(1020, 760)
        self.move(parent.geometry().center() - self.rect().center())
        fit_to_screen(self)

    @property
    def path(self) -> Path:
        return self._paths[self.contents.currentRow()]

    def _show(self) -> None:
        self.page.show_page(self.path, self._pages[self.path])
        self._find_next()

    def _narrow(self, text: str) -> None:
        found = [text.casefold() in page.casefold() for page in self._pages.values()]
        for place, has_it in enumerate(found):
            self.contents.setRowHidden(place, not has_it)
        if any(found) and not found[self.contents.currentRow()]:
            self.contents.setCurrentRow(found.index(True))
        else:
            self.page.moveCursor(QTextCursor.MoveOperation.Start)
            self._find_next()

    def _find_next(self) -> None:
        if (text := self.find_field.text()) and not self.page.find(text):
            self.page.moveCursor(QTextCursor.MoveOperation.Start)
            self.page.find(text)

    def _follow(self, link: QUrl) -> None:
        target = (self.path.parent / link.path()).resolve() if link.path() else self.path
        if link.scheme():
            QDesktopServices.openUrl(link)
        elif target in self._pages:
            self._trail.append((self.contents.currentRow(), self.page.verticalScrollBar().value()))
            self.back.setEnabled(True)
            self.find_field.clear()
            self.contents.setCurrentRow(self._paths.index(target))
            self.page.go_to(link.fragment())

    def _go_back(self) -> None:
        place, scrolled = self._trail.pop()
        self.back.setEnabled(bool(self._trail))
        self.contents.setCurrentRow(place)
        self.page.document().documentLayout().documentSize()  # lays it all out, to scroll in
        self.page.verticalScrollBar().setValue(scrolled)
