"""See and hear what the codebook keeps and loses."""

from typing import ClassVar

from PySide6.QtCore import Qt
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QFrame

from soundbrowser.gui.kit.widgets.banners import Banner
from soundbrowser.gui.kit.widgets.controls import button, column, splitter
from soundbrowser.gui.kit.widgets.dialogs import present
from soundbrowser.gui.kit.widgets.pages import ContentOrHint
from soundbrowser.gui.kit.widgets.view_bar import command_button, save_button, view_bar
from soundbrowser.gui.parts.stage import Stage
from soundbrowser.gui.parts.view import View
from soundbrowser.gui.state.session import Session
from soundbrowser.gui.views.codebook.chooser import Chooser
from soundbrowser.gui.views.codebook.codewords import Codewords
from soundbrowser.gui.views.codebook.commands import SAVE_MENU, add_commands
from soundbrowser.gui.views.codebook.listening import Listening
from soundbrowser.gui.views.codebook.lists import Lists
from soundbrowser.gui.views.codebook.plots import Linked
from soundbrowser.gui.views.codebook.saving import Saving
from soundbrowser.gui.views.codebook.sizes_dialog import SizesDialog
from soundbrowser.gui.views.codebook.study_state import StudyState
from soundbrowser.gui.views.codebook.summary import Heading, Meter
from soundbrowser.gui.views.codebook.tracks import Tracks
from soundbrowser.library.basics.text import one_line
from soundbrowser.library.codebook.study import Study
from soundbrowser.library.contents.sounds import Sound

_ABOUT = "A codebook is the set of spectra that are typical of your sounds."


class CodebookView(View):
    plot_keys: ClassVar = {
        "Move the playhead, or choose a codeword": "←  →  PgUp  PgDown  Home  End",
        "Switch to another track": "↑  ↓",
        "Hear the codeword at the playhead": "Enter",
    }

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.state = StudyState(session, self)
        self.listening = Listening(session, self)
        self.chooser = Chooser(session, self.state)
        self.tracks = Tracks(self.listening)
        self.codewords = Codewords()
        self.lists = Lists(session)
        self.saving = Saving(session, self.listening, self)
        self._play_next: str | None = None
        self._commands = add_commands(self)
        self._lay_out()
        self.setFocusProxy(self.stage)
        self.state.changed.connect(self._show_state)
        self.state.studied.connect(self._show_study)
        self.tracks.codeword_picked.connect(self._pick_codeword)
        self.tracks.codeword_heard.connect(self.codewords.show_heard)
        self.codewords.picked.connect(self._pick_codeword)
        self.lists.match_picked.connect(self.codewords.show_match)
        self.lists.sound_picked.connect(self._pick_sound)
        self._show_state()

    def _lay_out(self) -> None:
        session, actions = self.session, self.session.actions
        self.heading, self.meter = Heading(), Meter()
        purpose = "Learn the library's codebook anew, for searches to use"
        self.build = command_button(actions["codebook.run"], purpose, text="Build…")
        self.save = save_button(actions, SAVE_MENU)
        bar = view_bar(self.heading, self.chooser, self.meter, self.build, self.save)
        self.rebuild = button("Rebuild", self.state.build)
        self.banner = Banner("", self.rebuild)
        self.sound_stage = ContentOrHint(self.tracks)
        across, down = Qt.Orientation.Horizontal, Qt.Orientation.Vertical
        side = splitter(
            session.preferences, "codewords", down, (self.codewords, 340), (self.lists, 220)
        )
        body = splitter(
            session.preferences, "codebook", across, (self.sound_stage, 870), (side, 410)
        )
        layout = column(bar, self.banner, body, spacing=0)
        layout.setStretchFactor(body, 1)
        content = QFrame()
        content.setLayout(layout)
        self.stage = Stage(session, content, self.lists, self.state.building)
        self.setLayout(column(self.stage))

    @property
    def _shown(self) -> Study | None:
        return self.listening.study

    @property
    def zoomed(self) -> Linked:
        """What the zoom keys act on."""
        return self.codewords.strips if self.codewords.hasFocus() else self.tracks.strips

    def showEvent(self, event: QShowEvent) -> None:
        self.state.active = True
        self.state.refresh()

    def hideEvent(self, event: QHideEvent) -> None:
        if not event.spontaneous():  # minimising the window stops nothing
            self.state.active = False
            self.listening.stop()

    def toggle_play(self) -> bool:
        if self._shown:
            self.listening.toggle()
        return self._shown is not None

    def ask_to_build(self) -> None:
        if self.state.standing:
            sizes = {**self.state.standing.sizes, "size": self.chooser.chosen_size}
            dialog = SizesDialog(sizes, self)
            dialog.accepted.connect(lambda: self.state.build(dialog.sizes))
            present(dialog)

    def _pick_sound(self, sound: Sound) -> None:
        """Auto-play plays the signal that is switched on, and so must wait for the study."""
        self._play_next = sound.path if self.session.auto_play else None
        self.session.ask(sound.path, play=False)
        if self._shown and (self._shown.path, self._shown.start) == (sound.path, 0):
            self._play_if_due(self._shown)

    def _play_if_due(self, study: Study) -> None:
        if study.path == self._play_next and self.state.active:
            self._play_next = None
            self.listening.play(0.0)

    def _pick_codeword(self, codeword: int) -> None:
        if study := self._shown:
            self._show_codeword(codeword)
            self.lists.show_codeword(study, codeword)
            self.listening.play_codeword(study.book.space.codewords[codeword])

    def _show_codeword(self, codeword: int | None) -> None:
        self.codewords.show_codeword(codeword)
        self.tracks.show_codeword(codeword)
        self._enable_commands()

    def _show_study(self) -> None:
        before, study = self._shown, self.state.study
        self.listening.set_study(study)
        self.heading.show_study(study)
        self.meter.show_study(study)
        self.lists.show_study(study)
        same_book = before and study and before.book is study.book
        if not same_book:
            self.lists.show_codeword(None, None)
        if study:
            self.tracks.show_study(study)
            self.codewords.show_study(study)
            self._show_codeword(self.codewords.chosen if same_book else None)
            self._play_if_due(study)

    def _show_state(self) -> None:
        state, standing = self.state, self.state.standing
        advice = standing.advice if standing and not state.building.running else None
        self.banner.text.setText(f"{advice} A rebuild is worth it." if advice else "")
        self.banner.setVisible(bool(advice))
        self.codewords.setVisible(self._shown is not None)
        self._show_stage()
        self._show_sound_stage()
        self._enable_commands()

    def _show_stage(self) -> None:
        state, standing, stage = self.state, self.state.standing, self.stage
        if standing is None:
            stage.show_hint("")
        elif standing.book and standing.sounds:
            stage.show_content()
        elif state.building.running:
            stage.show_hint("Building the codebook…", _ABOUT)
        elif stage.show_lack(_ABOUT):
            return
        elif self.session.indexing.job.running:
            now = "Build Now", state.build
            stage.show_hint("Analysing your sounds…", f"{_ABOUT} It is built next.", now)
        else:
            stage.show_hint(
                "There is no codebook yet", state.problem or _ABOUT, ("Build", state.build)
            )

    def _show_sound_stage(self) -> None:
        stage, problem = self.sound_stage, self.state.problem
        if self._shown and self._shown.parts.silent:
            stage.show_hint("This is silence", "Choose another sound, or another region.")
        elif self._shown:
            stage.show_content()
        elif problem:
            stage.show_hint("This sound cannot be shown", one_line(problem))
        else:
            stage.show_hint("", "" if self.session.shown else "Choose a sound on the right.")

    def _enable_commands(self) -> None:
        state, standing = self.state, self.state.standing
        needs = {
            "codebook.run": bool(standing and standing.sounds),
            "codebook.cancel": state.building.running or state.trying.running,
            "codebook.save.codeword": bool(self._shown) and self.codewords.chosen is not None,
            "codebook.next": not self.stage.is_hinting,
            "codebook.previous": not self.stage.is_hinting,
        }
        for name in self._commands:
            self.session.actions[name].setEnabled(needs.get(name, self._shown is not None))
        self.save.setEnabled(self._shown is not None)
