"""Choosing a class's name, and choosing classes to merge."""

from collections.abc import Sequence

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QDialog, QHeaderView, QLineEdit, QTreeWidget, QTreeWidgetItem, QWidget

from soundbrowser.gui import theme
from soundbrowser.gui.catalogue import Catalogue
from soundbrowser.gui.icons import dot
from soundbrowser.gui.organise.forms import answer_row
from soundbrowser.gui.widgets.controls import ElidedLabel, column, label, row
from soundbrowser.gui.widgets.painting import RIGHT
from soundbrowser.gui.widgets.properties import configured
from soundbrowser.gui.wording import counted
from soundbrowser.library.classes import class_key
from soundbrowser.library.organising.labels import LONGEST_LABEL
from soundbrowser.library.summary import ClassCount
from soundbrowser.library.text import folded, one_line

_MOST_LISTED = 300
"""Typing finds the rest."""


class _ClassList(QTreeWidget):
    def __init__(self, classes: Sequence[ClassCount]) -> None:
        super().__init__()
        configured(self, accessibleName="Classes", headerHidden=True, rootIsDecorated=False)
        self.by_key = {class_key(each.name): each for each in classes}
        self.shown: list[ClassCount] = []
        self._searched = [(folded(each.name), each) for each in classes]
        self.setColumnCount(2)
        self.setUniformRowHeights(True)
        self.setStyleSheet("QTreeView::item { padding: 3px 2px; }")
        self.header().setStretchLastSection(False)
        self.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.header().resizeSection(1, 64)

    def show_matching(self, text: str, first: Sequence[ClassCount] = ()) -> None:
        """Names that begin with `text` come first, then those with a word that does."""
        wanted = folded(text.strip())
        found = [pair for pair in self._searched if wanted in pair[0]]
        found.sort(key=lambda pair: (not pair[0].startswith(wanted), f" {wanted}" not in pair[0]))
        self.clear()
        self.shown = list(dict.fromkeys([*first, *(each for _, each in found[:_MOST_LISTED])]))
        for each in self.shown:
            item = QTreeWidgetItem(self, [one_line(each.name), f"{each.count:,}"])
            item.setIcon(0, dot(theme.class_colour(each.id)))
            item.setTextAlignment(1, RIGHT)
            item.setForeground(1, theme.class_colour(None))

    def class_of(self, item: QTreeWidgetItem) -> ClassCount:
        return self.shown[self.indexOfTopLevelItem(item)]


class ClassDialog(QDialog):
    """A name that completes from the library's classes. It says what Enter will do."""

    def __init__(
        self,
        parent: QWidget,
        catalogue: Catalogue,
        title: str,
        name: str,
        renaming: ClassCount | None = None,
    ) -> None:
        super().__init__(parent)
        configured(self, windowTitle="Rename Class" if renaming else "Set Class")
        self._renaming = renaming
        self.field = configured(
            QLineEdit(name), accessibleName="Class", placeholderText="Type a class, or choose one"
        )
        self.field.setMaxLength(LONGEST_LABEL)
        self.classes = _ClassList([each for each in catalogue.summary.classes if each != renaming])
        self.classes.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.outcome = ElidedLabel(role="muted")
        self.ok, answers = answer_row(self, "Set Class")
        heading = ElidedLabel(title, "heading")
        self.setLayout(
            column(
                heading,
                self.field,
                self.classes,
                self.outcome,
                answers,
                margins=(14, 12),
                spacing=8,
            )
        )
        self.resize(380, 400)
        self.classes.show_matching("")
        self.field.selectAll()
        self.field.installEventFilter(self)
        self.field.textEdited.connect(self.classes.show_matching)
        self.field.textChanged.connect(self._explain)
        self.classes.currentItemChanged.connect(self._take)
        self.classes.itemDoubleClicked.connect(self.ok.click)
        self._explain()

    @property
    def name(self) -> str:
        return self.field.text().strip()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """The arrow keys walk the list, and Tab completes, while typing goes on."""
        if not (isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress):
            return False
        at = self.classes.currentIndex().row()
        completes = event.key() == Qt.Key.Key_Tab and at < 0 and bool(self.name)
        step = {Qt.Key.Key_Down.value: 1, Qt.Key.Key_Up.value: -1}.get(event.key(), int(completes))
        if step and (item := self.classes.topLevelItem(max(0, at + step))):
            self.classes.setCurrentItem(item)
            return True
        return False

    def _take(self, item: QTreeWidgetItem | None) -> None:
        if item:
            self.field.setText(self.classes.class_of(item).name)

    def _explain(self) -> None:
        known = self.classes.by_key.get(class_key(self.name))
        if known:
            verb = "Merges into" if self._renaming else "Joins"
            outcome = f"{verb} “{one_line(known.name)}”, of {counted(known.count, 'sound')}."
        elif self._renaming:
            outcome = f"Renames it for {counted(self._renaming.count, 'sound')}. No file changes."
        else:
            outcome = "Makes a new class." if self.name else ""
        self.outcome.setText(outcome)
        self.ok.setText(("Merge" if known else "Rename") if self._renaming else "Set Class")
        self.ok.setEnabled(bool(self.name))


class MergeDialog(QDialog):
    def __init__(self, parent: QWidget, catalogue: Catalogue, class_ids: Sequence[int]) -> None:
        super().__init__(parent)
        configured(self, windowTitle="Merge Classes")
        known = {each.id: each for each in catalogue.summary.classes}
        self._ticked = [known[number] for number in class_ids if number in known]
        self.search = configured(
            QLineEdit(), accessibleName="Find classes", placeholderText="Find classes"
        )
        self.classes = _ClassList(catalogue.summary.classes)
        self.field = configured(QLineEdit(), accessibleName="New name", maxLength=LONGEST_LABEL)
        self.outcome = ElidedLabel(role="muted")
        self.ok, answers = answer_row(self, "Merge")
        parts = (self.search, self.classes, row(label("Into"), self.field), self.outcome, answers)
        heading = label("Tick the classes to merge", "heading")
        self.setLayout(column(heading, *parts, margins=(14, 12), spacing=8))
        self.resize(380, 460)
        self.search.textEdited.connect(self._list)
        self.classes.itemChanged.connect(self._tick)
        self.classes.itemClicked.connect(self._tick_by_name)
        self.classes.itemPressed.connect(self._note_press)
        self.field.textChanged.connect(self._explain)
        self._pressed_as = Qt.CheckState.Unchecked
        self._list()
        self._propose_name()

    @property
    def class_ids(self) -> list[int]:
        return [each.id for each in self._ticked]

    @property
    def name(self) -> str:
        return self.field.text().strip()

    def _list(self) -> None:
        self.classes.blockSignals(True)
        self.classes.show_matching(self.search.text(), self._ticked)
        for place, each in enumerate(self.classes.shown):
            if item := self.classes.topLevelItem(place):
                item.setCheckState(0, _state(each in self._ticked))
        self.classes.blockSignals(False)

    def _note_press(self, item: QTreeWidgetItem) -> None:
        self._pressed_as = item.checkState(0)

    def _tick_by_name(self, item: QTreeWidgetItem) -> None:
        """A click anywhere on the row counts; Qt has dealt with one on the box itself."""
        item.setCheckState(0, _state(self._pressed_as == Qt.CheckState.Unchecked))

    def _tick(self, item: QTreeWidgetItem) -> None:
        changed = self.classes.class_of(item)
        self._ticked = [each for each in self._ticked if each != changed]
        if item.checkState(0) == Qt.CheckState.Checked:
            self._ticked.append(changed)
        self._propose_name()

    def _propose_name(self) -> None:
        if not self.field.isModified():
            largest = max(self._ticked, key=lambda each: each.count, default=None)
            self.field.setText(largest.name if largest else "")
        self._explain()

    def _explain(self) -> None:
        joined = {*self._ticked, *filter(None, [self.classes.by_key.get(class_key(self.name))])}
        sounds = counted(sum(each.count for each in joined), "sound")
        self.ok.setEnabled(len(joined) > 1 and bool(self.name))
        self.outcome.setText(
            f"{counted(len(joined), 'class')} become one, of {sounds}."
            if len(joined) > 1
            else "Tick at least two."
        )


def _state(ticked: bool) -> Qt.CheckState:
    return Qt.CheckState.Checked if ticked else Qt.CheckState.Unchecked
