"""The steps that the Map, Codebook, Compare and Features views have in common."""

import csv

from PySide6.QtCore import Qt
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLineEdit

from tests.support.window import click, press, settle


def keys(window, *pressed):
    for key in pressed:
        press(window, key)


def choose(box, text):
    """Opens a combo box, and walks its list to an entry."""
    click(box)
    row, entries = box.findText(text), box.view()
    assert row >= 0
    while (now := entries.currentIndex().row()) != row:
        QTest.keyClick(entries, Qt.Key.Key_Down if now < row else Qt.Key.Key_Up)
    QTest.keyClick(entries, Qt.Key.Key_Return)
    _activate(box.window())


def tick(ticks, *names):
    click(ticks.none)
    for name in names:
        ticks.list.scrollToItem(ticks.items[name])
        click(ticks.list.viewport(), ticks.list.visualItemRect(ticks.items[name]).center())


def cell(rows, row, column):
    return rows.model().index(row, column).data()


def choose_entry(window, key, text):
    """From the submenu that `key` opens."""
    _activate(window)
    press(window, key)
    menu = QApplication.activePopupWidget()
    for _ in menu.actions():
        if menu.activeAction().text() != text:
            QTest.keyClick(menu, Qt.Key.Key_Down)
    assert menu.activeAction().text() == text
    QTest.keyClick(menu, Qt.Key.Key_Return)
    if not QApplication.activeModalWidget():
        _activate(window)


def answer_file_dialog(qtbot, window, path):
    field = QApplication.activeModalWidget().findChild(QLineEdit, "fileNameEdit")
    field.setText(str(path))
    QTest.keyClick(field, Qt.Key.Key_Return)
    _activate(window)
    settle(qtbot, window)


def press_menu_key(window):
    """Returns the entries of the menu that it opens. The test's key would not reach the system."""
    widget = QApplication.focusWidget()
    middle = widget.rect().center()
    reason = QContextMenuEvent.Reason.Keyboard
    QApplication.sendEvent(widget, QContextMenuEvent(reason, middle, widget.mapToGlobal(middle)))
    menu = QApplication.activePopupWidget()
    entries = [each.text() for each in menu.actions() if each.isEnabled()]
    menu.close()
    _activate(window)
    return entries


def read_csv(path):
    return list(csv.reader(path.read_text("utf-8-sig").splitlines()))


def _activate(window):
    """With no window manager, a window stays inactive after its popup has closed."""
    window.activateWindow()
    assert QTest.qWaitForWindowActive(window)
