"""Any number of some described things. The ticks come back after a restart."""

from collections.abc import Collection, Iterable, Sequence

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QToolButton, QWidget

from soundbrowser.gui.kit.preferences import Preferences
from soundbrowser.gui.kit.properties import configured
from soundbrowser.gui.kit.widgets.controls import STRETCH, column, label, row
from soundbrowser.gui.kit.widgets.picking import ENTER
from soundbrowser.gui.kit.wording import tooltip
from soundbrowser.gui.parts.choices import Described

_TICKED, _UNTICKED = Qt.CheckState.Checked, Qt.CheckState.Unchecked


class _Ticks(QListWidget):
    """A click anywhere on a row ticks it, and so do Space and Enter."""

    def __init__(self, name: str) -> None:
        super().__init__()
        configured(self, accessibleName=name, uniformItemSizes=True)
        self.setStyleSheet(
            "QListView { background: transparent; }"
            "QListView::item:focus { background: palette(highlight); color: palette(text); }"
        )
        self.setSelectionMode(QListWidget.SelectionMode.NoSelection)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.itemClicked.connect(self._toggle)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (*ENTER, Qt.Key.Key_Space) and self.currentItem():
            self._toggle(self.currentItem())
        else:
            super().keyPressEvent(event)

    def _toggle(self, item: QListWidgetItem) -> None:
        item.setCheckState(_UNTICKED if item.checkState() == _TICKED else _TICKED)


class TickList(QWidget):
    def __init__(
        self, preferences: Preferences, key: str, title: str, default: Sequence[str]
    ) -> None:
        super().__init__()
        self._preferences, self._key, self._default = preferences, key, list(default)
        self.items: dict[str, QListWidgetItem] = {}
        self._together: list[str] = []
        self.list = _Ticks(title)
        self.list.itemChanged.connect(lambda: preferences.set(key, self.ticked))
        self.all = _small_button("All", f"Tick all {title.lower()}")
        self.all.clicked.connect(lambda: self.tick([*self._together, *self.ticked]))
        self.none = _small_button("None", f"Untick all {title.lower()}")
        self.none.clicked.connect(lambda: self.tick([]))
        self._heading = row(label(title, "heading"), STRETCH, self.all, self.none, spacing=0)
        self._heading.setContentsMargins(4, 0, 0, 0)
        self.setLayout(column(self._heading, self.list, spacing=0))

    def offer(self, entries: Iterable[Described], singly: Collection[str] = ()) -> None:
        """All leaves out the names in `singly`."""
        ticked = self._preferences.get(self._key, self._default)
        self.items = {}
        self.list.clear()
        for entry in entries:
            self.items[entry.name] = item = QListWidgetItem(entry.title)
            item.setToolTip(tooltip(f"{entry.title} ({entry.name})\n{entry.summary}"))
            item.setSizeHint(QSize(0, self.fontMetrics().height() + 6))
            item.setFlags(Qt.ItemFlag.ItemIsEnabled)
            item.setCheckState(_TICKED if entry.name in ticked else _UNTICKED)
            self.list.addItem(item)
        self._together = [name for name in self.items if name not in singly]
        # On a tall screen the spare room goes below the list, not around its heading.
        self.list.setMaximumHeight(self.list.sizeHintForRow(0) * len(self.items) + 4)
        self.setMaximumHeight(self._heading.sizeHint().height() + self.list.maximumHeight())

    @property
    def ticked(self) -> tuple[str, ...]:
        return tuple(name for name, item in self.items.items() if item.checkState() == _TICKED)

    def tick(self, names: Sequence[str]) -> None:
        for name, item in self.items.items():
            item.setCheckState(_TICKED if name in names else _UNTICKED)


def _small_button(text: str, purpose: str) -> QToolButton:
    made = configured(
        QToolButton(), text=text, accessibleName=purpose, focusPolicy=Qt.FocusPolicy.TabFocus
    )
    made.setProperty("role", "segment")
    return made
