"""What is drawn over the points: names, the query, its lines and the pointed-at sound."""

from PySide6.QtCore import QPointF, QRect, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from soundbrowser.arrays import Floats
from soundbrowser.gui.kit import theme
from soundbrowser.gui.kit.widgets.painting import draw_text
from soundbrowser.gui.views.map.camera import Camera
from soundbrowser.gui.views.map.scene import QueryMarks


def ring(painter: QPainter, centre: QPointF, radius: float, colour: str, width: float) -> None:
    """With a dark or light edge, to stand out from a crowd of points."""
    painter.setBrush(Qt.BrushStyle.NoBrush)
    for paint, thickness in ((theme.colours().panel, width + 2), (colour, width)):
        painter.setPen(QPen(QColor(paint), thickness))
        painter.drawEllipse(centre, radius, radius)


def draw_query(painter: QPainter, camera: Camera, marks: QueryMarks) -> None:
    colours = theme.colours()
    for rank, line in reversed(list(enumerate(marks.lines))):
        colour = QColor(colours.second)
        colour.setAlphaF(max(1 - 0.15 * rank, 0.3))
        start, end = camera.point(line.match), camera.point(line.partner)
        painter.setPen(QPen(colour, 2.2 if rank == 0 else 1.3))
        painter.drawLine(start, end)
        if rank == 0 and len(marks.places) == 1:
            foot = start + (end - start) * min(max(line.mu, 0), 1)
            painter.setPen(QPen(QColor(colours.accent), 1.3, Qt.PenStyle.DotLine))
            painter.drawLine(camera.point(marks.places[0]), foot)
    for position in marks.matches:
        ring(painter, camera.point(position), 6.5, colours.second, 1.4)
    for position in marks.places:
        _cross(painter, camera.point(position), 9)


def _cross(painter: QPainter, centre: QPointF, radius: float) -> None:
    ring(painter, centre, radius, theme.colours().accent, radius / 4)
    for way in (QPointF(1, 0), QPointF(-1, 0), QPointF(0, 1), QPointF(0, -1)):
        painter.drawLine(centre + way * radius, centre + way * 1.55 * radius)


def draw_key(painter: QPainter, marks: QueryMarks, within: QRect) -> None:
    """Says in a corner what the query's marks are."""
    colours, metrics = theme.colours(), painter.fontMetrics()
    left, middle = 6, within.bottom() - metrics.height() // 2 - 6
    for shown, text in (
        (marks.places, "Query"),
        (marks.matches, "Best matches"),
        (marks.lines, "Feature lines"),
    ):
        if not shown:
            continue
        box = QRect(left, middle - 10, metrics.horizontalAdvance(text) + 36, 21)
        painter.fillRect(box, QColor(colours.panel))
        centre = QPointF(left + 12, middle)
        if shown is marks.places:
            _cross(painter, centre, 5)
        elif shown is marks.matches:
            ring(painter, centre, 5, colours.second, 1.4)
        else:
            painter.setPen(QPen(QColor(colours.second), 2))
            painter.drawLine(centre - QPointF(7, -3), centre + QPointF(7, -3))
        draw_text(painter, box.adjusted(25, 0, 0, 0), text, colours.muted)
        left = box.right() + 1


def draw_names(
    painter: QPainter, camera: Camera, names: list[tuple[str, Floats]], query: QueryMarks
) -> None:
    """Class names above their points, but not over an earlier name or under the query's marks."""
    colours, metrics = theme.colours(), painter.fontMetrics()
    plate = QColor(colours.panel)
    plate.setAlpha(170)
    marked = map(camera.point, query.places + query.matches)
    taken = [QRectF(place - QPointF(4, 4), place + QPointF(4, 4)) for place in marked]
    for name, position in names:
        box = QRectF(0, 0, min(metrics.horizontalAdvance(name), 140) + 8, metrics.height())
        box.moveCenter(camera.point(position) - QPointF(0, box.height() / 2 + 5))
        if any(map(box.intersects, taken)):
            box.translate(0, -box.height() / 2)
        if not any(map(box.intersects, taken)):
            taken.append(box)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(plate)
            painter.drawRoundedRect(box, 3, 3)
            draw_text(painter, box.toRect(), name, colours.text, Qt.AlignmentFlag.AlignCenter)


def draw_caption(painter: QPainter, centre: QPointF, text: str, within: QRect) -> None:
    colours = theme.colours()
    ring(painter, centre, 8, colours.text, 1.6)
    if not text:
        return
    metrics = painter.fontMetrics()
    width = min(metrics.horizontalAdvance(text) + 18, within.width() - 8)
    height = metrics.height() + 8
    left = min(max(centre.x() - width / 2, 4), within.width() - width - 4)
    top = centre.y() - height - 14
    box = QRectF(left, top if top > 2 else centre.y() + 14, width, height)
    painter.setPen(QColor(colours.border))
    painter.setBrush(QColor(colours.raised))
    painter.drawRoundedRect(box, 4, 4)
    draw_text(painter, box.toRect().adjusted(8, 0, -6, 0), text, colours.text)
