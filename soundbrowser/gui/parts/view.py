"""What the window expects of a view."""

from typing import ClassVar

from PySide6.QtWidgets import QWidget

from soundbrowser.gui.state.session import Session


class View(QWidget):
    plot_keys: ClassVar[dict[str, str]] = {}
    """What its plots do, each with the keys or gestures, for the page of keys."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session

    def toggle_play(self) -> bool:
        """Lets the view answer Play itself. False leaves it to play the shown sound."""
        return False
