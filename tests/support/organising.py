"""Answering the organising dialogs and menus with real clicks and keys."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog, QLineEdit, QRadioButton

from tests.support.access import controls, tab_stops, unnamed
from tests.support.window import click, settle


def dialog(qtbot):
    qtbot.waitUntil(lambda: QApplication.activeModalWidget() is not None, timeout=60_000)
    found = QApplication.activeModalWidget()
    activate(qtbot, found)
    return found


def activate(qtbot, window):
    window.activateWindow()
    qtbot.waitUntil(window.isActiveWindow)


def back_in(qtbot, window):
    settle(qtbot, window)
    activate(qtbot, window)


def answer(qtbot, window, text, *keys):
    """Types into the dialog that opens, and presses Enter."""
    asked = dialog(qtbot)
    is_for_file = isinstance(asked, QFileDialog)
    field = asked.findChild(QLineEdit, "fileNameEdit") if is_for_file else asked.focusWidget()
    field.selectAll()
    QTest.keyClicks(field, str(text))
    for key in (*keys, Qt.Key.Key_Return):
        QTest.keyClick(field, key)
    if popup := QApplication.activePopupWidget():  # a file dialog's completions
        popup.close()
    settle(qtbot, window)
    if QApplication.activeModalWidget() is None:
        activate(qtbot, window)


def choose_in_menu(view, position, text):
    """Opens a list's context menu, and clicks an entry."""
    viewport = view.viewport()
    reason = QContextMenuEvent.Reason.Mouse
    QApplication.sendEvent(
        viewport, QContextMenuEvent(reason, position, viewport.mapToGlobal(position))
    )
    menu = QApplication.activePopupWidget()
    (action,) = (each for each in menu.actions() if each.text() == text)
    click(menu, menu.actionGeometry(action).center())


def choose_for_place(window, place, text):
    item = next(item for item in window.sidebar.items.values() if item.text(0) == place)
    choose_in_menu(window.sidebar, window.sidebar.visualItemRect(item).center(), text)


def type_text(text):
    QTest.keyClicks(QApplication.focusWidget(), text)


def assert_usable_by_keyboard(top):
    """Tab goes once round, past every control that is not one of a set of radio buttons."""
    assert unnamed(top) == []
    skipped = set(controls(top)) - set(tab_stops(top))
    assert [each for each in skipped if not isinstance(each, QRadioButton)] == []


def classes(window):
    return {each.name: each.count for each in window.session.catalogue.summary.classes}
