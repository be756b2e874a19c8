"""The search field: it completes the language's fields, and points out mistakes."""

import re

from PySide6.QtCore import QStringListModel, Qt, QTimer, Signal
from PySide6.QtGui import QAction, QKeyEvent
from PySide6.QtWidgets import QCompleter, QLineEdit, QStyledItemDelegate, QToolButton

from soundbrowser.audio.tags.notes import KEYS, NOTES
from soundbrowser.gui.kit import theme
from soundbrowser.gui.kit.icons import icon
from soundbrowser.gui.kit.properties import configured
from soundbrowser.gui.kit.widgets.picking import ENTER
from soundbrowser.gui.kit.wording import tooltip
from soundbrowser.gui.state.session import Session
from soundbrowser.library.basics.text import folded
from soundbrowser.library.contents.language import FIELDS, field_term, parse
from soundbrowser.library.contents.summary import Summary

_LAST_TERM = re.compile(r'(?:^|\s)-?(\w+:"[^"]*|[^\s"-][^\s"]*)$')
_HELP = "\n".join(
    [
        "Words find names, folders, classes, kinds and tags. Also:",
        '"a phrase", -word, kick OR snare',
        *FIELDS.values(),
    ]
)
_PAUSE_MS = 900
"""A term is not called a mistake while it is being typed."""
_MOST_OFFERED = 100


def completions(typed: str, summary: Summary) -> list[str]:
    field, colon, value = folded(typed).partition(":")
    if not colon:
        return [f"{name}:" for name in FIELDS if len(field) > 1 and name.startswith(field)]
    known = {
        "kind": list(filter(None, summary.kinds)),
        "is": ["loop", "oneshot"],
        "key": list(KEYS),
        "root": list(NOTES),
        "tag": list(summary.tags),
    }.get(field, [])
    fitting = [each for each in known if folded(each).startswith(value.lstrip('"'))]
    if value in map(folded, fitting) and (len(fitting) == 1 or field in ("key", "root")):
        return []
    return [field_term(field, each) for each in fitting[:_MOST_OFFERED]]


class SearchBox(QLineEdit):
    finished = Signal()
    """Enter or ↓ asks for what it found."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        configured(
            self,
            placeholderText="Search, or try kind:kick  bpm:118-122  key:Am",
            accessibleName="Search",
            toolTip=tooltip(_HELP),
            clearButtonEnabled=True,
            minimumWidth=120,
            maximumWidth=420,
        )
        self._session, self._catalogue = session, session.catalogue
        self.addAction(icon("search"), QLineEdit.ActionPosition.LeadingPosition)
        self.mistake = self.addAction(
            icon("warning", theme.colours().second), QLineEdit.ActionPosition.TrailingPosition
        )
        self.mistake.setVisible(False)
        self.mistake.triggered.connect(self._point_out)
        for inner in self.findChildren(QToolButton):
            inner.setStyleSheet("padding: 0; border: none; background: none")
        if clear := self.findChild(QAction, "_q_qlineeditclearaction"):
            clear.setIcon(icon("close"))
        self._offered = QStringListModel(self)
        self._completer = QCompleter(self._offered, self)
        self._completer.setWidget(self)
        popup = self._completer.popup()
        assert popup
        self.offers = configured(popup, accessibleName="Completions", objectName="offers")
        popup.setItemDelegate(QStyledItemDelegate(popup))  # the completer's own ignores the theme
        self._completer.activated.connect(self._complete)
        self._pause = QTimer(self, interval=_PAUSE_MS, singleShot=True)
        self._pause.timeout.connect(self._point_out)
        self.textChanged.connect(self._search)
        self.textEdited.connect(self._offer)
        self._catalogue.filter_changed.connect(self._show_text)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, is_offering = event.key(), self.offers.isVisible()
        current = self.offers.currentIndex()
        if is_offering and (key == Qt.Key.Key_Tab or (key in ENTER and current.isValid())):
            self._complete(self._offered.stringList()[max(current.row(), 0)])
        elif key in ENTER or (key == Qt.Key.Key_Down and not is_offering):
            self.offers.hide()
            self.finished.emit()
        else:
            super().keyPressEvent(event)

    def focusNextPrevChild(self, next: bool) -> bool:
        """Tab completes, while there is something to complete."""
        return not self.offers.isVisible() and super().focusNextPrevChild(next)

    def _typed(self) -> str:
        found = _LAST_TERM.search(self.text()[: self.cursorPosition()])
        return found[1] if found else ""

    def _offer(self) -> None:
        self._offered.setStringList(completions(self._typed(), self._catalogue.summary))
        if self._offered.rowCount():
            self._completer.complete(self.rect().adjusted(0, 0, 0, 4))
        else:
            self.offers.hide()

    def _complete(self, term: str) -> None:
        self.offers.hide()
        typed = self._typed()
        self.cursorBackward(True, len(typed))
        self.insert(term if term.endswith(":") else f"{term} ")

    def _search(self, text: str) -> None:
        self._catalogue.narrow(text=text)
        self.mistake.setVisible(False)
        self._pause.start()

    def _point_out(self) -> None:
        hint = parse(self.text()).hint
        self.setAccessibleDescription(hint)
        if hint and not self.offers.isVisible():
            self.mistake.setToolTip(tooltip(hint))
            self.mistake.setVisible(True)
            self._session.notify(hint)

    def _show_text(self) -> None:
        if self.text() != self._catalogue.filter.text:
            self.setText(self._catalogue.filter.text)
