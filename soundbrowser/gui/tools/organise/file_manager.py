"""Shows a file in the system's file manager."""

import sys
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QObject, QProcess, QUrl
from PySide6.QtDBus import QDBusConnection, QDBusMessage, QDBusPendingCallWatcher
from PySide6.QtGui import QDesktopServices

SERVICE = "org.freedesktop.FileManager1"
OBJECT = "/org/freedesktop/FileManager1"

_PATIENCE_MS = 10_000
"""The bus may have to start the file manager first."""


def session_bus() -> QDBusConnection:
    return QDBusConnection.sessionBus()


def show_file(path: Path, owner: QObject, failed: Callable[[], object]) -> None:
    """Selected where the file manager can do that, else as its folder. Never waits."""

    def open_folder() -> None:
        # From the encoded form, which keeps bytes that are not text.
        if not QDesktopServices.openUrl(QUrl.fromEncoded(path.parent.as_uri().encode())):
            failed()

    selecting = {"darwin": ("open", "-R"), "win32": ("explorer", "/select,")}
    if sys.platform in selecting:
        program, option = selecting[sys.platform]
        if not QProcess.startDetached(program, [option, str(path)])[0]:
            open_folder()
    else:
        _ask_on_bus(path, owner, open_folder)


def _ask_on_bus(path: Path, owner: QObject, refused: Callable[[], object]) -> None:
    bus = session_bus()
    if not bus.isConnected():
        refused()
        return
    call = QDBusMessage.createMethodCall(SERVICE, OBJECT, SERVICE, "ShowItems")
    call.setArguments([[path.as_uri()], ""])
    reply = QDBusPendingCallWatcher(bus.asyncCall(call, _PATIENCE_MS), owner)

    def finished() -> None:
        reply.deleteLater()
        if reply.isError():
            refused()

    reply.finished.connect(finished)
