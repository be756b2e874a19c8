"""Saving, renaming and deleting searches. The sidebar lists and applies them."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QMenu

from soundbrowser.gui.actions import Command
from soundbrowser.gui.organise.forms import ask_name
from soundbrowser.gui.organise.history import History
from soundbrowser.library.filters import EVERYTHING
from soundbrowser.library.organising import saved_searches

if TYPE_CHECKING:
    from soundbrowser.gui.window import Window


def install(window: "Window", history: History) -> None:
    session, catalogue = window.session, window.session.catalogue

    def ask_to_save() -> None:
        if catalogue.filter == EVERYTHING:
            session.notify("Type some words or set a filter first; then save them as a search.")
            return
        classes = [c.name for c in catalogue.summary.classes if c.id == catalogue.filter.class_id]
        proposed = " ".join([*classes, catalogue.filter.text]).strip()
        ask_name(window, "Save Search", proposed, explain, save)

    def explain(name: str) -> str:
        if name in catalogue.summary.saved_searches:
            return "Replaces the search of this name."
        return "Keeps these words and filters in the sidebar."

    def save(name: str) -> None:
        change = partial(saved_searches.save_search, name=name, chosen=catalogue.filter)
        history.do("Save Search", change, lambda _: f"Saved “{name}”.")

    def rename(name: str, new_name: str) -> None:
        change = partial(saved_searches.rename_search, name=name, new_name=new_name)
        history.do("Rename Search", change, lambda _: f"Renamed to “{new_name}”.")

    def delete(name: str) -> None:
        change = partial(saved_searches.delete_search, name=name)
        history.do("Delete Search", change, lambda _: f"Deleted “{name}”. Undo brings it back.")

    def fill_menu(menu: QMenu, kind: str, number: int, name: str) -> None:
        if kind == "search":
            asked = ("Rename Search", name, lambda _: "", partial(rename, name))
            menu.addAction("Rename…", partial(ask_name, window, *asked))
            menu.addAction("Delete", partial(delete, name))

    session.actions.add(
        Command("save-search", "Edit", "Save Search…", ask_to_save, "Ctrl+Shift+S", "bookmark", 80)
    )
    window.sidebar.menu_wanted.connect(fill_menu)
