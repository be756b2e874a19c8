"""Undo and redo."""

from collections import deque
from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtGui import QKeySequence

from soundbrowser.errors import UserError
from soundbrowser.gui.kit.actions import Command
from soundbrowser.gui.state.session import Session
from soundbrowser.library.organising import edits
from soundbrowser.library.organising.edits import Edit
from soundbrowser.library.store.store import Store

_DEPTH = 200


class History(QObject):
    """The stacks change on the writer's thread, so an undo always follows the edit before it."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session = session
        self._done: deque[tuple[str, Edit]] = deque(maxlen=_DEPTH)
        self._undone: deque[tuple[str, Edit]] = deque()
        undo, redo = partial(self._step, back=True), partial(self._step, back=False)
        session.actions.add(
            Command("undo", "Edit", "Undo", undo, "Ctrl+Z", group=0),
            Command("redo", "Edit", "Redo", redo, "Ctrl+Shift+Z", group=0),
        )
        session.actions["redo"].setShortcuts([QKeySequence("Ctrl+Shift+Z"), QKeySequence("Ctrl+Y")])
        self._show(("", ""))

    def do(self, title: str, change: Callable[[Store], Edit], tell: Callable[[Edit], str]) -> None:
        """`title` names it in the Edit menu. `tell` runs afterwards, and words the outcome."""

        def work(library: Store) -> tuple[Edit, tuple[str, str]]:
            edit = change(library)
            if edit.steps:
                self._done.append((title, edit))
                self._undone.clear()
            return edit, self._titles()

        def finished(result: tuple[Edit, tuple[str, str]]) -> None:
            self._show(result[1])
            self._session.notify(tell(result[0]))

        self._session.actions["undo"].setEnabled(True)
        self._session.catalogue.edit(work, finished)

    def _step(self, *, back: bool) -> None:
        source, other = (self._done, self._undone) if back else (self._undone, self._done)

        def work(library: Store) -> tuple[str, tuple[str, str]]:
            if not source:
                return f"Nothing to {'undo' if back else 'redo'}.", self._titles()
            title, edit = source[-1]
            try:
                (edits.undo if back else edits.apply)(library, edit)
            except UserError as error:  # it never will work, and must not block those before it
                source.pop()
                return str(error), self._titles()
            other.append(source.pop())
            return f"{'Undone' if back else 'Redone'}: {title}.", self._titles()

        def finished(result: tuple[str, tuple[str, str]]) -> None:
            self._show(result[1])
            self._session.notify(result[0])

        self._session.actions["redo" if back else "undo"].setEnabled(True)
        self._session.catalogue.edit(work, finished)

    def _titles(self) -> tuple[str, str]:
        undo, redo = (stack[-1][0] if stack else "" for stack in (self._done, self._undone))
        return undo, redo

    def _show(self, titles: tuple[str, str]) -> None:
        for name, title in zip(("undo", "redo"), titles, strict=True):
            self._session.actions[name].setText(f"{name.title()} {title}".strip())
            self._session.actions[name].setEnabled(bool(title))
