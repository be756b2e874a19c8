"""Asks which columns of a table hold the files and the labels."""

from PySide6.QtWidgets import QComboBox, QFormLayout, QTreeWidget, QTreeWidgetItem, QWidget

from soundbrowser.gui.kit.properties import configured
from soundbrowser.gui.kit.widgets.controls import label
from soundbrowser.gui.kit.widgets.forms import FormDialog
from soundbrowser.library.basics.text import one_line
from soundbrowser.library.label_csv.columns import Columns, Preview

_LONGEST_TITLE = 40


class ColumnPicker(FormDialog):
    def __init__(self, parent: QWidget, name: str, preview: Preview) -> None:
        super().__init__(parent, "Import Labels", "Continue")
        self._names = preview.names
        titles = [one_line(title)[:_LONGEST_TITLE] for title in preview.titles]
        self.paths = configured(QComboBox(), accessibleName="Column of files")
        self.labels = configured(QComboBox(), accessibleName="Column of labels")
        choices = QFormLayout()
        for text, box, likely in (
            ("&Files", self.paths, preview.likely_path),
            ("&Labels", self.labels, preview.likely_label),
        ):
            box.addItems(titles)
            box.setCurrentIndex(likely)
            choices.addRow(text, box)
        for box in (self.paths, self.labels):
            box.currentIndexChanged.connect(self._check)
        rows = configured(QTreeWidget(), accessibleName="First rows", rootIsDecorated=False)
        rows.setHeaderLabels(titles)
        for cells in preview.rows:
            QTreeWidgetItem(rows, [one_line(cell) for cell in cells])
        question = label("Which columns hold the files and their labels?")
        self.lay_out(f"Import “{name}”", question, choices, rows)
        for place in range(len(titles)):
            rows.resizeColumnToContents(place)
            rows.setColumnWidth(place, min(rows.columnWidth(place) + 16, 260))
        self.resize(680, 250 + rows.sizeHintForRow(0) * len(preview.rows))
        self.paths.setFocus()

    @property
    def columns(self) -> Columns:
        return Columns(*(self._names[box.currentIndex()] for box in (self.paths, self.labels)))

    def _check(self) -> None:
        self.ok.setEnabled(self.paths.currentIndex() != self.labels.currentIndex())
