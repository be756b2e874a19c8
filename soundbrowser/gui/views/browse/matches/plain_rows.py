"""A match on one line: its waveform, name, kind, pack and likeness."""

from PySide6.QtCore import QRect
from PySide6.QtGui import QColor, QPainter

from soundbrowser.gui.kit import theme
from soundbrowser.gui.kit.widgets.painting import RIGHT, draw_text, draw_thumbnail
from soundbrowser.gui.parts.sound_cells import draw_kind, sound_colour
from soundbrowser.gui.views.browse.matches.match_rows import MatchRows, draw_bar, figure, title

_GAP = 10
_FADED = 0.55


def draw_plain_match(painter: QPainter, area: QRect, rows: MatchRows, row: int) -> None:
    """As the row narrows, the bar gives way, then the pack, the kind and the waveform."""
    match, colours, width = rows.matches[row], theme.colours(), area.width()
    sound, metrics, is_poor = match.sound, painter.fontMetrics(), rows.is_poor(row)
    area = area.adjusted(8, 0, -6, 0)

    def from_right(pixels: int) -> QRect:
        cell = QRect(area.right() - pixels + 1, area.top(), pixels, area.height())
        area.setRight(cell.left() - _GAP)
        return cell

    ink = colours.muted if is_poor or sound.status != "ok" else colours.text
    if rows.has_likeness or rows.shows_distance:
        cell = from_right(metrics.horizontalAdvance("100%" if rows.has_likeness else "0.000") + 2)
        draw_text(painter, cell, figure(match), ink if rows.has_likeness else colours.muted, RIGHT)
    if match.likeness is not None and width >= 470:
        area.setRight(area.right() + _GAP - 3)
        draw_bar(painter, from_right(34), match.likeness, poor=is_poor)
    if width >= 200:
        box = QRect(area.left(), area.top() + 4, 56 if width >= 470 else 40, area.height() - 8)
        painter.setOpacity(_FADED if is_poor else 1)
        draw_thumbnail(
            painter, box, rows.thumbnails.get(sound.id), sound_colour(sound, rows.library)
        )
        painter.setOpacity(1)
        area.setLeft(box.right() + _GAP)
    kind = min(metrics.horizontalAdvance(rows.longest_kind) + 17, 96) if rows.longest_kind else 0
    if rows.longest_place and width >= 340:
        spare = area.width() - kind - metrics.horizontalAdvance(rows.longest_name) - 2 * _GAP - 2
        needed = min(metrics.horizontalAdvance(rows.longest_place) + 2, max(spare, width // 5))
        draw_text(painter, from_right(needed), rows.place(row), colours.muted)
    if kind and width >= 280:
        draw_kind(painter, from_right(kind), sound, colours.muted)
    draw_text(painter, area, title(match), ink)


def draw_divide(painter: QPainter, area: QRect, row: int) -> None:
    """The heading over the poor matches."""
    colours = theme.colours()
    text = "Poor matches" if row else "Nothing here is much like it"
    area = area.adjusted(8, 0, -6, 0)
    draw_text(painter, area, text, colours.second)
    start = area.left() + painter.fontMetrics().horizontalAdvance(text) + _GAP
    if start < area.right():
        painter.fillRect(
            start, area.center().y() + 1, area.right() - start, 1, QColor(colours.border)
        )
