"""Commands as data. Menus, keys, context menus and the page of keys are all built from them."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import groupby

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu, QWidget

from soundbrowser.gui.kit.icons import icon

MENUS = ("File", "Edit", "View", "Sound", "Help")
"""The menus that every view has."""


@dataclass(frozen=True)
class Command:
    name: str
    menu: str
    """Or "Menu/Submenu". A menu with a view's title is there only while that view shows."""
    text: str
    run: Callable[..., object]
    """Takes nothing, or for a switch its new state."""
    key: str = ""
    icon: str = ""
    group: int = 50
    """Groups stand in this order within their menu, with a line between."""
    checked: bool | None = None
    """Not None for a switch."""
    on_sounds: bool = False
    """It acts on the selection: it is in the sounds' context menu, and needs one."""
    chosen: Callable[[], bool] | None = None
    """For one of several choices: whether its entry is ticked."""

    @property
    def top_menu(self) -> str:
        return self.menu.partition("/")[0]

    @property
    def submenu(self) -> str:
        return self.menu.partition("/")[2]


def key_text(key: str) -> str:
    """As this system writes it."""
    return QKeySequence(key).toString(QKeySequence.SequenceFormat.NativeText)


class Actions(QObject):
    added = Signal(QAction, str)
    """With the menu that it belongs to."""
    submenu_wanted = Signal(str)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.commands: dict[str, Command] = {}
        self.submenu_keys: dict[str, str] = {}
        self._actions: dict[str, QAction] = {}

    def __getitem__(self, name: str) -> QAction:
        return self._actions[name]

    def add(self, *commands: Command) -> None:
        for command in commands:
            self.commands[command.name] = command
            self._actions[command.name] = action = self._action(command)
            self.added.emit(action, command.top_menu)

    def give_key(self, submenu: str, key: str) -> None:
        """The key opens "Menu/Submenu", whose entries then need none of their own."""
        self.submenu_keys[submenu] = key
        action = QAction(submenu, self)
        action.setShortcut(QKeySequence(key))
        action.triggered.connect(lambda: self.submenu_wanted.emit(submenu))
        self.added.emit(action, submenu.partition("/")[0])

    def _action(self, command: Command) -> QAction:
        action = QAction(command.text, self)
        # On many keyboards + shares its key with =, and needs Shift.
        keys = [command.key, *([command.key[:-1] + "="] if command.key.endswith("+") else [])]
        action.setShortcuts([QKeySequence(key) for key in keys if key])
        hint = f" ({key_text(command.key)})" if command.key else ""
        action.setToolTip(command.text.rstrip("…") + hint)
        if command.icon:
            action.setIcon(icon(command.icon))
            action.setIconVisibleInMenu(False)
        action.setCheckable(command.checked is not None or command.chosen is not None)
        if command.checked is None:
            action.triggered.connect(lambda: command.run())
        else:
            action.setChecked(command.checked)
            action.triggered.connect(lambda: command.run(action.isChecked()))
        return action

    def in_order(self) -> list[Command]:
        return sorted(self.commands.values(), key=lambda command: command.group)

    def fill(self, menu: QMenu, name: str) -> None:
        """With the entries of "Menu", or of "Menu/Submenu"."""
        menu.clear()
        for old in menu.findChildren(QMenu):
            old.deleteLater()
        group, submenus = None, set()
        for command in self.in_order():
            if name not in (command.menu, command.top_menu) or command.menu in submenus:
                continue
            if group not in (None, command.group):
                menu.addSeparator()
            group = command.group
            if command.menu == name:
                if command.chosen:
                    self[command.name].setChecked(command.chosen())
                menu.addAction(self[command.name])
            else:
                submenus.add(command.menu)
                key = self.submenu_keys.get(command.menu)
                title = command.submenu + (f"\t{key_text(key)}" if key else "")
                self.fill(menu.addMenu(title), command.menu)

    def context_menu(self, parent: QWidget) -> QMenu:
        menu = passing_menu(parent)
        for name in reversed(MENUS):
            offered = (c for c in self.in_order() if c.on_sounds and c.top_menu == name)
            for _, group in groupby(offered, lambda command: command.group):
                menu.addActions([self[command.name] for command in group])
                menu.addSeparator()
        return menu

    def enable_for_selection(self, count: int) -> None:
        for command in self.commands.values():
            if command.on_sounds:
                self[command.name].setEnabled(count > 0)


def passing_menu(parent: QWidget) -> QMenu:
    """A menu that is shown once."""
    menu = QMenu(parent)
    menu.aboutToHide.connect(menu.deleteLater)
    return menu
