"""Saving what the Codebook view plays as WAV."""

from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from soundbrowser.arrays import Floats
from soundbrowser.gui.kit.widgets.dialogs import choose_folder, confirm
from soundbrowser.gui.parts.saving import Saver
from soundbrowser.gui.state.session import Session
from soundbrowser.gui.views.codebook.listening import Listening
from soundbrowser.library.basics.text import one_line
from soundbrowser.library.codebook.study import Study, part_paths, save_parts, save_signal
from soundbrowser.models.codebook.decomposition import SIGNALS, codeword_sound


class Saving:
    """Each method takes what is on show now, then asks where to write it."""

    def __init__(self, session: Session, listening: Listening, parent: QWidget) -> None:
        self._listening, self._parent = listening, parent
        self._saver = Saver(session, parent)

    @property
    def _study(self) -> Study:
        assert self._listening.study
        return self._listening.study

    @property
    def _prefix(self) -> str:
        return f"{one_line(Path(self._study.path).stem)[:60]} "

    def signal(self, signal: int) -> None:
        self._save(SIGNALS[signal], self._study.parts.signals[signal])

    def heard(self) -> None:
        if self._listening.solo is None:
            self._save("mix", self._study.parts.mix(*self._listening.faders))
        else:
            self.signal(self._listening.solo)

    def codeword(self, codeword: int | None) -> None:
        if codeword is not None:
            samples = codeword_sound(self._study.book.space.codewords[codeword])
            self._save(f"codeword {codeword + 1}", samples)

    def _save(self, name: str, samples: Floats) -> None:
        source = self._study.path
        self._saver.ask(
            f"{self._prefix}{name}.wav",
            lambda path: save_signal(samples, Path(path), source=source),
        )

    def all_four(self) -> None:
        study, prefix = self._study, self._prefix

        def save(folder: str) -> None:
            work = partial(save_parts, study.parts, Path(folder), source=study.path, prefix=prefix)
            write = partial(self._saver.write, work, f"four files in {one_line(folder)}")
            if any(path.exists() for path in part_paths(Path(folder), prefix)):
                detail = "That folder already holds parts of this sound."
                confirm(self._parent, "Replace the files?", detail, "Replace", write)
            else:
                write()

        choose_folder(self._parent, "Save All Four In", save)
