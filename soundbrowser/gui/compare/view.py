"""Lays the Compare view out, and starts its comparisons."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QComboBox, QFrame, QMenu, QPushButton, QWidget

from soundbrowser.errors import UserError
from soundbrowser.evaluation.measures import MEASURES
from soundbrowser.features.registry import feature_set, listed_names
from soundbrowser.gui.better_matching.setup import confirm_download
from soundbrowser.gui.compare.choices import ProtocolBar, TickList
from soundbrowser.gui.compare.commands import EXPORT_MENU, commands
from soundbrowser.gui.compare.detail import PAGES, Detail
from soundbrowser.gui.compare.grid import ScoreGrid
from soundbrowser.gui.compare.listing import Listing
from soundbrowser.gui.compare.saving import Saving
from soundbrowser.gui.compare.state import Board, Request
from soundbrowser.gui.icons import icon
from soundbrowser.gui.session import Session
from soundbrowser.gui.views import View
from soundbrowser.gui.widgets.controls import (
    ElidedLabel,
    button,
    column,
    label,
    panel,
    row,
    splitter,
)
from soundbrowser.gui.widgets.pages import ContentOrHint
from soundbrowser.gui.widgets.properties import configured
from soundbrowser.gui.wording import tooltip
from soundbrowser.library.text import one_line
from soundbrowser.models.methods import METHODS

FIRST_FEATURES = ("fused", "percceps8", "afte", "sbsc")
FIRST_METHODS = ("nfl", "nn", "qda", "svm")

_ACROSS, _DOWN = Qt.Orientation.Horizontal, Qt.Orientation.Vertical


class CompareView(View):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.board = Board(session, self)
        self._commands = commands(self)
        session.actions.add(*self._commands)
        self.grid, self.listing = ScoreGrid(self.board), Listing(session, self.board)
        self.detail = Detail(session, self.board, self.listing)
        self.saving = Saving(session, self.board, self.grid, self.detail)
        self._choices, self._scores = self._build_choices(), self._build_scores()
        below = splitter(
            session, "compare/detail", _ACROSS, (self.detail, 680), (self.listing, 380)
        )
        below.setStretchFactor(0, 5)
        below.setStretchFactor(1, 1)
        self._details = ContentOrHint(below)
        self._stacked = splitter(
            session, "compare/results", _DOWN, (self._scores, 230), (self._details, 350)
        )
        self._stacked.setStretchFactor(0, 0)
        self._shape: object = None
        self.results = ContentOrHint(self._stacked)
        body = splitter(
            session, "compare/body", _ACROSS, (self._choices, 220), (self.results, 1060)
        )
        body.setStretchFactor(0, 0)
        layout = column(self._build_bar(), body, spacing=0)
        layout.setStretchFactor(body, 1)
        self.setLayout(layout)
        self.setFocusProxy(self.grid)
        self.board.changed.connect(self._show_state)
        self.board.opened_changed.connect(self._show_state)
        self.board.job.changed.connect(self._show_progress)
        session.catalogue.changed.connect(self._show_state)
        self._show_state()

    def _build_bar(self) -> QFrame:
        self.protocol = ProtocolBar(self.session)
        self.protocol.entered.connect(self.run)
        self.start = button("Compare", self.run, primary=True)
        self.start.setToolTip("Tests every ticked feature set with every ticked method (F7).")
        self.cancel = button("Cancel", self.board.job.cancel)
        self.export = QPushButton(icon("export"), "Export ")
        menu = QMenu(self.export)
        menu.addActions(
            [self.session.actions[each.name] for each in self._commands if each.menu == EXPORT_MENU]
        )
        self.export.setMenu(menu)
        self.progress = ElidedLabel(role="muted")
        bar = configured(QFrame(), objectName="topBar")
        bar.setLayout(
            row(self.protocol, self.start, self.cancel, self.progress, self.export, margins=(12, 6))
        )
        return bar

    def _build_choices(self) -> QWidget:
        sets = [feature_set(name) for name in listed_names()]
        self.features = TickList(
            self.session,
            "Features",
            {each.name: (each.title, each.summary) for each in sets},
            FIRST_FEATURES,
            singly=[each.name for each in sets if each.pretrained],
        )
        methods = {name: (how.title, how.summary) for name, how in METHODS.items()}
        self.methods = TickList(self.session, "Methods", methods, FIRST_METHODS)
        self.methods.list.setMinimumHeight(self.methods.list.maximumHeight())
        choices = QWidget(minimumWidth=170)
        layout = column(self.features, self.methods, margins=(6, 4), spacing=8)
        layout.addStretch(0)
        layout.setStretchFactor(self.features, 1)
        choices.setLayout(layout)
        return choices

    def _build_scores(self) -> QFrame:
        self.measure = configured(QComboBox(), accessibleName="Score to show")
        for place, (name, measure) in enumerate(MEASURES.items()):
            self.measure.addItem(measure.title, name)
            self.measure.setItemData(place, tooltip(measure.summary), Qt.ItemDataRole.ToolTipRole)
        self.measure.currentIndexChanged.connect(self._show_measure)
        self._show_measure()
        self.summary = ElidedLabel(role="muted")
        self.notes = label(role="warning", wrap=True)
        self.notes.setContentsMargins(8, 2, 8, 4)
        hint = label("Ctrl-click a second score to set it beside the first", "muted")
        heading = row(self.measure, self.summary, hint, margins=(8, 6), spacing=10)
        layout = column(heading, self.grid, self.notes, spacing=0)
        layout.setStretchFactor(self.grid, 1)
        return panel(layout)

    def _show_measure(self) -> None:
        measure = MEASURES[self.measure.currentData()]
        self.measure.setToolTip(tooltip(measure.summary))
        self.grid.show_measure(measure)

    def run(self) -> None:
        features, methods = self.features.ticked, self.methods.ticked
        try:
            if not features or not methods:
                raise UserError("Tick at least one feature set and one method.")
            request = Request(features, methods, self.protocol.protocol, self.protocol.sounds)
        except UserError as error:
            self.board.fail(str(error))
        else:
            self._run_once_agreed(request, features)

    def _run_once_agreed(self, request: Request, unasked: tuple[str, ...]) -> None:
        if unasked:
            then = partial(self._run_once_agreed, request, unasked[1:])
            confirm_download(self, self.session, feature_set(unasked[0]), then)
        else:
            self.board.run(request)

    def enlarge(self, wanted: bool) -> None:
        self.session.actions["compare.enlarge"].setChecked(wanted)
        self._choices.setHidden(wanted)
        self._scores.setHidden(wanted)

    def turn_page(self, step: int) -> None:
        pages = list(PAGES)
        place = pages.index(self.detail.pages.choice or pages[0])
        self.detail.show_page(pages[(place + step) % len(pages)])

    def showEvent(self, event: QShowEvent) -> None:
        self._enable_commands()

    def hideEvent(self, event: QHideEvent) -> None:
        self._enable_commands()

    def _show_progress(self) -> None:
        job = self.board.job
        self.cancel.setVisible(job.running)
        share = f" · {job.done / job.total:.0%}" if job.total else ""
        self.progress.setText(f" {job.stage}{share}" if job.running else "")

    def _show_state(self) -> None:
        board = self.board
        self._show_progress()
        self._enable_commands()
        if board.opened:
            self._details.show_content()
        else:
            self.enlarge(False)
            waiting = "The first feature set is being analysed and tested."
            self._details.show_hint("", waiting if board.job.running else "Nothing was tested.")
        if board.comparison is None:
            self._show_hint()
            return
        self.results.show_content()
        self.summary.setText(board.comparison.plan.summary)
        reasons = [skipped.reason for skipped in board.comparison.skipped if skipped.is_failure]
        stale = "The library has changed since. Compare again." if board.is_stale else None
        notes = [board.problem, stale, *board.comparison.notes, *reasons]
        self._show_notes([one_line(note) for note in dict.fromkeys(notes) if note])
        self._make_room_for_grid()

    def _make_room_for_grid(self) -> None:
        """Whenever its rows or notes change; in between, the user's own split stands."""
        shape = (self.grid.rowCount(), self.notes.text())
        if shape != self._shape:
            self._shape, room = shape, self.results.height()
            notes = self.notes.heightForWidth(self.results.width()) if self.notes.text() else 0
            wanted = self.grid.full_size().height() + self.measure.sizeHint().height() + notes + 12
            height = min(wanted, int(0.45 * room))
            self._stacked.setSizes([height, room - height])

    def _show_notes(self, notes: list[str]) -> None:
        more = f" ({len(notes) - 2} more under the pointer)" if len(notes) > 2 else ""
        self.notes.setText(" ".join(notes[:2]) + more)
        self.notes.setToolTip(tooltip("\n".join(notes)))
        self.notes.setVisible(bool(notes))

    def _show_hint(self) -> None:
        if self.board.job.running:
            self.results.show_hint("Comparing…", "Choosing the sounds and their folds.")
        elif self.board.problem:
            self.results.show_hint("Nothing was compared", one_line(self.board.problem))
        elif len(self.session.catalogue.summary.classes) < 2:
            self.results.show_hint(
                "Comparing needs two classes or more",
                "Add a folder with one subfolder per class, or give sounds a class in Browse.",
                ("Go to Browse", partial(self.session.view_wanted.emit, "browse")),
            )
        else:
            self.results.show_hint(
                "Which method knows your sounds best?",
                "Tick feature sets and methods. Each pair learns from some of your classes' sounds "
                "and is tested on the others.",
                ("Compare", self.run),
            )

    def _enable_commands(self) -> None:
        board, actions = self.board, self.session.actions
        special = {
            "compare.run": True,
            "compare.cancel": board.job.running,
            "compare.pair": bool(board.comparison and len(board.comparison.results) > 1),
        }
        for command in self._commands:
            possible = special.get(command.name, bool(board.opened))
            actions[command.name].setEnabled(possible and self.isVisible())
        actions["compare.pair"].setChecked(len(board.opened) == 2)
        self.export.setEnabled(bool(board.opened))
