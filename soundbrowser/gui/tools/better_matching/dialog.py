"""Asks before anything is downloaded."""

from collections.abc import Sequence

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QRadioButton, QWidget

from soundbrowser.gui.kit.widgets.controls import STRETCH, button, column, label
from soundbrowser.gui.kit.widgets.dialogs import choose_folder
from soundbrowser.gui.kit.widgets.forms import FormDialog
from soundbrowser.gui.kit.wording import counted
from soundbrowser.library.encoder import pretrained
from soundbrowser.library.searching.better_matching import Cost

_PURPOSE = (
    "A pretrained neural network matches field recordings and effects better than hand-made "
    "features do. Drum hits and single notes gain little. It runs on this computer: your sounds "
    "are never uploaded, and you can keep browsing while it works."
)
_ADVICE = {"deep": "recommended", "deep-max": "a larger network, four times as slow"}
_WAY_BACK = "To go back, choose Fused above the matches."


class ConsentDialog(FormDialog):
    agreed = Signal(str)
    """The name of the feature set."""
    folder_chosen = Signal(str, str)
    """The name of the feature set, and the folder that should hold its model."""

    def __init__(
        self, parent: QWidget, costs: Sequence[Cost], suggested: str, in_use: str | None = None
    ) -> None:
        super().__init__(parent, "Better Matching", "Turn On")
        self._costs, self._in_use = costs, in_use
        self.choices: dict[str, QRadioButton] = {}
        self.credit = label(role="muted", wrap=True)
        self.from_folder = button("Use a Folder…", self._choose_folder)
        options = []
        for cost in costs:
            is_on = cost.name == in_use
            choice = QRadioButton(f"{cost.title}: {'in use' if is_on else _ADVICE[cost.name]}")
            detail = label(_WAY_BACK if is_on else price(cost), "muted")
            detail.setIndent(20)
            choice.setAccessibleDescription(detail.text())
            choice.toggled.connect(self._describe_choice)
            self.choices[cost.name] = choice
            options.append(column(choice, detail, spacing=2))
        parts = label(_PURPOSE, wrap=True), *options, STRETCH, self.credit
        self.lay_out("Match with a neural network", *parts, aside=self.from_folder)
        self.choices[suggested].setChecked(True)
        self.setMinimumWidth(560)
        self.ok.clicked.connect(lambda: self.agreed.emit(self._chosen.name))

    @property
    def _chosen(self) -> Cost:
        return next(cost for cost in self._costs if self.choices[cost.name].isChecked())

    def _describe_choice(self, checked: bool) -> None:
        if not checked:
            return
        cost = self._chosen
        self.credit.setText(f"{pretrained.credit(cost.model)} It comes from huggingface.co.")
        self.ok.setText("Download and Analyse" if cost.download else "Turn On")
        self.ok.setEnabled(cost.name != self._in_use)
        self.from_folder.setEnabled(bool(cost.download))
        self.from_folder.setToolTip(
            f"Without a network: choose a folder that holds {pretrained.WEIGHTS_FILE}"
            f" from {pretrained.MODELS[cost.model].page}"
        )

    def _choose_folder(self) -> None:
        title = f"Choose the folder with the {pretrained.WEIGHTS_FILE} of {self._chosen.model}"
        choose_folder(self, title, self._take_folder)

    def _take_folder(self, folder: str) -> None:
        self.accept()
        self.folder_chosen.emit(self._chosen.name, folder)


def roughly(seconds: float) -> str:
    if seconds < 50:
        return "under a minute"
    if seconds < 90 * 60:
        step = 5 if seconds > 15 * 60 else 1
        return f"about {counted(step * round(seconds / 60 / step), 'minute')}"
    return f"about {round(seconds / 3600)} hours"


def price(cost: Cost) -> str:
    download = f"{cost.download / 1e6:,.0f} MB to download" if cost.download else "No download"
    if not cost.sounds:
        return f"{download}, and no sound is left to analyse."
    return f"{download}, and {roughly(cost.seconds)} to analyse {counted(cost.sounds, 'sound')}."
