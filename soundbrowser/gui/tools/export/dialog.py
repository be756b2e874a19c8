"""Where and how to export; then the progress, and whatever went otherwise than asked."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout, QLineEdit, QPlainTextEdit, QWidget

from soundbrowser.audio.encode import FORMATS
from soundbrowser.gui.kit.properties import configured
from soundbrowser.gui.kit.widgets.controls import button, label, row
from soundbrowser.gui.kit.widgets.dialogs import choose_folder
from soundbrowser.gui.kit.widgets.forms import FormDialog
from soundbrowser.gui.kit.wording import counted, kilohertz
from soundbrowser.gui.parts.audition_words import audition_summary
from soundbrowser.gui.parts.job_bar import JobBar
from soundbrowser.gui.state.jobs import Job
from soundbrowser.gui.state.session import Session
from soundbrowser.library.basics.text import one_line
from soundbrowser.library.exporting.audition import Audition
from soundbrowser.library.exporting.copies import Report, Settings

_RATES = (22050, 32000, 44100, 48000, 88200, 96000, 192000)
_OWN = {0: "Each sound's own"}


class ExportDialog(FormDialog):
    """Runs `export(library, sounds, folder, settings, *rest)` as `job`."""

    def __init__(
        self,
        parent: QWidget,
        session: Session,
        job: Job,
        heading: str,
        export: Callable[..., Report],
        sounds: object,
        *rest: object,
    ) -> None:
        super().__init__(parent, "Export", "Export")
        self.setMinimumWidth(400)
        self._session, self._job, self._call = session, job, (export, sounds, rest)
        remembered = session.preferences.get
        self.folder = configured(
            QLineEdit(remembered("export/folder", "")),
            accessibleName="Folder",
            placeholderText="Where the copies go",
        )
        choose = button("Choose…", self._choose)
        choose.setAutoDefault(False)
        self.format, self.rate, self.bits = (
            configured(QComboBox(), accessibleName=name) for name in ("Format", "Rate", "Depth")
        )
        titles = {ending: kind.title for ending, kind in FORMATS.items()}
        _offer(self.format, titles, remembered("export/format", "wav"))
        self._follow_format(remembered("export/rate", 0), remembered("export/bits", 0))
        self.format.currentIndexChanged.connect(
            lambda: self._follow_format(self.rate.currentData(), self.bits.currentData())
        )
        summary = audition_summary(session.auditioning.wishes)
        self.as_heard = QCheckBox(f"As auditioned: {summary}" if summary else "As auditioned")
        self.as_heard.setEnabled(bool(summary))
        self.as_heard.setChecked(bool(summary) and remembered("export/as_heard", True))
        self.as_heard.setToolTip("With the tempo, key and pitch that are set above the transport")
        form = QFormLayout()
        form.setContentsMargins(0, 0, 0, 0)
        form.addRow("Folder", row(self.folder, choose))
        for box in (self.format, self.rate, self.bits):
            form.addRow(box.accessibleName(), box)
        form.addRow("", self.as_heard)
        self._form = QWidget()
        self._form.setLayout(form)
        self.remark = label(
            "No file is overwritten: a name that is taken gets a number.", "muted", wrap=True
        )
        self.notes = configured(
            QPlainTextEdit(), readOnly=True, accessibleName="Notes", visible=False
        )
        self.progress = JobBar(job)
        self.progress.cancel.hide()
        self.lay_out(heading, self._form, self.remark, self.notes, self.progress)
        job.ended.connect(self._allow_another)
        self.folder.setFocus()

    def _follow_format(self, rate: int, bits: int) -> None:
        kind = FORMATS[self.format.currentData()]
        rates = {each: kilohertz(each) for each in _RATES if each in kind.rates}
        depths = {each: f"{each}-bit{' float' * (each == 32)}" for each in kind.depths}
        _offer(self.rate, _OWN | rates, rate)
        _offer(self.bits, _OWN | depths if depths else {0: "High quality"}, bits)
        self.bits.setEnabled(bool(depths))

    def _choose(self) -> None:
        choose_folder(self, "Export to", self.folder.setText)

    def accept(self) -> None:
        folder = self.folder.text().strip()
        if not (folder.startswith("~") or Path(folder).is_absolute()):
            self.remark.setText("Choose a folder, or type its whole path.")
            self.folder.setFocus()
            return
        chosen = {
            "folder": folder,
            "format": self.format.currentData(),
            "rate": self.rate.currentData(),
            "bits": self.bits.currentData(),
        }
        if self.as_heard.isEnabled():
            chosen["as_heard"] = self.as_heard.isChecked()
        for name, value in chosen.items():
            self._session.preferences.set(f"export/{name}", value)
        audition = self._session.auditioning.wishes if self.as_heard.isChecked() else Audition()
        settings = Settings(
            chosen["format"], chosen["rate"] or None, chosen["bits"] or None, audition
        )
        export, sounds, rest = self._call
        self._form.setEnabled(False)
        self.ok.setEnabled(False)
        self._job.start(
            "Exporting",
            export,
            sounds,
            folder,
            settings,
            *rest,
            done=self._tell,
            failed=self.remark.setText,
        )

    def _allow_another(self) -> None:
        self._form.setEnabled(True)
        self.ok.setEnabled(True)

    def _tell(self, report: Report) -> None:
        sentence = (
            f"Exported {counted(len(report.files), 'sound')} to {one_line(self.folder.text())}."
        )
        self._session.notify(sentence)
        if not (report.failures or report.notes):
            super().accept()
            return
        self.remark.setText(sentence)
        self.notes.setPlainText("\n".join([*report.failures, *report.notes]))
        self.notes.show()
        self._form.hide()
        self.ok.hide()
        self.cancel.setText("Close")
        self.cancel.setDefault(True)
        self.cancel.setFocus()

    def reject(self) -> None:
        if self._job.running:
            self._job.cancel()
            self._session.notify("Export stopped. The finished copies are kept.")
        super().reject()


def _offer(box: QComboBox, choices: Mapping[Any, str], chosen: object) -> None:
    box.clear()
    for value, text in choices.items():
        box.addItem(text, value)
    box.setCurrentIndex(max(0, box.findData(chosen)))
