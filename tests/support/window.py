"""Driving the window with real clicks and keys."""

from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QTableView

LEFT = Qt.MouseButton.LeftButton
PLAIN = Qt.KeyboardModifier.NoModifier
CTRL = Qt.KeyboardModifier.ControlModifier
PATIENCE_MS = 120_000


def settle(qtbot, window):
    """Waits until the window has no work left."""
    calm = 0

    def is_calm():
        nonlocal calm
        calm = 0 if window.session.busy or not window.session.catalogue.loaded else calm + 1
        return calm >= 3

    qtbot.waitUntil(is_calm, timeout=PATIENCE_MS)


def click(widget, position=None, modifier=PLAIN):
    QTest.mouseClick(widget, LEFT, modifier, position or widget.rect().center())


def _row_position(view, row):
    index = view.model().index(row, 0)
    view.scrollTo(index)
    if isinstance(view, QTableView):  # its first column may be hidden
        index = index.siblingAtColumn(view.columnAt(0))
    area = view.visualRect(index)
    return QPoint(min(130, view.viewport().width() // 2), area.bottom() - 8)


def click_row(view, row, modifier=PLAIN):
    click(view.viewport(), _row_position(view, row), modifier)


def double_click_row(view, row):
    click_row(view, row)
    QTest.mouseDClick(view.viewport(), LEFT, PLAIN, _row_position(view, row))


def row_named(table, name):
    return next(
        row for row in range(table.sounds.rowCount()) if table.sounds.sound(row).name == name
    )


def click_sound(window, name, modifier=PLAIN):
    table = window.view("browse").table
    click_row(table, row_named(table, name), modifier)


def click_place(window, text, modifier=PLAIN):
    """Clicks the sidebar's last entry with this text."""
    item = [item for item in window.sidebar.items.values() if item.text(0) == text][-1]
    window.sidebar.scrollToItem(item)
    click(window.sidebar.viewport(), window.sidebar.visualItemRect(item).center(), modifier)


def press(window, keys):
    """Presses a key such as "Ctrl+F" wherever the focus is."""
    from PySide6.QtGui import QKeySequence

    combination = QKeySequence(keys)[0]
    QTest.keyClick(
        QApplication.focusWidget() or window, combination.key(), combination.keyboardModifiers()
    )


def drag(widget, start, end):
    QTest.mousePress(widget, LEFT, PLAIN, start)
    QTest.mouseMove(widget, (start + end) / 2)
    QTest.mouseMove(widget, end)
    QTest.mouseRelease(widget, LEFT, PLAIN, end)
