"""Stand-ins for the desktop: a session bus of the test's own, and file managers."""

import shutil
import subprocess
import tempfile
from contextlib import contextmanager

import pytest
from PySide6.QtCore import ClassInfo, QObject, QUrl, Slot
from PySide6.QtDBus import QDBusConnection
from PySide6.QtGui import QDesktopServices

from soundbrowser.gui.tools.organise import file_manager

# It names no folder of services, so it can start none.
_CONFIGURATION = """<busconfig><type>session</type><listen>unix:tmpdir={}</listen>
<policy context="default"><allow send_destination="*"/><allow receive_sender="*"/><allow own="*"/>
</policy></busconfig>"""


@ClassInfo({"D-Bus Interface": "org.freedesktop.FileManager1"})
class FileManager(QObject):
    def __init__(self):
        super().__init__()
        self.selected, self.opened = [], []

    @Slot("QStringList", str)
    def ShowItems(self, uris, startup):
        self.selected += uris

    @Slot(QUrl)
    def open(self, url):
        self.opened.append(url.toLocalFile())

    def join(self, bus):
        export = QDBusConnection.RegisterOption.ExportAllSlots
        assert bus.registerObject("/org/freedesktop/FileManager1", self, export)
        assert bus.registerService("org.freedesktop.FileManager1")


@contextmanager
def desktop(monkeypatch):
    """A file manager that gets the folders to open. The product finds no session bus."""
    monkeypatch.setattr(file_manager, "session_bus", lambda: QDBusConnection("not connected"))
    QDesktopServices.setUrlHandler("file", manager := FileManager(), "open")
    try:
        yield manager
    finally:
        QDesktopServices.unsetUrlHandler("file")


@contextmanager
def private_bus(monkeypatch, folder):
    """The product's session bus from now on. Gives a second connection, for a service."""
    if not shutil.which("dbus-daemon"):
        pytest.skip("dbus-daemon is not installed")
    (folder / "bus.conf").write_text(_CONFIGURATION.format(tempfile.gettempdir()))
    command = ["dbus-daemon", f"--config-file={folder / 'bus.conf'}", "--nofork", "--print-address"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as daemon:
        try:
            address = daemon.stdout.readline().strip()
            product, service = (QDBusConnection.connectToBus(address, name) for name in "ab")
            assert product.isConnected()
            monkeypatch.setattr(file_manager, "session_bus", lambda: product)
            yield service
        finally:
            for name in "ab":
                QDBusConnection.disconnectFromBus(name)
            daemon.terminate()
