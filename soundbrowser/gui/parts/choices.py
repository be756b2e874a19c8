"""The controls that say what to test. Each emits `chosen` when the user has changed it."""

from collections.abc import Iterable
from typing import NamedTuple, Protocol

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QComboBox, QLineEdit

from soundbrowser.evaluation.comparing.protocols import CLASSES
from soundbrowser.gui.kit.preferences import Preferences
from soundbrowser.gui.kit.properties import configured
from soundbrowser.gui.kit.wording import tooltip
from soundbrowser.gui.state.session import Session
from soundbrowser.library.basics.text import one_line
from soundbrowser.library.contents.filters import SoundFilter


class Described(Protocol):
    @property
    def name(self) -> str: ...
    @property
    def title(self) -> str: ...
    @property
    def summary(self) -> str: ...


class Entry(NamedTuple):
    name: str
    title: str
    summary: str


class Dropdown(QComboBox):
    """About `letters` wide whatever it holds; its list is as wide as it needs to be."""

    chosen = Signal()

    def __init__(self, purpose: str, letters: int = 17) -> None:
        super().__init__()
        configured(self, accessibleName=purpose, maxVisibleItems=24, minimumContentsLength=letters)
        self.setSizeAdjustPolicy(self.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.activated.connect(self._take)

    def showPopup(self) -> None:
        self.view().setMinimumWidth(min(self.view().sizeHintForColumn(0) + 24, 600))
        super().showPopup()

    def _take(self) -> None:
        self.chosen.emit()


class Choice(Dropdown):
    """One of some described things. It comes back after a restart."""

    def __init__(
        self, preferences: Preferences, key: str, purpose: str, default: str, letters: int = 17
    ) -> None:
        super().__init__(purpose, letters)
        self._preferences, self._key, self._default = preferences, key, default

    @property
    def name(self) -> str:
        return str(self.currentData())

    def offer(self, entries: Iterable[Described]) -> None:
        self.clear()
        for place, entry in enumerate(entries):
            self.addItem(entry.title, entry.name)
            self.setItemData(place, tooltip(entry.summary), Qt.ItemDataRole.ToolTipRole)
        places = map(self.findData, (self._preferences.get(self._key, ""), self._default))
        self.setCurrentIndex(next((place for place in places if place >= 0), 0))
        self.setToolTip(self.currentData(Qt.ItemDataRole.ToolTipRole))

    def _take(self) -> None:
        self._preferences.set(self._key, self.name)
        self.setToolTip(self.currentData(Qt.ItemDataRole.ToolTipRole))
        self.chosen.emit()


class ClassesChoice(Choice):
    """Classes or kinds. Until the user chooses, kinds where the classes would mean little."""

    def __init__(self, session: Session, key: str) -> None:
        super().__init__(session.preferences, key, "What to tell apart", "class", 4)
        self._catalogue = session.catalogue
        self._catalogue.changed.connect(self._follow)
        self._follow()

    @property
    def by_kind(self) -> bool:
        return self.name == "kind"

    def _follow(self) -> None:
        summary = self._catalogue.summary
        has_kinds = len(summary.kinds.keys() - {""}) > 1
        suits = has_kinds and (summary.mostly_places or len(summary.classes) < 2)
        default = "kind" if suits else "class"
        if default != self._default or not self.count():
            self._default = default
            self.offer(Entry(name, *words) for name, words in CLASSES.items())


class FolderChoice(Dropdown):
    def __init__(self, session: Session) -> None:
        super().__init__("Sounds to test", 11)
        self.setToolTip("The sounds to test. The search text and the filters do not apply here.")
        self._catalogue = session.catalogue
        self._catalogue.changed.connect(self._list)
        self._list()

    @property
    def sounds(self) -> SoundFilter:
        return SoundFilter(folder_id=self.currentData())

    def _list(self) -> None:
        folders = self._catalogue.summary.folders
        wanted = [("All folders", None), *((one_line(f.path.name), f.id) for f in folders)]
        if wanted != [(self.itemText(n), self.itemData(n)) for n in range(self.count())]:
            before = self.currentData()
            self.clear()
            for text, number in wanted:
                self.addItem(text, number)
            self.setCurrentIndex(max(self.findData(before), 0))


class GroupsField(QLineEdit):
    """It comes back after a restart."""

    chosen = Signal()

    def __init__(self, preferences: Preferences, key: str) -> None:
        super().__init__(preferences.get(key, ""))
        configured(self, accessibleName="Groups", placeholderText="none, or e.g. ^(\\d)-")
        self.setFixedWidth(self.fontMetrics().horizontalAdvance(self.placeholderText()) + 28)
        self.setToolTip(
            tooltip(
                "A regular expression that captures an artist, kit or recording from each file's "
                "name. A group is never both learnt from and tested.\n"
                "^([^_]+)_ takes what stands before the first underscore.\n"
                "If it matches no name, it is tried on the folders: ^([^/]+)/ takes the pack."
            )
        )
        self._preferences, self._key = preferences, key
        self.pattern = self._typed
        """As it was last entered, or left."""
        self.editingFinished.connect(self.commit)

    @property
    def _typed(self) -> str | None:
        return self.text() if self.text().strip() else None

    def commit(self) -> None:
        if self._typed != self.pattern:
            self.pattern = self._typed
            self._preferences.set(self._key, self.pattern or "")
            self.chosen.emit()
