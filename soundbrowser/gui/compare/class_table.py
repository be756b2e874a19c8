"""One result's scores, class by class."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHeaderView, QTreeWidget, QTreeWidgetItem

from soundbrowser.evaluation.result import Result
from soundbrowser.gui import theme
from soundbrowser.gui.icons import dot
from soundbrowser.gui.widgets.painting import RIGHT
from soundbrowser.gui.widgets.properties import configured
from soundbrowser.gui.wording import tooltip
from soundbrowser.library.text import one_line

_COLUMNS = {
    "Class": "",
    "Recall": "The share of this class's sounds that were recognised.",
    "Precision": "The share of the sounds given this class that belong to it.",
    "5-NN": "The share of this class among its own sounds' first five matches.",
    "Most often taken for": "",
}
_NUMERIC = (1, 2, 3)
_VALUE = Qt.ItemDataRole.UserRole


class _Row(QTreeWidgetItem):
    def __lt__(self, other: QTreeWidgetItem) -> bool:
        place = self.treeWidget().sortColumn()
        return bool(self.data(place, _VALUE) < other.data(place, _VALUE))


class ClassTable(QTreeWidget):
    def __init__(self) -> None:
        super().__init__()
        configured(self, accessibleName="Scores by class", rootIsDecorated=False)
        self.setUniformRowHeights(True)
        self.setStyleSheet("QTreeView::item { padding: 3px 4px; }")
        self.setSelectionMode(QTreeWidget.SelectionMode.NoSelection)
        self.setHeaderLabels(list(_COLUMNS))
        for place, tip in enumerate(_COLUMNS.values()):
            self.headerItem().setToolTip(place, tooltip(tip))
        for place in _NUMERIC:
            self.headerItem().setTextAlignment(place, RIGHT)
            self.setColumnWidth(
                place, self.fontMetrics().horizontalAdvance(self.headerItem().text(place)) + 20
            )
        self.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.header().setMinimumSectionSize(30)
        self.setSortingEnabled(True)
        self.sortByColumn(0, Qt.SortOrder.AscendingOrder)

    def show_result(self, result: Result, class_ids: Sequence[int | None], *, narrow: bool) -> None:
        self.clear()
        self.setColumnHidden(len(_COLUMNS) - 1, narrow)
        self.header().setStretchLastSection(not narrow)
        rows = []
        for number, found in enumerate(result.by_class()):
            shares = (found.recall, found.precision, found.knn_accuracy)
            mistake = f"{found.taken_for} ({found.taken_for_count})" if found.taken_for else ""
            texts = ["–" if share is None else f"{share:.0%}" for share in shares]
            rows.append(item := _Row([one_line(found.name), *texts, one_line(mistake)]))
            item.setIcon(0, dot(theme.class_colour(class_ids[number])))
            for place, value in enumerate([number, *shares, found.taken_for_count]):
                item.setData(place, _VALUE, -1.0 if value is None else float(value))
            for place in _NUMERIC:
                item.setTextAlignment(place, RIGHT)
        self.addTopLevelItems(rows)
