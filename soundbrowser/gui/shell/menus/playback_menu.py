"""The commands that play, stop and move through the shown sound."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QAbstractButton, QApplication, QComboBox, QListWidget, QWidget

from soundbrowser.gui.kit.actions import Command
from soundbrowser.gui.state.session import Session

_SKIP_SHARE = 0.1
_VOLUME_STEP = 5


def install(
    window: QWidget, session: Session, play: Callable[[], None], turn_volume: Callable[[int], None]
) -> None:
    def set_loop(on: bool) -> None:
        session.playback.player.loop = on

    def set_auto_play(on: bool) -> None:
        session.auto_play = on
        session.preferences.set("auto_play", on)

    def skip(direction: int) -> None:
        now = session.playback.player.position if session.playback.playing else session.cursor
        session.seek(now + direction * _SKIP_SHARE * session.shown_seconds)

    session.actions.add(
        Command("play", "Sound", "Play or Pause", play, "Space", "play", 0),
        Command("stop", "Sound", "Stop", session.stop, "Esc", "stop", 0),
        Command("skip-back", "Sound", "Skip Back", partial(skip, -1), ",", group=0),
        Command("skip-on", "Sound", "Skip Forward", partial(skip, 1), ".", group=0),
        Command("loop", "Sound", "Loop", set_loop, "L", "loop", 1, checked=False),
        Command(
            "auto-play",
            "Sound",
            "Auto-play",
            set_auto_play,
            "A",
            group=1,
            checked=session.auto_play,
        ),
        Command("louder", "Sound", "Louder", partial(turn_volume, _VOLUME_STEP), "+", group=1),
        Command("quieter", "Sound", "Quieter", partial(turn_volume, -_VOLUME_STEP), "-", group=1),
    )
    _SpaceKeeper(window, session.actions["play"])


class _SpaceKeeper(QObject):
    """Leaves Space to a button or tick box that was reached by keyboard."""

    def __init__(self, window: QWidget, play: QAction) -> None:
        super().__init__(window)
        self._play = play
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        application.focusChanged.connect(self._follow)

    def _follow(self, old: QWidget | None, new: QWidget | None) -> None:
        by_keyboard = QApplication.mouseButtons() == Qt.MouseButton.NoButton
        wants_space = isinstance(new, QAbstractButton | QComboBox | QListWidget)
        context = Qt.ShortcutContext
        self._play.setShortcutContext(
            context.WidgetShortcut if by_keyboard and wants_space else context.WindowShortcut
        )
