"""The page that lists every key."""

from PySide6.QtGui import QColor
from PySide6.QtWidgets import QLineEdit, QTreeWidget, QTreeWidgetItem

from soundbrowser.gui.kit import theme
from soundbrowser.gui.kit.actions import MENUS, key_text
from soundbrowser.gui.kit.properties import configured
from soundbrowser.gui.kit.widgets.forms import FormDialog
from soundbrowser.gui.kit.wording import native_keys
from soundbrowser.gui.shell.window import Window
from soundbrowser.gui.views.registry import VIEWS

_IN_LISTS = {
    "Select and play the next or previous": "↓  ↑",
    "Select more": "Shift+↓  Ctrl+click",
    "Make a match the query": "Enter",
    "Open the context menu": "Menu",
}


def _keys_by_section(window: Window) -> dict[str, dict[str, str]]:
    """The showing view's come first."""
    actions = window.session.actions
    showing = [view.title for view in VIEWS if window.view(view.name) is window.current_view]
    sections: dict[str, dict[str, str]] = {name: {} for name in [*showing, "Lists", *MENUS]}
    sections["Lists"] |= _IN_LISTS
    for view in VIEWS:
        sections[view.title] = dict(window.view(view.name).plot_keys)
    for command in actions.in_order():
        if key := actions.submenu_keys.get(command.menu):
            sections[command.top_menu][command.submenu] = key_text(key)
        if command.key:
            text = ": ".join(filter(None, [command.submenu, command.text.rstrip("…")]))
            sections[command.top_menu][text] = key_text(command.key)
    return sections


class KeysDialog(FormDialog):
    def __init__(self, window: Window) -> None:
        super().__init__(window, "Keys", None)
        self.resize(660, 600)
        self.find_field = configured(
            QLineEdit(), placeholderText="Find a command or a key", accessibleName="Find"
        )
        self.tree = configured(
            QTreeWidget(), accessibleName="Keys", headerHidden=True, columnCount=2
        )
        bold = self.font()
        bold.setBold(True)
        self._sections: dict[QTreeWidgetItem, list[QTreeWidgetItem]] = {}
        for title, entries in _keys_by_section(window).items():
            section = QTreeWidgetItem(self.tree, [title])
            section.setFont(0, bold)
            self._sections[section] = [
                QTreeWidgetItem(section, [what, native_keys(keys)])
                for what, keys in entries.items()
            ]
            for item in self._sections[section]:
                item.setForeground(1, QColor(theme.colours().accent))
        self.tree.expandAll()
        self.tree.resizeColumnToContents(0)
        self.find_field.textChanged.connect(self._narrow)
        self.lay_out("Keys", self.find_field, self.tree)
        self.find_field.setFocus()

    def _narrow(self, text: str) -> None:
        words = text.casefold().split()
        for section, items in self._sections.items():
            for item in items:
                line = f"{section.text(0)} {item.text(0)} {item.text(1)}".casefold()
                item.setHidden(not all(word in line for word in words))
            section.setHidden(all(item.isHidden() for item in items))
