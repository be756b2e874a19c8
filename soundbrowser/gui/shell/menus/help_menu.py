"""The Help menu's commands."""

from functools import partial

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QMessageBox

from soundbrowser.gui.kit.actions import Command
from soundbrowser.gui.kit.icons import application_icon
from soundbrowser.gui.kit.widgets.dialogs import present
from soundbrowser.gui.shell.menus.keys_dialog import KeysDialog
from soundbrowser.gui.shell.window import Window
from soundbrowser.library.basics.locations import log_file
from soundbrowser.library.basics.log import environment
from soundbrowser.library.basics.text import one_line


def install(window: Window) -> None:
    window.session.actions.add(
        Command("manual", "Help", "Manual", partial(_open_manual, window), "Ctrl+Shift+F1"),
        Command("keys", "Help", "Keys", lambda: present(KeysDialog(window)), "F1"),
        Command("log", "Help", "Open the Log", partial(_open_log, window), "Ctrl+F1"),
        Command(
            "about", "Help", "About Sound Browser", partial(_about, window), "Shift+F1", group=90
        ),
    )


def _open_manual(window: Window) -> None:
    """It stays open beside the window, to be read while trying things."""
    from soundbrowser.gui.shell.menus.manual import Manual

    manual = window.findChild(Manual) or Manual(window)
    manual.show()
    manual.raise_()
    manual.activateWindow()


def _open_log(window: Window) -> None:
    if not log_file().exists():
        window.session.notify("The log is empty: nothing unexpected has happened.")
    elif not QDesktopServices.openUrl(QUrl.fromLocalFile(log_file())):
        window.banners.post("log", f"No program here opens the log. It is {log_file()}.")


def _about(window: Window) -> None:
    product, _, system = environment().partition(", ")
    library = one_line(str(window.session.library.path))
    box = QMessageBox(window)
    box.setWindowTitle("About Sound Browser")
    box.setIconPixmap(application_icon().pixmap(64))
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(
        f"{product}\n{system}\n\nLibrary: {library}\n\n"
        "Free software under the MIT licence. Its methods are those of Li; Breebaart and McKinney; "
        "Akkermans, Serrà and Herrera; Seyerlehner, Widmer and Knees; and Wang, Ying, Jiang and "
        "Liu. The optional encoder is OpenAI's Whisper."
    )
    present(box)
