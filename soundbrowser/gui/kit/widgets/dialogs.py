"""Questions to the user. None runs its own event loop: the answer goes to a callback."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QFileDialog, QMessageBox, QWidget

from soundbrowser.gui.kit.preferences import Preferences


def present(dialog: QDialog) -> None:
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.open()


def confirm(
    parent: QWidget, question: str, detail: str, yes: str, then: Callable[[], object]
) -> None:
    box = QMessageBox(parent)
    box.setWindowTitle(yes)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(f"{question}\n\n{detail}")
    box.addButton(yes, QMessageBox.ButtonRole.AcceptRole).clicked.connect(lambda: then())
    box.setDefaultButton(box.addButton(QMessageBox.StandardButton.Cancel))
    present(box)


def _last_folder(purpose: str) -> str:
    return Preferences().get(f"folder/{purpose}", str(Path.home()))


def _choose(dialog: QFileDialog, purpose: str, then: Callable[[str], object]) -> None:
    """Each purpose has its own last folder, lest saving start among the user's sounds."""
    dialog.fileSelected.connect(
        lambda path: Preferences().set(f"folder/{purpose}", str(Path(path).parent))
    )
    dialog.fileSelected.connect(then)
    dialog.resize(820, 520)  # where the system has no dialog of its own
    present(dialog)


def choose_folder(parent: QWidget, title: str, then: Callable[[str], object]) -> None:
    dialog = QFileDialog(parent, title, _last_folder("folders"))
    dialog.setFileMode(QFileDialog.FileMode.Directory)
    dialog.setOption(QFileDialog.Option.ShowDirsOnly)
    _choose(dialog, "folders", then)


def choose_file(parent: QWidget, title: str, kinds: str, then: Callable[[str], object]) -> None:
    dialog = QFileDialog(parent, title, _last_folder("open"), kinds)
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    _choose(dialog, "open", then)


def choose_new_file(
    parent: QWidget, title: str, name: str, kinds: str, then: Callable[[str], object]
) -> None:
    dialog = QFileDialog(parent, title, str(Path(_last_folder("save"), name)), kinds)
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(Path(name).suffix.lstrip("."))
    _choose(dialog, "save", then)
