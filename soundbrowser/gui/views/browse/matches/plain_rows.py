"""A match on one line: its waveform, name, kind, pack and likeness."""

from collections.abc import Iterable
from dataclasses import dataclass

from PySide6.QtCore import QRect
from PySide6.QtGui import QColor, QFontMetrics, QPainter

from soundbrowser.gui.kit import theme
from soundbrowser.gui.kit.widgets.painting import RIGHT, draw_text, draw_thumbnail
from soundbrowser.gui.parts.sound_cells import draw_kind, draw_value, sound_colour
from soundbrowser.gui.parts.sound_columns import COLUMNS
from soundbrowser.gui.views.browse.matches.match_rows import (
    TRAITS,
    MatchRows,
    draw_bar,
    figure,
    title,
)
from soundbrowser.library.contents.kinds import kind_title

_GAP = 10
_MARGINS = 8, 6
_MEASURED = 8
_FADED = 0.55


@dataclass(frozen=True)
class PlainColumns:
    """Widths in pixels; 0 for a part that has given way. The name takes the rest."""

    thumbnail: int
    traits: dict[str, int]
    kind: int
    place: int
    bar: int
    figure: int
    shows_endings: bool


def plain_columns(rows: MatchRows, metrics: QFontMetrics, width: int) -> PlainColumns:
    """As the row narrows the traits give way, then the bar, the pack, the kind and the waveform."""

    def widest(texts: Iterable[str]) -> int:
        longest = sorted(set(filter(None, texts)), key=lambda text: (len(text), text))[-_MEASURED:]
        return max((metrics.horizontalAdvance(text) + 3 for text in longest), default=0)

    sounds, is_wide = [match.sound for match in rows.sizing], width >= 470
    number = widest(["100%" if rows.has_likeness else "0.000" * rows.shows_distance])
    bar = 34 * (rows.has_likeness and is_wide)
    thumbnail = 56 if is_wide else 40 * (width >= 200)
    kind = widest(kind_title(sound.kind) for sound in sounds) * (width >= 280)
    kind = kind and min(kind + 14, 96)
    left = width - sum(_MARGINS) - sum(w + _GAP for w in (number, bar, thumbnail, kind) if w)
    stems = widest(title(match, ending=False) for match in rows.sizing)
    place = widest(map(rows.place, range(len(sounds)))) * (width >= 340)
    place = min(place, max(left - stems - _GAP, width // 5))
    left -= place and place + _GAP
    traits = {}
    for key in TRAITS:
        texts = [text for sound in sounds if (text := COLUMNS[key].text(sound))]
        if 2 * len(texts) > len(sounds) and left - stems >= widest(texts) + _GAP:
            traits[key] = widest(texts)
            left -= traits[key] + _GAP
    has_room = left >= widest(map(title, rows.sizing))
    return PlainColumns(thumbnail, traits, kind, place, bar, number, has_room)


def draw_plain_match(
    painter: QPainter, area: QRect, rows: MatchRows, row: int, columns: PlainColumns
) -> None:
    match, colours = rows.matches[row], theme.colours()
    sound, is_poor = match.sound, rows.is_poor(row)
    area = area.adjusted(_MARGINS[0], 0, -_MARGINS[1], 0)

    def from_right(pixels: int) -> QRect:
        cell = QRect(area.right() - pixels + 1, area.top(), pixels, area.height())
        area.setRight(cell.left() - _GAP - 1)
        return cell

    ink = colours.muted if is_poor or sound.status != "ok" else colours.text
    if columns.figure:
        cell = from_right(columns.figure)
        draw_text(painter, cell, figure(match), ink if rows.has_likeness else colours.muted, RIGHT)
    if columns.bar:
        cell = from_right(columns.bar).translated(_GAP - 3, 0)
        draw_bar(painter, cell, match.likeness or 0, poor=is_poor)
    if columns.thumbnail:
        box = QRect(area.left(), area.top() + 4, columns.thumbnail, area.height() - 8)
        painter.setOpacity(_FADED if is_poor else 1)
        draw_thumbnail(
            painter, box, rows.thumbnails.get(sound.id), sound_colour(sound, rows.library)
        )
        painter.setOpacity(1)
        area.setLeft(box.right() + _GAP)
    if columns.place:
        draw_text(painter, from_right(columns.place), rows.place(row), colours.muted)
    if columns.kind:
        draw_kind(painter, from_right(columns.kind), sound, colours.muted)
    for key, width in reversed(columns.traits.items()):
        draw_value(painter, from_right(width), sound, key, colours.muted)
    draw_text(painter, area, title(match, ending=columns.shows_endings), ink)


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
