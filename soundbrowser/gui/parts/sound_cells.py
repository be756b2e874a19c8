"""How a table draws what it knows of a sound."""

from functools import lru_cache

from PySide6.QtCore import QPointF, QRect, Qt
from PySide6.QtGui import QColor, QFont, QPainter, QPen

from soundbrowser.gui.kit import theme
from soundbrowser.gui.kit.icons import icon
from soundbrowser.gui.kit.widgets.painting import LEFT, RIGHT, draw_dot, draw_text, draw_thumbnail
from soundbrowser.gui.parts.sound_columns import COLUMNS, is_estimated
from soundbrowser.library.basics.text import one_line
from soundbrowser.library.contents.kinds import kind_number, kind_title
from soundbrowser.library.contents.sounds import Sound
from soundbrowser.library.contents.summary import Summary

_MAIN = ("name", "reason", "loop", "tempo", "key", "root", "tags")


def sound_colour(sound: Sound, summary: Summary) -> QColor:
    """Its class's; or its kind's, in a library whose classes say little."""
    return theme.class_colour(kind_number(sound.kind) if summary.goes_by_kind else sound.class_id)


def draw_cell(
    painter: QPainter, area: QRect, sound: Sound, key: str, peaks: bytes | None, summary: Summary
) -> None:
    """One of `COLUMNS`."""
    colours = theme.colours()
    if key == "favourite":
        if sound.favourite:
            icon("star-filled", colours.second).paint(painter, area)
    elif key == "waveform" and sound.status != "ok":
        colour = colours.muted if sound.status == "pending" else colours.danger
        draw_text(painter, area, sound.status, colour)
    elif key == "waveform":
        draw_thumbnail(painter, area.adjusted(0, 4, 0, -4), peaks, sound_colour(sound, summary))
    elif key == "class":
        draw_class(painter, area, sound, colours.text)
    elif key == "kind":
        draw_kind(painter, area, sound, colours.text)
    else:
        is_main = key in _MAIN and sound.status != "missing"
        draw_value(painter, area, sound, key, colours.text if is_main else colours.muted)


def draw_value(painter: QPainter, area: QRect, sound: Sound, key: str, colour: str) -> None:
    """The text of one of `COLUMNS`; in italics if it is an estimate."""
    if text := COLUMNS[key].text(sound):
        align = RIGHT if COLUMNS[key].numeric else LEFT
        if is_estimated(sound, key):
            _draw_estimate(painter, area, text, align)
        else:
            draw_text(painter, area, text, colour, align)


def _draw_estimate(painter: QPainter, area: QRect, text: str, align: Qt.AlignmentFlag) -> None:
    upright = QFont(painter.font())
    painter.setFont(_slanted(upright))
    draw_text(painter, area, text, theme.colours().muted, align)
    painter.setFont(upright)


@lru_cache(16)
def _slanted(upright: QFont) -> QFont:
    """A new font would have to find its glyphs again."""
    slanted = QFont(upright)
    slanted.setItalic(True)
    return slanted


def draw_kind(painter: QPainter, area: QRect, sound: Sound, colour: str) -> None:
    """One that was estimated from the audio has a hollow dot, and italics."""
    if not sound.kind:
        return
    centre, beside = QPointF(area.left() + 4, area.center().y() + 1), area.adjusted(13, 0, 0, 0)
    tint = theme.class_colour(kind_number(sound.kind))
    if is_estimated(sound, "kind"):
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(tint, 1.3))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawEllipse(centre, 3, 3)
        _draw_estimate(painter, beside, kind_title(sound.kind), LEFT)
    else:
        draw_dot(painter, centre.x(), centre.y(), tint)
        draw_text(painter, beside, kind_title(sound.kind), colour)


def draw_class(painter: QPainter, area: QRect, sound: Sound, colour: str) -> None:
    if sound.label:
        draw_dot(
            painter, area.left() + 4, area.center().y() + 1, theme.class_colour(sound.class_id)
        )
        draw_text(painter, area.adjusted(13, 0, 0, 0), one_line(sound.label), colour)
