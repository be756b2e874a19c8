"""The controls that say what to study. Each remembers its choice."""

from collections.abc import Iterable
from typing import Protocol

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QComboBox, QLineEdit, QMenu

from soundbrowser.features.base import FeatureSet
from soundbrowser.features.registry import feature_set, listed_names
from soundbrowser.gui.preferences import Preferences
from soundbrowser.gui.widgets.properties import configured
from soundbrowser.gui.wording import tooltip
from soundbrowser.library.analysing.analyser import has_models


class Described(Protocol):
    @property
    def name(self) -> str: ...
    @property
    def title(self) -> str: ...
    @property
    def summary(self) -> str: ...


def usable_sets() -> list[FeatureSet]:
    """Those that need no download."""
    return [features for features in map(feature_set, listed_names()) if has_models(features)]


class Choice(QComboBox):
    chosen = Signal()

    def __init__(self, preferences: Preferences, key: str, purpose: str, default: str) -> None:
        super().__init__()
        configured(self, accessibleName=purpose, maxVisibleItems=30)
        self._preferences, self._key, self._default = preferences, f"features/{key}", default
        self.setSizeAdjustPolicy(self.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(17)
        self.activated.connect(self._take)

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

    def showPopup(self) -> None:
        self.view().setMinimumWidth(self.view().sizeHintForColumn(0) + 24)
        super().showPopup()

    def _take(self) -> None:
        self._preferences.set(self._key, self.name)
        self.setToolTip(self.currentData(Qt.ItemDataRole.ToolTipRole))
        self.chosen.emit()


class Groups(QLineEdit):
    chosen = Signal()

    def __init__(self) -> None:
        super().__init__()
        configured(self, accessibleName="Groups", placeholderText="none, or ^(\\d)-")
        self.setFixedWidth(130)
        self.setToolTip(
            tooltip(
                "A regular expression that captures a group (artist, kit, recording) from each "
                "file's name. A group is never on both sides of a split."
            )
        )
        self.pattern = ""
        self.editingFinished.connect(self._take)

    def _take(self) -> None:
        if self.text() != self.pattern:
            self.pattern = self.text()
            self.chosen.emit()


class TickMenu(QMenu):
    """Stays open while its entries are ticked."""

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if action := self.actionAt(event.position().toPoint()):
            action.trigger()
        else:
            super().mouseReleaseEvent(event)
