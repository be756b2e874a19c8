"""Saving what the Codebook view plays as WAV."""

from pathlib import Path

from PySide6.QtCore import QStandardPaths
from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from soundbrowser.arrays import Floats
from soundbrowser.gui.session import Session
from soundbrowser.library.codebook_study import Study, part_paths, save_parts, save_signal
from soundbrowser.library.text import one_line

_FOLDER = "codebook/save_folder"


class Saver:
    def __init__(self, session: Session, parent: QWidget) -> None:
        self._session, self._parent = session, parent
        self._lane = session.background.lane(keeps_all=True)

    def save_one(self, study: Study, name: str, samples: Floats) -> None:
        dialog = QFileDialog(self._parent, "Save as WAV", self._folder(), "WAV (*.wav)")
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setDefaultSuffix("wav")
        dialog.selectFile(f"{_prefix(study)}{name}.wav")
        if path := _ask(dialog):
            self._session.preferences.set(_FOLDER, str(path.parent))
            self._lane.run(
                lambda _: save_signal(samples, path, source=study.path),
                lambda _: self._session.notify(f"Saved {path}."),
            )

    def save_all(self, study: Study) -> None:
        dialog = QFileDialog(self._parent, "Save All Four In", self._folder())
        dialog.setFileMode(QFileDialog.FileMode.Directory)
        if not (folder := _ask(dialog)):
            return
        prefix = _prefix(study)
        if any(path.exists() for path in part_paths(folder, prefix)):
            question = "That folder already holds parts of this sound. Replace them?"
            answer = QMessageBox.question(self._parent, "Save All Four", question)
            if answer != QMessageBox.StandardButton.Yes:
                return
        self._session.preferences.set(_FOLDER, str(folder))
        self._lane.run(
            lambda _: save_parts(study.parts, folder, source=study.path, prefix=prefix),
            lambda _: self._session.notify(f"Saved four files in {folder}."),
        )

    def _folder(self) -> str:
        home = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.HomeLocation)
        return self._session.preferences.get(_FOLDER, home)


def _prefix(study: Study) -> str:
    return f"{one_line(Path(study.path).stem)[:60]} "


def _ask(dialog: QFileDialog) -> Path | None:
    chosen = dialog.selectedFiles() if dialog.exec() else []
    dialog.deleteLater()
    return Path(chosen[0]) if chosen else None
