"""Saving, renaming and deleting searches. The sidebar lists and applies them."""

from collections.abc import Callable, Collection
from functools import partial

from PySide6.QtWidgets import QLineEdit, QMenu, QWidget

from soundbrowser.gui.kit.actions import Command
from soundbrowser.gui.kit.properties import configured
from soundbrowser.gui.kit.widgets.controls import STRETCH, ElidedLabel
from soundbrowser.gui.kit.widgets.dialogs import present
from soundbrowser.gui.kit.widgets.forms import FormDialog
from soundbrowser.gui.shell.window import Window
from soundbrowser.gui.tools.organise.history import History
from soundbrowser.library.basics.text import one_line
from soundbrowser.library.contents.filters import EVERYTHING
from soundbrowser.library.organising import saved_searches


class NameDialog(FormDialog):
    """Saving may replace a search whose name is `taken`; renaming may not."""

    def __init__(
        self, parent: QWidget, name: str, taken: Collection[str], *, renaming: bool = False
    ) -> None:
        verb = "Rename" if renaming else "Save"
        super().__init__(parent, f"{verb} Search", verb)
        self._taken, self._renaming = taken, renaming
        self.field = configured(QLineEdit(name), accessibleName="Name", maxLength=100)
        self.outcome = ElidedLabel(role="muted")
        heading = f"Rename “{name}”" if renaming else "Name this search"
        self.lay_out(heading, self.field, STRETCH, self.outcome)
        self.setMinimumWidth(420)
        self.field.selectAll()
        self.field.textChanged.connect(self._explain)
        self._explain()

    @property
    def name(self) -> str:
        return one_line(self.field.text()).strip()

    def _explain(self) -> None:
        is_taken = self.name in self._taken
        self.ok.setEnabled(bool(self.name) and not (is_taken and self._renaming))
        if self._renaming:
            self.outcome.setText("Another search has this name." if is_taken else "")
        else:
            self.ok.setText("Replace" if is_taken else "Save")
            self.outcome.setText(
                "Replaces the search of this name."
                if is_taken
                else "Keeps these words and filters in the sidebar."
            )


def install(window: Window, history: History) -> None:
    session, catalogue = window.session, window.session.catalogue

    def ask(dialog: NameDialog, then: Callable[[str], None]) -> None:
        dialog.accepted.connect(lambda: then(dialog.name))
        present(dialog)

    def ask_to_save() -> None:
        if catalogue.filter == EVERYTHING:
            session.notify("Type some words or set a filter first; then save them as a search.")
            return
        classes = [c.name for c in catalogue.summary.classes if c.id == catalogue.filter.class_id]
        proposed = one_line(" ".join([*classes, catalogue.filter.text])).strip()
        ask(NameDialog(window, proposed, catalogue.summary.saved_searches), save)

    def ask_to_rename(name: str) -> None:
        others = catalogue.summary.saved_searches.keys() - {name}
        ask(NameDialog(window, name, others, renaming=True), partial(rename, name))

    def save(name: str) -> None:
        change = partial(saved_searches.save_search, name=name, chosen=catalogue.filter)
        history.do("Save Search", change, lambda _: f"Saved “{name}”.")

    def rename(name: str, new_name: str) -> None:
        change = partial(saved_searches.rename_search, name=name, new_name=new_name)
        history.do("Rename Search", change, lambda _: f"Renamed to “{new_name}”.")

    def delete(name: str) -> None:
        change = partial(saved_searches.delete_search, name=name)
        history.do("Delete Search", change, lambda _: f"Deleted “{name}”. Undo brings it back.")

    def with_chosen(act: Callable[[str], None]) -> None:
        selected = (place for place, item in window.sidebar.items.items() if item.isSelected())
        if place := next((place for place in selected if place.kind == "search"), None):
            act(place.name)
        else:
            session.notify("Choose a saved search in the sidebar first.")

    def fill_menu(menu: QMenu, kind: str, number: int, name: str) -> None:
        if kind == "search":
            menu.addAction("Rename…", partial(ask_to_rename, name))
            menu.addAction("Delete", partial(delete, name))

    rename_chosen, delete_chosen = partial(with_chosen, ask_to_rename), partial(with_chosen, delete)
    command = partial(Command, menu="Edit", group=85)
    session.actions.add(
        command("save-search", text="Save Search…", run=ask_to_save, key="Ctrl+Shift+S"),
        command("rename-search", text="Rename Search…", run=rename_chosen, key="Shift+F2"),
        command("delete-search", text="Delete Search", run=delete_chosen, key="Ctrl+Del"),
    )
    window.sidebar.menu_wanted.connect(fill_menu)
