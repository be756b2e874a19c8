"""What the rows of sound lists are drawn from."""

from functools import cache, lru_cache

import numpy as np
from PySide6.QtCore import QRect, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QImage, QPainter, QPixmap

from soundbrowser.arrays import Ints

LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


def draw_text(
    painter: QPainter, area: QRect, text: str, colour: str, align: Qt.AlignmentFlag = LEFT
) -> None:
    painter.setPen(_colour(colour))
    painter.drawText(area, align, _fitted(text, area.width(), QFont(painter.font())))


_colour = cache(QColor)


@lru_cache(2048)
def _fitted(text: str, width: int, font: QFont) -> str:
    """Sample names differ at their ends, so the middle gives way."""
    return QFontMetrics(font).elidedText(text, Qt.TextElideMode.ElideMiddle, width)


def draw_dot(painter: QPainter, x: float, y: float, colour: QColor, radius: float = 3.5) -> None:
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colour)
    painter.drawEllipse(QRectF(x - radius, y - radius, 2 * radius, 2 * radius))


def draw_thumbnail(painter: QPainter, area: QRect, peaks: bytes | None, colour: QColor) -> None:
    if peaks and not area.isEmpty():
        ratio = painter.device().devicePixelRatioF()
        width, height = round(area.width() * ratio), round(area.height() * ratio)
        painter.drawPixmap(area, _thumbnail(peaks, width, height, colour.rgb()))


@lru_cache(1024)
def _thumbnail(peaks: bytes, width: int, height: int, rgb: int) -> QPixmap:
    levels = np.frombuffer(peaks, np.uint8)
    pooled = np.maximum.reduceat(levels, np.arange(width) * len(levels) // width)
    pixels = _cover(height).take(pooled, axis=1) | np.uint32(rgb & 0xFFFFFF)
    return QPixmap.fromImage(QImage(pixels.data, width, height, QImage.Format.Format_ARGB32).copy())


@cache
def _cover(height: int) -> Ints:
    """(height, 256): a column's alpha for each level."""
    reach = np.maximum(np.arange(256) * (height / 510), 0.5)
    from_middle = np.abs(np.arange(height) - (height - 1) / 2)[:, None]
    return (np.clip(reach - from_middle + 0.5, 0, 1) * 255).astype(np.uint32) << 24
