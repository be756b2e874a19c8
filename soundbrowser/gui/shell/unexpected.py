"""What the user sees of a bug: details to copy, which also go to the log."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import QApplication, QDialog, QPlainTextEdit, QWidget

from soundbrowser.gui.kit.properties import configured
from soundbrowser.gui.kit.widgets.controls import STRETCH, button, column, label, row
from soundbrowser.library.basics.log import environment, log_unexpected


class UnexpectedDialog(QDialog):
    def __init__(self, parent: QWidget, details: str) -> None:
        super().__init__(parent)
        configured(self, windowTitle="Something went wrong")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.resize(680, 420)
        self.details = configured(QPlainTextEdit(), readOnly=True, accessibleName="Details")
        self.details.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self.details.setPlainText(f"{environment()}\n\n{details}")
        self.copy = button(
            "Copy Details", lambda: QApplication.clipboard().setText(self.details.toPlainText())
        )
        advice = "You can go on working. If you report this, please include the details."
        self.setLayout(
            column(
                label("Something unexpected went wrong", "title"),
                label(advice, "muted", wrap=True),
                self.details,
                row(self.copy, STRETCH, button("Close", self.accept, primary=True)),
                margins=(14, 12),
            )
        )


def show_unexpected(window: QWidget, details: str) -> None:
    log_unexpected(details)
    # A fault in a paint or a timer repeats; one dialog is enough.
    if not window.findChild(UnexpectedDialog):
        UnexpectedDialog(window, details).show()
