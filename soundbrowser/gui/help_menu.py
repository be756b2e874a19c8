"""The page of keys, the log, and About."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QDialog, QMessageBox, QTreeWidget, QTreeWidgetItem

from soundbrowser.gui.actions import Command, key_text
from soundbrowser.gui.icons import icon
from soundbrowser.gui.menu_bar import ALL_MENUS
from soundbrowser.gui.views import VIEWS
from soundbrowser.gui.widgets.controls import STRETCH, button, column, row
from soundbrowser.gui.widgets.dialogs import present
from soundbrowser.gui.widgets.properties import configured
from soundbrowser.library.locations import log_file
from soundbrowser.library.log import environment

if TYPE_CHECKING:
    from soundbrowser.gui.window import Window

_WITHOUT_MENU = {
    "In a list of sounds": {
        "Select and play the next or previous": "↓  ↑",
        "Select more": "Shift+↓  Ctrl+click",
        "Make a match the query": "Enter",
        "Open the context menu": "Menu",
    },
}


def install(window: "Window") -> None:
    window.session.actions.add(
        Command("keys", "Help", "Keys", lambda: present(KeysDialog(window)), "F1"),
        Command("log", "Help", "Open the Log", partial(_open_log, window), "Ctrl+F1"),
        Command(
            "about", "Help", "About Sound Browser", partial(_about, window), "Shift+F1", group=90
        ),
    )


class KeysDialog(QDialog):
    def __init__(self, window: "Window") -> None:
        super().__init__(window)
        configured(self, windowTitle="Keys")
        self.resize(560, 600)
        actions = window.session.actions
        groups: dict[str, dict[str, str]] = {name: {} for name in ALL_MENUS}
        for view in VIEWS:  # a view adds its commands when it is first built
            groups[view.title] |= window.view(view.name).plot_keys
        for command in actions.in_order():
            if key := actions.submenu_keys.get(command.menu):
                groups[command.top_menu][command.submenu] = key_text(key)
            if command.key:
                text = ": ".join(filter(None, [command.submenu, command.text.rstrip("…")]))
                groups[command.top_menu][text] = key_text(command.key)
        self.tree = configured(
            QTreeWidget(), accessibleName="Keys", headerHidden=True, columnCount=2
        )
        bold = self.font()
        bold.setBold(True)
        for title, entries in (_WITHOUT_MENU | groups).items():
            section = QTreeWidgetItem(self.tree, [title])
            section.setFont(0, bold)
            section.addChildren([QTreeWidgetItem(list(entry)) for entry in entries.items()])
        self.tree.expandAll()
        self.tree.resizeColumnToContents(0)
        self.setLayout(
            column(self.tree, row(STRETCH, button("Close", self.accept)), margins=(10, 10))
        )


def _open_log(window: "Window") -> None:
    if not log_file().exists():
        window.session.notify("The log is empty: nothing unexpected has happened.")
    elif not QDesktopServices.openUrl(QUrl.fromLocalFile(log_file())):
        window.banners.post("log", f"No program here opens the log. It is {log_file()}.")


def _about(window: "Window") -> None:
    box = QMessageBox(window)
    box.setWindowTitle("About Sound Browser")
    box.setIconPixmap(icon("soundbrowser").pixmap(64))
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(
        f"{environment()}\n\nLibrary: {window.session.library.path}\n\n"
        "Free software under the MIT licence. Its methods are those of Li; Breebaart and McKinney; "
        "Akkermans, Serrà and Herrera; Seyerlehner, Widmer and Knees; and Wang, Ying, Jiang and "
        "Liu. The optional encoder is OpenAI's Whisper."
    )
    present(box)
