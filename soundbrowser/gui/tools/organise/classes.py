"""The commands on classes and favourites."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QModelIndex, QObject, Qt
from PySide6.QtWidgets import QApplication, QMenu, QWidget

from soundbrowser.arrays import Ints
from soundbrowser.gui.kit.actions import Command
from soundbrowser.gui.kit.widgets.dialogs import present
from soundbrowser.gui.kit.wording import counted
from soundbrowser.gui.parts.sound_table import SoundTable
from soundbrowser.gui.shell.window import Window
from soundbrowser.gui.tools.organise.class_dialogs import ClassDialog, MergeDialog
from soundbrowser.gui.tools.organise.history import History
from soundbrowser.library.basics.text import one_line
from soundbrowser.library.contents.summary import ClassCount
from soundbrowser.library.organising import labels
from soundbrowser.library.organising.edits import Edit
from soundbrowser.library.store.classes import NO_CLASS
from soundbrowser.library.store.store import Store


def install(window: Window, history: History) -> None:
    own = _ClassCommands(window, history)
    on_sounds = partial(Command, menu="Edit", group=28, on_sounds=True)
    window.session.actions.add(
        on_sounds(
            "favourite", text="Favourite", run=own.toggle_favourite, key="F", icon="star", group=22
        ),
        on_sounds("set-class", text="Set Class…", run=own.ask_class, key="C", icon="tag"),
        on_sounds("clear-class", text="Clear Class", run=own.clear, key="Ctrl+K"),
        on_sounds("folder-class", text="Use the Folder's Class", run=own.unset, key="Ctrl+U"),
        Command("rename-class", "Edit", "Rename Class…", own.rename_chosen, "F2", group=30),
        Command("merge", "Edit", "Merge Classes…", own.merge_chosen, "Ctrl+Shift+M", group=30),
    )
    window.sidebar.menu_wanted.connect(own.fill_menu)
    for table in window.view("browse").findChildren(SoundTable):
        table.clicked.connect(partial(own.toggle_clicked_star, table))


class _ClassCommands(QObject):
    def __init__(self, window: Window, history: History) -> None:
        super().__init__(window)
        self._window, self._history = window, history
        self._session, self._catalogue = window.session, window.session.catalogue
        self._lane = window.session.background.lane()
        self._last_label = ""

    @property
    def _front(self) -> QWidget:
        """The main window, or the review window if the command came from there."""
        return QApplication.activeWindow() or self._window

    @property
    def _classes(self) -> list[ClassCount]:
        return self._catalogue.summary.classes

    def toggle_favourite(self) -> None:
        ids, added = self._session.selection, True

        def change(library: Store) -> Edit:
            nonlocal added
            added = not labels.all_favourites(library, ids)
            return labels.set_favourite(library, ids, added)

        def tell(edit: Edit) -> str:
            return f"{_sounds(edit)} {'added to' if added else 'removed from'} the favourites."

        self._history.do("Favourite", change, tell)

    def toggle_clicked_star(self, table: SoundTable, index: QModelIndex) -> None:
        plain = QApplication.keyboardModifiers() == Qt.KeyboardModifier.NoModifier
        if plain and table.sounds.keys[index.column()] == "favourite":
            self.toggle_favourite()

    def ask_class(self) -> None:
        ids = self._session.selection
        heading = f"Class of {counted(len(ids), 'sound')}"
        dialog = ClassDialog(self._front, self._classes, heading, self._last_label)
        dialog.accepted.connect(lambda: self._set(ids, dialog.name))
        present(dialog)

    def _set(self, ids: Ints, label: str) -> None:
        self._last_label = label
        self._history.do(
            "Set Class",
            partial(labels.set_class, ids=ids, label=label),
            lambda _: f"{counted(len(ids), 'sound')} put in “{one_line(label)}”.",
        )

    def clear(self) -> None:
        change = partial(labels.set_class, ids=self._session.selection, label="")
        self._history.do("Clear Class", change, lambda edit: f"{_sounds(edit)} left with no class.")

    def unset(self) -> None:
        change = partial(labels.use_folder_class, ids=self._session.selection)
        self._history.do(
            "Use the Folder's Class",
            change,
            lambda edit: f"{_sounds(edit)} given back to the folder's class.",
        )

    def rename_chosen(self) -> None:
        def rename_first(class_ids: list[int]) -> None:
            if class_ids:
                self._ask_name(class_ids[0])
            else:
                self._session.notify("Choose a class in the sidebar, or one of its sounds, first.")

        self._lane.run(partial(self._chosen_classes, *self._choice()), rename_first)

    def merge_chosen(self) -> None:
        self._lane.run(partial(self._chosen_classes, *self._choice()), self._ask_merge)

    def _choice(self) -> tuple[int | None, Ints]:
        return self._catalogue.filter.class_id, self._session.selection

    def _chosen_classes(self, shown: int | None, ids: Ints, progress: object) -> list[int]:
        found = [shown] if shown else labels.classes_of(self._session.library, ids)
        return [number for number in found if number != NO_CLASS]

    def fill_menu(self, menu: QMenu, kind: str, number: int, name: str) -> None:
        if kind == "class" and number != NO_CLASS:
            menu.addAction("Rename…", partial(self._ask_name, number))
            menu.addAction("Merge With…", partial(self._ask_merge, [number]))

    def _ask_name(self, class_id: int) -> None:
        old = next((each for each in self._classes if each.id == class_id), None)
        if old is None:
            return
        heading = f"Rename “{one_line(old.name)}”"
        dialog = ClassDialog(self._front, self._classes, heading, old.name, renaming=old)

        def rename() -> None:
            if joined := dialog.joined:
                self._rename([joined.id, class_id], joined.name)
            else:
                self._rename([class_id], dialog.name)

        dialog.accepted.connect(rename)
        present(dialog)

    def _ask_merge(self, class_ids: list[int]) -> None:
        if len(self._classes) < 2:
            self._session.notify("Merging needs at least two classes.")
            return
        dialog = MergeDialog(self._front, self._classes, class_ids)
        dialog.accepted.connect(lambda: self._rename(dialog.class_ids, dialog.name))
        present(dialog)

    def _rename(self, class_ids: Sequence[int], label: str) -> None:
        def tell(edit: Edit) -> str:
            if edit.regrouped and self._catalogue.filter.class_id in edit.regrouped:
                self._catalogue.narrow(class_id=edit.regrouped[0])
            verb = "merged into" if len(edit.regrouped) > 1 else "now called"
            return f"{_sounds(edit)} {verb} “{one_line(label)}”." if edit.steps else "No change."

        title = "Merge Classes" if len(class_ids) > 1 else "Rename Class"
        self._history.do(
            title, partial(labels.rename_classes, class_ids=class_ids, label=label), tell
        )


def _sounds(edit: Edit) -> str:
    return counted(edit.sounds, "sound")
