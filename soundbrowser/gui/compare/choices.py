"""What to compare, and how to test it. The choices come back after a restart."""

from collections.abc import Mapping, Sequence
from typing import Any

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QComboBox,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QSizePolicy,
    QSpinBox,
    QToolButton,
    QWidget,
)

from soundbrowser.evaluation.protocols import DEFAULT_FOLDS, PROTOCOLS, RANDOM_REPEATS, Protocol
from soundbrowser.gui.session import Session
from soundbrowser.gui.widgets.controls import STRETCH, column, label, row
from soundbrowser.gui.widgets.properties import configured
from soundbrowser.gui.wording import tooltip
from soundbrowser.library.filters import SoundFilter
from soundbrowser.library.text import one_line

_TICKED, _UNTICKED = Qt.CheckState.Checked, Qt.CheckState.Unchecked


class _Ticks(QListWidget):
    """A click anywhere on a row ticks it, and so does Enter: Space belongs to Play."""

    def __init__(self, name: str) -> None:
        super().__init__()
        configured(self, accessibleName=name, uniformItemSizes=True)
        self.setStyleSheet("QListView { background: transparent; }")
        self.setSelectionMode(QListWidget.SelectionMode.NoSelection)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.itemClicked.connect(self._toggle)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.currentItem():
            self._toggle(self.currentItem())
        else:
            super().keyPressEvent(event)

    def _toggle(self, item: QListWidgetItem) -> None:
        item.setCheckState(_UNTICKED if item.checkState() == _TICKED else _TICKED)


class TickList(QWidget):
    """`entries` are name: (title, one sentence). "All" leaves out the names in `singly`."""

    def __init__(
        self,
        session: Session,
        title: str,
        entries: Mapping[str, tuple[str, str]],
        default: Sequence[str],
        singly: Sequence[str] = (),
    ) -> None:
        super().__init__()
        self._preferences, self._key = session.preferences, f"compare/{title.lower()}"
        self.list = _Ticks(title)
        self.items: dict[str, QListWidgetItem] = {}
        for name, (text, summary) in entries.items():
            self.items[name] = item = QListWidgetItem(text, self.list)
            item.setToolTip(tooltip(f"{text} ({name})\n{summary}"))
            item.setSizeHint(QSize(0, self.fontMetrics().height() + 6))
            item.setFlags(Qt.ItemFlag.ItemIsEnabled)
        self.list.setMaximumHeight(self.list.sizeHintForRow(0) * len(entries) + 4)
        self.tick(self._preferences.get(self._key, list(default)))
        self.list.itemChanged.connect(lambda: self._preferences.set(self._key, self.ticked))
        together = [name for name in entries if name not in singly]
        self.all = _small_button("All", f"Tick all {title.lower()}")
        self.all.clicked.connect(lambda: self.tick([*together, *self.ticked]))
        self.none = _small_button("None", f"Untick all {title.lower()}")
        self.none.clicked.connect(lambda: self.tick([]))
        heading = row(label(title, "heading"), STRETCH, self.all, self.none, spacing=0)
        heading.setContentsMargins(4, 0, 0, 0)
        self.setLayout(column(heading, self.list, spacing=0))
        # On a tall screen the spare room goes below the lists, not around their headings.
        self.setMaximumHeight(heading.sizeHint().height() + self.list.maximumHeight())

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


class ProtocolBar(QWidget):
    entered = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.setSizePolicy(QSizePolicy.Policy.Maximum, QSizePolicy.Policy.Fixed)
        self.folder = configured(
            QComboBox(), accessibleName="Sounds to test", minimumContentsLength=11
        )
        self.folder.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.name = configured(QComboBox(), accessibleName="Protocol")
        for place, (name, (title, summary)) in enumerate(PROTOCOLS.items()):
            self.name.addItem(title, name)
            self.name.setItemData(place, tooltip(summary), Qt.ItemDataRole.ToolTipRole)
        self.folds = configured(
            QSpinBox(), accessibleName="Folds", minimum=2, maximum=50, suffix=" folds"
        )
        self.repeats = configured(
            QSpinBox(), accessibleName="Repeats", minimum=1, maximum=100, prefix="× "
        )
        self.repeats.setToolTip("How many times the random split is drawn.")
        self.groups = configured(
            QLineEdit(), accessibleName="Groups", placeholderText="none, or e.g. ^(\\d)-"
        )
        self.groups.setFixedWidth(150)
        self.groups.setToolTip(
            tooltip(
                "A regular expression that captures an artist, kit or recording from each file's "
                "name. A group is never both learnt from and tested.\n"
                "^([^_]+)_ takes what stands before the first underscore."
            )
        )
        self.setLayout(
            row(
                label("Test", "muted"),
                self.folder,
                label("by", "muted"),
                self.name,
                self.folds,
                self.repeats,
                label("  Groups", "muted"),
                self.groups,
            )
        )
        self._restore()
        self.name.activated.connect(self._choose_protocol)
        self.groups.returnPressed.connect(self.entered)
        self.groups.textChanged.connect(self._keep)
        self.folds.valueChanged.connect(self._keep)
        self.repeats.valueChanged.connect(self._keep)
        session.catalogue.changed.connect(self._list_folders)
        self._list_folders()

    @property
    def protocol(self) -> Protocol:
        """Raises `UserError` for a faulty pattern."""
        repeats = self.repeats.value() if self.repeats.isEnabled() else None
        groups = self.groups.text() if self.groups.text().strip() else None
        return Protocol(self.name.currentData(), self.folds.value(), repeats, groups)

    @property
    def sounds(self) -> SoundFilter:
        return SoundFilter(folder_id=self.folder.currentData())

    def _restore(self) -> None:
        def kept(key: str, default: Any) -> Any:
            return self._session.preferences.get(f"compare/{key}", default)

        self.name.setCurrentIndex(max(self.name.findData(kept("protocol", "")), 0))
        self.folds.setValue(kept("folds", DEFAULT_FOLDS))
        self.repeats.setValue(kept("repeats", 1))
        self.groups.setText(kept("groups", ""))
        self._enable()

    def _keep(self) -> None:
        for key, value in (
            ("protocol", self.name.currentData()),
            ("folds", self.folds.value()),
            ("repeats", self.repeats.value()),
            ("groups", self.groups.text()),
        ):
            self._session.preferences.set(f"compare/{key}", value)

    def _choose_protocol(self) -> None:
        self.repeats.setValue(RANDOM_REPEATS if self.name.currentData() == "random" else 1)
        self._enable()
        self._keep()

    def _enable(self) -> None:
        name = self.name.currentData()
        self.name.setToolTip(tooltip(PROTOCOLS[name][1]))
        for box, applies in ((self.folds, ["kfold"]), (self.repeats, ["kfold", "random"])):
            box.setEnabled(name in applies)
            box.setHidden(name not in applies)

    def _list_folders(self) -> None:
        folders = self._session.catalogue.summary.folders
        wanted = [("All folders", None), *((one_line(f.path.name), f.id) for f in folders)]
        box = self.folder
        if wanted != [(box.itemText(n), box.itemData(n)) for n in range(box.count())]:
            chosen = box.currentData()
            box.clear()
            for text, number in wanted:
                box.addItem(text, number)
            box.setCurrentIndex(max(box.findData(chosen), 0))
