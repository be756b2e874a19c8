"""Shows what an import would skip or assume, before anything changes."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QTreeWidget, QTreeWidgetItem, QWidget

from soundbrowser.gui.kit.properties import configured
from soundbrowser.gui.kit.widgets.controls import button, label
from soundbrowser.gui.kit.widgets.forms import FormDialog
from soundbrowser.gui.kit.wording import counted, tooltip
from soundbrowser.library.basics.text import one_line
from soundbrowser.library.exporting.tables import csv_text
from soundbrowser.library.label_csv.sheet import LabelSheet, Skipped

_MOST_LISTED = 300
_COLUMNS = {"Line": 52, "Path": 250, "Label": 110, "Why it is skipped": 300}


class ImportReport(FormDialog):
    def __init__(self, parent: QWidget, name: str, sheet: LabelSheet) -> None:
        super().__init__(parent, "Import Labels", f"Import {counted(len(sheet.labels), 'Label')}")
        self.setMinimumWidth(460)
        self._skipped = sheet.skipped
        summary = f"{counted(len(sheet.labels), 'label')} can be imported."
        if sheet.skipped:
            summary += f" {counted(len(sheet.skipped), 'row')} will be skipped"
            many = len(sheet.skipped) > _MOST_LISTED
            summary += f"; the first {_MOST_LISTED:,} are listed." if many else "."
        self.summary = label(summary, wrap=True)
        self.rows = self._table()
        self.copy = button("Copy Skipped Rows", self._copy)
        notes = [label(one_line(note), "warning", wrap=True) for note in sheet.notes]
        self.lay_out(f"Import “{name}”", self.summary, *notes, self.rows, aside=self.copy)
        self.ok.setFocus()
        if sheet.skipped:
            self.resize(880, 240 + self.rows.sizeHintForRow(0) * min(len(sheet.skipped), 10))
        else:
            self.rows.hide()
            self.copy.hide()

    def _table(self) -> QTreeWidget:
        table = configured(QTreeWidget(), accessibleName="Skipped rows", rootIsDecorated=False)
        table.setUniformRowHeights(True)
        table.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        table.setHeaderLabels(list(_COLUMNS))
        for place, width in enumerate(_COLUMNS.values()):
            table.setColumnWidth(place, width)
        for skipped in self._skipped[:_MOST_LISTED]:
            item = QTreeWidgetItem(table, [one_line(str(cell)) for cell in skipped])
            for place, cell in enumerate(skipped):
                item.setToolTip(place, tooltip(str(cell)))
        return table

    def _copy(self) -> None:
        QGuiApplication.clipboard().setText(csv_text(Skipped._fields, self._skipped))
        self.copy.setText("Copied")
