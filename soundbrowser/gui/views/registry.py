"""The window's views. Each is imported when it is first shown."""

from collections.abc import Callable
from dataclasses import dataclass

from soundbrowser.gui.parts.view import View
from soundbrowser.gui.state.session import Session


@dataclass(frozen=True)
class ViewEntry:
    name: str
    make: Callable[[Session], View]
    summary: str
    has_sidebar: bool = False

    @property
    def title(self) -> str:
        return self.name.title()


def _browse(session: Session) -> View:
    from soundbrowser.gui.views.browse.view import BrowseView

    return BrowseView(session)


def _map(session: Session) -> View:
    from soundbrowser.gui.views.map.view import MapView

    return MapView(session)


def _codebook(session: Session) -> View:
    from soundbrowser.gui.views.codebook.view import CodebookView

    return CodebookView(session)


def _compare(session: Session) -> View:
    from soundbrowser.gui.views.compare.view import CompareView

    return CompareView(session)


def _features(session: Session) -> View:
    from soundbrowser.gui.views.features.view import FeaturesView

    return FeaturesView(session)


VIEWS = (
    ViewEntry("browse", _browse, "Click a sound, and hear the ones like it.", has_sidebar=True),
    ViewEntry("map", _map, "Every sound as a point, near the ones like it.", has_sidebar=True),
    ViewEntry("codebook", _codebook, "See and hear what the codebook keeps and loses."),
    ViewEntry("compare", _compare, "Find which features and method work best on your sounds."),
    ViewEntry("features", _features, "See which single features tell your classes apart."),
)


def view_entry(name: str) -> ViewEntry:
    return next(entry for entry in VIEWS if entry.name == name)
