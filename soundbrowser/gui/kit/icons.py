"""The icons of `resources/icons`, in a grey that suits both themes."""

from functools import cache, lru_cache

from PySide6.QtCore import QByteArray, QRectF, Qt
from PySide6.QtGui import QColor, QIcon, QPainter, QPixmap
from PySide6.QtSvg import QSvgRenderer

from soundbrowser.resources import resource

_GREY = "#7f8898"
_SIZES = (16, 18, 32, 36, 64)
"""In pixels: those of lists and of buttons, at 100% and 200%, and one to scale down from."""


def application_icon() -> QIcon:
    return QIcon(str(resource("icons", "soundbrowser.svg")))


@cache
def icon(name: str, colour: str = _GREY) -> QIcon:
    drawing = resource("icons", f"{name}.svg").read_text("utf-8").replace(_GREY, colour)
    made = QIcon()
    for size in _SIZES:
        made.addPixmap(_rendered(drawing, size, 1.0))
        # Qt would disable an icon by greying it, which these are already.
        made.addPixmap(_rendered(drawing, size, 0.35), QIcon.Mode.Disabled)
    return made


def _rendered(drawing: str, size: int, opacity: float) -> QPixmap:
    pixmap = _blank(size)
    with QPainter(pixmap) as painter:
        painter.setOpacity(opacity)
        QSvgRenderer(QByteArray(drawing.encode())).render(painter)
    return pixmap


def dot(colour: QColor) -> QIcon:
    """A class's mark."""
    return _dot(colour.name())


@lru_cache(2048)
def _dot(colour: str) -> QIcon:
    pixmap = _blank(32)
    with QPainter(pixmap) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(colour))
        painter.drawEllipse(QRectF(7, 7, 18, 18))
    return QIcon(pixmap)


def _blank(size: int) -> QPixmap:
    pixmap = QPixmap(size, size)
    pixmap.fill(Qt.GlobalColor.transparent)
    return pixmap
