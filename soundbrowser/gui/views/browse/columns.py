"""Which of the table's columns show, and how wide: those that say most, as far as they fit."""

from collections import Counter
from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np
from PySide6.QtCore import QEvent, QObject, Qt

from soundbrowser.gui.kit.actions import Command
from soundbrowser.gui.parts.sound_columns import COLUMNS
from soundbrowser.gui.parts.sound_table import SoundTable
from soundbrowser.library.contents.sounds import get_sounds
from soundbrowser.progress import Progress

PACK = "Pack"
MENU = "Browse/Columns"

_BY_WORTH = (
    *("waveform", "kind", PACK, "favourite", "seconds", "tempo", "key", "root", "tags", "class"),
    *("loop", "loudness", "brightness", "rate", "channels", "format"),
)
"""The others show only when they are asked for."""
_FIRST, _SPREAD = 60, 240
"""A listing is judged by its first sounds, and by some from all over it."""
_WIDEST = {"name": 300, "reason": 420, "folder": 260, PACK: 220}
_WIDEST_OTHER = 136
_NAME_SHARE = 0.42
"""Of the table's width, the most that names take before other columns have had their turn."""
_RARE = 0.03
"""A column with a smaller share of its cells filled is as good as empty."""
_OF_LOOPS = ("tempo", "key")
_USERS_OWN = ("favourite", "tags", "class", "reason")
_MARKED = ("kind", "class")
"""These have a dot before their text."""
_PADDING = 15
_NARROW = 520


class Columns(QObject):
    def __init__(self, table: SoundTable) -> None:
        super().__init__(table)
        self._table, self._header, self._keys = table, table.horizontalHeader(), table.sounds.keys
        self._session = session = table.session
        self._ticked: dict[str, bool] = session.preferences.get("columns/ticked", {})
        self._dragged: dict[str, int] = session.preferences.get("columns/widths", {})
        self._needed: dict[str, int] = {}
        """The width of each column that has something to say about this listing."""
        self._uniform: set[str] = set()
        """The columns that say the same in nearly every row."""
        self._lists_loops = False
        self._is_fitting = False
        self._lane = session.background.lane()
        self._order(session.preferences.get("columns/order", []))
        self._header.setSectionsMovable(True)
        self._header.sectionMoved.connect(self._keep_order)
        self._header.sectionResized.connect(self._keep_width)
        self._add_commands()
        table.viewport().installEventFilter(self)
        session.catalogue.listed.connect(self._survey)

    def _add_commands(self) -> None:
        actions = self._session.actions
        for key in self._keys:
            if key not in ("name", "reason"):
                title = COLUMNS[key].title if key in COLUMNS else key
                switch, shown = partial(self._switch, key), partial(self._is_shown, key)
                actions.add(Command(f"column-{key}", MENU, title, switch, group=0, chosen=shown))
        actions.add(Command("reset-columns", MENU, "Choose Automatically", self._reset, group=1))
        actions.give_key(MENU, "V")

    def _is_shown(self, key: str) -> bool:
        return not self._table.isColumnHidden(self._keys.index(key))

    def _switch(self, key: str) -> None:
        self._ticked[key] = not self._is_shown(key)
        self._session.preferences.set("columns/ticked", self._ticked)
        self._fit()

    def _reset(self) -> None:
        self._ticked, self._dragged = {}, {}
        for name in ("ticked", "widths"):
            self._session.preferences.set(f"columns/{name}", {})
        self._order(self._keys)
        self._fit()

    def _order(self, keys: Sequence[str]) -> None:
        for place, key in enumerate(key for key in keys if key in self._keys):
            self._header.moveSection(self._header.visualIndex(self._keys.index(key)), place)

    def _keep_order(self) -> None:
        order = [self._keys[self._header.logicalIndex(n)] for n in range(len(self._keys))]
        self._session.preferences.set("columns/order", order)

    def _keep_width(self, place: int, before: int, width: int) -> None:
        if not self._is_fitting and before and width:
            self._dragged[self._keys[place]] = width
            self._session.preferences.set("columns/widths", self._dragged)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self._fit()
        return False

    def _survey(self) -> None:
        library, catalogue = self._session.library, self._session.catalogue
        ids, packs = catalogue.ids, catalogue.summary.packs

        def read(progress: Progress) -> dict[str, list[str]]:
            sample = np.union1d(ids[:_FIRST], ids[:: 1 + len(ids) // _SPREAD])
            sounds, texts = [], {}
            # In small steps, since the new listing is being painted.
            for some in np.array_split(sample, 1 + len(sample) // 20):
                progress("Measuring", 0, 0)
                sounds += get_sounds(library, some)
            for key, column in COLUMNS.items():
                progress("Measuring", 0, 0)
                texts[key] = list(map(column.text, sounds))
            return texts | {PACK: list(map(packs.name, sounds)) if packs.count > 1 else []}

        if len(ids):
            self._lane.run(read, self._measure, lambda cause: None)

    def _measure(self, texts: Mapping[str, Sequence[str]]) -> None:
        metrics = self._table.fontMetrics()
        self._needed = {}
        for key, cells in texts.items():
            filled = sorted(filter(None, cells), key=len)
            if len(filled) > (0 if key in _USERS_OWN else _RARE * len(cells)):
                # One very long name should not widen a column for all.
                long = filled[: 1 + int(0.95 * len(filled))][-5:]
                width = max(map(metrics.horizontalAdvance, long)) + _PADDING + 13 * (key in _MARKED)
                self._needed[key] = min(width, _WIDEST.get(key, _WIDEST_OTHER))
        if texts[PACK] == texts["class"]:
            self._needed.pop(
                "class" if self._session.catalogue.summary.goes_by_kind else PACK, None
            )
        self._uniform = {
            key
            for key, cells in texts.items()
            if len(cells) > 1 and max(Counter(cells).values()) > (1 - _RARE) * len(cells)
        }.difference(_USERS_OWN)
        self._lists_loops = 2 * sum(map(bool, texts["tempo"])) > len(texts["tempo"])
        self._fit()

    def _by_worth(self) -> list[str]:
        keys = list(_BY_WORTH)
        if PACK not in self._needed:
            keys.remove("class")
            keys[keys.index(PACK)] = "class"
        elif self._session.catalogue.summary.goes_by_kind:
            keys.sort(key=lambda key: key == "class")
        if self._lists_loops:
            keys.sort(key=lambda key: key not in _OF_LOOPS)
        useful = [key for key in keys if key in self._needed]
        dull = self._uniform - (set() if self._is_narrow else {"kind"})
        if self._is_narrow and self._lists_loops:
            dull.add("kind")
        return ["waveform", *sorted(useful, key=dull.__contains__)]

    @property
    def _is_narrow(self) -> bool:
        return self._table.width() <= _NARROW

    def _width(self, key: str) -> int:
        if key in self._dragged:
            return self._dragged[key]
        if key == "favourite":
            return COLUMNS[key].width
        if key == "waveform":
            return 54 if self._is_narrow else COLUMNS[key].width
        title = self._table.sounds.headerData(self._keys.index(key), Qt.Orientation.Horizontal)
        needed = self._needed.get(key, 0)
        if key == PACK:  # it grows once the others have had their turn
            needed = min(needed, _WIDEST_OTHER)
        return max(needed, self._table.fontMetrics().horizontalAdvance(title) + 16)

    def _widths(self, room: int) -> dict[str, int]:
        catalogue = self._session.catalogue
        forced = {"name": True, "reason": catalogue.filter.problems, catalogue.order[0]: True}
        forced = self._ticked | forced
        widths = {key: self._width(key) for key in self._keys if forced.get(key)}
        if "name" not in self._dragged:
            widths["name"] = min(max(widths["name"], 120), max(int(_NAME_SHARE * room), 130))
        for key in self._by_worth():
            if key in forced:
                continue
            left, width = room - sum(widths.values()), self._width(key)
            if left < width and not (key in (PACK, "class", "tags") and left >= 80):
                break  # or a narrow column would stand in for a better one
            widths[key] = min(width, left)
        if PACK in widths and PACK not in self._dragged:
            spare = max(room - sum(widths.values()), 0)
            widths[PACK] = max(widths[PACK], min(widths[PACK] + spare, self._needed.get(PACK, 0)))
        if "name" not in self._dragged:
            widths["name"] += max(room - sum(widths.values()), 0)
        return widths

    def _fit(self) -> None:
        if self._is_fitting:
            return
        self._is_fitting = True
        widths = self._widths(self._table.viewport().width())
        for place, key in enumerate(self._keys):
            if (key in widths) != self._is_shown(key):
                self._table.setColumnHidden(place, key not in widths)
            if key in widths:
                self._header.resizeSection(place, widths[key])
        self._is_fitting = False
