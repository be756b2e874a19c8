"""Accepting or dismissing proposed classes, by ear."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QSpinBox, QWidget

from soundbrowser.arrays import Ints
from soundbrowser.gui.kit.properties import configured
from soundbrowser.gui.kit.widgets.controls import (
    STRETCH,
    ElidedLabel,
    button,
    column,
    label,
    panel,
    row,
    splitter,
)
from soundbrowser.gui.kit.wording import counted
from soundbrowser.gui.parts.sound_table import SoundList
from soundbrowser.gui.state.session import Session
from soundbrowser.gui.tools.organise.history import History
from soundbrowser.gui.tools.organise.review.proposal_rows import ProposalRows
from soundbrowser.gui.tools.organise.review.proposals_table import ProposalsTable
from soundbrowser.gui.tools.organise.review.review_page import ReviewPage, pick_row
from soundbrowser.library.basics.text import one_line
from soundbrowser.library.contents.filters import SoundFilter, select_ids
from soundbrowser.library.organising import review
from soundbrowser.library.organising.edits import Edit
from soundbrowser.library.organising.review import Proposal
from soundbrowser.library.store.store import Store


@dataclass(frozen=True)
class Kind:
    title: str
    purpose: str
    search: Callable[..., list[Proposal]]
    columns: tuple[str, ...]
    heading: str
    accept: str
    dismiss: str
    keys: str
    none_found: tuple[str, str]


SUGGESTIONS = Kind(
    "Suggested classes",
    "Sounds with no class that sound like one of your classes.",
    review.propose_for_unlabelled,
    ("waveform", "name", "seconds"),
    "Suggested class",
    "Accept",
    "Dismiss",
    "Enter accepts · Delete dismisses",
    ("No suggestions", "No sound without a class is like any of your classes."),
)
MISLABELLED = Kind(
    "Probably mislabelled",
    "Sounds that are more like another class than their own.",
    review.propose_for_mislabelled,
    ("waveform", "name", "class"),
    "Sounds like",
    "Change Class",
    "Keep Its Class",
    "Enter changes the class · Delete keeps it",
    ("Nothing looks mislabelled", "No sound is more like another class than its own."),
)


class ProposalsPage(ReviewPage):
    def __init__(self, session: Session, history: History, kind: Kind) -> None:
        super().__init__(session, kind.title, kind.search)
        self._history, self._kind = history, kind
        self.keys = kind.keys
        self._deciding: Ints = np.empty(0, np.int64)
        """Sounds that have left the list, though their edit has yet to be written."""
        self._examples_lane = session.background.lane()
        self.table = ProposalsTable(session, kind.title, kind.columns, kind.heading)
        self.examples = SoundList(session, "Sounds of the proposed class", ("waveform", "name"))
        self.examples.horizontalHeader().hide()
        self._examples_title = ElidedLabel(role="muted")
        self._examples_title.setMinimumHeight(self.table.horizontalHeader().sizeHint().height())
        self.tables += [self.table, self.examples]
        self.accept = button(kind.accept, self._accept_selected, primary=True)
        self.dismiss = button(kind.dismiss, self._dismiss_selected)
        self.accept.setToolTip("Gives the selected sounds the proposed class (Enter).")
        self.dismiss.setToolTip("This class is not proposed for them again (Delete).")
        self.threshold = configured(
            QSpinBox(), accessibleName="Least confidence", minimum=1, maximum=99, suffix="%"
        )
        self.threshold.setSingleStep(5)
        self.threshold.setValue(90)
        self.accept_all = button("", lambda: self._accept(self._above_threshold()))
        self.lay_out(kind.purpose, column(self._lists(), self._decisions(), spacing=0))
        self.table.accept_pressed.connect(self._accept_selected)
        self.table.dismiss_pressed.connect(self._dismiss_selected)
        self.table.selectionModel().selectionChanged.connect(self._follow_selection)
        self.threshold.valueChanged.connect(self._count_above_threshold)
        session.background.failed.connect(self._forget_decisions)
        session.background.crashed.connect(self._forget_decisions)

    def _lists(self) -> QWidget:
        side = panel(column(row(self._examples_title, margins=(6, 0)), self.examples, spacing=0))
        parts = (self.table, 720), (side, 300)
        made = splitter(self.session.preferences, "review", Qt.Orientation.Horizontal, *parts)
        made.setSizePolicy(self.table.sizePolicy())
        return made

    def _decisions(self) -> QHBoxLayout:
        in_bulk = label("With a confidence of at least", "muted"), self.threshold, self.accept_all
        return row(self.accept, self.dismiss, STRETCH, *in_bulk, margins=(12, 8))

    def remaining(self, library: Store, found: list[Proposal]) -> ProposalRows:
        return ProposalRows.of(review.still_open(library, found))

    def show_remaining(self, remaining: ProposalRows) -> int:
        table = self.table
        place = np.flatnonzero(table.is_selected())[:1].tolist()
        shown = remaining.where(~np.isin(remaining.ids, self._deciding))
        returned = np.flatnonzero(~np.isin(shown.ids, table.proposals.ids)).tolist()
        table.show_proposals(shown, self._class_names())
        if self.isActiveWindow() and place and shown:
            if len(returned) == 1:  # after an undo
                pick_row(table, returned[0])
            elif not table.selectionModel().hasSelection():
                pick_row(table, min(place[0], len(shown) - 1))  # on to the next, which plays
        self._follow_selection()
        self._count_above_threshold()
        return len(shown)

    def why_empty(self, *, found_some: bool) -> tuple[str, str]:
        summary = self.session.catalogue.summary
        if found_some:
            return "All reviewed", "Look Again learns from what you have decided."
        if not summary.classes:
            return "No classes to learn from", "Give a few sounds a class with Edit ▸ Set Class."
        if self._kind is SUGGESTIONS and not summary.unlabelled:
            return "Every sound has a class", "Suggestions are made for sounds that have none."
        return self._kind.none_found

    def _class_names(self) -> dict[int, str]:
        return {each.id: each.name for each in self.session.catalogue.summary.classes}

    def _selected(self) -> ProposalRows:
        return self.table.proposals.where(self.table.is_selected())

    def _above_threshold(self) -> ProposalRows:
        return self.table.proposals.where(self.table.proposals.percents >= self.threshold.value())

    def _count_above_threshold(self) -> None:
        count = len(self._above_threshold())
        self.accept_all.setText(f"{self._kind.accept.split()[0]} All ({count:,})")
        self.accept_all.setEnabled(count > 0)

    def _follow_selection(self) -> None:
        chosen = self._selected()
        self.accept.setEnabled(bool(chosen))
        self.dismiss.setEnabled(bool(chosen))
        if not chosen:
            self._examples_lane.cancel()
            self._examples_title.setText("Select a sound to compare with the class.")
            self.examples.set_ids([])
            return
        number = int(chosen.proposed[0])
        self._examples_title.setText(f"In “{one_line(self._class_names().get(number, ''))}”")
        self._examples_lane.run(
            lambda _: select_ids(self.session.library, SoundFilter(class_id=number), order="name"),
            self.examples.set_ids,
        )

    def _accept_selected(self) -> None:
        self._accept(self._selected())

    def _accept(self, proposals: ProposalRows) -> None:
        classes = np.unique(proposals.proposed).tolist()
        where = f"“{self._class_names().get(classes[0], '')}”" if len(classes) == 1 else None
        told = f"put in {where or counted(len(classes), 'class')}"
        self._decide(self._kind.accept, review.accept, proposals, one_line(told))

    def _dismiss_selected(self) -> None:
        self._decide(self._kind.dismiss, review.dismiss, self._selected(), "left as before")

    def _decide(
        self, title: str, change: Callable[..., Edit], proposals: ProposalRows, told: str
    ) -> None:
        def tell(edit: Edit) -> str:
            self._deciding = self._deciding[~np.isin(self._deciding, proposals.ids)]
            self.update_list()
            return f"{counted(edit.sounds, 'sound')} {told}."

        if proposals:
            self._deciding = np.concatenate([self._deciding, proposals.ids])
            self._history.do(title, lambda library: change(library, proposals.as_list()), tell)
            self.table.setFocus()
            self.show_list(self.table.proposals)

    def _forget_decisions(self) -> None:
        """An edit that failed never tells, and its sounds have to come back."""
        if len(self._deciding):
            self._deciding = self._deciding[:0]
            self.update_list()
