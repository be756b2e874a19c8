"""Asks before anything is downloaded."""

from collections.abc import Sequence

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QDialog, QRadioButton, QWidget

from soundbrowser.gui.better_matching.wording import price
from soundbrowser.gui.widgets.controls import STRETCH, button, column, label, row
from soundbrowser.gui.widgets.dialogs import choose_folder
from soundbrowser.library.encoder import pretrained
from soundbrowser.library.encoder.better_matching import Cost

_PURPOSE = (
    "A pretrained neural network matches field recordings and effects better than hand-made "
    "features do. Drum hits and single notes gain little. It runs on this computer: your sounds "
    "are never uploaded, and you can keep browsing while it works."
)
_ADVICE = {"deep": "recommended", "deep-max": "a larger network, four times as slow"}


class ConsentDialog(QDialog):
    agreed = Signal(str)
    """The name of the feature set."""
    folder_chosen = Signal(str, str)
    """The name of the feature set, and the folder that should hold its model."""

    def __init__(self, parent: QWidget, costs: Sequence[Cost], suggested: str) -> None:
        super().__init__(parent)
        self.setWindowTitle("Better Matching")
        self._costs = costs
        self.choices: dict[str, QRadioButton] = {}
        self.credit = label(role="muted", wrap=True)
        self.agree = button("", self._start, primary=True)
        self.from_folder = button("Use a Folder…", self._choose_folder)
        self.decline = button("Cancel", self.reject)
        self.agree.setDefault(True)

        options = []
        for cost in costs:
            self.choices[cost.name] = QRadioButton(f"{cost.title}: {_ADVICE[cost.name]}")
            self.choices[cost.name].toggled.connect(self._describe_choice)
            detail = label(price(cost), "muted")
            detail.setIndent(24)
            options.append(column(self.choices[cost.name], detail, spacing=2))
        self.setLayout(
            column(
                label("Better matching", "title"),
                label(_PURPOSE, wrap=True),
                *options,
                self.credit,
                row(self.from_folder, STRETCH, self.decline, self.agree),
                margins=(20, 18),
                spacing=14,
            )
        )
        self.choices[suggested].setChecked(True)
        self.setMinimumWidth(540)

    @property
    def _chosen(self) -> Cost:
        return next(cost for cost in self._costs if self.choices[cost.name].isChecked())

    def _describe_choice(self, checked: bool) -> None:
        if not checked:
            return
        cost = self._chosen
        self.credit.setText(f"{pretrained.credit(cost.model)} It comes from huggingface.co.")
        self.agree.setText("Download and Analyse" if cost.download else "Turn On")
        self.from_folder.setEnabled(bool(cost.download))
        self.from_folder.setToolTip(
            f"Without a network: choose a folder that holds {pretrained.WEIGHTS_FILE}"
            f" from {pretrained.MODELS[cost.model].page}"
        )

    def _start(self) -> None:
        self.accept()
        self.agreed.emit(self._chosen.name)

    def _choose_folder(self) -> None:
        title = f"Choose the Folder with the {pretrained.WEIGHTS_FILE} of {self._chosen.model}"
        choose_folder(self, title, self._take_folder)

    def _take_folder(self, folder: str) -> None:
        self.accept()
        self.folder_chosen.emit(self._chosen.name, folder)
