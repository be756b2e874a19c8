"""The filters. They narrow the table, the map and the matches."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

from PySide6.QtCore import QRegularExpression, Qt
from PySide6.QtGui import QRegularExpressionValidator
from PySide6.QtWidgets import (
    QComboBox,
    QFrame,
    QGridLayout,
    QLineEdit,
    QSizePolicy,
    QToolButton,
    QWidget,
)

from soundbrowser.audio.tags.notes import KEYS, NOTES
from soundbrowser.gui.kit.panes import Panes, follow_switch
from soundbrowser.gui.kit.properties import configured
from soundbrowser.gui.kit.widgets.controls import STRETCH, column, label, row, tool_button
from soundbrowser.gui.kit.wording import channel_name, kilohertz
from soundbrowser.gui.state.catalogue import Catalogue
from soundbrowser.gui.state.session import Session
from soundbrowser.library.contents.filters import EVERYTHING
from soundbrowser.library.contents.kinds import kind_title
from soundbrowser.library.contents.language import amount

_SHARES = {
    "Any": (None, None),
    "Over 80%": (0.8, None),
    "Over 50%": (0.5, None),
    "Under 50%": (None, 0.5),
    "Under 20%": (None, 0.2),
}
_FOLDED = (
    "quietest",
    "loudest",
    "darkest",
    "brightest",
    "rate",
    "channels",
    "least_percussive",
    "most_percussive",
)
_SQUEEZED = (QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)


def _number(text: str) -> float:
    return float(text.replace(",", "."))


_Reading = tuple[str, Callable[[str], float]]
"""What may be typed, and how it is read."""
_PLAIN: _Reading = (r"\d{0,6}[.,]?\d{0,3}", _number)
_LEVEL: _Reading = (r"-?\d{0,3}[.,]?\d{0,2}", _number)
_LENGTH: _Reading = (r"[\d:.,]{0,9} ?(s|ms?|min?)?", lambda text: amount(text, "len"))


class _Limit(QLineEdit):
    """One end of a range. It applies as it is typed, and is off when empty."""

    def __init__(
        self, catalogue: Catalogue, field: str, name: str, hint: str, reading: _Reading
    ) -> None:
        super().__init__()
        configured(self, accessibleName=name, toolTip=name, placeholderText=hint)
        self._catalogue, self._field, (pattern, self._read) = catalogue, field, reading
        self.setValidator(QRegularExpressionValidator(QRegularExpression(pattern), self))
        self.setSizePolicy(*_SQUEEZED)
        self.textEdited.connect(lambda: catalogue.narrow(**{field: self._value()}))
        catalogue.filter_changed.connect(self._show)

    def _value(self) -> float | None:
        with suppress(ValueError):
            return self._read(self.text().replace(" ", ""))
        return None

    def _show(self) -> None:
        if (value := getattr(self._catalogue.filter, self._field)) != self._value():
            self.setText("" if value is None else f"{value:g}")


class _Choice(QComboBox):
    def __init__(self, catalogue: Catalogue, field: str, name: str, when_off: str) -> None:
        super().__init__()
        configured(self, accessibleName=name, toolTip=name, maxVisibleItems=25)
        self._catalogue, self._field, self._when_off = catalogue, field, when_off
        self.setSizePolicy(*_SQUEEZED)
        self.activated.connect(lambda: catalogue.narrow(**{field: self.currentData()}))

    def offer(self, values: list[Any], title: Callable[[Any], str] = str) -> None:
        chosen = getattr(self._catalogue.filter, self._field)
        offered = list(dict.fromkeys([None, *values, chosen]))
        if offered != [self.itemData(place) for place in range(self.count())]:
            self.clear()
            for value in offered:
                self.addItem(self._when_off if value is None else title(value), value)
            self.view().setMinimumWidth(self.view().sizeHintForColumn(0) + 24)
        self.setCurrentIndex(offered.index(chosen))


class FilterPanel(QFrame):
    def __init__(self, session: Session) -> None:
        super().__init__()
        configured(self, objectName="filters")
        self._catalogue = catalogue = session.catalogue
        self.kind = _Choice(catalogue, "only_kind", "Kind", "Any kind")
        self.loop = _Choice(catalogue, "loop", "Loops or one-shots", "Any type")
        self.key = _Choice(catalogue, "key", "Key", "Any")
        self.root = _Choice(catalogue, "root", "Root note", "Any")
        self.rate = _Choice(catalogue, "rate", "Sample rate", "Any")
        self.channels = _Choice(catalogue, "channels", "Channels", "Any")
        self.slowest, self.fastest = self._range("slowest", "fastest", "tempo in BPM", _PLAIN)
        self.shortest, self.longest = self._range("shortest", "longest", "length in s", _LENGTH)
        self.quietest, self.loudest = self._range("quietest", "loudest", "level in LUFS", _LEVEL)
        self.darkest, self.brightest = self._range("darkest", "brightest", "sound in Hz", _PLAIN)
        self.half_and_double = self._switch("½ 2×", "Also half and double time")
        self.compatible = self._switch("± 5th", "Also compatible keys: the relative and the fifths")
        self.more = self._switch("More", "More filters")
        self.half_and_double.clicked.connect(lambda on: catalogue.narrow(half_and_double=on))
        self.compatible.clicked.connect(lambda on: catalogue.narrow(compatible=on))
        self.percussive = configured(QComboBox(), accessibleName="Percussive share")
        self.percussive.setSizePolicy(*_SQUEEZED)
        self.percussive.addItems(list(_SHARES))
        self.percussive.textActivated.connect(self._choose_share)
        self._clear = tool_button(session.actions["clear-filters"])
        self._folded: list[QWidget] = []
        self._body = QWidget()
        self.fold = Panes(session.actions, session.preferences).heading("filters", "Filters")
        self._lay_out()
        self.more.toggled.connect(self._unfold)
        self.more.clicked.connect(lambda on: session.preferences.set("filters/more", on))
        self.more.setChecked(session.preferences.get("filters/more", False))
        self._unfold()
        follow_switch(self.fold.defaultAction(), self._show_body)
        catalogue.changed.connect(self._update)
        catalogue.filter_changed.connect(self._update)
        catalogue.filter_changed.connect(self._reveal)
        self._update()

    def _range(self, low: str, high: str, what: str, reading: _Reading) -> tuple[_Limit, _Limit]:
        return (
            _Limit(self._catalogue, low, f"{low.title()} {what}", "from", reading),
            _Limit(self._catalogue, high, f"{high.title()} {what}", "to", reading),
        )

    def _switch(self, text: str, name: str) -> QToolButton:
        made = configured(QToolButton(), text=text, toolTip=name, accessibleName=name)
        made.setProperty("role", "chip")
        return configured(made, checkable=True, focusPolicy=Qt.FocusPolicy.TabFocus)

    def _lay_out(self) -> None:
        heading = row(self.fold, STRETCH, self.more, self._clear, spacing=2)
        heading.setContentsMargins(2, 3, 8, 3)
        self.setLayout(column(heading, self._body, spacing=0))
        grid = QGridLayout(self._body)
        grid.setContentsMargins(10, 0, 8, 8)
        grid.setSpacing(4)
        grid.setColumnStretch(1, 1)
        grid.addLayout(row(self.kind, self.loop, spacing=4), 0, 0, 1, 2)
        always: Mapping[str, list[QWidget]] = {
            "BPM": [self.slowest, self.fastest, self.half_and_double],
            "Key": [self.key, self.compatible],
            "Root": [self.root],
            "Length": [self.shortest, self.longest],
        }
        folded: Mapping[str, list[QWidget]] = {
            "LUFS": [self.quietest, self.loudest],
            "Bright, Hz": [self.darkest, self.brightest],
            "Rate": [self.rate],
            "Channels": [self.channels],
            "Percussive": [self.percussive],
        }
        for place, (title, controls) in enumerate({**always, **folded}.items(), 1):
            grid.addWidget(caption := label(title, "muted"), place, 0)
            grid.addLayout(row(*controls, spacing=4), place, 1)
            if title in folded:
                self._folded += [caption, *controls]

    def _show_body(self, shown: bool) -> None:
        self._body.setVisible(shown)
        self.more.setVisible(shown)

    def _unfold(self) -> None:
        for each in self._folded:
            each.setVisible(self.more.isChecked())

    def _reveal(self) -> None:
        """A saved search may set a filter that is folded away."""
        if any(getattr(self._catalogue.filter, field) is not None for field in _FOLDED):
            self.more.setChecked(True)

    def _choose_share(self, choice: str) -> None:
        least, most = _SHARES[choice]
        self._catalogue.narrow(least_percussive=least, most_percussive=most)

    def _update(self) -> None:
        chosen, summary = self._catalogue.filter, self._catalogue.summary
        self.kind.offer(list(filter(None, summary.kinds)), kind_title)
        self.loop.offer([True, False], lambda loop: "Loops" if loop else "One-shots")
        self.key.offer(list(KEYS))
        self.root.offer(list(NOTES))
        self.rate.offer(summary.rates, kilohertz)
        self.channels.offer(summary.channels, channel_name)
        self.half_and_double.setChecked(chosen.half_and_double)
        self.compatible.setChecked(chosen.compatible)
        share = chosen.least_percussive, chosen.most_percussive
        self.percussive.setCurrentText(next((k for k, v in _SHARES.items() if v == share), "Any"))
        self.fold.defaultAction().setIconText(
            "Filters" if chosen.for_matches() == EVERYTHING else "Filters: on"
        )
        self._clear.defaultAction().setEnabled(chosen != EVERYTHING)
