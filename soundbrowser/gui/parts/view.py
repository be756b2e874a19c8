"""The window's views, and the modules that add to it. Each is imported when first needed."""

from dataclasses import dataclass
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


@dataclass(frozen=True)
class ViewEntry:
    name: str
    """Its class is `view.<Name>View` in the package of this name."""
    summary: str
    has_sidebar: bool = False

    @property
    def title(self) -> str:
        return self.name.title()


VIEWS = (
    ViewEntry("browse", "Click a sound, and hear the ones like it.", has_sidebar=True),
    ViewEntry("map", "Every sound as a point, near the ones like it.", has_sidebar=True),
    ViewEntry("codebook", "See and hear what the codebook keeps and loses."),
    ViewEntry("compare", "Find which features and method work best on your sounds."),
    ViewEntry("features", "See which single features tell your classes apart."),
)

EXTENSIONS = (
    "upkeep",
    "library_menu",
    "sound_menu",
    "help_menu",
    "organise.setup",
    "percussion.setup",
    "better_matching.setup",
)
"""Modules with `install(window)`."""
