"""Lays the Compare view out, and starts its comparisons."""

from functools import partial
from typing import ClassVar

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from soundbrowser.errors import UserError
from soundbrowser.features.registry import feature_set, listed_names, variant_names
from soundbrowser.gui.kit.widgets.controls import STRETCH, column, splitter
from soundbrowser.gui.kit.widgets.pages import ContentOrHint
from soundbrowser.gui.kit.widgets.view_bar import command_button, save_button, view_bar
from soundbrowser.gui.parts.point_plot import POINT_KEYS
from soundbrowser.gui.parts.stage import Stage
from soundbrowser.gui.parts.tick_list import TickList
from soundbrowser.gui.parts.view import View
from soundbrowser.gui.state.session import Session
from soundbrowser.gui.views.compare.commands import SAVE_MENU, add_commands
from soundbrowser.gui.views.compare.detail import Detail
from soundbrowser.gui.views.compare.listing import Listing
from soundbrowser.gui.views.compare.protocol_bar import ProtocolBar
from soundbrowser.gui.views.compare.saving import Saving
from soundbrowser.gui.views.compare.scores import Scores
from soundbrowser.gui.views.compare.state import Board, Request
from soundbrowser.library.basics.text import one_line
from soundbrowser.models.methods import METHODS

_FIRST_FEATURES = ("fused", "percceps8", "afte", "sbsc")
_FIRST_METHODS = ("nfl", "nn", "qda", "svm")
_ABOUT = "Compare finds which features and method work best on your sounds."
_ACROSS, _DOWN = Qt.Orientation.Horizontal, Qt.Orientation.Vertical


class CompareView(View):
    plot_keys: ClassVar = {
        "Open another score, or set it beside the first": "Arrows  Shift+arrows",
        "List the next square, or the next that has sounds": "Arrows  Ctrl+arrows",
        **POINT_KEYS,
    }

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.board = Board(session, self)
        self._commands = add_commands(self)
        self.scores, self.listing = (
            Scores(session.preferences, self.board),
            Listing(session, self.board),
        )
        self.detail = Detail(session, self.board, self.listing)
        self.saving = Saving(session, self.board, self.scores.grid, self.detail)
        self._choices = self._build_choices()
        below = splitter(
            session.preferences, "compare/detail", _ACROSS, (self.detail, 665), (self.listing, 375)
        )
        below.setStretchFactor(1, 0)
        self._details = ContentOrHint(below)
        self._stacked = splitter(
            session.preferences, "compare/results", _DOWN, (self.scores, 230), (self._details, 350)
        )
        self._stacked.setStretchFactor(0, 0)
        self._room_made = 0
        self.stage = Stage(session, self._stacked, self.scores.grid, self.board.job)
        body = splitter(
            session.preferences, "compare/body", _ACROSS, (self._choices, 240), (self.stage, 1040)
        )
        body.setStretchFactor(0, 0)
        self.setLayout(column(self._build_bar(), body, spacing=0))
        self.setFocusProxy(self.stage)
        for signal in (
            self.board.changed,
            self.board.opened_changed,
            self.protocol.classes.chosen,
            session.catalogue.changed,
            session.indexing.job.ended,
        ):
            signal.connect(self._show_state)
        self._show_state()

    def _build_bar(self) -> QWidget:
        actions = self.session.actions
        self.protocol = ProtocolBar(self.session)
        self.protocol.groups.returnPressed.connect(actions["compare.run"].trigger)
        purpose = "Test every ticked feature set with every ticked method"
        self.start = command_button(actions["compare.run"], purpose, text="Compare", primary=True)
        self.save = save_button(actions, SAVE_MENU)
        return view_bar(self.protocol, STRETCH, self.start, self.save)

    def _build_choices(self) -> QWidget:
        preferences = self.session.preferences
        sets = list(map(feature_set, listed_names() + variant_names()))
        self.features = TickList(preferences, "compare/features", "Feature sets", _FIRST_FEATURES)
        self.features.offer(sets, singly=[s.name for s in sets if s.pretrained] + variant_names())
        self.methods = TickList(preferences, "compare/methods", "Methods", _FIRST_METHODS)
        self.methods.offer(METHODS.values())
        self.methods.list.setMinimumHeight(self.methods.list.maximumHeight())
        choices = QWidget(minimumWidth=170)
        layout = column(self.features, self.methods, margins=(6, 4), spacing=8)
        layout.addStretch(0)
        layout.setStretchFactor(self.features, 1)
        choices.setLayout(layout)
        return choices

    def run(self) -> None:
        features, methods = self.features.ticked, self.methods.ticked
        try:
            if not features or not methods:
                raise UserError("Tick at least one feature set and one method.")
            request = Request(
                features, methods, self.protocol.protocol, self.protocol.folder.sounds
            )
        except UserError as error:
            self.board.fail(str(error))
        else:
            self._run_once_agreed(request, features)

    def _run_once_agreed(self, request: Request, unasked: tuple[str, ...]) -> None:
        if unasked:
            then = partial(self._run_once_agreed, request, unasked[1:])
            self.session.consent_wanted.emit(feature_set(unasked[0]), then)
        else:
            self.board.run(request)

    def enlarge(self, wanted: bool) -> None:
        self.session.actions["compare.enlarge"].setChecked(wanted)
        self._choices.setHidden(wanted)
        self.scores.setHidden(wanted)

    def _show_state(self) -> None:
        board = self.board
        self._enable_commands()
        if board.opened:
            self._details.show_content()
        else:
            self.enlarge(False)
            waiting = "The first feature set is being analysed and tested."
            self._details.show_hint("", waiting if board.job.running else "Nothing was tested.")
        if board.comparison is None:
            self._show_hint()
        else:
            self.stage.show_content()
            self.scores.refresh()
            self._make_room_for_grid()

    def _make_room_for_grid(self) -> None:
        """Whenever its rows or notes change; in between, the user's own split stands."""
        if (wanted := self.scores.wanted_height) != self._room_made:
            self._room_made, room = wanted, self.stage.height()
            height = min(wanted, int(0.45 * room))
            self._stacked.setSizes([height, room - height])

    def _show_hint(self) -> None:
        if self.board.job.running:
            self.stage.show_hint("Comparing…", _ABOUT)
        elif self.stage.show_lack(_ABOUT, classes=not self.protocol.classes.by_kind):
            return
        elif self.board.problem:
            self.stage.show_hint("Nothing was compared", one_line(self.board.problem))
        else:
            self.stage.show_hint(
                "Which method knows your sounds best?",
                "Tick feature sets and methods. Each pair learns from some of your classes' sounds "
                "and is tested on the others.",
                ("Compare", self.run),
            )

    def _enable_commands(self) -> None:
        board, actions = self.board, self.session.actions
        summary, by_kind = self.session.catalogue.summary, self.protocol.classes.by_kind
        needs = {
            "compare.run": bool(summary.searchable) if by_kind else len(summary.classes) > 1,
            "compare.cancel": board.job.running,
            "compare.pair": bool(board.comparison and len(board.comparison.results) > 1),
        }
        for name in self._commands:
            actions[name].setEnabled(needs.get(name, bool(board.opened)))
        actions["compare.pair"].setChecked(len(board.opened) == 2)
        self.save.setEnabled(bool(board.opened))
