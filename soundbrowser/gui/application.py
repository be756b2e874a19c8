"""Starts the window."""

import gc
import os
import signal
import sys
import traceback
from collections.abc import Sequence
from types import TracebackType

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication, QMessageBox
from threadpoolctl import threadpool_limits

from soundbrowser.audio.playing.system import shorten_thread_turns
from soundbrowser.errors import UserError
from soundbrowser.gui.kit.focus import ring_keyboard_focus
from soundbrowser.gui.kit.icons import application_icon
from soundbrowser.gui.shell.menus import help_menu, library_menu, sound_menu
from soundbrowser.gui.shell.window import Window
from soundbrowser.gui.tools import safekeeping
from soundbrowser.gui.tools.better_matching import setup as better_matching
from soundbrowser.gui.tools.export import setup as export
from soundbrowser.gui.tools.organise import setup as organise
from soundbrowser.gui.tools.percussion import setup as percussion
from soundbrowser.library.basics.database import is_damage
from soundbrowser.library.basics.faults import explain
from soundbrowser.library.store.safety.opening import mend
from soundbrowser.library.store.store import Store
from soundbrowser.version import __version__

_ADDITIONS = (
    safekeeping.install,
    library_menu.install,
    sound_menu.install,
    help_menu.install,
    organise.install,
    export.install,
    percussion.install,
    better_matching.install,
)
_SET_BY_LAUNCHERS = ("GIO_LAUNCHED_DESKTOP_FILE", "DESKTOP_STARTUP_ID", "XDG_ACTIVATION_TOKEN")


def prepare(application: QApplication) -> None:
    application.setApplicationName("Sound Browser")
    application.setApplicationVersion(__version__)
    application.setDesktopFileName("soundbrowser")
    application.setWindowIcon(application_icon())
    application.setStyle("Fusion")
    application.focusChanged.connect(ring_keyboard_focus)
    shorten_thread_turns()
    # BLAS's threads spin while they wait, on the cores that painting and the workers need.
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # for SciPy's copy, which loads later
    threadpool_limits(1)
    # A widget that the collector destroyed on another thread would crash Qt.
    gc.disable()
    collector = QTimer(application, interval=1000)
    collector.timeout.connect(_collect_garbage)
    collector.start()


def _collect_garbage() -> None:
    young, middle, old = gc.get_count()
    if young > 700:
        gc.collect(2 if old > 20 else 1 if middle > 10 else 0)


def open_window(library: str | os.PathLike[str] | None, folders: Sequence[str] = ()) -> Window:
    opened = Store(library)
    try:
        window = Window(opened, _ADDITIONS)
    except Exception as error:
        if is_damage(error) and (notice := mend(opened.path)):
            raise UserError(f"{notice} Start Sound Browser again.") from error
        raise
    window.show()
    indexing = window.session.indexing
    had_folders = bool(window.session.library.database.value("SELECT 1 FROM folders"))
    indexing.add(folders)
    if had_folders:
        indexing.rescan()  # catches up with what changed, and with what was left unfinished
    return window


def _tell(cause: str) -> None:
    """For a start from the desktop, where nobody reads standard error."""
    box = QMessageBox(QMessageBox.Icon.Warning, "Sound Browser cannot start", cause)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.exec()


def run(library: str | os.PathLike[str] | None, folders: Sequence[str]) -> int:
    application = QApplication(sys.argv[:1])
    prepare(application)
    early: list[BaseException] = []
    sys.excepthook = lambda kind, error, trace: early.append(error)  # until they can be shown
    try:
        window = open_window(library, folders)
    except Exception as refusal:
        if (cause := explain(refusal)) and any(name in os.environ for name in _SET_BY_LAUNCHERS):
            _tell(cause)
        raise
    finally:
        sys.excepthook = sys.__excepthook__

    def report(
        kind: type[BaseException], error: BaseException, trace: TracebackType | None
    ) -> None:
        if cause := explain(error):
            window.session.background.failed.emit(cause)
        else:
            window.session.background.crashed.emit("".join(traceback.format_exception(error)))

    sys.excepthook = report
    for error in early:
        report(type(error), error, error.__traceback__)
    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, lambda *_: window.close() and application.quit())
    gc.freeze()  # the modules and the window last; later collections need not walk them
    return application.exec()
