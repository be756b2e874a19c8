"""The table of sounds, the query's matches, and the shown sound."""

from typing import ClassVar

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QAbstractItemView, QApplication, QWidget

from soundbrowser.gui.kit.panes import Panes
from soundbrowser.gui.kit.widgets.controls import column
from soundbrowser.gui.parts.view import View
from soundbrowser.gui.state.session import Session
from soundbrowser.gui.views.browse.detail import Detail
from soundbrowser.gui.views.browse.matches.panel import MatchesPanel
from soundbrowser.gui.views.browse.matches.words import WordsPane
from soundbrowser.gui.views.browse.table import LibraryPane

_ACROSS, _DOWN = Qt.Orientation.Horizontal, Qt.Orientation.Vertical


class BrowseView(View):
    plot_keys: ClassVar = {
        "Play from here": "Click the waveform",
        "Search with a region": "Drag",
        "Zoom, and move sideways": "Wheel  Shift+wheel",
        "Move the playhead, on the waveform": "←  →  PgUp  PgDown  Home  End",
        "Go on through the list, from the waveform": "↑  ↓",
    }

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._panes = panes = Panes(session.actions, session.preferences)
        self._show_table = panes.switch("table", "Table of Sounds", "Shift+F3")
        self._show_matches = panes.switch("matches", "Matches", "F4", "pane-right")
        self._show_sound = panes.switch("sound", "Waveform", "F9", "pane-bottom")
        self.library, self.words = LibraryPane(session), WordsPane(session, panes)
        self.matches, self.detail = MatchesPanel(session), Detail(session, panes)
        self.table = self.library.table
        self._last_list: QWidget = self.table
        self._lists = panes.splitter(
            "words", (self.library, self.words), full=(_DOWN, 72, 28), compact=(_DOWN, 55, 45)
        )
        upper = panes.splitter(
            "matches", (self._lists, self.matches), full=(_ACROSS, 58, 42), compact=(_DOWN, 48, 52)
        )
        whole = panes.splitter(
            "sound", (upper, self.detail), full=(_DOWN, 72, 28), compact=(_DOWN, 82, 18)
        )
        self.setLayout(column(whole))
        for switch in (self._show_table, self._show_matches, self._show_sound):
            switch.toggled.connect(self._arrange)
        for name in ("compact", "show-sidebar"):
            session.actions[name].toggled.connect(self._arrange)
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        application.focusChanged.connect(self._note_list)
        self._arrange()

    def _arrange(self) -> None:
        # Beside the sidebar, the compact layout has room for the table alone.
        crowded = self._panes.is_compact and self.session.actions["show-sidebar"].isChecked()
        had_focus = self.isAncestorOf(self.window().focusWidget() or self.window())
        focused = self.focusWidget()
        has_matches = self._show_matches.isChecked() and not crowded
        has_table = self._show_table.isChecked() or not has_matches
        self._lists.setHidden(not has_table)
        self.matches.setHidden(not has_matches)
        self.detail.setHidden(crowded or not self._show_sound.isChecked())
        self.setFocusProxy(self.table if has_table else self.matches.first)
        if had_focus and not (focused and focused.isVisible()):
            self.setFocus()

    def _note_list(self, old: QWidget | None, new: QWidget | None) -> None:
        if isinstance(new, QAbstractItemView) and self.isAncestorOf(new):
            self._last_list = new

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """After a click on the waveform, ↑ and ↓ still step through the list that led to it."""
        is_step = event.key() in (Qt.Key.Key_Up, Qt.Key.Key_Down)
        if is_step and self.detail.isAncestorOf(self.focusWidget()) and self._last_list.isVisible():
            self._last_list.setFocus()
            self._last_list.keyPressEvent(event)
        else:
            super().keyPressEvent(event)
