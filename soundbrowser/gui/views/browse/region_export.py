"""The handle by which the shown sound, or its marked region, is dragged out of the window."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QToolButton

from soundbrowser.gui.kit.icons import icon
from soundbrowser.gui.kit.properties import configured
from soundbrowser.gui.parts.drag_out import drag_sounds
from soundbrowser.gui.state.session import Session


class DragHandle(QToolButton):
    def __init__(self, session: Session) -> None:
        super().__init__()
        configured(self, accessibleName="Drag out", toolTip="Drag this into a DAW or a folder")
        self.setIcon(icon("export"))
        self.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setCursor(Qt.CursorShape.OpenHandCursor)
        self._session = session
        self.pressed.connect(self._drag)
        session.shown_changed.connect(self._follow)
        self._follow()

    def _follow(self) -> None:
        self.setText("Drag region" if self._session.shown and self._session.shown.span else "Drag")

    def _drag(self) -> None:
        self.setDown(False)  # the drag will take the release
        if shown := self._session.shown:
            drag_sounds(self, self._session, [shown.path], shown.span)
