"""One line on what a result leaves out, and a way to read all of it."""

from collections.abc import Iterable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QMessageBox

from soundbrowser.gui.kit.widgets.controls import ElidedLabel, icon_button, row
from soundbrowser.gui.kit.widgets.dialogs import present
from soundbrowser.gui.kit.wording import tooltip
from soundbrowser.library.basics.text import one_line

_MOST_READ = 12


class Notes(QFrame):
    """Hidden while there are none."""

    def __init__(self) -> None:
        super().__init__()
        self._notes: list[str] = []
        self.line = ElidedLabel(role="warning")
        self.more = icon_button("warning", "Read the notes in full", self._read)
        self.setLayout(row(self.more, self.line, margins=(6, 0), spacing=2))
        self.setFixedHeight(self.sizeHint().height())
        self.hide()

    def show_notes(self, notes: Iterable[str | None]) -> None:
        self._notes = [one_line(note) for note in dict.fromkeys(notes) if note]
        self.line.setText(" ".join(self._notes))
        self.line.setToolTip(tooltip("\n".join(self._notes)))
        self.setVisible(bool(self._notes))

    def _read(self) -> None:
        box = QMessageBox(self)
        box.setWindowTitle("Notes")
        box.setTextFormat(Qt.TextFormat.PlainText)
        box.setText("\n\n".join(self._notes[:_MOST_READ]))
        box.setDetailedText("\n".join(self._notes[_MOST_READ:]))
        present(box)
