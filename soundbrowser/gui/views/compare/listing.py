"""The sounds behind a number, ready to play."""

from collections.abc import Mapping, Sequence

import numpy as np
from PySide6.QtWidgets import QFrame, QHeaderView, QStackedWidget, QWidget

from soundbrowser.arrays import Ints
from soundbrowser.evaluation.comparing.scores import Difference, difference
from soundbrowser.gui.kit.properties import configured
from soundbrowser.gui.kit.widgets.controls import column, label
from soundbrowser.gui.kit.wording import counted
from soundbrowser.gui.parts.sound_table import SoundList
from soundbrowser.gui.state.session import Session
from soundbrowser.gui.views.compare.state import SIDES, Board
from soundbrowser.library.basics.text import one_line

_HUBS_LISTED = 20

_KIND, _TAKEN_FOR, _TIMES, _WRONG = "Kind", "Taken for", "Times", "Wrong"
_NUMBER_WIDTH = 54


class Listing(QFrame):
    def __init__(self, session: Session, board: Board) -> None:
        super().__init__()
        configured(self, minimumWidth=260)
        self.setProperty("role", "panel")
        self._board = board
        self.title, self.detail = label(role="heading", wrap=True), label(role="muted", wrap=True)
        numbers = _TIMES, _WRONG
        self._lists = {
            (purpose, classes): SoundList(session, name, keys, numbers)
            for classes, truth in (("class", "class"), ("kind", _KIND))
            for purpose, name, keys in (
                ("plain", "Sounds of the cell", ("waveform", "name", truth)),
                ("mistakes", "Mistakes", ("name", truth, _TAKEN_FOR)),
                ("hubs", "Hubs", ("name", truth, *numbers)),
            )
        }
        self.table = self._lists["plain", "class"]
        self._stack, self._nothing = QStackedWidget(), QWidget()
        self._stack.addWidget(self._nothing)
        for each in self._lists.values():
            header = each.horizontalHeader()
            for place, key in enumerate(each.sounds.keys):
                if key in numbers:
                    header.resizeSection(place, _NUMBER_WIDTH)
                elif key != "waveform":
                    header.setSectionResizeMode(place, QHeaderView.ResizeMode.Stretch)
            each.picked.connect(lambda _: board.hold())
            self._stack.addWidget(each)
        words = column(self.title, self.detail, margins=(6, 8), spacing=3)
        layout = column(words, self._stack, spacing=0)
        layout.setStretchFactor(self._stack, 1)
        self.setLayout(layout)

    def show_overview(self, *, beside_matrix: bool) -> None:
        """One result's mistakes, or where two disagree."""
        opened = self._board.opened
        if len(opened) == 2:
            self._show_difference(difference(opened[0].predictions, opened[1].predictions))
            return
        sounds, predicted = opened[0].predictions.mistakes()
        title = f"{counted(len(sounds), 'sound')} taken for another class"
        advice = [
            "Click one to hear it." if len(sounds) else "",
            "A square of the matrix lists its own sounds." if beside_matrix else "",
        ]
        self._show(
            title if len(sounds) else "Every sound was recognised",
            " ".join(advice).strip(),
            sounds,
            "mistakes",
            {_TAKEN_FOR: [opened[0].classes[number] for number in predicted.tolist()]},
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
        self._show(title, _verdict(found), found.sounds, "mistakes", {_TAKEN_FOR: wrong})

    def show_cell(self, side: int, truth: int, predicted: int) -> None:
        result = self._board.opened[side]
        sounds = result.predictions.in_cell(truth, predicted)
        true_name, name = (one_line(result.classes[number]) for number in (truth, predicted))
        outcome = "recognised" if truth == predicted else f"taken for {name}"
        self._show(
            f"{self._prefix(side)}{true_name}, {outcome}",
            f"{counted(len(sounds), 'sound')}. Click the square again, or press Enter, to go back.",
            sounds,
        )

    def show_hubs(self, side: int, length: int, including: int | None = None) -> None:
        hubness = self._board.opened[side].hubs[length]
        sounds = hubness.worst(_HUBS_LISTED)
        if including is not None and including not in sounds:
            sounds = np.append(sounds, including)
        counts, misplaced = hubness.occurrences[sounds], np.nan_to_num(hubness.misplaced[sounds])
        self._show(
            f"{self._prefix(side)}The worst hubs",
            f"How often each is among another sound's first {length} matches ({length} "
            "is fair), and how much of that is in the wrong class.",
            sounds,
            "hubs",
            {_TIMES: [f"{n:.0f}" for n in counts], _WRONG: [f"{share:.0%}" for share in misplaced]},
        )
        if including is not None and self._board.comparison:
            sound = self._board.comparison.sounds[including]
            self.table.highlight(np.array([sound.id]), sound.id)
            self.table.scrollTo(self.table.currentIndex())

    def _prefix(self, side: int) -> str:
        return f"{SIDES[side]}: " if len(self._board.opened) > 1 else ""

    def _show(
        self,
        title: str,
        detail: str,
        sounds: Ints,
        purpose: str = "plain",
        extra: Mapping[str, Sequence[str]] | None = None,
    ) -> None:
        assert self._board.comparison
        self.title.setText(title)
        self.detail.setText(detail)
        self.table = self._lists[purpose, self._board.comparison.plan.protocol.classes]
        self._stack.setCurrentWidget(self.table if len(sounds) else self._nothing)
        listed = [self._board.comparison.sounds[number] for number in sounds.tolist()]
        truth = {_KIND: [sound.label or "" for sound in listed]}
        self.table.set_ids([sound.id for sound in listed], {**truth, **(extra or {})})
        self.table.scrollToTop()


def _verdict(found: Difference) -> str:
    first, second = found.only_first_right, found.only_second_right
    p_value = "p < 0.001" if found.p_value < 0.001 else f"p = {found.p_value:.3f}"
    p_value = p_value.replace(" ", "\N{NO-BREAK SPACE}")
    if found.is_significant:
        finding = f"{SIDES[second > first]} is better by more than chance"
    else:
        finding = "The difference could be chance"
    return f"{finding} (McNemar, {p_value}). Only A is right on {first:,}, only B on {second:,}."
