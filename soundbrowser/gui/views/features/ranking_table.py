"""The ranking: each feature's bar, beside its row of the heat map of class pairs."""

from functools import cache

import numpy as np
from PySide6.QtCore import QEvent, QPoint, QRect, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QHelpEvent, QImage, QKeyEvent, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QHeaderView, QToolTip, QWidget

from soundbrowser.arrays import Floats, Ints
from soundbrowser.evaluation.studies.feature_studies import RankingStudy
from soundbrowser.gui.kit import theme
from soundbrowser.gui.kit.plotting.plots import heat_colours
from soundbrowser.gui.kit.plotting.pooling import pooled
from soundbrowser.gui.kit.plotting.stepping import ARROWS
from soundbrowser.gui.kit.widgets.painting import RIGHT, draw_dot, draw_text
from soundbrowser.gui.kit.widgets.picking import ENTER
from soundbrowser.gui.kit.wording import tooltip
from soundbrowser.gui.parts.rows import PADDING, Column, Rows, bar_column

MAP_COLUMN = 4
_WIDEST_NAME = 40
"""In digits."""
_BEST_TIP = "The nine that work best together. Rank by Chernoff forward selection to list them."
_MAP_TIP = "Bhattacharyya distances: the brighter a cell, the better it parts its two classes."


@cache
def _heat() -> Ints:
    red, green, blue = heat_colours().getLookupTable(nPts=256, alpha=False).astype(np.uint32).T
    return red << 16 | green << 8 | blue


def draw_strip(painter: QPainter, area: QRect, colours: Ints) -> None:
    """Equal cells side by side, from 0xRRGGBB values."""
    pixels = np.ascontiguousarray(colours, np.uint32) | np.uint32(0xFF000000)
    painter.drawImage(area, QImage(pixels.data, len(pixels), 1, QImage.Format.Format_RGB32))


def _draw_heat(painter: QPainter, area: QRect, shares: Floats) -> None:
    shares = pooled(shares, max(area.width(), 1), axis=0)
    draw_strip(painter, area, _heat()[(np.clip(shares, 0, 1) * 255).astype(int)])


class HeatScale(QWidget):
    def __init__(self) -> None:
        super().__init__(accessibleName="Colour scale", toolTip=tooltip(_MAP_TIP))
        self.top = 1.0
        self._title = "Distance for each pair of classes  0"
        metrics = self.fontMetrics()
        self.setFixedSize(metrics.horizontalAdvance(f"{self._title} ≥ 00.0") + 90, metrics.height())

    def paintEvent(self, event: QPaintEvent) -> None:
        start = self.fontMetrics().horizontalAdvance(self._title) + PADDING
        with QPainter(self) as painter:
            muted = theme.colours().muted
            draw_text(painter, self.rect(), self._title, muted)
            _draw_heat(painter, QRect(start, 3, 76, self.height() - 6), np.linspace(0, 1, 76))
            draw_text(
                painter, self.rect().adjusted(start + 82, 0, 0, 0), f"≥ {self.top:.2g}", muted
            )


class _PairHeader(QHeaderView):
    """Names each column of the map by the colours of its two classes."""

    def __init__(self) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self.class_ids: Ints = np.empty((0, 2), int)

    def paintSection(self, painter: QPainter, rect: QRect, logicalIndex: int) -> None:
        painter.save()
        super().paintSection(painter, rect, logicalIndex)
        painter.restore()
        if logicalIndex == MAP_COLUMN:
            height = (rect.height() - 10) // 2
            for level, ids in enumerate(self.class_ids.T):
                top = rect.top() + 4 + level * (height + 1)
                area = QRect(rect.left() + PADDING, top, rect.width() - 2 * PADDING, height)
                draw_strip(painter, area, np.array([theme.class_colour(n).rgb() for n in ids]))


class RankingTable(Rows):
    """A click chooses a feature, and in the map also a pair; with Ctrl, the second feature."""

    second_chosen = Signal(int)
    pair_chosen = Signal()

    def __init__(self) -> None:
        self._header = _PairHeader()
        super().__init__("Ranking of features", self._header)
        self.study: RankingStudy | None = None
        self.pair: int | None = None
        self.brightest = 1.0

    def show_study(self, study: RankingStudy, class_ids: Ints) -> None:
        self.study, self.pair = study, None
        ranked, pairs = study.ranked, study.pairs
        names, order, scores = ranked.names, ranked.ranking.order, ranked.ranking.scores
        picks = {int(feature): str(pick) for pick, feature in enumerate(pairs.best, 1)}
        longest = float(scores.max()) or 1.0
        decimals = int(np.clip(2 - np.floor(np.log10(longest)), 0, 4))
        # The usual peak of the strongest features: one freak cell must not darken the rest.
        self.brightest = float(np.median(np.sort(pairs.distances.max(0))[-9:])) or 1.0
        self._header.class_ids = class_ids[pairs.pairs]

        def paint_rank(painter: QPainter, area: QRect, place: int) -> None:
            draw_text(painter, area, str(place + 1), theme.colours().muted, RIGHT)

        def paint_pick(painter: QPainter, area: QRect, place: int) -> None:
            if pick := picks.get(order[place]):
                colours, centre = theme.colours(), QRectF(area).center()
                draw_dot(
                    painter, centre.x(), centre.y(), QColor(colours.second), area.height() * 0.38
                )
                draw_text(painter, area, pick, colours.panel, Qt.AlignmentFlag.AlignCenter)

        def paint_map(painter: QPainter, area: QRect, place: int) -> None:
            shares = pairs.distances[:, order[place]] / self.brightest
            _draw_heat(painter, area.adjusted(0, 0, 0, -1), shares)
            if place == self.currentIndex().row():
                painter.setPen(QColor(theme.colours().accent))
                painter.drawRect(area.adjusted(0, 0, -1, -1))
            if self.pair is not None:
                width = area.width() / len(pairs.pairs)
                for x in (area.left() + round(width * n) for n in (self.pair, self.pair + 1)):
                    painter.fillRect(
                        x, area.top(), 1, area.height(), QColor(theme.colours().accent)
                    )

        widest = max(map(self.fontMetrics().horizontalAdvance, names))
        name_width = min(widest // self.fontMetrics().horizontalAdvance("0") + 1, _WIDEST_NAME)
        columns = [
            Column("#", lambda place: str(place + 1), len(str(len(names))) + 1, RIGHT, paint_rank),
            Column("Feature", names.__getitem__, name_width),
            Column(
                "Best 9",
                lambda place: picks.get(order[place], ""),
                6,
                Qt.AlignmentFlag.AlignCenter,
                paint_pick,
                _BEST_TIP,
            ),
            bar_column(
                "Score",
                lambda place: scores[place] / longest,
                lambda place: f"{scores[place]:.{decimals}f}",
                width=13,
                tip=ranked.ranker.score,
            ),
            Column("", lambda place: "", paint=paint_map, tip=_MAP_TIP),
        ]
        self.fill(columns, len(names))

    def pair_at(self, position: QPoint) -> int | None:
        if self.study is None or self.columnAt(position.x()) != MAP_COLUMN:
            return None
        along = position.x() - self.columnViewportPosition(MAP_COLUMN) - PADDING
        count = len(self.study.pairs.pairs)
        width = max(self.columnWidth(MAP_COLUMN) - 2 * PADDING, 1)
        return int(np.clip(along * count // width, 0, count - 1))

    def describe_cell(self, feature: int, pair: int) -> str:
        assert self.study
        pairs, classes = self.study.pairs, self.study.ranked.table.plan.classes
        first, second = (classes[number] for number in pairs.pairs[pair])
        return f"{first} against {second}: {pairs.distances[pair, feature]:.2f}"

    def mousePressEvent(self, event: QMouseEvent) -> None:
        position = event.position().toPoint()
        if (place := self.rowAt(position.y())) < 0:
            return
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.second_chosen.emit(place)
            return
        self.pair = self.pair_at(position)
        super().mousePressEvent(event)
        self.viewport().update()
        self.pair_chosen.emit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        step = ARROWS.get(event.key(), (0, 0))[0]
        if self.study and step:
            # One more place than there are pairs, for none.
            count = len(self.study.pairs.pairs)
            moved = ((count if self.pair is None else self.pair) + step) % (count + 1)
            self.pair = None if moved == count else moved
            self.viewport().update()
            self.pair_chosen.emit()
        elif event.key() in ENTER and self.currentIndex().isValid():
            self.second_chosen.emit(self.currentIndex().row())
        else:
            super().keyPressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        """A slip during a Ctrl-click must not choose the row."""

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and self.study:
            place, pair = self.rowAt(event.y()), self.pair_at(event.pos())
            if place >= 0 and pair is not None:
                text = self.describe_cell(self.study.ranked.ranking.order[place], pair)
                QToolTip.showText(event.globalPos(), tooltip(text), self)
                return True
        return super().viewportEvent(event)
