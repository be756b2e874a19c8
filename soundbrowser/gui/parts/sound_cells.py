"""How a table draws what it knows of a sound."""

from PySide6.QtCore import QRect
from PySide6.QtGui import QPainter

from soundbrowser.gui.kit import theme
from soundbrowser.gui.kit.icons import icon
from soundbrowser.gui.kit.widgets.painting import LEFT, RIGHT, draw_dot, draw_text, draw_thumbnail
from soundbrowser.gui.parts.sound_columns import COLUMNS
from soundbrowser.gui.parts.sound_model import SoundModel
from soundbrowser.library.basics.text import one_line
from soundbrowser.library.contents.sounds import Sound


def draw_cell(painter: QPainter, area: QRect, model: SoundModel, row: int, key: str) -> None:
    sound, colours = model.sound(row), theme.colours()
    if sound is None:
        return
    if key == "favourite":
        if sound.favourite:
            icon("star-filled", colours.second).paint(painter, area)
    elif key == "waveform" and sound.status != "ok":
        colour = colours.muted if sound.status == "pending" else colours.danger
        draw_text(painter, area, sound.status, colour)
    elif key == "waveform":
        peaks, tint = model.thumbnails.get(sound.id), theme.class_colour(sound.class_id)
        draw_thumbnail(painter, area.adjusted(0, 4, 0, -4), peaks, tint)
    elif key == "class":
        draw_class(painter, area, sound, colours.text)
    elif text := model.text(row, key):
        is_main = key not in COLUMNS or (key in ("name", "reason") and sound.status != "missing")
        align = RIGHT if key in model.numeric else LEFT
        draw_text(painter, area, text, colours.text if is_main else colours.muted, align)


def draw_class(painter: QPainter, area: QRect, sound: Sound, colour: str) -> None:
    if sound.label:
        draw_dot(
            painter, area.left() + 4, area.center().y() + 1, theme.class_colour(sound.class_id)
        )
        draw_text(painter, area.adjusted(13, 0, 0, 0), one_line(sound.label), colour)
