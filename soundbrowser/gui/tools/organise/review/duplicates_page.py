"""Groups of identical and near-identical sounds. Nothing here deletes a file."""

import os
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QHeaderView

from soundbrowser.arrays import Ints
from soundbrowser.gui.kit import theme
from soundbrowser.gui.kit.widgets.controls import STRETCH, button, column, label, row
from soundbrowser.gui.kit.wording import counted
from soundbrowser.gui.parts.saving import Saver
from soundbrowser.gui.parts.sound_table import SoundList
from soundbrowser.gui.state.session import Session
from soundbrowser.gui.tools.organise.review.review_page import ReviewPage
from soundbrowser.library.organising import review
from soundbrowser.library.organising.review import Copy
from soundbrowser.library.store.store import Store

DUPLICATES = "Duplicates"
_KEYS = ("Group", "waveform", "name", "seconds", "peak", "loudness", "format", "rate", "Location")


class _Listing(NamedTuple):
    """Worded off the GUI thread."""

    copies: list[Copy]
    ids: Ints
    groups: list[str]
    """A group's number and kind in its first row; the others are blank."""
    locations: list[str]


def _listing(copies: list[Copy]) -> _Listing:
    groups = [
        f"{each.group:,}  {'Identical' if each.identical else 'Near-identical'}"
        if not place or copies[place - 1].group != each.group
        else ""
        for place, each in enumerate(copies)
    ]
    locations = [each.path.rpartition(os.sep)[0] for each in copies]
    return _Listing(copies, np.array([each.sound_id for each in copies]), groups, locations)


class _GroupsTable(SoundList):
    def __init__(self, session: Session) -> None:
        super().__init__(session, DUPLICATES, _KEYS)
        self.listing = _listing([])
        self.setColumnWidth(0, self.fontMetrics().horizontalAdvance("10,000  Near-identical") + 14)
        self.setColumnWidth(_KEYS.index("format"), 120)
        stretch = QHeaderView.ResizeMode.Stretch
        self.horizontalHeader().setSectionResizeMode(_KEYS.index("Location"), stretch)

    def show_listing(self, listing: _Listing) -> None:
        self.listing = listing
        self.set_ids(listing.ids, {"Group": listing.groups, "Location": listing.locations})

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        area = self.viewport().rect()
        last, groups = self.rowAt(area.bottom()), self.listing.groups
        with QPainter(self.viewport()) as painter:
            for place in range(max(1, self.rowAt(0)), len(groups) if last < 0 else last + 1):
                if groups[place]:
                    top = self.rowViewportPosition(place)
                    painter.fillRect(0, top, area.width(), 1, QColor(theme.colours().border))


class DuplicatesPage(ReviewPage):
    depends_on = ("sounds",)

    def __init__(self, session: Session) -> None:
        super().__init__(session, DUPLICATES, review.duplicate_groups)
        self._saver = Saver(session, self)
        self.keys = "Enter finds the sounds like it"
        self.table = _GroupsTable(session)
        self.tables.append(self.table)
        self.reveal = button("Show in Folder", lambda: self._on_selection("reveal"))
        self.copy = button("Copy Path", lambda: self._on_selection("copy-path"))
        self.export = button("Export List…", self._export)
        self._totals = label(role="muted")
        buttons = row(self.reveal, self.copy, STRETCH, self._totals, self.export, margins=(12, 8))
        self.lay_out(
            "Files that hold the same recording. Those at different levels may be velocity layers. "
            "Sound Browser never deletes one.",
            column(self.table, buttons, spacing=0),
        )
        self.table.selectionModel().selectionChanged.connect(self._follow_selection)

    def remaining(self, library: Store, found: Sequence[Sequence[int]]) -> _Listing:
        return _listing(review.remaining_copies(library, found))

    def show_remaining(self, remaining: _Listing) -> int:
        self.table.show_listing(remaining)
        files = len(remaining.copies)
        groups = remaining.copies[-1].group if files else 0
        self._totals.setText(f"{counted(files, 'file')} in {counted(groups, 'group')}")
        self._follow_selection()
        return groups

    def why_empty(self, *, found_some: bool) -> tuple[str, str]:
        return "No duplicates", "No two files in the library hold the same recording."

    def _follow_selection(self) -> None:
        for each in (self.reveal, self.copy):
            each.setEnabled(self.table.selectionModel().hasSelection())

    def _on_selection(self, command: str) -> None:
        self.session.select(self.table.selected_ids())
        self.session.actions[command].trigger()

    def _export(self) -> None:
        copies = self.table.listing.copies
        self._saver.ask("duplicates.csv", lambda path: review.export_copies(path, copies))
