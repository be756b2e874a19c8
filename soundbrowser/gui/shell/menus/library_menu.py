"""The commands on folders."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QMenu

from soundbrowser.gui.kit.actions import Command
from soundbrowser.gui.kit.widgets.dialogs import choose_folder, confirm
from soundbrowser.gui.shell.window import Window
from soundbrowser.library.basics.text import one_line
from soundbrowser.library.contents import folders
from soundbrowser.library.contents.folders import Folder

_RULES = "File/Take Classes From"


def install(window: Window) -> None:
    session = window.session

    def add() -> None:
        choose_folder(window, "Add a folder of sounds", lambda path: session.indexing.add([path]))

    def chosen_folder() -> Folder | None:
        known = session.catalogue.summary.folders
        chosen = [each for each in known if each.id == session.catalogue.filter.folder_id] or known
        return chosen[0] if len(chosen) == 1 else None

    def with_chosen(act: Callable[["Window", Folder], None]) -> None:
        if folder := chosen_folder():
            act(window, folder)
        else:
            session.notify("Choose a folder in the sidebar first.")

    def has_rule(rule: str) -> bool:
        folder = chosen_folder()
        return folder is not None and folder.class_rule == rule

    rescan = partial(session.indexing.rescan, by_user=True)
    session.actions.add(
        Command("add-folder", "File", "Add Folder…", add, "Ctrl+O", "plus", 0),
        Command("rescan", "File", "Rescan", rescan, "F5", "refresh", 0),
        Command(
            "relocate",
            "File",
            "Relocate Folder…",
            partial(with_chosen, _relocate),
            "Ctrl+Shift+L",
            group=0,
        ),
        Command(
            "remove-folder",
            "File",
            "Remove Folder…",
            partial(with_chosen, _remove),
            "Ctrl+Shift+Del",
            group=0,
        ),
    )
    for rule, title in folders.CLASS_RULES.items():
        use = partial(with_chosen, partial(_use_rule, rule=rule))
        session.actions.add(
            Command(
                f"classes-from-{rule}", _RULES, title, use, group=0, chosen=partial(has_rule, rule)
            )
        )
    session.actions.give_key(_RULES, "Ctrl+Shift+J")
    window.sidebar.menu_wanted.connect(partial(_fill_folder_menu, window))


def _fill_folder_menu(window: Window, menu: QMenu, kind: str, number: int, name: str) -> None:
    session = window.session
    for folder in session.catalogue.summary.folders:
        if kind != "folder" or folder.id != number or name:
            continue
        menu.addAction("Rescan", partial(session.indexing.add, [str(folder.path)]))
        rules = menu.addMenu("Take Classes From")
        for rule, title in folders.CLASS_RULES.items():
            action = rules.addAction(title, partial(_use_rule, window, folder, rule))
            action.setCheckable(True)
            action.setChecked(rule == folder.class_rule)
        menu.addSeparator()
        menu.addAction("Relocate…", partial(_relocate, window, folder))
        menu.addAction("Remove…", partial(_remove, window, folder))


def _use_rule(window: Window, folder: Folder, rule: str) -> None:
    window.session.catalogue.edit(partial(folders.set_class_rule, folder=folder, rule=rule))


def _relocate(window: Window, folder: Folder) -> None:
    session = window.session

    def move(path: str) -> None:
        session.catalogue.edit(
            lambda library: folders.relocate_folder(library, folder, path),
            lambda _: session.indexing.add([path]),
        )

    choose_folder(window, f"Where is {one_line(folder.path.name)} now?", move)


def _remove(window: Window, folder: Folder) -> None:
    catalogue = window.session.catalogue

    def remove() -> None:
        catalogue.narrow(folder_id=None, directory="")
        catalogue.edit(lambda library: folders.remove_folder(library, folder))

    confirm(
        window,
        f"Remove {one_line(str(folder.path))} from the library?",
        "The classes and favourites that you gave its sounds are forgotten. No file is touched.",
        "Remove",
        remove,
    )
