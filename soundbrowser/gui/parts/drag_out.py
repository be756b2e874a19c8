"""Dragging sounds out of the window."""

from collections.abc import Sequence

from PySide6.QtWidgets import QWidget

from soundbrowser.gui.kit.widgets.dragging import drag_files
from soundbrowser.gui.state.session import Session


def drag_sounds(source: QWidget, session: Session, paths: Sequence[str]) -> None:
    drag_files(source, paths)
