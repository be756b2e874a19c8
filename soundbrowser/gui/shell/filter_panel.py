"""The filters on length, rate, channels and percussive share."""

from collections.abc import Callable, Sequence
from typing import Any

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import (
    QAbstractSpinBox,
    QComboBox,
    QDoubleSpinBox,
    QGridLayout,
    QSizePolicy,
    QWidget,
)

from soundbrowser.gui.kit.properties import configured
from soundbrowser.gui.kit.widgets.controls import STRETCH, label, row, tool_button
from soundbrowser.gui.kit.wording import channel_name, kilohertz
from soundbrowser.gui.state.session import Session
from soundbrowser.library.contents.filters import EVERYTHING

_SHARES = {
    "Any": (None, None),
    "Over 80%": (0.8, None),
    "Over 50%": (0.5, None),
    "Under 50%": (None, 0.5),
    "Under 20%": (None, 0.2),
}


class FilterPanel(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._catalogue = catalogue = session.catalogue
        self.shortest = self._seconds("shortest", "Shortest length", "from")
        self.longest = self._seconds("longest", "Longest length", "to")
        self.rate, self.channels, self.percussive = (
            configured(QComboBox(), accessibleName=name)
            for name in ("Sample rate", "Channels", "Percussive share")
        )
        self.percussive.addItems(list(_SHARES))
        self.rate.activated.connect(lambda: catalogue.narrow(rate=self.rate.currentData()))
        self.channels.activated.connect(
            lambda: catalogue.narrow(channels=self.channels.currentData())
        )
        self.percussive.textActivated.connect(self._choose_share)
        self._clear = tool_button(session.actions["clear-filters"])
        grid = QGridLayout(self)
        grid.setContentsMargins(10, 4, 8, 8)
        grid.setSpacing(4)
        grid.setColumnStretch(1, 1)
        grid.addLayout(row(label("Filters", "heading"), STRETCH, self._clear), 0, 0, 1, 2)
        grid.addWidget(label("Length", "muted"), 1, 0)
        grid.addLayout(row(self.shortest, self.longest, spacing=4), 1, 1)
        boxes = {"Rate": self.rate, "Channels": self.channels, "Percussive": self.percussive}
        for place, (title, box) in enumerate(boxes.items(), 2):
            box.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
            grid.addWidget(label(title, "muted"), place, 0)
            grid.addWidget(box, place, 1)
        catalogue.changed.connect(self._update)
        catalogue.filter_changed.connect(self._update)
        self._update()

    def _seconds(self, field: str, name: str, when_off: str) -> QDoubleSpinBox:
        box = configured(
            QDoubleSpinBox(), accessibleName=name, toolTip=f"{name} in seconds; 0 for any"
        )
        box.setRange(0, 99_999)
        box.setDecimals(1)
        box.setSuffix(" s")
        box.setSpecialValueText(when_off)
        box.setKeyboardTracking(False)
        box.setButtonSymbols(QAbstractSpinBox.ButtonSymbols.NoButtons)
        box.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        box.valueChanged.connect(lambda value: self._catalogue.narrow(**{field: value or None}))
        return box

    def _choose_share(self, choice: str) -> None:
        least, most = _SHARES[choice]
        self._catalogue.narrow(least_percussive=least, most_percussive=most)

    def _update(self) -> None:
        chosen, summary = self._catalogue.filter, self._catalogue.summary
        for box, value in ((self.shortest, chosen.shortest), (self.longest, chosen.longest)):
            if box.value() != (value or 0):
                with QSignalBlocker(box):
                    box.setValue(value or 0)
        _offer(self.rate, summary.rates, kilohertz, chosen.rate)
        _offer(self.channels, summary.channels, channel_name, chosen.channels)
        share = chosen.least_percussive, chosen.most_percussive
        self.percussive.setCurrentText(next((k for k, v in _SHARES.items() if v == share), "Any"))
        self._clear.defaultAction().setEnabled(chosen != EVERYTHING)


def _offer(
    box: QComboBox, values: Sequence[int], name: Callable[[Any], str], chosen: int | None
) -> None:
    offered = [None, *sorted({*values, chosen or 0} - {0})]
    if offered != [box.itemData(place) for place in range(box.count())]:
        box.clear()
        for value in offered:
            box.addItem(name(value) if value else "Any", value)
    box.setCurrentIndex(offered.index(chosen or None))
