"""The commands that open the review window."""

from functools import cache, partial
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QMenu

from soundbrowser.gui.kit.actions import Command
from soundbrowser.gui.shell.window import Window
from soundbrowser.gui.tools.organise.history import History
from soundbrowser.library.store.classes import NO_CLASS

if TYPE_CHECKING:
    from soundbrowser.gui.tools.organise.review.review_window import ReviewWindow

_PAGES = {
    "suggestions": ("Suggest Classes…", "Ctrl+Shift+C"),
    "mislabelled": ("Find Mislabelled Sounds…", "Ctrl+Shift+D"),
    "duplicates": ("Find Duplicates…", "Ctrl+D"),
}


def install(window: Window, history: History) -> None:
    actions = window.session.actions

    @cache
    def review() -> "ReviewWindow":
        from soundbrowser.gui.tools.organise.review.review_window import ReviewWindow

        return ReviewWindow(window, window.session, history)

    def open_page(name: str) -> None:
        review().open_page(name)

    def fill_menu(menu: QMenu, kind: str, number: int, name: str) -> None:
        if kind == "class":
            menu.addSeparator()
            menu.addAction(actions["suggestions" if number == NO_CLASS else "mislabelled"])
        elif kind == "all":
            menu.addActions([actions[page] for page in _PAGES])

    for name, (text, key) in _PAGES.items():
        actions.add(Command(name, "Edit", text, partial(open_page, name), key, group=40))
    window.sidebar.menu_wanted.connect(fill_menu)
