"""The sounds behind a number, ready to play."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtWidgets import QFrame, QStackedWidget

from soundbrowser.arrays import Ints
from soundbrowser.evaluation.hubness import LIST_LENGTH
from soundbrowser.evaluation.scores import Difference, difference
from soundbrowser.gui.compare.state import SIDES, Board
from soundbrowser.gui.session import Session
from soundbrowser.gui.widgets.controls import column, label
from soundbrowser.gui.widgets.properties import configured
from soundbrowser.gui.widgets.sound_table import SoundList
from soundbrowser.gui.wording import counted
from soundbrowser.library.text import one_line

HUBS_LISTED = 20

_TAKEN_FOR, _OCCURS = "Taken for", "Occurs"


class Listing(QFrame):
    def __init__(self, session: Session, board: Board) -> None:
        super().__init__()
        configured(self, minimumWidth=260)
        self.setProperty("role", "panel")
        self._session, self._board = session, board
        self.title, self.detail = label(role="heading", wrap=True), label(role="muted", wrap=True)
        self._lists = {
            "plain": SoundList(session, "Sounds of the cell"),
            _TAKEN_FOR: SoundList(session, "Mistakes", ("name", "class", _TAKEN_FOR)),
            _OCCURS: SoundList(session, "Hubs", ("name", "class", _OCCURS)),
        }
        self._stack = QStackedWidget()
        for each in self._lists.values():
            each.horizontalHeader().resizeSection(each.sounds.keys.index("class"), 124)
            each.picked.connect(lambda _: board.hold())
            self._stack.addWidget(each)
        words = column(self.title, self.detail, margins=(8, 8), spacing=3)
        layout = column(words, self._stack, spacing=0)
        layout.setStretchFactor(self._stack, 1)
        self.setLayout(layout)

    @property
    def table(self) -> SoundList:
        return list(self._lists.values())[self._stack.currentIndex()]

    def show_overview(self) -> None:
        """One result's mistakes, or where two disagree."""
        opened = self._board.opened
        if len(opened) == 2:
            self._show_difference(difference(opened[0].predictions, opened[1].predictions))
            return
        sounds, predicted = opened[0].predictions.mistakes()
        title = f"{counted(len(sounds), 'sound')} taken for another class"
        self._show(
            title if len(sounds) else "Every sound was recognised",
            "Click a sound to hear it, or a square of the matrix to list its sounds.",
            sounds,
            _TAKEN_FOR,
            [opened[0].classes[number] for number in predicted],
        )

    def _show_difference(self, found: Difference) -> None:
        classes = self._board.opened[0].classes
        wrong = [
            " · ".join(
                f"{letter}: {classes[answer]}"
                for letter, answer in zip(SIDES, answers, strict=True)
                if answer != truth
            )
            for truth, *answers in zip(found.truth, found.first, found.second, strict=True)
        ]
        title = f"A and B disagree on {counted(len(wrong), 'sound')}"
        self._show(title, verdict(found), found.sounds, _TAKEN_FOR, wrong)

    def show_cell(self, side: int, truth: int, predicted: int) -> None:
        result = self._board.opened[side]
        sounds = result.predictions.in_cell(truth, predicted)
        true_name, name = (one_line(result.classes[number]) for number in (truth, predicted))
        outcome = "recognised" if truth == predicted else f"taken for {name}"
        self._show(
            f"{self._prefix(side)}{true_name}, {outcome}",
            f"{counted(len(sounds), 'sound')}. Click the square again to go back.",
            sounds,
        )

    def show_hubs(self, side: int, including: int | None = None) -> None:
        hubness = self._board.opened[side].hubness
        sounds = hubness.worst(HUBS_LISTED)
        if including is not None and including not in sounds:
            sounds = np.append(sounds, including)
        counts, misplaced = hubness.occurrences[sounds], np.nan_to_num(hubness.misplaced[sounds])
        self._show(
            f"{self._prefix(side)}The worst hubs",
            f"How often each is among another sound's first {LIST_LENGTH} matches ({LIST_LENGTH} "
            "is fair), and how much of that is in the wrong class.",
            sounds,
            _OCCURS,
            [f"{n:.0f}× · {share:.0%} wrong" for n, share in zip(counts, misplaced, strict=True)],
        )
        if including is not None and self._board.comparison:
            sound = self._board.comparison.sounds[including]
            self.table.highlight(np.array([sound.id]), sound.id)
            self._session.select([sound.id])
            self._session.audition(sound.path)

    def _prefix(self, side: int) -> str:
        return f"{SIDES[side]}: " if len(self._board.opened) > 1 else ""

    def _show(
        self, title: str, detail: str, sounds: Ints, kind: str = "plain", texts: Sequence[str] = ()
    ) -> None:
        assert self._board.comparison
        self.title.setText(title)
        self.detail.setText(detail)
        self._stack.setCurrentWidget(self._lists[kind])
        known = self._board.comparison.sounds
        self.table.set_ids([known[number].id for number in sounds], {kind: texts})
        self.table.scrollToTop()


def verdict(found: Difference) -> str:
    first, second = found.only_first_right, found.only_second_right
    p_value = "p < 0.001" if found.p_value < 0.001 else f"p = {found.p_value:.3f}"
    if found.is_significant:
        finding = f"{SIDES[second > first]} is better by more than chance"
    else:
        finding = "The difference could be chance"
    return f"{finding} (McNemar, {p_value}). Only A is right on {first:,}, only B on {second:,}."
