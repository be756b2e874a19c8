"""The menus and their keys. A view's own menu is there only while the view shows."""

from collections import defaultdict
from functools import partial

from PySide6.QtCore import QPoint
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMainWindow, QMenu, QMenuBar

from soundbrowser.gui.kit.actions import MENUS, Actions, passing_menu
from soundbrowser.gui.views.registry import VIEWS

_IN_ORDER = (*MENUS[:-1], *(view.title for view in VIEWS), MENUS[-1])


def _with_mnemonic(title: str) -> str:
    taken = {name[0] for name in MENUS if name != title}
    place = next(place for place, letter in enumerate(title.upper()) if letter not in taken)
    return f"{title[:place]}&{title[place:]}"


class MenuBar(QMenuBar):
    def __init__(self, window: QMainWindow, actions: Actions) -> None:
        super().__init__(window)
        self._window, self._actions = window, actions
        self._view_title = ""
        self._keyed: dict[str, list[QAction]] = defaultdict(list)
        self.menus: dict[str, QMenu] = {}
        for name in _IN_ORDER:
            self.menus[name] = menu = self.addMenu(_with_mnemonic(name))
            menu.aboutToShow.connect(partial(actions.fill, menu, name))
            menu.addAction(name)  # macOS hides a menu that is empty before it opens
            menu.menuAction().setVisible(name in MENUS)
        actions.added.connect(self._take)
        actions.submenu_wanted.connect(self._pop_up)

    def follow_view(self, title: str) -> None:
        if title == self._view_title:
            return
        if self._view_title:
            self.menus[self._view_title].menuAction().setVisible(False)
            for action in self._keyed[self._view_title]:
                self._window.removeAction(action)
        self._view_title = title
        self.menus[title].menuAction().setVisible(True)
        self._window.addActions(self._keyed[title])

    def _take(self, action: QAction, menu: str) -> None:
        self._keyed[menu].append(action)
        if menu in (*MENUS, self._view_title):
            self._window.addAction(action)

    def _pop_up(self, submenu: str) -> None:
        menu = passing_menu(self._window)
        self._actions.fill(menu, submenu)
        top_menu, _, title = submenu.partition("/")
        heading = QAction(title, menu, enabled=False)
        menu.insertAction(menu.insertSeparator(menu.actions()[0]), heading)
        entry = self.actionGeometry(self.menus[top_menu].menuAction())
        menu.popup(self._window.mapToGlobal(QPoint(entry.left(), entry.bottom())))
        usable = [each for each in menu.actions() if each.isEnabled() and not each.isSeparator()]
        for action in ([each for each in usable if each.isChecked()] or usable)[:1]:
            menu.setActiveAction(action)
