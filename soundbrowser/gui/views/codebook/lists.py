"""The sounds beside the tracks: the library's, the sound's matches, and a codeword's users."""

import numpy as np
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHeaderView, QTabWidget

from soundbrowser.gui.kit.widgets.pages import ContentOrHint
from soundbrowser.gui.parts.sound_table import SoundTable
from soundbrowser.gui.state.session import Session
from soundbrowser.library.codebook.study import Study
from soundbrowser.library.codebook.variants import Use
from soundbrowser.library.contents.sounds import Sound


def _table(session: Session, name: str, *extra: str) -> SoundTable:
    table = SoundTable(session, name, ("waveform", "name", "class", *extra), numeric=extra)
    header = table.horizontalHeader()
    header.setSectionResizeMode(1, QHeaderView.ResizeMode.Stretch)
    for place, width in {0: 74, 2: 116 if extra else 150, 3: 60}.items():
        header.resizeSection(place, width)
    return table


class UseList(ContentOrHint):
    """A click plays a sound and sets it against the one on show; a double click shows it."""

    picked = Signal(object)

    def __init__(self, session: Session, name: str, share: str) -> None:
        self.table = _table(session, name, share)
        super().__init__(self.table)
        self._session, self._share = session, share
        self.uses: dict[int, Use] = {}
        self.table.picked.connect(self._pick)
        self.table.opened.connect(lambda sound: session.ask(sound.path, play=False))

    def show_uses(self, uses: list[Use], otherwise: str) -> None:
        self.uses = {use.sound.id: use for use in uses}
        self.table.set_ids(list(self.uses), {self._share: [f"{use.share:.0%}" for use in uses]})
        self.table.scrollToTop()
        if uses:
            self.show_content()
        else:
            self.show_hint("", otherwise)

    def _pick(self, sound: Sound) -> None:
        self._session.playback.play_file(sound.path)
        self.picked.emit(self.uses[sound.id])


class Lists(QTabWidget):
    sound_picked = Signal(object)
    match_picked = Signal(object)

    def __init__(self, session: Session) -> None:
        super().__init__(documentMode=True)
        self.tabBar().setDrawBase(False)
        self.setAccessibleName("Lists of sounds")
        self._session = session
        self._finding = session.background.lane()
        self.sounds = _table(session, "Sounds to decompose")
        self.matches = UseList(session, "Matches by histogram", "Overlap")
        self.users = UseList(session, "Sounds that use the codeword most", "Events")
        self._listed = ContentOrHint(self.sounds)
        for page, title, tip in (
            (self._listed, "Sounds", "Choose the sound to decompose."),
            (self.matches, "Matches", "The sounds whose histograms overlap most with this one's."),
            (self.users, "", "The sounds with the most of their events on the chosen codeword."),
        ):
            self.setTabToolTip(self.addTab(page, title), tip)
        self.sounds.picked.connect(self.sound_picked)
        self.matches.picked.connect(self.match_picked)
        self.users.picked.connect(self.match_picked)
        self.currentChanged.connect(self._offer_focus)
        session.catalogue.listed.connect(self._list)
        self._list()
        self.show_codeword(None, None)

    def turn(self, step: int) -> None:
        self.setCurrentIndex((self.currentIndex() + step) % self.count())

    def show_study(self, study: Study | None) -> None:
        if study and study.sound_id is not None:
            self.sounds.highlight(np.array([study.sound_id]), study.sound_id)
            self.sounds.scrollTo(self.sounds.currentIndex())
        otherwise = "No other sound shares a codeword with this one. Try a smaller codebook."
        self.matches.show_uses(study.matches if study else [], otherwise if study else "")

    def show_codeword(self, study: Study | None, codeword: int | None) -> None:
        tab = self.indexOf(self.users)
        if study is None or codeword is None:
            self._finding.cancel()
            self.setTabText(tab, "Codeword")
            self.users.show_uses([], "Choose a codeword to list the sounds that use it most.")
            return
        self.setTabText(tab, f"Codeword {codeword + 1}")
        self.setCurrentIndex(tab)
        self._finding.run(
            lambda _: study.book.users(self._session.library, codeword),
            lambda uses: self.users.show_uses(uses, "No sound has an event on this codeword."),
        )

    def _list(self) -> None:
        self.sounds.set_ids(ids := self._session.catalogue.ids)
        if len(ids):
            self._listed.show_content()
        else:
            clear = "Clear Filters", self._session.actions["clear-filters"].trigger
            self._listed.show_hint("", "No sound passes the search and the filters.", clear)
        self._offer_focus()

    def _offer_focus(self) -> None:
        is_showing = self.currentWidget() is self._listed and not self._listed.is_hinting
        self.setFocusProxy(self.sounds if is_showing else self.tabBar())
