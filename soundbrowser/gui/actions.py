"""Commands as data. Menus, keys, context menus and the page of keys are all built from them."""

from collections.abc import Callable
from dataclasses import dataclass

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu, QWidget

from soundbrowser.gui.icons import icon

MENUS = ("File", "Edit", "View", "Sound", "Help")


@dataclass(frozen=True)
class Command:
    name: str
    menu: str
    """One of `MENUS`, or "Menu/Submenu"."""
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


class Actions(QObject):
    added = Signal(QAction)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.commands: dict[str, Command] = {}
        self._actions: dict[str, QAction] = {}

    def __getitem__(self, name: str) -> QAction:
        return self._actions[name]

    def add(self, *commands: Command) -> None:
        for command in commands:
            self.commands[command.name] = command
            self._actions[command.name] = action = self._action(command)
            self.added.emit(action)

    def _action(self, command: Command) -> QAction:
        action = QAction(command.text, self)
        action.setShortcut(QKeySequence(command.key))
        keys = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
        action.setToolTip(command.text.rstrip("…") + (f" ({keys})" if keys else ""))
        if command.icon:
            action.setIcon(icon(command.icon))
            action.setIconVisibleInMenu(False)
        if command.checked is None:
            action.triggered.connect(lambda: command.run())
        else:
            action.setCheckable(True)
            action.setChecked(command.checked)
            action.triggered.connect(lambda: command.run(action.isChecked()))
        return action

    def fill(self, menu: QMenu, name: str) -> None:
        menu.clear()
        chosen = [each for each in self.commands.values() if each.menu.split("/")[0] == name]
        submenus: dict[str, QMenu] = {}
        for old in menu.findChildren(QMenu):
            old.deleteLater()
        group = None
        for command in sorted(chosen, key=lambda command: command.group):
            if group not in (None, command.group):
                menu.addSeparator()
            group = command.group
            if (submenu := command.menu.partition("/")[2]) and submenu not in submenus:
                submenus[submenu] = menu.addMenu(submenu)
            submenus.get(submenu, menu).addAction(self[command.name])

    def context_menu(self, parent: QWidget) -> QMenu:
        menu = QMenu(parent)
        menu.aboutToHide.connect(menu.deleteLater)
        for name in reversed(MENUS):
            for command in sorted(self.commands.values(), key=lambda command: command.group):
                if command.on_sounds and command.menu.split("/")[0] == name:
                    menu.addAction(self[command.name])
            menu.addSeparator()
        return menu

    def enable_for_selection(self, count: int) -> None:
        for command in self.commands.values():
            if command.on_sounds:
                self[command.name].setEnabled(count > 0)
