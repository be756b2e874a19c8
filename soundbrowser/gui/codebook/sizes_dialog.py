"""Asks for the sizes of the library's codebook."""

from collections.abc import Mapping

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QSpinBox, QWidget

from soundbrowser.gui.widgets.controls import column, label
from soundbrowser.library.codebook.stored import SIZE_LIMITS

_FIELDS = {
    "size": ("Codewords", "More of them keep more of each sound, and take longer."),
    "centres": ("Centres per sound", "How many typical spectra each sound offers the codebook."),
    "events": ("Events per sound", "How many of a sound's strongest onsets count."),
}


class SizesDialog(QDialog):
    def __init__(self, sizes: Mapping[str, int], parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Build the Codebook")
        self.fields: dict[str, QSpinBox] = {}
        form = QFormLayout()
        for name, (title, tip) in _FIELDS.items():
            field = self.fields[name] = QSpinBox(minimum=1, maximum=SIZE_LIMITS[name])
            field.setToolTip(tip)
            field.setValue(sizes[name])
            form.addRow(title, field)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.build = buttons.addButton("Build", QDialogButtonBox.ButtonRole.AcceptRole)
        self.build.setProperty("role", "primary")
        self.build.setDefault(True)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        about = "The codebook is learned anew from all your sounds, and searches then use it."
        self.setLayout(
            column(label(about, "muted", wrap=True), form, buttons, margins=(16, 14), spacing=12)
        )

    @property
    def sizes(self) -> dict[str, int]:
        return {name: field.value() for name, field in self.fields.items()}
