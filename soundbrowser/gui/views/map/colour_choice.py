"""What the map can be coloured by, and the button that chooses it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QMenu, QPushButton

from soundbrowser.audio.tags.kind_words import KINDS
from soundbrowser.audio.tags.notes import KEYS, note_name
from soundbrowser.gui.kit import wording
from soundbrowser.gui.kit.properties import configured
from soundbrowser.library.contents.kinds import kind_title

CLASS, KIND = "class_id", "kind"


@dataclass(frozen=True)
class Fact:
    title: str
    worded: Callable[[float], str] = "{:.3g}".format
    logarithmic: bool = False
    groups: Sequence[str] | None = None
    """For one that has no scale: the names of its values from 0, which stands for none."""


FACTS = {
    KIND: Fact("Kind", groups=["No kind", *map(kind_title, KINDS)]),
    CLASS: Fact("Class", groups=["No class"]),
    "loop": Fact("Loop or one-shot", groups=["Neither", "Loop", "One-shot"]),
    "tempo": Fact("Tempo", "{:.0f} BPM".format),
    "key": Fact("Key", groups=["No key", *KEYS]),
    "root": Fact("Root note", lambda midi: note_name(round(midi))),
    "loudness": Fact("Loudness", "{:.0f} LUFS".format),
    "brightness": Fact("Brightness", "{:,.0f} Hz".format, logarithmic=True),
    "seconds": Fact("Length", wording.length, logarithmic=True),
    "percussive": Fact("Percussive share", "{:.0%}".format),
}
"""By the names in `library.map.values.COLUMNS`. Anything else is a single feature."""


def fact(name: str) -> Fact:
    return FACTS.get(name) or Fact(name)


class ColourChoice(QPushButton):
    chosen = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        configured(self, accessibleName="Colour by", minimumWidth=150, maximumWidth=220)
        self.setStyleSheet("QPushButton { text-align: left; padding: 3px 8px; }")
        self.features: Sequence[str] = ()
        self._current = ""
        self.choices = QMenu(self)
        self.choices.aboutToShow.connect(self._fill)
        self.setMenu(self.choices)

    def open(self) -> None:
        """`showMenu` would run an event loop of its own."""
        self.choices.popup(self.mapToGlobal(self.rect().bottomLeft()))

    def show_choice(self, name: str) -> None:
        self._current = name
        self.setText(wording.menu_text(fact(name).title))
        self.setAccessibleDescription(fact(name).title)

    def _fill(self) -> None:
        self.choices.clear()
        for old in self.choices.findChildren(QMenu):
            old.deleteLater()
        self._list(self.choices, list(FACTS))
        self.choices.addSeparator()
        single = self.choices.addMenu("Single Feature")
        single.setStyleSheet("QMenu { menu-scrollable: 1; }")
        single.setEnabled(bool(self.features))
        self._list(single, self.features)

    def _list(self, menu: QMenu, names: Sequence[str]) -> None:
        for name in names:
            action = menu.addAction(wording.menu_text(fact(name).title))
            action.triggered.connect(partial(self._choose, name))
            action.setCheckable(True)
            action.setChecked(name == self._current)

    def _choose(self, name: str, checked: bool = False) -> None:
        self.chosen.emit(name)
