"""A window beside the main one, for going through what the library has found."""

import numpy as np
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QTabWidget, QWidget

from soundbrowser.gui.organise.duplicates_page import DuplicatesPage
from soundbrowser.gui.organise.history import History
from soundbrowser.gui.organise.proposals_page import MISLABELLED, SUGGESTIONS, ProposalsPage
from soundbrowser.gui.organise.review_page import ReviewPage, add_key
from soundbrowser.gui.session import Session
from soundbrowser.gui.widgets.controls import ElidedLabel, column, row
from soundbrowser.gui.widgets.properties import configured

_SHARED_COMMANDS = ("undo", "redo", "stop", "suggestions", "mislabelled", "duplicates")


class ReviewWindow(QWidget):
    def __init__(self, parent: QWidget, session: Session, history: History) -> None:
        super().__init__(parent, Qt.WindowType.Dialog)
        configured(self, windowTitle="Review")
        self._session = session
        self._main_selection = session.selection
        self.pages: dict[str, ReviewPage] = {
            "suggestions": ProposalsPage(session, history, SUGGESTIONS),
            "mislabelled": ProposalsPage(session, history, MISLABELLED),
            "duplicates": DuplicatesPage(session),
        }
        self.tabs = configured(QTabWidget(), accessibleName="Reviews")
        self.tabs.tabBar().setDrawBase(False)
        for page in self.pages.values():
            self.tabs.addTab(page, page.title)
            page.counted.connect(self._show_counts)
        self.status = ElidedLabel(role="muted")
        self.setLayout(column(self.tabs, row(self.status, margins=(12, 4)), spacing=0))
        actions = session.actions
        on_sounds = [name for name, command in actions.commands.items() if command.on_sounds]
        self.addActions([actions[name] for name in (*_SHARED_COMMANDS, *on_sounds)])
        for page in self.pages.values():
            # Only in the lists, so that Space still presses a button.
            for table in page.tables:
                add_key(table, "Space", session.toggle_play)
        QShortcut(QKeySequence.StandardKey.Close, self, self.close)
        session.notified.connect(self.status.setText)
        self.tabs.currentChanged.connect(self._turn_page)
        session.closing.connect(self.close)
        self.resize(min(1040, parent.width() - 80), min(620, parent.height() - 120))

    def open_page(self, name: str) -> None:
        self.tabs.setCurrentWidget(self.pages[name])
        self.show()
        self.raise_()
        self.activateWindow()
        self.pages[name].tables[0].setFocus()

    def changeEvent(self, event: QEvent) -> None:
        """Keys act on what is selected in the window that is in front, never on unseen sounds."""
        if event.type() != QEvent.Type.ActivationChange:
            return
        if self.isActiveWindow():
            self._main_selection = self._session.selection
            self._select_own()
        elif any(
            np.array_equal(table.selected_ids(), self._session.selection)
            for page in self.pages.values()
            for table in page.tables
        ):
            self._session.select(self._main_selection)

    def _turn_page(self) -> None:
        self.status.clear()
        if self.isActiveWindow():
            self._select_own()

    def _select_own(self) -> None:
        page = list(self.pages.values())[self.tabs.currentIndex()]
        focused = next((table for table in page.tables if table.hasFocus()), page.tables[0])
        self._session.select(focused.selected_ids())

    def _show_counts(self) -> None:
        for place, page in enumerate(self.pages.values()):
            self.tabs.setTabText(place, page.title + (f"  {page.count:,}" if page.count else ""))
