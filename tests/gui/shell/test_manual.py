from PySide6.QtCore import QUrl
from PySide6.QtGui import QTextCursor
from PySide6.QtTest import QTest

from soundbrowser.gui.shell.menus.manual import Manual
from tests.support.access import unnamed
from tests.support.window import click, press


def test_help_opens_the_manual_whose_links_pictures_and_search_work(open_window, qtbot):
    window = open_window()
    press(window, "Ctrl+Shift+F1")
    manual = window.findChild(Manual)
    page = manual.page
    assert (manual.path.name, unnamed(manual)) == ("browse.md", [])
    assert not page.loadResource(2, QUrl("../images/browse-light.png")).isNull()

    assert page.find("how matches are ranked")
    cursor = page.textCursor()
    cursor.movePosition(QTextCursor.MoveOperation.Left)
    cursor.movePosition(QTextCursor.MoveOperation.Right, n=2)
    scrolled = page.verticalScrollBar().value()
    click(page.viewport(), page.cursorRect(cursor).center())
    assert manual.path.name == "search.md"
    click(manual.back)
    assert (manual.path.name, page.verticalScrollBar().value()) == ("browse.md", scrolled)

    QTest.keyClicks(manual.find_field, "seyerlehner")
    assert manual.contents.isRowHidden(0)
    assert page.textCursor().selectedText() == "Seyerlehner"
