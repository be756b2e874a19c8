"""The grid, with the choice of score above it and the comparison's notes below."""

from PySide6.QtWidgets import QFrame

from soundbrowser.evaluation.comparing.measures import MEASURES
from soundbrowser.gui.kit.preferences import Preferences
from soundbrowser.gui.kit.widgets.controls import ElidedLabel, column, label, row
from soundbrowser.gui.kit.widgets.notes import Notes
from soundbrowser.gui.kit.wording import native_keys
from soundbrowser.gui.parts.choices import Choice, Entry
from soundbrowser.gui.parts.job_bar import JobBar
from soundbrowser.gui.views.compare.grid import ScoreGrid
from soundbrowser.gui.views.compare.state import Board


class Scores(QFrame):
    def __init__(self, preferences: Preferences, board: Board) -> None:
        super().__init__()
        self.setProperty("role", "panel")
        self._board = board
        self.measure = Choice(preferences, "compare/measure", "Score to show", "accuracy")
        self.measure.offer(Entry(name, each.title, each.summary) for name, each in MEASURES.items())
        self.grid, self.notes, self.progress = ScoreGrid(board), Notes(), JobBar(board.job)
        self.summary = ElidedLabel(role="muted")
        self._advice = label(
            native_keys("Ctrl-click a second score to set it beside the first"), "muted"
        )
        self._heading = row(
            self.measure, self.summary, self._advice, self.progress, margins=(8, 6), spacing=10
        )
        layout = column(self._heading, self.grid, self.notes, spacing=0)
        layout.setStretchFactor(self.grid, 1)
        self.setLayout(layout)
        self.measure.chosen.connect(self._show_measure)
        self._show_measure()

    @property
    def wanted_height(self) -> int:
        notes = 0 if self.notes.isHidden() else self.notes.height()
        return self._heading.sizeHint().height() + self.grid.full_size().height() + notes

    def _show_measure(self) -> None:
        self.grid.show_measure(MEASURES[self.measure.name])
        self.refresh()

    def refresh(self) -> None:
        board = self._board
        if (comparison := board.comparison) is None:
            return
        spread = " · ± is the spread over the folds" if self.grid.shows_spread else ""
        self.summary.setText(comparison.plan.summary + spread)
        is_lone = len(board.opened) == 1 < len(comparison.results)
        self._advice.setVisible(is_lone and not board.job.running)
        reasons = [skipped.reason for skipped in comparison.skipped if skipped.is_failure]
        stale = "The library has changed since. Compare again." if board.is_stale else None
        self.notes.show_notes([board.problem, stale, *comparison.notes, *reasons])
