"""Saving what the Codebook view plays as WAV."""

from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from soundbrowser.arrays import Floats
from soundbrowser.gui.session import Session
from soundbrowser.gui.widgets.dialogs import choose_folder, choose_new_file, confirm
from soundbrowser.library.codebook.study import Study, part_paths, save_parts, save_signal
from soundbrowser.library.text import one_line


class Saver:
    def __init__(self, session: Session, parent: QWidget) -> None:
        self._session, self._parent = session, parent
        self._lane = session.background.lane(keeps_all=True)

    def save_one(self, study: Study, name: str, samples: Floats) -> None:
        def write(path: str) -> None:
            self._lane.run(
                lambda _: save_signal(samples, Path(path), source=study.path),
                lambda _: self._session.notify(f"Saved {one_line(path)}."),
            )

        suggested = f"{_prefix(study)}{name}.wav"
        choose_new_file(self._parent, "Save as WAV", suggested, "WAV (*.wav)", write)

    def save_all(self, study: Study) -> None:
        prefix = _prefix(study)

        def write(folder: str) -> None:
            self._lane.run(
                lambda _: save_parts(study.parts, Path(folder), source=study.path, prefix=prefix),
                lambda _: self._session.notify(f"Saved four files in {one_line(folder)}."),
            )

        def write_unless_there(folder: str) -> None:
            if any(path.exists() for path in part_paths(Path(folder), prefix)):
                detail = "That folder already holds parts of this sound."
                confirm(
                    self._parent, "Replace the files?", detail, "Replace", partial(write, folder)
                )
            else:
                write(folder)

        choose_folder(self._parent, "Save All Four In", write_unless_there)


def _prefix(study: Study) -> str:
    return f"{one_line(Path(study.path).stem)[:60]} "
