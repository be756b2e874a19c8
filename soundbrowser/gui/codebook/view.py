"""See and hear what the codebook keeps and loses."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QFrame

from soundbrowser.gui.codebook.bench import Bench
from soundbrowser.gui.codebook.chooser import Chooser
from soundbrowser.gui.codebook.codewords import Codewords
from soundbrowser.gui.codebook.commands import SAVE_MENU, commands
from soundbrowser.gui.codebook.listening import Listening
from soundbrowser.gui.codebook.lists import Lists
from soundbrowser.gui.codebook.saving import Saver
from soundbrowser.gui.codebook.sizes_dialog import SizesDialog
from soundbrowser.gui.codebook.top_bar import TopBar
from soundbrowser.gui.codebook.tracks import Tracks
from soundbrowser.gui.session import Session
from soundbrowser.gui.views import View
from soundbrowser.gui.widgets.controls import ElidedLabel, button, column, row, splitter
from soundbrowser.gui.widgets.pages import ContentOrHint
from soundbrowser.library.codebook.study import Study
from soundbrowser.library.sounds import Sound
from soundbrowser.models.decomposition import SIGNALS, codeword_sound


class CodebookView(View):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.bench = Bench(session, self)
        self.listening = Listening(session, self)
        self.chooser = Chooser(session, self.bench)
        self.tracks = Tracks(self.listening)
        self.codewords = Codewords()
        self.lists = Lists(session)
        self.codeword: int | None = None
        self._shown: Study | None = None
        self._play_next: str | None = None
        self._saver = Saver(session, self)
        self._commands = commands(self)
        session.actions.add(*self._commands)
        self._lay_out()
        self.bench.changed.connect(self._show_state)
        self.bench.studied.connect(self._show_study)
        self.bench.building.ended.connect(self._show_state)
        self.tracks.codeword_picked.connect(self._pick_codeword)
        self.tracks.codeword_heard.connect(self.codewords.show_heard)
        self.codewords.picked.connect(self._pick_codeword)
        self.lists.match_picked.connect(self.codewords.show_match)
        self.lists.sound_picked.connect(self._pick_sound)
        self._show_state()

    def _lay_out(self) -> None:
        saves = [each.name for each in self._commands if each.menu == SAVE_MENU]
        actions = self.session.actions
        self.bar = TopBar(self.chooser, self.ask_to_build, [actions[name] for name in saves])
        self.advice = ElidedLabel()
        self.rebuild = button("Rebuild", self.bench.build, primary=True)
        self.banner = QFrame()
        self.banner.setObjectName("banner")
        self.banner.setLayout(row(self.advice, self.rebuild, margins=(14, 4)))
        self.stage = ContentOrHint(self.tracks)
        across, down = Qt.Orientation.Horizontal, Qt.Orientation.Vertical
        side = splitter(self.session, "codewords", down, (self.codewords, 330), (self.lists, 230))
        body = splitter(self.session, "codebook", across, (self.stage, 870), (side, 410))
        layout = column(self.bar, self.banner, body, spacing=0)
        layout.setStretch(2, 1)
        content = QFrame()
        content.setLayout(layout)
        self.page = ContentOrHint(content)
        self.setLayout(column(self.page))

    def showEvent(self, event: QShowEvent) -> None:
        self.bench.active = True
        self.bench.refresh()
        self._enable_commands()

    def hideEvent(self, event: QHideEvent) -> None:
        if not event.spontaneous():  # minimising the window stops nothing
            self.bench.active = False
            self.listening.stop()
            self._enable_commands()

    def toggle_play(self) -> bool:
        if self._shown:
            self.listening.toggle()
        return self._shown is not None

    def ask_to_build(self) -> None:
        if self.bench.standing:
            sizes = {**self.bench.standing.sizes, "size": self.chooser.chosen_size}
            dialog = SizesDialog(sizes, self)
            dialog.accepted.connect(lambda: self.bench.build(dialog.sizes))
            dialog.finished.connect(dialog.deleteLater)
            dialog.open()

    def save_signal(self, signal: int) -> None:
        if study := self._shown:
            self._saver.save_one(study, SIGNALS[signal], study.parts.signals[signal])

    def save_heard(self) -> None:
        if self.listening.solo is not None:
            self.save_signal(self.listening.solo)
        elif study := self._shown:
            self._saver.save_one(study, "mix", study.parts.mix(*self.listening.faders))

    def save_all(self) -> None:
        if self._shown:
            self._saver.save_all(self._shown)

    def save_codeword(self) -> None:
        if (study := self._shown) and self.codeword is not None:
            samples = codeword_sound(study.book.space.codewords[self.codeword])
            self._saver.save_one(study, f"codeword {self.codeword + 1}", samples)

    def _pick_sound(self, sound: Sound) -> None:
        """Auto-play plays the signal that is switched on, and so must wait for the study."""
        self._play_next = sound.path if self.session.auto_play else None
        self.session.ask(sound.path, play=False)
        if self._shown and (self._shown.path, self._shown.start) == (sound.path, 0):
            self._play_if_due(self._shown)

    def _play_if_due(self, study: Study) -> None:
        if study.path == self._play_next and self.bench.active:
            self._play_next = None
            self.listening.play(0.0)

    def _pick_codeword(self, codeword: int) -> None:
        if study := self._shown:
            self._show_codeword(codeword)
            self.lists.show_codeword(study, codeword)
            self.listening.play_codeword(study.book.space.codewords[codeword])

    def _show_codeword(self, codeword: int | None) -> None:
        self.codeword = codeword
        self.codewords.show_codeword(codeword)
        self.tracks.show_codeword(codeword)
        self._enable_commands()

    def _show_study(self) -> None:
        before, study = self._shown, self.bench.study
        self._shown = study
        self.listening.set_study(study)
        self.bar.show_study(study)
        self.lists.show_study(study)
        same_book = before and study and before.book is study.book
        if not same_book:
            self.lists.show_codeword(None, None)
        if study:
            self.tracks.show_study(study)
            self.codewords.show_study(study)
            self._show_codeword(self.codeword if same_book else None)
            self._play_if_due(study)

    def _show_state(self) -> None:
        bench, standing = self.bench, self.bench.standing
        advice = standing.advice if standing and not bench.building.running else None
        self.advice.setText(f"{advice} A rebuild is worth it.")
        self.banner.setVisible(advice is not None)
        self.codewords.setVisible(self._shown is not None)
        self._show_hints()
        self._enable_commands()

    def _show_hints(self) -> None:
        bench, standing = self.bench, self.bench.standing
        about = "A codebook is the set of spectra that are typical of your sounds."
        if standing is None:
            self.page.show_hint("")
        elif standing.book and standing.sounds:
            self.page.show_content()
        elif bench.building.running:
            self.page.show_hint("Building the codebook…", about, ("Cancel", bench.building.cancel))
        elif self.session.indexing.job.running:
            now = ("Build Now", bench.build) if standing.sounds else None
            self.page.show_hint("Your sounds are being analysed", f"{about} It is built next.", now)
        elif not standing.sounds:
            self.page.show_hint("No sounds yet", f"{about} Add a folder of sounds to build one.")
        else:
            self.page.show_hint("No codebook yet", bench.problem or about, ("Build", bench.build))
        if self._shown is None:
            advice = "Choose a sound on the right." if bench.problem or not bench.subject else ""
            self.stage.show_hint(bench.problem or "", advice)
        elif self._shown.parts.silent:
            self.stage.show_hint("This is silence", "Choose another sound, or another region.")
        else:
            self.stage.show_content()

    def _enable_commands(self) -> None:
        standing = self.bench.standing
        needs = {
            "codebook.build": bool(standing and standing.sounds),
            "codebook.save.codeword": self._shown is not None and self.codeword is not None,
        }
        for command in self._commands:
            ready = needs.get(command.name, self._shown is not None)
            self.session.actions[command.name].setEnabled(self.bench.active and ready)
