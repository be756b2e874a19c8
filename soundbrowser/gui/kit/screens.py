"""Keeps a window, with its title bar, on the screens that there are."""

from PySide6.QtCore import QMargins, QRect
from PySide6.QtGui import QGuiApplication, QRegion
from PySide6.QtWidgets import QWidget

_USUAL_FRAME = QMargins(8, 36, 8, 8)
"""The real one is known only once the window manager has shown the window."""


def fitted(window: QRect, room: QRect) -> QRect:
    """Shrunk and moved as little as it takes to lie inside `room`."""
    inside = QRect(window.topLeft(), window.size().boundedTo(room.size()))
    inside.moveLeft(max(room.left(), min(inside.left(), room.right() - inside.width() + 1)))
    inside.moveTop(max(room.top(), min(inside.top(), room.bottom() - inside.height() + 1)))
    return inside


def fit_to_screen(window: QWidget) -> None:
    """One that lies across two screens, and shows whole, stays there."""
    if window.isMaximized() or window.isFullScreen():
        return
    handle = window.windowHandle()
    frame = handle.frameMargins() if handle and handle.isExposed() else _USUAL_FRAME
    hidden = QRegion(window.geometry().marginsAdded(frame))
    for screen in QGuiApplication.screens():
        hidden = hidden.subtracted(QRegion(screen.availableGeometry()))
    if not hidden.isEmpty():
        screen = QGuiApplication.screenAt(window.geometry().center()) or window.screen()
        room = screen.availableGeometry().marginsRemoved(frame)
        window.setGeometry(fitted(window.geometry(), room))
