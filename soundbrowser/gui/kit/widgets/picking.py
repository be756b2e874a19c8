"""What the lists of sounds have in common under the keys."""

from PySide6.QtCore import QItemSelectionModel, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QAbstractItemView

ENTER = (Qt.Key.Key_Return, Qt.Key.Key_Enter)


def pick_current_first(view: QAbstractItemView, event: QKeyEvent) -> bool:
    """With nothing selected, Qt's first ↓ would skip the row that has the focus."""
    selection = view.selectionModel()
    if event.key() != Qt.Key.Key_Down or selection.hasSelection():
        return False
    current = view.currentIndex()
    flag = QItemSelectionModel.SelectionFlag
    selection.setCurrentIndex(
        current if current.isValid() else view.model().index(0, 0), flag.ClearAndSelect | flag.Rows
    )
    return True
