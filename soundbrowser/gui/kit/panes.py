"""Panes that collapse. The full and the compact layout each remember their own."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QSplitter, QToolButton, QWidget

from soundbrowser.gui.kit.actions import Actions, Command
from soundbrowser.gui.kit.icons import icon
from soundbrowser.gui.kit.preferences import Preferences
from soundbrowser.gui.kit.widgets.controls import tool_button

PANES_MENU = "View/Panes"


def follow_switch(switch: QAction, apply: Callable[[bool], object]) -> None:
    """Calls `apply` now, and whenever the switch changes."""
    switch.toggled.connect(apply)
    apply(switch.isChecked())


@dataclass(frozen=True)
class Panes:
    actions: Actions
    preferences: Preferences

    @property
    def is_compact(self) -> bool:
        return self.actions["compact"].isChecked()

    def _in_layout(self, name: str) -> str:
        return f"{'compact' if self.is_compact else 'full'}/{name}"

    def switch(
        self, name: str, text: str, key: str = "", picture: str = "", *, in_compact: bool = True
    ) -> QAction:
        """The command "show-NAME". It starts on, in the compact layout only with `in_compact`."""

        def wanted() -> bool:
            return self.preferences.get(self._in_layout(name), in_compact or not self.is_compact)

        def keep(shown: bool) -> None:
            self.preferences.set(self._in_layout(name), shown)

        self.actions.add(
            Command(f"show-{name}", PANES_MENU, text, keep, key, picture, 10, wanted())
        )
        action = self.actions[f"show-{name}"]
        self.actions["compact"].toggled.connect(lambda: action.setChecked(wanted()))
        return action

    def heading(self, name: str, text: str, *, in_compact: bool = True) -> QToolButton:
        """A `switch`, as the title that folds its own pane."""
        action = self.switch(name, text, in_compact=in_compact)
        action.setIconVisibleInMenu(False)
        follow_switch(action, lambda on: action.setIcon(icon("down" if on else "forward")))
        made = tool_button(action)
        made.setProperty("role", "heading")
        made.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        return made

    def splitter(
        self,
        name: str,
        widgets: Sequence[QWidget],
        *,
        full: tuple[Qt.Orientation, int, int],
        compact: tuple[Qt.Orientation, int, int],
    ) -> QSplitter:
        """Two widgets, with their direction and first sizes in each layout."""
        made = QSplitter(childrenCollapsible=False, handleWidth=1)
        for widget in widgets:
            made.addWidget(widget)

        def arrange(is_compact: bool) -> None:
            direction, *sizes = compact if is_compact else full
            made.setOrientation(direction)
            # Larger than any screen, so that they shrink in proportion.
            made.setSizes([20 * size for size in sizes])
            made.restoreState(self.preferences.layout(self._in_layout(name)))

        follow_switch(self.actions["compact"], arrange)
        made.splitterMoved.connect(
            lambda: self.preferences.set_layout(self._in_layout(name), made.saveState())
        )
        return made
