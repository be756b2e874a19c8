"""Moves the keyboard's focus through a window, and shows which list or plot has it."""

from collections.abc import Iterator

from PySide6.QtCore import QEvent, QMargins, QObject, Qt
from PySide6.QtGui import QRegion
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractSlider,
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QFrame,
    QLayout,
    QLineEdit,
    QMenu,
    QMenuBar,
    QSplitter,
    QTabBar,
    QTabWidget,
    QWidget,
)

from soundbrowser.gui.kit.properties import configured

_CONTROLS = (
    QAbstractButton,
    QAbstractSlider,
    QAbstractSpinBox,
    QComboBox,
    QLineEdit,
    QMenu,
    QMenuBar,
    QTabBar,
)
"""These show their focus through the theme. Whatever else takes it is a pane."""
_USES_KEYS = "usesKeys"
"""A window's property, true from a move of its focus by key until one by the mouse."""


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
        self.setMask(QRegion(area).subtracted(QRegion(area.marginsRemoved(QMargins(1, 1, 1, 1)))))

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
    if new is None:
        return
    window = new.window()
    if QApplication.mouseButtons() != Qt.MouseButton.NoButton:
        window.setProperty(_USES_KEYS, False)
    elif window.testAttribute(Qt.WidgetAttribute.WA_KeyboardFocusChange):  # Qt's own Tab
        window.setProperty(_USES_KEYS, True)
    is_pane = new is not window and not isinstance(new, _CONTROLS)
    if is_pane and window.property(_USES_KEYS) and window.windowType() != Qt.WindowType.Popup:
        FocusRing(new)


def focus_by_key(widget: QWidget) -> None:
    """Gives the focus as Tab does, with a ring."""
    widget.window().setProperty(_USES_KEYS, True)
    widget.setFocus(Qt.FocusReason.TabFocusReason)


def focus_next(window: QWidget, *, back: bool = False, pane: bool = False) -> bool:
    """Tab, in the order of the layout; Qt's own order is that in which the widgets were made.

    With `pane`, it goes past the buttons and fields. Returns whether the focus moved.
    """
    widgets = list(dict.fromkeys(_in_layout_order(window)))[:: -1 if back else 1]
    current: QWidget | None = window.focusWidget()
    while current and current not in widgets:
        current = current.parentWidget()
    start = widgets.index(current) if current else 0
    for widget in widgets[start + 1 :] + widgets[:start]:
        if _is_stop(widget, current) and not (pane and isinstance(widget, _CONTROLS)):
            focus_by_key(widget)
            return True
    return False


def _is_stop(widget: QWidget, current: QWidget | None) -> bool:
    if isinstance(widget, QAbstractButton) and (group := widget.group()) and group.exclusive():
        # One stop for a set of choices; the arrows move within it.
        usable = [each for each in group.buttons() if each.isEnabled() and each.isVisible()]
        chosen = [each for each in usable if each.isChecked()] or usable
        return current not in usable and [widget] == chosen[:1]
    takes_tab = bool(widget.focusPolicy() & Qt.FocusPolicy.TabFocus) and not widget.focusProxy()
    return takes_tab and widget.isEnabled()


def _in_layout_order(widget: QWidget) -> Iterator[QWidget]:
    yield widget
    if isinstance(widget, _CONTROLS):
        return
    placed: list[QWidget | None] = []
    if isinstance(widget, QSplitter):
        placed += map(widget.widget, range(widget.count()))
    elif isinstance(widget, QTabWidget):
        placed.append(widget.tabBar())
    elif layout := widget.layout():
        placed += _laid_out(layout)
    for child in dict.fromkeys([*placed, *widget.children()]):
        if isinstance(child, QWidget) and child.isVisible() and not child.isWindow():
            yield from _in_layout_order(child)


def _laid_out(layout: QLayout) -> Iterator[QWidget | None]:
    for item in filter(None, map(layout.itemAt, range(layout.count()))):
        inner = item.layout()
        yield from _laid_out(inner) if inner else [item.widget()]
