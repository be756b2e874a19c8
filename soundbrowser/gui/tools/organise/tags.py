"""The commands on tags."""

from collections.abc import Callable, Mapping
from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QApplication, QMenu, QWidget

from soundbrowser.arrays import Ints
from soundbrowser.gui.kit.actions import Command
from soundbrowser.gui.kit.widgets.dialogs import choose_file, present
from soundbrowser.gui.kit.wording import counted
from soundbrowser.gui.parts.saving import Saver
from soundbrowser.gui.shell.window import Window
from soundbrowser.gui.tools.organise.class_dialogs import NameChooser
from soundbrowser.gui.tools.organise.history import History
from soundbrowser.library.contents.filters import SoundFilter, select_ids
from soundbrowser.library.contents.sounds import find_sound
from soundbrowser.library.contents.summary import ClassCount
from soundbrowser.library.contents.tags import tag_key
from soundbrowser.library.label_csv.tag_sheet import TagSheet, export_tags, read_tag_sheet
from soundbrowser.library.organising import tagging
from soundbrowser.library.organising.edits import Edit

_FILE_MENU = "File/Table of Tags"


class TagDialog(NameChooser):
    """`verb` is Add, Remove or Rename. `tags` are those on offer, with their counts."""

    def __init__(
        self, parent: QWidget, verb: str, heading: str, tags: Mapping[str, int], name: str
    ) -> None:
        self._verb = verb
        offered = [ClassCount(0, tag, count) for tag, count in tags.items()]
        super().__init__(parent, f"{verb} Tag", "tag", offered, heading, name)

    def explained(self) -> tuple[str, str, bool]:
        known = self.joined
        members = f"{counted(known.count, 'sound')} tagged “{known.name}”" if known else ""
        if self._verb == "Remove":
            return f"Untags the {members}." if known else "", "Remove", bool(known)
        if self._verb == "Rename":
            outcome = f"Merges with the {members}." if known else ""
            return outcome, "Merge" if known else "Rename", bool(self.name)
        outcome = f"Joins the {members}." if known else "Makes a new tag." * bool(self.name)
        return outcome, "Add", bool(self.name)


def install(window: Window, history: History) -> None:
    own = _TagCommands(window, history)
    on_sounds = partial(Command, menu="Edit", group=22, on_sounds=True)
    window.session.actions.add(
        on_sounds("add-tag", text="Add Tag…", run=own.ask_to_add, key="G", icon="tag"),
        on_sounds("remove-tag", text="Remove Tag…", run=own.ask_to_remove, key="Shift+G"),
        Command("import-tags", _FILE_MENU, "Import…", own.ask_to_import, group=40),
        Command("export-tags", _FILE_MENU, "Export…", own.ask_to_export, group=40),
    )
    window.session.actions.give_key(_FILE_MENU, "Ctrl+Alt+G")
    window.sidebar.menu_wanted.connect(own.fill_menu)
    window.sidebar.sounds_dropped.connect(own.add)
    window.sidebar.files_dropped.connect(own.add_files)


class _TagCommands(QObject):
    def __init__(self, window: Window, history: History) -> None:
        super().__init__(window)
        self._window, self._history = window, history
        self._session, self._catalogue = window.session, window.session.catalogue
        self._lane = window.session.background.lane(keeps_all=True)
        self._reader, self._saver = self._session.background.job(), Saver(self._session, window)
        self._last_tag = ""

    def _ask(
        self,
        verb: str,
        heading: str,
        tags: Mapping[str, int],
        name: str,
        then: Callable[[str], None],
    ) -> None:
        dialog = TagDialog(QApplication.activeWindow() or self._window, verb, heading, tags, name)
        dialog.accepted.connect(lambda: then(dialog.name))
        present(dialog)

    def ask_to_add(self) -> None:
        self._ask_which(self._session.selection, self._last_tag)

    def _ask_which(self, ids: Ints | list[int], name: str) -> None:
        heading = f"Tag {counted(len(ids), 'sound')}"
        self._ask("Add", heading, self._catalogue.summary.tags, name, partial(self.add, ids=ids))

    def add(self, tag: str, ids: Ints | list[int]) -> None:
        """Asks for the tag, if it is empty."""
        if not tag:
            self._ask_which(ids, "")
            return
        self._last_tag = tag
        self._history.do(
            "Add Tag",
            partial(tagging.add_tag, ids=ids, tag=tag),
            lambda edit: (
                f"{counted(edit.sounds, 'sound')} tagged “{tag}”."
                if edit.sounds
                else f"Already tagged “{tag}”."
            ),
        )

    def add_files(self, tag: str, paths: list[str]) -> None:
        def find(progress: object) -> list[int]:
            found = (find_sound(self._session.library, path) for path in paths)
            return [sound.id for sound in found if sound]

        def add(ids: list[int]) -> None:
            if ids:
                self.add(tag, ids)
            else:
                self._session.notify("Only the library's sounds can be tagged. Add their folder.")

        self._lane.run(find, add)

    def ask_to_remove(self) -> None:
        ids = self._session.selection

        def ask(tags: dict[str, int]) -> None:
            if not tags:
                self._session.notify("There is no tag to remove.")
                return
            shown = self._catalogue.filter.tag
            first = shown if shown in tags else next(iter(tags))
            self._ask("Remove", f"Untag {counted(len(ids), 'sound')}", tags, first or "", remove)

        def remove(tag: str) -> None:
            self._history.do(
                "Remove Tag",
                partial(tagging.remove_tag, ids=ids, tag=tag),
                lambda edit: f"“{tag}” taken off {counted(edit.sounds, 'sound')}.",
            )

        self._lane.run(lambda _: tagging.tags_of(self._session.library, ids), ask)

    def ask_to_export(self) -> None:
        self._saver.ask("tags.csv", partial(export_tags, self._session.library))

    def ask_to_import(self) -> None:
        post = partial(self._window.banners.post, "import")

        def read(path: str) -> None:
            self._window.banners.withdraw("import")
            self._reader.start("Reading tags", read_tag_sheet, path, done=apply, failed=post)

        def apply(sheet: TagSheet) -> None:
            for line, path, _, reason in sheet.skipped[:1]:
                post(
                    f"Skipped {counted(len(sheet.skipped), 'row')}. Line {line}, “{path}”: {reason}"
                )
            self._history.do(
                "Import Tags",
                partial(tagging.add_tags, tags=sheet.tags),
                lambda edit: f"{counted(edit.sounds, 'sound')} gained tags.",
            )

        choose_file(self._window, "Import tags", "Tables (*.csv *.tsv *.txt);;All files (*)", read)

    def fill_menu(self, menu: QMenu, kind: str, number: int, name: str) -> None:
        if kind != "tag":
            return
        selection = self._session.selection
        add = menu.addAction("Add the Selected Sounds", lambda: self.add(name, selection))
        add.setEnabled(bool(len(selection)))
        menu.addAction("Export Sounds…", partial(self._export, name))
        menu.addSeparator()
        menu.addAction("Rename…", partial(self._ask_to_rename, name))
        menu.addAction("Delete", partial(self._rename, name, None))

    def _export(self, tag: str) -> None:
        def export(ids: Ints) -> None:
            self._session.select(ids)
            self._session.actions["export-sounds"].trigger()

        tagged = SoundFilter(tag=tag)
        self._lane.run(lambda _: select_ids(self._session.library, tagged, order="name"), export)

    def _ask_to_rename(self, tag: str) -> None:
        others = {name: n for name, n in self._catalogue.summary.tags.items() if name != tag}
        self._ask("Rename", f"Rename “{tag}”", others, tag, partial(self._rename, tag))

    def _rename(self, tag: str, name: str | None) -> None:
        def tell(edit: Edit) -> str:
            if tag_key(self._catalogue.filter.tag or "") == tag_key(tag):
                self._catalogue.narrow(tag=name)
            return f"Renamed to “{name}”." if name else f"Deleted “{tag}”. Undo brings it back."

        change = partial(tagging.rename_tag, tag=tag, name=name)
        self._history.do("Rename Tag" if name else "Delete Tag", change, tell)
