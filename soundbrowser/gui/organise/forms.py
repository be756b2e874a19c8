"""What the organising dialogs share."""

from collections.abc import Callable

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QLineEdit, QPushButton, QWidget

from soundbrowser.gui.widgets.controls import column, label
from soundbrowser.gui.widgets.dialogs import present
from soundbrowser.gui.widgets.properties import configured


def answer_row(dialog: QDialog, yes: str) -> tuple[QPushButton, QDialogButtonBox]:
    """The accepting button, and the row that holds it with Cancel."""
    box = QDialogButtonBox()
    ok = box.addButton(yes, QDialogButtonBox.ButtonRole.AcceptRole)
    ok.setProperty("role", "primary")
    box.addButton("Cancel", QDialogButtonBox.ButtonRole.RejectRole).setAutoDefault(False)
    ok.setDefault(True)
    box.accepted.connect(dialog.accept)
    box.rejected.connect(dialog.reject)
    return ok, box


def ask_name(
    parent: QWidget,
    title: str,
    name: str,
    note: Callable[[str], str],
    then: Callable[[str], object],
) -> None:
    """`note` says what the name that is typed will do."""
    dialog = configured(QDialog(parent), windowTitle=title, minimumWidth=380)
    field = configured(QLineEdit(name), accessibleName="Name", maxLength=100)
    remark = label(role="muted", wrap=True)
    ok, answers = answer_row(dialog, "Save")
    dialog.setLayout(
        column(label(title, "heading"), field, remark, answers, margins=(14, 12), spacing=8)
    )

    def explain() -> None:
        ok.setEnabled(bool(field.text().strip()))
        remark.setText(note(field.text().strip()))

    explain()
    field.selectAll()
    field.textChanged.connect(explain)
    dialog.accepted.connect(lambda: then(field.text().strip()))
    present(dialog)
