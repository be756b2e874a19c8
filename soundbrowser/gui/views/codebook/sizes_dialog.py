"""Asks for the sizes of the library's codebook."""

from collections.abc import Mapping

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFormLayout, QSpinBox, QWidget

from soundbrowser.gui.kit.widgets.controls import STRETCH, label, row
from soundbrowser.gui.kit.widgets.forms import FormDialog
from soundbrowser.library.codebook.stored import SIZE_LIMITS

_FIELDS = {
    "size": ("Codewords", "More of them keep more of each sound, and take longer."),
    "centres": ("Centres per sound", "How many typical spectra each sound offers the codebook."),
    "events": ("Events per sound", "How many of a sound's strongest onsets count."),
}


class SizesDialog(FormDialog):
    def __init__(self, sizes: Mapping[str, int], parent: QWidget) -> None:
        super().__init__(parent, "Codebook", "Build")
        self.fields: dict[str, QSpinBox] = {}
        form = QFormLayout()
        for name, (title, tip) in _FIELDS.items():
            field = self.fields[name] = QSpinBox(minimum=1, maximum=SIZE_LIMITS[name])
            field.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 12))
            field.setAccessibleName(title)
            field.setAlignment(Qt.AlignmentFlag.AlignRight)
            field.setValue(sizes[name])
            form.addRow(title, row(field, label(tip, "muted"), STRETCH, spacing=10))
        about = "It is learnt anew from all your sounds, and searches then use it."
        self.lay_out("Build the codebook", label(about, "muted"), form)

    @property
    def sizes(self) -> dict[str, int]:
        return {name: field.value() for name, field in self.fields.items()}
