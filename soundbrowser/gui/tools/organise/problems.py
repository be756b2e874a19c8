"""Forgetting missing sounds, and trying unreadable ones again."""

from functools import partial

from PySide6.QtWidgets import QMenu

from soundbrowser.gui.kit.actions import Command
from soundbrowser.gui.kit.widgets.dialogs import confirm
from soundbrowser.gui.kit.wording import counted
from soundbrowser.gui.shell.window import Window
from soundbrowser.library.organising.problems import (
    Missing,
    forget_missing,
    missing_sounds,
    retry_failed,
)


def install(window: Window) -> None:
    session = window.session
    lane = session.background.lane()

    def ask(missing: Missing) -> None:
        kept = ""
        if missing.offline:
            kept = (
                f" Kept, as the folder cannot be reached: {counted(len(missing.offline), 'sound')}."
            )
        if not missing.removed:
            session.notify(f"There is no missing sound to forget.{kept}")
            return
        confirm(
            window,
            f"Forget {counted(len(missing.removed), 'missing sound')}?",
            f"Their classes and favourites are forgotten too. This cannot be undone.{kept}",
            "Forget",
            partial(forget, missing.removed),
        )

    def forget(ids: list[int]) -> None:
        session.catalogue.edit(
            partial(forget_missing, ids=ids),
            lambda count: session.notify(f"Forgot {counted(count, 'missing sound')}."),
        )

    def rescan(count: int) -> None:
        if count:
            session.indexing.rescan(by_user=True)
        session.notify(
            f"Trying {counted(count, 'file')} again." if count else "No sound is unreadable."
        )

    def fill_menu(menu: QMenu, kind: str, number: int, name: str) -> None:
        if kind == "problems":
            menu.addActions([session.actions["retry"], session.actions["forget"]])

    find_missing = partial(lane.run, lambda _: missing_sounds(session.library), ask)
    retry = partial(session.catalogue.edit, retry_failed, rescan)
    session.actions.add(
        Command("retry", "File", "Retry Unreadable Sounds", retry, "Shift+F5", group=5),
        Command("forget", "File", "Forget Missing Sounds…", find_missing, "Ctrl+Shift+F5", group=5),
    )
    window.sidebar.menu_wanted.connect(fill_menu)
