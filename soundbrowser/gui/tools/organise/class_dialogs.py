"""Choosing a name, such as a class's, and choosing classes to merge."""

from collections.abc import Sequence

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QHeaderView, QLineEdit, QTreeWidget, QTreeWidgetItem, QWidget

from soundbrowser.gui.kit import theme
from soundbrowser.gui.kit.icons import dot
from soundbrowser.gui.kit.properties import configured
from soundbrowser.gui.kit.widgets.controls import ElidedLabel, label, row
from soundbrowser.gui.kit.widgets.forms import FormDialog
from soundbrowser.gui.kit.widgets.painting import RIGHT
from soundbrowser.gui.kit.widgets.picking import ENTER
from soundbrowser.gui.kit.wording import counted, tooltip
from soundbrowser.library.basics.text import folded, one_line
from soundbrowser.library.contents.summary import ClassCount
from soundbrowser.library.organising.labels import LONGEST_LABEL
from soundbrowser.library.store.classes import class_key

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
        self.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.header().setStretchLastSection(False)
        self.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.header().resizeSection(1, 64)

    def show_matching(self, text: str, first: Sequence[ClassCount] = ()) -> None:
        """Names that begin with `text` come first, then those with a word that does."""
        wanted = folded(text.strip())
        found = [pair for pair in self._searched if wanted in pair[0]]
        found.sort(
            key=lambda pair: (not pair[0].startswith(wanted), f" {wanted}" not in f" {pair[0]}")
        )
        self.clear()
        self.shown = list(dict.fromkeys([*first, *(each for _, each in found[:_MOST_LISTED])]))
        for each in self.shown:
            item = QTreeWidgetItem(
                self, [one_line(each.name), f"{each.count:,}" if each.count else ""]
            )
            item.setIcon(0, dot(theme.class_colour(each.id)))
            item.setToolTip(0, tooltip(each.name))
            item.setTextAlignment(1, RIGHT)
            item.setForeground(1, theme.class_colour(None))

    def class_of(self, item: QTreeWidgetItem) -> ClassCount:
        return self.shown[self.indexOfTopLevelItem(item)]


def _pressed_key(event: QEvent) -> int | None:
    if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress:
        return event.key()
    return None


class NameChooser(FormDialog):
    """A name that completes from a list. It says what Enter will do."""

    def __init__(
        self,
        parent: QWidget,
        title: str,
        noun: str,
        classes: Sequence[ClassCount],
        heading: str,
        name: str,
    ) -> None:
        super().__init__(parent, title, title)
        self.classes = _ClassList(classes)
        self.classes.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        hint = f"Type a {noun}, or choose one" if classes else f"Type a name for the {noun}"
        self.field = configured(
            QLineEdit(name),
            accessibleName=noun.title(),
            placeholderText=hint,
            maxLength=LONGEST_LABEL,
        )
        self.outcome = ElidedLabel(role="muted")
        self.lay_out(heading, self.field, self.classes, self.outcome)
        self.classes.setVisible(bool(self.classes.by_key))
        self.resize(420, 420 if self.classes.by_key else 0)
        self.classes.show_matching("")
        self.field.selectAll()
        self.field.installEventFilter(self)
        self.field.textEdited.connect(self.classes.show_matching)
        self.field.textEdited.connect(self._explain)
        self.field.textChanged.connect(self._explain)
        self.classes.currentItemChanged.connect(self._take)
        self.classes.itemDoubleClicked.connect(self.ok.click)
        self._explain()

    @property
    def name(self) -> str:
        return self.field.text().strip()

    @property
    def joined(self) -> ClassCount | None:
        """The class that already has this name."""
        return self.classes.by_key.get(class_key(self.name))

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """The arrow keys walk the list, and Tab completes what was typed, while typing goes on."""
        key = _pressed_key(event)
        if key == Qt.Key.Key_Tab:
            step = int(self.field.isModified() and bool(self.name) and not self.joined)
        else:
            step = 1 if key == Qt.Key.Key_Down else -1 if key == Qt.Key.Key_Up else 0
        at = self.classes.currentIndex().row()
        if step and (item := self.classes.topLevelItem(max(0, at + step))):
            self.classes.setCurrentItem(item)
            return True
        return False

    def _take(self, item: QTreeWidgetItem | None) -> None:
        if item:
            self.field.setText(self.classes.class_of(item).name)

    def explained(self) -> tuple[str, str, bool]:
        """What Enter will do, the word on its button, and whether it may."""
        raise NotImplementedError

    def _explain(self) -> None:
        outcome, verb, is_allowed = self.explained()
        self.outcome.setText(outcome)
        self.field.setAccessibleDescription(outcome)
        self.ok.setText(verb)
        self.ok.setEnabled(is_allowed)


class ClassDialog(NameChooser):
    def __init__(
        self,
        parent: QWidget,
        classes: Sequence[ClassCount],
        heading: str,
        name: str,
        renaming: ClassCount | None = None,
    ) -> None:
        self._renaming = renaming
        title = "Rename Class" if renaming else "Set Class"
        others = [each for each in classes if each != renaming]
        super().__init__(parent, title, "class", others, heading, name)

    def explained(self) -> tuple[str, str, bool]:
        if joined := self.joined:
            verb = "Merges with" if self._renaming else "Joins"
            outcome = f"{verb} the {counted(joined.count, 'sound')} in “{one_line(joined.name)}”."
        elif self._renaming:
            outcome = f"Renames it for {counted(self._renaming.count, 'sound')}. No file changes."
        else:
            outcome = "Makes a new class." if self.name else ""
        verb = ("Merge" if joined else "Rename") if self._renaming else "Set Class"
        return outcome, verb, bool(self.name)


class MergeDialog(FormDialog):
    def __init__(
        self, parent: QWidget, classes: Sequence[ClassCount], class_ids: Sequence[int]
    ) -> None:
        super().__init__(parent, "Merge Classes", "Merge")
        known = {each.id: each for each in classes}
        self._ticked = {number: known[number] for number in class_ids if number in known}
        self.search = configured(
            QLineEdit(),
            accessibleName="Find a class",
            placeholderText="Find a class; Enter ticks it",
        )
        self.classes = _ClassList(classes)
        self.field = configured(QLineEdit(), accessibleName="Merge into", maxLength=LONGEST_LABEL)
        self.outcome = ElidedLabel(role="muted")
        into = row(label("Into"), self.field)
        self.lay_out("Tick the classes to merge", self.search, self.classes, into, self.outcome)
        self.resize(420, 480)
        self.search.installEventFilter(self)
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
        """With the class that has the new name already, ticked or not."""
        named = self.classes.by_key.get(class_key(self.name))
        return list(self._ticked | ({named.id: named} if named else {}))

    @property
    def name(self) -> str:
        return self.field.text().strip()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """In the search field, ↓ goes on to the list. Enter after a search never merges."""
        key, searched = _pressed_key(event), bool(self.search.text().strip())
        if key == Qt.Key.Key_Down:
            self.classes.setFocus()
            if item := self._first_found() or self.classes.topLevelItem(0):
                self.classes.setCurrentItem(item)
            return True
        if key in ENTER and searched:
            if item := self._first_found():
                item.setCheckState(0, Qt.CheckState.Checked)
                self.search.clear()
                self._list()
            return True
        return False

    def _first_found(self) -> QTreeWidgetItem | None:
        free = (at for at, each in enumerate(self.classes.shown) if each.id not in self._ticked)
        return self.classes.topLevelItem(next(free, -1))

    def _list(self) -> None:
        self.classes.blockSignals(True)
        self.classes.show_matching(self.search.text(), list(self._ticked.values()))
        for place, each in enumerate(self.classes.shown):
            if item := self.classes.topLevelItem(place):
                item.setCheckState(0, _state(each.id in self._ticked))
        self.classes.blockSignals(False)

    def _note_press(self, item: QTreeWidgetItem) -> None:
        self._pressed_as = item.checkState(0)

    def _tick_by_name(self, item: QTreeWidgetItem) -> None:
        """A click anywhere on the row counts; Qt has dealt with one on the box itself."""
        item.setCheckState(0, _state(self._pressed_as == Qt.CheckState.Unchecked))

    def _tick(self, item: QTreeWidgetItem) -> None:
        changed = self.classes.class_of(item)
        if item.checkState(0) == Qt.CheckState.Checked:
            self._ticked[changed.id] = changed
        else:
            self._ticked.pop(changed.id, None)
        self._propose_name()

    def _propose_name(self) -> None:
        if not self.field.isModified():
            largest = max(self._ticked.values(), key=lambda each: each.count, default=None)
            self.field.setText(largest.name if largest else "")
            self.field.setCursorPosition(0)
        self._explain()

    def _explain(self) -> None:
        joined = set(self.class_ids)
        sounds = sum(each.count for each in self.classes.by_key.values() if each.id in joined)
        self.ok.setEnabled(len(joined) > 1 and bool(self.name))
        self.outcome.setText(
            f"{counted(len(joined), 'class')} become one, of {counted(sounds, 'sound')}."
            if len(joined) > 1
            else "Tick at least two."
        )


def _state(ticked: bool) -> Qt.CheckState:
    return Qt.CheckState.Checked if ticked else Qt.CheckState.Unchecked
