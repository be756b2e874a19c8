"""The window's size and place: full or compact, and above other windows if that is wanted."""

from functools import partial

from PySide6.QtCore import QObject, QRect, QSize, Qt, QTimer
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QMainWindow

from soundbrowser.gui.kit.actions import Command
from soundbrowser.gui.kit.screens import fit_to_screen
from soundbrowser.gui.state.session import Session

_FULL, _COMPACT, _SMALLEST = QSize(1500, 900), QSize(420, 600), QSize(380, 420)
_SETTLING_MS = 300
"""For the window manager to frame the window, or to move it off a screen that has gone."""


class Layouts(QObject):
    def __init__(self, window: QMainWindow, session: Session) -> None:
        super().__init__(window)
        self._window, self._preferences = window, session.preferences
        switch = partial(Command, menu="View", group=10)
        session.actions.add(
            switch(
                "details",
                text="Details",
                run=partial(self._preferences.set, "details"),
                key="D",
                checked=self._preferences.get("details", False),
            ),
            switch(
                "compact",
                text="Compact Layout",
                run=self._change,
                key="F8",
                icon="compact",
                checked=self._preferences.get("compact", False),
            ),
            switch(
                "on-top",
                text="Always on Top",
                run=self._stay_on_top,
                key="Shift+F8",
                icon="pin",
                checked=self._preferences.get("on_top", False),
            ),
        )
        self._compact = session.actions["compact"]
        self._settling = QTimer(self, interval=_SETTLING_MS, singleShot=True)
        self._settling.timeout.connect(self._fit)
        self._restored_size: QSize | None = None
        application = QGuiApplication.instance()
        assert isinstance(application, QGuiApplication)
        application.screenRemoved.connect(self._lose_screen)
        self._stay_on_top(session.actions["on-top"].isChecked())

    def restore(self) -> None:
        window, compact = self._window, self._compact.isChecked()
        # The panes' own limit follows too late for the change of size below.
        window.setMinimumSize(_SMALLEST if compact else QSize(0, 0))
        if not window.restoreGeometry(self._preferences.layout(_key(compact))):
            window.setWindowState(Qt.WindowState.WindowNoState)
            place = QRect(window.geometry().topLeft(), _COMPACT if compact else _FULL)
            if not (compact and window.isVisible()):
                place.moveCenter(window.screen().availableGeometry().center())
            window.setGeometry(place)
        fit_to_screen(window)
        self._restored_size = window.size()
        self._settling.start()

    def save(self) -> None:
        self._preferences.set_layout(_key(self._compact.isChecked()), self._window.saveGeometry())

    def _lose_screen(self) -> None:
        self._restored_size = None
        self._settling.start()

    def _fit(self) -> None:
        """A size that the user or a tiling desktop has chosen meanwhile stands."""
        handle = self._window.windowHandle()
        if self._window.isVisible() and not (handle.isExposed() or self._window.isMinimized()):
            self._settling.start()  # a busy desktop has not framed it yet
        elif self._restored_size in (None, self._window.size()):
            fit_to_screen(self._window)

    def _change(self, compact: bool) -> None:
        self._preferences.set_layout(_key(not compact), self._window.saveGeometry())
        self._preferences.set("compact", compact)
        self.restore()

    def _stay_on_top(self, on: bool) -> None:
        window = self._window
        self._preferences.set("on_top", on)
        was_shown, place = window.isVisible(), window.geometry()
        window.setWindowFlag(Qt.WindowType.WindowStaysOnTopHint, on)  # this hides it
        if was_shown:
            if not window.isMaximized():
                window.setGeometry(place)
            window.show()
            window.activateWindow()


def _key(compact: bool) -> str:
    return "compact/window" if compact else "window"
