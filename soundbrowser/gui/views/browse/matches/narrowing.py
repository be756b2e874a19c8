"""The switches that narrow the matches."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QToolButton, QWidget

from soundbrowser.gui.kit.actions import Command, key_text
from soundbrowser.gui.kit.widgets.controls import STRETCH, row, tool_button
from soundbrowser.gui.state.session import Session


class Narrowing(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, narrow = session, session.query_runner.narrow
        self.elsewhere = self._switch(
            "other-packs",
            "Other packs",
            "Leave out the query's own pack, kit or folder",
            "Shift+O",
            lambda on: narrow(elsewhere=on),
        )
        self.same_kind = self._switch(
            "same-kind",
            "Same kind",
            "Only sounds of the query's kind",
            "Shift+M",
            lambda on: narrow(same_kind=on),
        )
        self.confined = self._switch(
            "confined",
            "In sidebar's choice",
            "Only sounds from what is chosen in the sidebar",
            "Shift+I",
            session.catalogue.confine,
        )
        self.setLayout(row(self.elsewhere, self.same_kind, self.confined, STRETCH, spacing=4))
        session.catalogue.listed.connect(self._follow)
        self._follow()

    def _switch(
        self, name: str, text: str, purpose: str, key: str, apply: Callable[[bool], object]
    ) -> QToolButton:
        preferences, actions = self._session.preferences, self._session.actions
        keep, on = (
            partial(preferences.set, f"matches/{name}"),
            preferences.get(f"matches/{name}", False),
        )
        actions.add(Command(name, "Browse/Narrow the Matches", text, keep, key, "", 10, on))
        actions[name].setToolTip(f"{purpose} ({key_text(key)})")
        actions[name].toggled.connect(apply)
        if on:
            apply(True)
        made = tool_button(actions[name])
        made.setProperty("role", "chip")
        made.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextOnly)
        return made

    def _follow(self) -> None:
        catalogue = self._session.catalogue
        has_packs = catalogue.summary.packs.count > 1
        self.elsewhere.defaultAction().setText("Other packs" if has_packs else "Other folders")
        self.confined.setVisible(catalogue.filter.from_sidebar)

    @property
    def _in_force(self) -> list[QToolButton]:
        switches = (self.elsewhere, self.same_kind, self.confined)
        return [each for each in switches if each.isChecked() and not each.isHidden()]

    @property
    def is_on(self) -> bool:
        return bool(self._in_force)

    def clear(self) -> None:
        for each in self._in_force:
            each.defaultAction().trigger()
