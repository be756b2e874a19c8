"""Asks where to save, writes off the GUI thread, and says what was written."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QWidget

from soundbrowser.gui.kit.widgets.dialogs import choose_new_file
from soundbrowser.gui.kit.wording import file_name
from soundbrowser.gui.state.session import Session


class Saver:
    def __init__(self, session: Session, parent: QWidget) -> None:
        self._session, self._parent = session, parent
        self._lane = session.background.lane(keeps_all=True)

    def ask(self, name: str, write: Callable[[str], object]) -> None:
        """`name` is the one to suggest; its ending gives the kind of file."""
        suffix = Path(name).suffix
        kind = suffix[1:].upper()

        def save(path: str) -> None:
            self.write(lambda: write(path), file_name(path))

        choose_new_file(self._parent, f"Save as {kind}", name, f"{kind} (*{suffix})", save)

    def write(self, work: Callable[[], object], what: str) -> None:
        self._lane.run(lambda _: work(), lambda _: self._session.notify(f"Saved {what}."))
