"""Asks which two classes to train a model on."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QDialog, QFormLayout, QLineEdit, QWidget

from soundbrowser.errors import UserError
from soundbrowser.gui.widgets.controls import STRETCH, button, column, label, row
from soundbrowser.gui.wording import counted
from soundbrowser.library.percussion.user_models import own_model_path
from soundbrowser.library.summary import ClassCount
from soundbrowser.library.text import one_line


class TrainingDialog(QDialog):
    def __init__(self, classes: Sequence[ClassCount], parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Train an orchestra/percussion model")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setMinimumWidth(460)
        self.orchestra, self.percussion, self.kind = QComboBox(), QComboBox(), QComboBox()
        for box in (self.orchestra, self.percussion):
            for each in classes:
                box.addItem(f"{one_line(each.name)} ({counted(each.count, 'sound')})", each.id)
            box.setMinimumContentsLength(24)
            box.setSizeAdjustPolicy(box.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.percussion.setCurrentIndex(min(1, len(classes) - 1))
        self.kind.addItem("As the default: partials, pitch and decay; boosted trees", "default")
        self.kind.addItem("As the paper: three MFCCs, one tree", "paper")
        self.name = QLineEdit("My model")
        self.remark = label(role="warning", wrap=True)
        self.train = button("Train", self.accept, primary=True)
        self.train.setDefault(True)
        form = QFormLayout()
        form.addRow("&Orchestra class", self.orchestra)
        form.addRow("&Percussion class", self.percussion)
        form.addRow("&Method", self.kind)
        form.addRow("&Name", self.name)
        about = label(
            "The sounds are varied in room, noise and pitch, then learnt in the background. "
            "A few dozen take seconds; thousands, a few minutes.",
            "muted",
            wrap=True,
        )
        buttons = row(STRETCH, button("Cancel", self.reject), self.train)
        self.setLayout(column(about, form, self.remark, buttons, margins=(14, 14), spacing=10))
        for box in (self.orchestra, self.percussion):
            box.currentIndexChanged.connect(self._check)
        self.name.textChanged.connect(self._check)
        self._check()

    @property
    def path(self) -> Path:
        return own_model_path(self.name.text())

    def _check(self) -> None:
        try:
            if self.orchestra.count() < 2:
                raise UserError("Give some sounds two different classes first.")
            if self.orchestra.currentData() == self.percussion.currentData():
                raise UserError("Choose two different classes.")
            taken = self.path.exists()
        except UserError as error:
            self.remark.setText(str(error))
            self.train.setEnabled(False)
        else:
            self.remark.setText("This replaces your model of that name." if taken else "")
            self.train.setText("Replace" if taken else "Train")
            self.train.setEnabled(True)
