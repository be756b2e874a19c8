"""A window beside the main one, for going through what the library has found."""

from collections.abc import Callable
from functools import partial

import numpy as np
from PySide6.QtCore import QEvent, QMargins, QSize, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QKeySequence, QShortcut
from PySide6.QtWidgets import QApplication, QFrame, QStackedLayout, QTabBar, QWidget

from soundbrowser.gui.kit.properties import configured
from soundbrowser.gui.kit.widgets.controls import STRETCH, ElidedLabel, column, label, row
from soundbrowser.gui.parts.sound_table import SoundTable
from soundbrowser.gui.state.session import Session, Shown
from soundbrowser.gui.tools.organise.history import History
from soundbrowser.gui.tools.organise.review.duplicates_page import DUPLICATES, DuplicatesPage
from soundbrowser.gui.tools.organise.review.proposals_page import (
    MISLABELLED,
    SUGGESTIONS,
    ProposalsPage,
)
from soundbrowser.gui.tools.organise.review.review_page import ReviewPage, pick_row

_SHARED_COMMANDS = ("undo", "redo", "suggestions", "mislabelled", "duplicates")
_MESSAGE_MS = 8000

_SIZE = QSize(1120, 620)


class ReviewWindow(QWidget):
    def __init__(self, parent: QWidget, session: Session, history: History) -> None:
        super().__init__(parent, Qt.WindowType.Dialog)
        configured(self, windowTitle="Review")
        self._session = session
        self._main_selection = session.selection
        self._makers: dict[str, Callable[[], ReviewPage]] = {
            "suggestions": partial(ProposalsPage, session, history, SUGGESTIONS),
            "mislabelled": partial(ProposalsPage, session, history, MISLABELLED),
            "duplicates": partial(DuplicatesPage, session),
        }
        self.pages: dict[str, ReviewPage] = {}
        """Each is built when it is first shown; all at once would hold the window up."""
        self.tabs = configured(QTabBar(), accessibleName="Reviews", drawBase=False, expanding=False)
        for title in (SUGGESTIONS.title, MISLABELLED.title, DUPLICATES):
            self.tabs.addTab(title)
        self._stack = QStackedLayout()
        self.status, self._keys = ElidedLabel(), label(role="muted")
        # Named for the theme's sake: these have the lines of the main window's bars.
        foot = configured(QFrame(), objectName="transport")
        foot.setLayout(row(self.status, self._keys, margins=(12, 5), spacing=16))
        head = configured(QFrame(), objectName="topBar")
        head.setLayout(row(self.tabs, STRETCH))
        layout = column(head, self._stack, foot, spacing=0)
        layout.setStretchFactor(self._stack, 1)
        self.setLayout(layout)
        self._expiry = QTimer(self, interval=_MESSAGE_MS, singleShot=True)
        self._expiry.timeout.connect(self.status.clear)
        self._add_keys()
        session.notified.connect(self._say)
        session.background.failed.connect(self._say)  # its banner is in the window behind
        self.tabs.currentChanged.connect(self._turned)
        session.closing.connect(self.close)
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        application.focusChanged.connect(self._follow_focus)
        self.setMinimumSize(780, 360)
        self.resize(
            self.screen().availableSize().shrunkBy(QMargins(40, 60, 40, 60)).boundedTo(_SIZE)
        )

    def _add_keys(self) -> None:
        actions = self._session.actions
        on_sounds = [name for name, command in actions.commands.items() if command.on_sounds]
        self.addActions([actions[name] for name in (*_SHARED_COMMANDS, *on_sounds)])
        for key, run in (
            ("Ctrl+W", self.close),
            ("Esc", self._stop_or_close),
            ("F5", lambda: self.page.search()),
            ("Ctrl+PgDown", partial(self._turn, 1)),
            ("Ctrl+PgUp", partial(self._turn, -1)),
            ("Ctrl+Tab", partial(self._turn, 1)),
            ("Ctrl+Shift+Tab", partial(self._turn, -1)),
        ):
            QShortcut(QKeySequence(key), self).activated.connect(run)

    @property
    def page(self) -> ReviewPage:
        name = list(self._makers)[self.tabs.currentIndex()]
        if name not in self.pages:
            self.pages[name] = page = self._makers[name]()
            self._stack.addWidget(page)
            page.listed.connect(self._follow_lists)
            for table in page.tables:
                # Only in the lists, so that Space still presses a button.
                space = QShortcut(QKeySequence("Space"), table)
                space.setContext(Qt.ShortcutContext.WidgetShortcut)
                space.activated.connect(partial(self._play, table))
        return self.pages[name]

    def open_page(self, name: str) -> None:
        self.tabs.setCurrentIndex(list(self._makers).index(name))
        self._stack.setCurrentWidget(self.page)
        self.show()
        self.raise_()
        self.activateWindow()
        self.page.take_focus()

    def closeEvent(self, event: QCloseEvent) -> None:
        for page in self.pages.values():
            page.job.cancel()

    def changeEvent(self, event: QEvent) -> None:
        """Keys act on what is selected in the window that is in front, never on unseen sounds."""
        if event.type() != QEvent.Type.ActivationChange:
            return
        if self.isActiveWindow():
            self._main_selection = self._session.selection
            self._select_own()
        elif any(
            np.array_equal(table.selected_ids(), self._session.selection)
            for table in self._tables()
        ):
            self._session.select(self._main_selection)

    def _tables(self) -> list[SoundTable]:
        return [table for page in self.pages.values() for table in page.tables]

    def _play(self, table: SoundTable) -> None:
        """Never the main window's sound, which is not in sight."""
        session, sound = self._session, table.current_sound()
        if not table.selectionModel().hasSelection():
            pick_row(table, table.currentIndex().row())
        elif session.playback.playing or (sound and session.shown == Shown(sound.path)):
            session.toggle_play()
        elif sound:
            session.audition(sound.path)

    def _stop_or_close(self) -> None:
        if self._session.playback.playing:
            self._session.stop()
        else:
            self.close()

    def _say(self, sentence: str) -> None:
        self.status.setText(sentence)
        self._expiry.start()

    def _turn(self, step: int) -> None:
        self.tabs.setCurrentIndex((self.tabs.currentIndex() + step) % self.tabs.count())

    def _turned(self) -> None:
        self.status.clear()
        self._stack.setCurrentWidget(self.page)
        if not self.tabs.hasFocus():
            self.page.take_focus()
        self._follow_lists()

    def _follow_focus(self, old: QWidget | None, new: QWidget | None) -> None:
        if old and old.window() is self and new in self.page.tables:
            self._select_own()

    def _select_own(self) -> None:
        tables = self.page.tables
        focused = next((table for table in tables if table.hasFocus()), tables[0])
        self._session.select(focused.selected_ids())

    def _follow_lists(self) -> None:
        for place, name in enumerate(self._makers):
            if page := self.pages.get(name):
                count = f" ({page.count:,})" if page.count else ""
                self.tabs.setTabText(place, page.title + count)
        keys = [] if self.page.body.is_hinting else [self.page.keys, "Space plays"]
        self._keys.setText(" · ".join([*keys, "Esc stops, then closes" if keys else "Esc closes"]))
        if self.isActiveWindow():
            self._select_own()
