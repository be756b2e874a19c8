"""What the lists of sounds have in common under the keys and the mouse."""

from collections.abc import Callable

from PySide6.QtCore import QItemSelectionModel, Qt
from PySide6.QtGui import QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QAbstractItemView

ENTER = (Qt.Key.Key_Return, Qt.Key.Key_Enter)


class SecondClick:
    """A click on the row that is already selected changes no selection, yet plays it again."""

    def __init__(self, view: QAbstractItemView, pick: Callable[[], object]) -> None:
        self._view, self._pick = view, pick
        self._spent = False

    def pressed(self) -> None:
        self._spent = False

    def spend(self) -> None:
        """This click has picked, opened or dragged something already."""
        self._spent = True

    def released(self, event: QMouseEvent) -> None:
        on_row = self._view.indexAt(event.position().toPoint()).isValid()
        if event.button() == Qt.MouseButton.LeftButton and on_row and not self._spent:
            self._pick()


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
