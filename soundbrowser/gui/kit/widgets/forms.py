"""The frame that dialogs share: a heading, the parts, and buttons in this system's order."""

from dataclasses import asdict

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QLayout, QPushButton, QTreeView, QWidget

from soundbrowser.gui.kit import theme
from soundbrowser.gui.kit.widgets.controls import STRETCH, ElidedLabel, column, row

_LISTS = """
QTreeView {{ border: 1px solid {border}; border-radius: 5px; padding: 2px; outline: none; }}
QTreeView:focus {{ border-color: {accent}; }}
QTreeView::item {{ padding: 3px 2px; }}
"""


class FormDialog(QDialog):
    """Enter presses `ok`, and Escape `cancel`. With no `yes` there is only a button to close it."""

    def __init__(self, parent: QWidget, title: str, yes: str | None) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setStyleSheet(_LISTS.format_map(asdict(theme.colours())))
        self._answers = QDialogButtonBox()
        self.ok, self.cancel = QPushButton(yes or ""), QPushButton("Cancel" if yes else "Close")
        if yes:
            self.ok.setProperty("role", "primary")
            self._answers.addButton(self.ok, QDialogButtonBox.ButtonRole.AcceptRole)
        self._answers.addButton(self.cancel, QDialogButtonBox.ButtonRole.RejectRole)
        self._answers.accepted.connect(self.accept)
        self._answers.rejected.connect(self.reject)

    def lay_out(
        self, heading: str, *parts: QWidget | QLayout | None, aside: QPushButton | None = None
    ) -> None:
        """`aside` stands at the other end of the row of buttons."""
        buttons = row(*filter(None, [aside]), STRETCH, self._answers)
        title = ElidedLabel(heading, "title")
        self.setLayout(column(title, *parts, buttons, margins=(16, 14), spacing=10))
        self.ok.setDefault(True)
        self.ensurePolished()
        for tree in self.findChildren(QTreeView):
            tree.doItemsLayout()  # its rows were measured before it had this style
