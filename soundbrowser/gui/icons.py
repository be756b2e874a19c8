"""The icons of `resources/icons`, in a grey that suits both themes."""

from functools import cache, lru_cache

from PySide6.QtCore import QByteArray, QRectF, Qt
from PySide6.QtGui import QColor, QIcon, QPainter, QPixmap
from PySide6.QtSvg import QSvgRenderer

from soundbrowser.resources import resource

_GREY = "#7f8898"


@cache
def icon(name: str, colour: str | None = None) -> QIcon:
    file = resource("icons", f"{name}.svg")
    drawing = file.read_text("utf-8").replace(_GREY, colour or _GREY)
    made = QIcon(_rendered(drawing) if colour else str(file))
    # Qt disables an icon by greying it, which these are already.
    made.addPixmap(_rendered(drawing, opacity=0.35), QIcon.Mode.Disabled)
    return made


def _rendered(drawing: str, opacity: float = 1.0) -> QPixmap:
    pixmap = _blank(64)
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
