"""Asks which two classes to train a model on."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QComboBox, QFormLayout, QLayout, QLineEdit, QWidget

from soundbrowser.errors import UserError
from soundbrowser.gui.kit.widgets.controls import STRETCH, ElidedLabel, label
from soundbrowser.gui.kit.widgets.forms import FormDialog
from soundbrowser.gui.kit.wording import counted
from soundbrowser.gui.state.jobs import Job
from soundbrowser.gui.tools.percussion.paper_options import PaperOptions
from soundbrowser.library.basics.text import one_line
from soundbrowser.library.contents.summary import ClassCount
from soundbrowser.library.percussion.user_models import own_model_path
from soundbrowser.models.percussion.fitting import PaperRecipe

_ABOUT = (
    "It learns from two of your classes, in the background, with their sounds varied in room, "
    "noise and pitch. A few dozen take seconds; thousands, a few minutes."
)
_LONGEST_NAME = 40


def _class_boxes(classes: Sequence[ClassCount]) -> tuple[QComboBox, QComboBox]:
    """Two choices from one list."""
    first, second = (QComboBox(minimumContentsLength=24, maxVisibleItems=16) for _ in range(2))
    for box in (first, second):
        box.setSizeAdjustPolicy(box.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    for each in classes:
        name = one_line(each.name)
        if len(name) > _LONGEST_NAME:  # the count must stay in sight
            name = f"{name[: _LONGEST_NAME // 2]}…{name[-_LONGEST_NAME // 2 :]}"
        first.addItem(f"{name} ({counted(each.count, 'sound')})", each.id)
    second.setModel(first.model())
    return first, second


class TrainingDialog(FormDialog):
    """For a library with at least two classes."""

    def __init__(self, parent: QWidget, classes: Sequence[ClassCount], trial: Job) -> None:
        super().__init__(parent, "Train a Model", "Train")
        self.orchestra, self.percussion = _class_boxes(classes)
        self.percussion.setCurrentIndex(1)
        self.kind = QComboBox()
        self.kind.addItem("As the default: partials, pitch and decay; boosted trees", "default")
        self.kind.addItem("As the paper: a few MFCCs, one tree", "paper")
        self.paper = PaperOptions(trial)
        self.name = QLineEdit("My model")
        self.remark = ElidedLabel(role="warning")
        form = QFormLayout()
        for title, field in (
            ("&Orchestra class", self.orchestra),
            ("&Percussion class", self.percussion),
            ("&Method", self.kind),
            ("&Name", self.name),
        ):
            form.addRow(title, field)
            field.setAccessibleName(title.lstrip("&"))
        about = label(_ABOUT, "muted", wrap=True)
        about.setMinimumWidth(508)
        self.lay_out(
            "Your own orchestra/percussion model", about, form, self.paper, STRETCH, self.remark
        )
        for box in (self.orchestra, self.percussion):
            box.currentIndexChanged.connect(self._check)
            box.currentIndexChanged.connect(self._pass_classes_on)
        self.name.textChanged.connect(self._check)
        self.kind.currentIndexChanged.connect(self._show_options)
        self.finished.connect(trial.cancel)
        layout = self.layout()
        assert layout
        layout.setSizeConstraint(QLayout.SizeConstraint.SetFixedSize)
        self._pass_classes_on()
        self._show_options()
        self._check()

    @property
    def classes(self) -> tuple[int, int]:
        return self.orchestra.currentData(), self.percussion.currentData()

    @property
    def recipe(self) -> PaperRecipe | None:
        return self.paper.recipe if self.kind.currentData() == "paper" else None

    @property
    def path(self) -> Path:
        return own_model_path(self.name.text())

    def resizeEvent(self, event: QResizeEvent) -> None:
        """Grows about its middle, or the plots would push its buttons off the screen."""
        super().resizeEvent(event)
        if self.isVisible() and event.oldSize().isValid():
            growth = event.size() - event.oldSize()
            self.move(self.x() - growth.width() // 2, self.y() - growth.height() // 2)

    def _pass_classes_on(self) -> None:
        self.paper.set_classes(*self.classes)

    def _show_options(self) -> None:
        self.paper.setVisible(self.recipe is not None)

    def _check(self) -> None:
        try:
            if self.orchestra.currentData() == self.percussion.currentData():
                raise UserError("Choose two different classes.")
            taken = self.path.exists()
        except UserError as error:
            self.remark.setText(str(error))
            self.ok.setEnabled(False)
        else:
            self.remark.setText("This replaces your model of that name." if taken else "")
            self.ok.setText("Replace" if taken else "Train")
            self.ok.setEnabled(True)
