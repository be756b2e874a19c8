"""Results as CSV tables and PNG pictures."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QBuffer, QSize, Qt
from PySide6.QtGui import QColor, QImage, QPainter
from PySide6.QtWidgets import QWidget

from soundbrowser.evaluation.comparing.result_tables import (
    write_answers,
    write_confusion,
    write_scores,
)
from soundbrowser.gui.kit import theme
from soundbrowser.gui.kit.focus import FocusRing
from soundbrowser.gui.parts.saving import Saver
from soundbrowser.gui.state.session import Session
from soundbrowser.gui.views.compare.detail import Detail
from soundbrowser.gui.views.compare.grid import ScoreGrid
from soundbrowser.gui.views.compare.matrix import ConfusionMatrix
from soundbrowser.gui.views.compare.state import SIDES, Board, title_of
from soundbrowser.library.exporting.tables import write_file

_LARGEST_MATRIX = QSize(3000, 3000)


class Saving:
    """Each method takes what is on show now, then asks where to write it."""

    def __init__(self, session: Session, board: Board, grid: ScoreGrid, detail: Detail) -> None:
        self._board, self._grid, self._detail = board, grid, detail
        self._saver = Saver(session, detail)

    def scores_table(self) -> None:
        assert self._board.comparison
        self._saver.ask(
            "scores.csv", partial(write_scores, results=[*self._board.comparison.results])
        )

    def confusion_table(self) -> None:
        self._saver.ask(
            self._named("confusion.csv"), partial(write_confusion, result=self._board.opened[0])
        )

    def answers_table(self) -> None:
        assert self._board.comparison
        plan, result = self._board.comparison.plan, self._board.opened[0]
        self._saver.ask(
            self._named("answers.csv"), partial(write_answers, plan=plan, result=result)
        )

    def scores_picture(self) -> None:
        whole = ScoreGrid(self._board)
        whole.show_measure(self._grid.measure)
        self._save_picture(
            "scores.png", [self._grid.measure.title], [_drawn(whole, whole.full_size())]
        )

    def detail_picture(self) -> None:
        opened, page = self._board.opened, self._detail.pages.choice
        titles = [title_of(result) for result in opened]
        if len(opened) > 1:
            titles = [f"{letter}: {title}" for letter, title in zip(SIDES, titles, strict=True)]
        if page == "confusion":
            parts = [_whole_matrix(pane.matrix) for pane in self._detail.panes[: len(opened)]]
        else:
            parts = [_without_ring(self._detail.content)]
        self._save_picture(self._named(f"{page}.png"), titles, parts)

    def _named(self, ending: str) -> str:
        return f"{self._board.opened[0].features}-{self._board.opened[0].method}-{ending}"

    def _save_picture(self, name: str, titles: Sequence[str], parts: Sequence[QImage]) -> None:
        assert self._board.comparison
        picture = _captioned(titles, self._board.comparison.plan.summary, parts, self._grid)
        self._saver.ask(name, partial(_write_png, picture=picture))


def _whole_matrix(shown: ConfusionMatrix) -> QImage:
    whole = ConfusionMatrix()
    whole.show_counts(shown.counts, shown.names, shown.class_ids)
    whole.set_style(in_percent=shown.in_percent, fitted=True)
    return _drawn(whole, whole.full_size().boundedTo(_LARGEST_MATRIX))


def _without_ring(widget: QWidget) -> QImage:
    rings = [ring for ring in widget.findChildren(FocusRing) if ring.isVisible()]
    for ring in rings:
        ring.hide()
    image = widget.grab().toImage()
    for ring in rings:
        ring.show()
    return image


def _drawn(widget: QWidget, size: QSize) -> QImage:
    """A widget made for the purpose, at a size at which nothing is scrolled away."""
    widget.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
    widget.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    widget.resize(size)
    widget.show()
    image = widget.grab().toImage()
    widget.close()
    return image


def _captioned(titles: Sequence[str], note: str, parts: Sequence[QImage], like: QWidget) -> QImage:
    line, margin, ratio = like.fontMetrics().height() + 4, 12, parts[0].devicePixelRatio()
    size, top = parts[0].deviceIndependentSize().toSize(), margin + (len(titles) + 1) * line
    words = max(map(like.fontMetrics().horizontalAdvance, [*titles, note]))
    width, height = max(len(parts) * size.width(), words) + 2 * margin, top + size.height() + margin
    picture = QImage(QSize(width, height) * ratio, QImage.Format.Format_RGB32)
    picture.setDevicePixelRatio(ratio)
    picture.fill(QColor(theme.colours().panel))
    with QPainter(picture) as painter:
        painter.setFont(like.font())
        for place, text in enumerate([*titles, note]):
            is_note = place == len(titles)
            painter.setPen(QColor(theme.colours().muted if is_note else theme.colours().text))
            painter.drawText(margin, margin + place * line + like.fontMetrics().ascent(), text)
        for place, part in enumerate(parts):
            painter.drawImage(margin + place * size.width(), top, part)
    return picture


def _write_png(path: str, picture: QImage) -> None:
    encoded = QBuffer()
    picture.save(encoded, "PNG")  # type: ignore[call-overload]
    write_file(path, bytes(encoded.data().data()))
