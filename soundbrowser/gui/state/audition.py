"""The project's tempo and key, and the other wishes that apply to whatever plays or is dragged."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QObject, Signal

from soundbrowser.audio.altering.altered import Treatment
from soundbrowser.gui.kit.preferences import Preferences
from soundbrowser.gui.state.background import Background
from soundbrowser.library.exporting.audition import Audition
from soundbrowser.library.exporting.dragged import DraggedCopies
from soundbrowser.library.exporting.facts import Facts, facts_in_file, listed_facts
from soundbrowser.library.store.store import Store


class Auditioning(QObject):
    changed = Signal()
    """The wishes."""
    learnt = Signal()
    """`facts`."""

    def __init__(
        self, library: Store, preferences: Preferences, background: Background, parent: QObject
    ) -> None:
        super().__init__(parent)
        self._library, self._preferences = library, preferences
        self._lane, self.drag_lane = background.lane(), background.lane()
        self.dragged = DraggedCopies(library)
        # Pitch and direction belong to one moment's trying out, and are not remembered.
        self.wishes = Audition(
            preferences.get("audition/tempo", 0.0) or None,
            preferences.get("audition/key", "") or None,
            equal_loudness=preferences.get("audition/equal_loudness", False),
        )
        self.facts: Facts | None = None
        """Those of the shown sound."""

    def wish(self, **changes: Any) -> None:
        """Raises `UserError` for a value out of range."""
        if (wishes := replace(self.wishes, **changes)) != self.wishes:
            self.wishes = wishes
            self._preferences.set("audition/tempo", float(wishes.tempo or 0))
            self._preferences.set("audition/key", wishes.key or "")
            self._preferences.set("audition/equal_loudness", wishes.equal_loudness)
            self.changed.emit()

    def treat(self, path: str) -> Callable[[], Treatment] | None:
        """For the player, which calls it off the GUI thread."""
        if (wishes := self.wishes) == Audition():
            return None
        known = listed_facts(self._library, path)
        return lambda: wishes.treatment(known or facts_in_file(path))

    def follow(self, path: str) -> None:
        self._lane.cancel()
        self._learn(listed_facts(self._library, path))
        if self.facts is None:  # a file that cannot be read is reported where it is drawn
            self._lane.run(lambda _: facts_in_file(path), self._learn, lambda _: None)

    def _learn(self, facts: Facts | None) -> None:
        self.facts = facts
        self.learnt.emit()
