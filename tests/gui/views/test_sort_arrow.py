import pytest
from PySide6.QtCore import QPoint

from tests.support.window import click, settle


@pytest.mark.parametrize("clicks", [1, 2])
def test_a_narrow_column_has_its_arrow_above_its_title(window, qtbot, clicks):
    table = window.view("browse").table
    settle(qtbot, window)
    header, place = table.horizontalHeader(), table.sounds.keys.index("seconds")

    def inked_lines():
        left, width = header.sectionViewportPosition(place), header.sectionSize(place)
        image = header.viewport().grab().toImage()
        return {
            y
            for y in range(image.height())
            if len({image.pixel(x, y) for x in range(left, left + width)}) > 1
        }

    title = inked_lines()
    for _ in range(clicks):
        middle = header.sectionViewportPosition(place) + header.sectionSize(place) // 2
        click(header.viewport(), QPoint(middle, header.height() // 2))
        settle(qtbot, window)
    arrow = inked_lines() - title
    assert len(arrow) >= 3
    assert max(arrow) < min(title)
