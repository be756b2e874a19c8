"""Sounds like these: what a text search missed, found by the sound of its hits."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QFrame

from soundbrowser.gui.kit.panes import Panes, follow_switch
from soundbrowser.gui.kit.widgets.controls import ElidedLabel, column, row
from soundbrowser.gui.state.query_runner import MATCHES
from soundbrowser.gui.state.session import Session
from soundbrowser.gui.views.browse.matches.match_list import MatchList
from soundbrowser.gui.views.browse.matches.match_rows import MatchRows
from soundbrowser.library.analysing.pictures import thumbnails
from soundbrowser.library.contents.language import parse
from soundbrowser.progress import Progress

_TYPING_PAUSE_MS = 200
_ANY_HEIGHT = 16_777_215


class WordsPane(QFrame):
    def __init__(self, session: Session, panes: Panes) -> None:
        super().__init__()
        self.setProperty("role", "panel")
        self._session = session
        self._text = ""
        self._lane = session.background.lane()
        self.list = MatchList(session, "Sounds like these")
        self.fold = panes.heading("words", "Sounds Like These", in_compact=False)
        self.fold.defaultAction().setIconText("Sounds like these")
        head = row(self.fold, ElidedLabel("that the words did not find", "muted"), margins=(2, 0))
        self.setLayout(column(head, self.list, spacing=0))
        self._pause = QTimer(self, interval=_TYPING_PAUSE_MS, singleShot=True)
        self._pause.timeout.connect(self._rank)
        session.catalogue.listed.connect(self._follow)
        session.index_loader.index_changed.connect(self._follow)
        session.closing.connect(self._pause.stop)
        follow_switch(self.fold.defaultAction(), self._unfold)
        self.hide()

    def _unfold(self, on: bool) -> None:
        self.list.setHidden(not on)
        self.setMaximumHeight(_ANY_HEIGHT if on else self.fold.sizeHint().height())

    def _follow(self) -> None:
        catalogue = self._session.catalogue
        # Fields are exact: a search for 120 BPM has not missed the loops at 108.
        has_words = parse(catalogue.filter.text).words
        if has_words and len(catalogue.ids) and self._session.index_loader.index:
            self._pause.start()
        else:
            self._pause.stop()
            self._lane.cancel()
            self.hide()

    def _rank(self) -> None:
        library, index, catalogue = (
            self._session.library,
            self._session.index_loader.index,
            self._session.catalogue,
        )
        text, among, summary = catalogue.filter.text, catalogue.among, catalogue.summary
        if index is None:
            return

        def rank(progress: Progress) -> MatchRows:
            from soundbrowser.library.searching.words import like_words

            result = like_words(library, index, text, top=MATCHES, among=among)
            pictures = thumbnails(library, [match.sound for match in result.matches])
            return MatchRows(result.matches, result.typical_distance, pictures, summary)

        def show(rows: MatchRows) -> None:
            self.list.show_rows(rows, keep_place=text == self._text)
            self._text = text
            self.setVisible(bool(rows.matches))

        self._lane.run(rank, show, lambda cause: self.hide())
