"""Shows where the keyboard is, on lists and plots. Other controls show it through the theme."""

from PySide6.QtCore import QEvent, QMargins, QObject, Qt
from PySide6.QtGui import QRegion
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractSlider,
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QFrame,
    QLineEdit,
    QMenu,
    QMenuBar,
    QTabBar,
    QWidget,
)

from soundbrowser.gui.widgets.properties import configured

_SHOW_THEIR_OWN = (
    QAbstractButton,
    QAbstractSlider,
    QAbstractSpinBox,
    QComboBox,
    QLineEdit,
    QMenu,
    QMenuBar,
    QTabBar,
)
_WIDTH = 1


class FocusRing(QFrame):
    """Lies on a widget's edge until that loses the focus."""

    def __init__(self, widget: QWidget) -> None:
        super().__init__(widget)
        configured(self, objectName="focusRing")
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self._fit(widget)
        widget.installEventFilter(self)
        self.show()

    def _fit(self, widget: QWidget) -> None:
        area = widget.rect()
        self.setGeometry(area)
        self.setMask(QRegion(area).subtracted(QRegion(area.marginsRemoved(QMargins() + _WIDTH))))

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize and isinstance(watched, QWidget):
            self._fit(watched)
        elif event.type() == QEvent.Type.FocusOut:
            watched.removeEventFilter(self)
            self.hide()
            self.deleteLater()
        return False


def ring_keyboard_focus(old: QWidget | None, new: QWidget | None) -> None:
    """For `QApplication.focusChanged`."""
    if new is None or isinstance(new, _SHOW_THEIR_OWN) or new.isWindow():
        return
    by_mouse = QApplication.mouseButtons() != Qt.MouseButton.NoButton
    # Qt sets this on a window once the user has moved its focus with Tab.
    uses_keys = new.window().testAttribute(Qt.WidgetAttribute.WA_KeyboardFocusChange)
    if by_mouse:
        new.window().setAttribute(Qt.WidgetAttribute.WA_KeyboardFocusChange, False)
    elif uses_keys and new.window().windowType() != Qt.WindowType.Popup:
        FocusRing(new)


def focus_by_key(widget: QWidget) -> None:
    """Gives the focus as Tab does, with a ring."""
    widget.window().setAttribute(Qt.WidgetAttribute.WA_KeyboardFocusChange)
    widget.setFocus(Qt.FocusReason.TabFocusReason)
