"""The table of sounds, the query's matches, and the shown sound."""

from typing import ClassVar

from PySide6.QtCore import Qt

from soundbrowser.gui.kit.widgets.controls import column, splitter
from soundbrowser.gui.parts.view import View
from soundbrowser.gui.state.session import Session
from soundbrowser.gui.views.browse.detail import Detail
from soundbrowser.gui.views.browse.matches.panel import MatchesPanel
from soundbrowser.gui.views.browse.matches.words import WordsPane
from soundbrowser.gui.views.browse.table import LibraryPane


class BrowseView(View):
    plot_keys: ClassVar = {
        "Play from here": "Click the waveform",
        "Search with a region": "Drag",
        "Zoom, and move sideways": "Wheel  Shift+wheel",
        "Move the playhead, on the waveform": "←  →  PgUp  PgDown  Home  End",
    }

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.library, self.words = LibraryPane(session), WordsPane(session)
        self.matches, self.detail = MatchesPanel(session), Detail(session)
        self.table = self.library.table
        across, down = Qt.Orientation.Horizontal, Qt.Orientation.Vertical
        lists = splitter(
            session.preferences, "browse-words", down, (self.library, 200), (self.words, 190)
        )
        upper = splitter(
            session.preferences, "browse-matches", across, (lists, 595), (self.matches, 455)
        )
        self.setLayout(
            column(
                splitter(
                    session.preferences, "browse-detail", down, (upper, 355), (self.detail, 270)
                )
            )
        )
        self.setFocusProxy(self.table)
