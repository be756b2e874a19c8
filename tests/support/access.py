"""What a screen reader and the Tab key find in a window."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QAccessible
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractSpinBox, QApplication, QComboBox, QTabBar, QWidget


def _name(widget):
    described = QAccessible.queryAccessibleInterface(widget)
    # Qt offers a combo box's value as its name, which says nothing of its purpose.
    if isinstance(widget, QComboBox) or described is None:
        return widget.accessibleName()
    return described.text(QAccessible.Text.Name)


def controls(top):
    """The visible widgets in `top` that Tab should reach."""
    return [
        widget
        for widget in top.findChildren(QWidget)
        if widget.isVisible()
        and widget.isEnabled()
        and widget.window() is top.window()
        and widget.focusPolicy() & Qt.FocusPolicy.TabFocus
        and widget.focusProxy() is None
        and not isinstance(widget.parent(), QAbstractSpinBox | QComboBox)
    ]


def unnamed(top):
    """The controls for which a screen reader has no name. Tabs are read by their titles."""
    return [each for each in controls(top) if not _name(each) and not isinstance(each, QTabBar)]


def tab_stops(top):
    """The widgets that Tab visits in an active window, once round. Fails if it is trapped."""
    stops = []
    while True:
        QTest.keyClick(QApplication.focusWidget() or top, Qt.Key.Key_Tab)
        focused = QApplication.focusWidget()
        if stops and focused is stops[0]:
            assert len(stops) > 1 or len(controls(top)) <= 1, f"Tab is trapped in {focused}"
            return stops
        assert focused not in stops, f"Tab is trapped in {focused}"
        stops.append(focused)
