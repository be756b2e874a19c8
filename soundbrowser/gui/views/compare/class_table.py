"""One result's scores, class by class."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import Qt

from soundbrowser.evaluation.comparing.result import ClassScores, Result
from soundbrowser.gui.kit.widgets.painting import RIGHT
from soundbrowser.gui.parts.rows import Column, Rows, class_column
from soundbrowser.library.basics.text import one_line

TITLES = ("Class", "Recall", "Precision", "5-NN", "Most often taken for")
_TIPS = (
    "The share of this class's sounds that were recognised.",
    "The share of the sounds given this class that belong to it.",
    "The share of this class among its own sounds' first five matches.",
)
_ASCENDING = Qt.SortOrder.AscendingOrder


def _shares(scores: ClassScores) -> tuple[float | None, ...]:
    return scores.recall, scores.precision, scores.knn_accuracy


class ClassTable(Rows):
    def __init__(self) -> None:
        super().__init__("Scores by class")
        self._scores: list[ClassScores] = []
        self._order: list[int] = []
        header = self.horizontalHeader()
        header.setSectionsClickable(True)
        header.setSortIndicatorShown(True)
        header.setSortIndicator(0, _ASCENDING)
        header.sortIndicatorChanged.connect(self._sort)

    @property
    def sorted_by(self) -> int:
        return self.horizontalHeader().sortIndicatorSection()

    def sort_by(self, column: int) -> None:
        """As a click on its heading does: the same again turns the order round."""
        header = self.horizontalHeader()
        turns = column == self.sorted_by and header.sortIndicatorOrder() == _ASCENDING
        header.setSortIndicator(column, Qt.SortOrder.DescendingOrder if turns else _ASCENDING)

    def show_result(self, result: Result, class_ids: Sequence[int | None], *, narrow: bool) -> None:
        self._scores = result.by_class()
        self._sort()

        def scores(row: int) -> ClassScores:
            return self._scores[self._order[row]]

        def share(place: int) -> Callable[[int], str]:
            return lambda row: "–" if (of := _shares(scores(row))[place]) is None else f"{of:.0%}"

        def mistake(row: int) -> str:
            name, count = scores(row).taken_for, scores(row).taken_for_count
            return f"{one_line(name)} ({count:,})" if name else ""

        columns = [
            class_column(lambda row: scores(row).name, lambda row: class_ids[self._order[row]]),
            *(
                Column(title, share(place), max(len(title), 5), RIGHT, tip=tip)
                for place, (title, tip) in enumerate(zip(TITLES[1:-1], _TIPS, strict=True))
            ),
            Column(TITLES[-1], mistake),
        ]
        self.fill(columns, len(self._scores))
        self.setColumnHidden(len(TITLES) - 1, narrow)

    def _sort(self) -> None:
        column = self.sorted_by

        def key(number: int) -> float:
            scores = self._scores[number]
            value = (number, *_shares(scores), scores.taken_for_count)[column]
            return -1 if value is None else value

        descending = self.horizontalHeader().sortIndicatorOrder() != _ASCENDING
        self._order = sorted(range(len(self._scores)), key=key, reverse=descending)
        self.clearSelection()
        self.viewport().update()
