"""Beside the map: the query's matches, or the sounds that were just lassoed."""

from PySide6.QtWidgets import QWidget

from soundbrowser.arrays import Ints
from soundbrowser.gui.kit.widgets.controls import ElidedLabel, column, panel, row
from soundbrowser.gui.kit.widgets.pages import ContentOrHint
from soundbrowser.gui.kit.wording import counted, file_name
from soundbrowser.gui.parts.sound_table import SoundList
from soundbrowser.gui.state.session import Session


class SideList(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._lists_matches = True
        self.title = ElidedLabel("Matches", "heading")
        self.sounds = SoundList(session, "Matches or selected sounds", ("waveform", "name"))
        self.sounds.horizontalHeader().hide()
        self.sounds.horizontalHeader().resizeSection(0, 56)
        self._pages = ContentOrHint(self.sounds)
        self.setLayout(column(panel(row(self.title, margins=(6, 6))), self._pages, spacing=0))
        session.query_runner.query_changed.connect(self.show_matches)
        session.query_runner.answered.connect(self._answered)
        self.show_matches()

    def show_matches(self) -> None:
        self._lists_matches = True
        self._answered()

    def show_selection(self, ids: Ints) -> None:
        if not len(ids):
            self.show_matches()
            return
        self._lists_matches = False
        self.title.setText(f"{counted(len(ids), 'sound')} selected")
        self.sounds.set_ids(ids)
        self.sounds.highlight(ids)
        self._pages.show_content()

    def _answered(self) -> None:
        runner = self._session.query_runner
        if not self._lists_matches:
            return
        if not (runner.answer and runner.result and runner.result.matches):
            self.title.setText("Matches")
            self._pages.show_hint("", runner.problem or "Click a point to find the sounds like it.")
            return
        paths = runner.answer.query.paths
        like = file_name(paths[0]) if len(paths) == 1 else counted(len(paths), "sound")
        self.title.setText(f"Like {like}")
        ids = [match.sound.id for match in runner.result.matches]
        if ids != self.sounds.sounds.ids[: len(ids) + 1].tolist():
            self.sounds.set_ids(ids)
            self.sounds.highlight(self._session.selection)
            self.sounds.scrollToTop()
        self._pages.show_content()
