import gc
import threading

import psutil
import pytest
from PySide6.QtCore import QEvent

from soundbrowser.gui import application
from soundbrowser.library.basics.locations import log_file
from tests.support.folders import small_folder
from tests.support.window import settle


@pytest.fixture(scope="session")
def prepared(qapp):
    application.prepare(qapp)
    gc.enable()
    return qapp


@pytest.fixture
def open_window(prepared, qtbot, monkeypatch, tmp_path):
    """`open_window(*folders)` gives a window that has finished indexing them.

    Afterwards no thread or process may be left, and nothing unexpected may have been logged.
    """
    # Tests must never sound through the developer's speakers.
    (tmp_path / "silent.conf").write_text("pcm.default { type null }")
    monkeypatch.setenv("ALSA_CONFIG_PATH", str(tmp_path / "silent.conf"))
    windows, children = [], set(psutil.Process().children())
    gc.disable()

    def open_one(*folders, library=None, wait=True, size=(1280, 720)):
        window = application.open_window(library, [str(folder) for folder in folders])
        windows.append(window)
        if size:
            window.resize(*size)
        window.activateWindow()
        qtbot.waitUntil(window.isActiveWindow)
        if wait:
            settle(qtbot, window)
        return window

    yield open_one
    while windows:
        window = windows.pop()
        window.close()
        window.deleteLater()
    prepared.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.collect()
    gc.enable()
    assert not [thread for thread in threading.enumerate() if thread.name == "lane"]
    assert (
        not {
            child
            for child in psutil.Process().children()
            if "soundbrowser" in " ".join(child.cmdline())
        }
        - children
    )
    assert not log_file().exists(), log_file().read_text()


@pytest.fixture
def window(open_window, tmp_path):
    """A window on twelve short sounds in three classes."""
    return open_window(small_folder(tmp_path / "sounds"))
