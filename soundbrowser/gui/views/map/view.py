"""The Map view: its controls, and what the canvas's gestures mean."""

from collections.abc import Sequence
from functools import partial
from typing import ClassVar

import numpy as np
from PySide6.QtCore import QPoint, Qt, QTimer
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QCheckBox

from soundbrowser.arrays import Ints
from soundbrowser.gui.kit import theme
from soundbrowser.gui.kit.actions import Command
from soundbrowser.gui.kit.view_commands import work_commands, zoom_commands
from soundbrowser.gui.kit.widgets.controls import ElidedLabel, Segmented, column, splitter
from soundbrowser.gui.kit.widgets.view_bar import command_button, view_bar
from soundbrowser.gui.kit.wording import counted, length, native_keys
from soundbrowser.gui.parts.sound_columns import is_estimated
from soundbrowser.gui.parts.stage import Stage
from soundbrowser.gui.parts.view import View
from soundbrowser.gui.state.session import Session
from soundbrowser.gui.views.map.canvas import Canvas
from soundbrowser.gui.views.map.colour_choice import CLASS, ColourChoice, fact
from soundbrowser.gui.views.map.legend import Legend
from soundbrowser.gui.views.map.side_list import SideList
from soundbrowser.gui.views.map.state import MapState
from soundbrowser.library.basics.text import one_line
from soundbrowser.library.contents.kinds import kind_title
from soundbrowser.library.contents.sounds import Sound, get_sounds
from soundbrowser.library.contents.summary import ClassCount

_MENU = "Map"
_ABOUT = "The map shows every sound as a point, near the ones like it."
_TOOLS = {
    "move": ("Move", "Drag to move the map; Shift-drag draws a lasso."),
    "lasso": (
        "Lasso",
        native_keys("Drag around sounds to select them; Ctrl adds to the selection (T)."),
    ),
}
_DWELL_MS = 35
"""A pointer that only passes over a sound does not start it."""
_MOST_LISTED_FEATURES = 300


class MapView(View):
    plot_keys: ClassVar = {
        "Go to the next point": "Arrows",
        "Search from it": "Enter",
        "Add points to the selection": "Shift+arrows  Shift+Enter",
        "Select the points in view": "Ctrl+A",
        "Move the map": "Ctrl+arrows",
    }

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.state = MapState(session, self)
        self.canvas, self.legend, self.side_list = Canvas(), Legend(), SideList(session)
        across, down = Qt.Orientation.Horizontal, Qt.Orientation.Vertical
        side = splitter(
            session.preferences, "map-side", down, (self.side_list, 300), (self.legend, 280)
        )
        body = splitter(session.preferences, "map", across, (self.canvas, 810), (side, 240))
        self.stage = Stage(session, body, self.canvas, self.state.job)
        self.colour_by = ColourChoice()
        self.tool = Segmented(_TOOLS)
        self.hover_plays = QCheckBox("Play on hover")
        self.hover_plays.setChecked(session.preferences.get("map/hover_plays", True))
        self.count = ElidedLabel(role="muted")
        self._add_commands()
        self.show_all = command_button(
            session.actions["map.zoom-all"], "Frame every sound that passes the filters"
        )
        self.rearrange = command_button(
            session.actions["map.run"], "Lay the map out afresh, by today's sounds and classes"
        )
        bar = view_bar(
            *("Colour by", self.colour_by, self.tool, self.hover_plays),
            *(self.count, self.show_all, self.rearrange),
        )
        self.setLayout(column(bar, self.stage, spacing=0))
        self.setFocusProxy(self.stage)
        self._query_ids: list[int] = []
        self._query_lane = session.background.lane()
        self._dwell = QTimer(self, interval=_DWELL_MS, singleShot=True)
        self._connect()
        theme.follow(self._update)

    def _add_commands(self) -> None:
        state, canvas, hover = self.state, self.canvas, self.hover_plays
        self.session.actions.add(
            *work_commands(
                _MENU, "Rearrange", partial(state.arrange, afresh=True), state.job.cancel
            ),
            Command("map.colour", _MENU, "Colour By…", self.colour_by.open, "K"),
            Command("map.lasso", _MENU, "Lasso", self._switch_tool, "T", chosen=self._is_lassoing),
            Command("map.hover", _MENU, "Play on Hover", hover.toggle, "H", chosen=hover.isChecked),
            *zoom_commands(_MENU, canvas.zoom, canvas.show_all),
        )

    def _connect(self) -> None:
        session, canvas = self.session, self.canvas
        self.state.changed.connect(self._update)
        self.state.rearranged.connect(canvas.show_all)
        self.colour_by.chosen.connect(self._colour)
        self.tool.chosen.connect(lambda tool: setattr(canvas, "lassoing", tool == "lasso"))
        self.hover_plays.toggled.connect(lambda on: session.preferences.set("map/hover_plays", on))
        self.legend.class_chosen.connect(self._select_class)
        self._dwell.timeout.connect(self._present)
        canvas.pointed.connect(self._dwell.start)
        canvas.chosen.connect(self._ask)
        canvas.selected.connect(self._select)
        canvas.menu_wanted.connect(self._show_menu)
        session.selection_changed.connect(self._show_selection)
        session.catalogue.changed.connect(self._show_page)
        session.background.job_ended.connect(self._show_page)
        session.query_runner.query_changed.connect(self._find_query)
        session.query_runner.answered.connect(self._mark_query)

    def _is_lassoing(self) -> bool:
        return self.canvas.lassoing

    def _switch_tool(self) -> None:
        self.tool.buttons["move" if self.canvas.lassoing else "lasso"].click()

    def _colour(self, by: str) -> None:
        self.state.colour(by)
        self._ask_for_shares()

    def _ask_for_shares(self) -> None:
        if self.state.colour_by == "percussive":
            self.session.actions["measure-shares"].trigger()

    def showEvent(self, event: QShowEvent) -> None:
        self.state.set_active(True)
        self._show_selection()
        self._find_query()
        self._ask_for_shares()

    def hideEvent(self, event: QHideEvent) -> None:
        self.state.set_active(False)
        self._dwell.stop()

    def _update(self) -> None:
        state = self.state
        shades, rows = state.shades, state.points.rows
        self.canvas.show_points(state.points, shades.colours(rows), shades.shapes(rows))
        self.canvas.names = state.islands
        index, shown = self.session.index_loader.index, fact(state.coloured_by)
        names = index.space.features.names if index else ()
        self.colour_by.features = names[:_MOST_LISTED_FEATURES]
        self.colour_by.show_choice(state.coloured_by)
        if shown.groups:
            self.legend.show_classes(shown.title, self._groups_shown(shown.groups))
        else:
            self.legend.show_ramp(shown.title, state.shades, shown.worded)
        self._mark_query()
        self._show_page()
        self._show_count()

    def _groups_shown(self, titles: Sequence[str]) -> list[ClassCount]:
        shades, summary = self.state.shades, self.session.catalogue.summary
        if shades.classes is None:
            return []
        tally = np.bincount(shades.places[self.state.points.rows], minlength=len(shades.classes))
        counts = dict(zip(shades.classes.tolist(), tally.tolist(), strict=True))
        none, *others = enumerate(titles)
        if self.state.coloured_by == CLASS:
            others = [(each.id, each.name) for each in summary.classes]
        return [ClassCount(n, name, counts[n]) for n, name in [*others, none] if counts.get(n)]

    def _show_page(self) -> None:
        state, session, stage = self.state, self.session, self.stage
        session.actions["map.run"].setEnabled(
            bool(session.index_loader.index) and not state.job.running
        )
        session.actions["map.cancel"].setEnabled(state.job.running)
        for name in ("zoom-in", "zoom-out", "zoom-all"):
            session.actions[f"map.{name}"].setEnabled(bool(len(state.points.ids)))
        if len(state.points.ids):
            stage.show_content()
        elif stage.show_lack(_ABOUT):
            return
        elif state.sound_map:
            clear = "Clear Filters", session.actions["clear-filters"].trigger
            stage.show_hint("No sound on the map passes the filters", "", clear)
        elif state.problem:
            again = "Try Again", partial(state.arrange, afresh=False)
            stage.show_hint("There is no map yet", state.problem, again)
        elif session.index_loader.problem:
            stage.show_hint("There is no map yet", session.index_loader.problem)
        else:
            stage.show_hint("Arranging the map…", _ABOUT)

    def _show_count(self) -> None:
        found, shown = self.state.sound_map, len(self.state.points.ids)
        parts = []
        if found:
            if shown < len(found.ids):
                parts.append(f"{shown:,} of {counted(len(found.ids), 'sound')}")
            if len(found.arranged) < len(found.ids):
                parts.append(f"Laid out from {counted(len(found.arranged), 'sound')}")
        self.count.setText(" · ".join(parts))

    def _show_selection(self) -> None:
        if self.isVisible():
            self.canvas.show_selection(self.session.selection)
            if not self.legend.classes.hasFocus():
                self.legend.classes.clearSelection()

    def _select(self, ids: Ints) -> None:
        self.side_list.show_selection(ids)
        self.session.select(ids)

    def _select_class(self, class_id: int) -> None:
        shades, points = self.state.shades, self.state.points
        if shades.classes is not None:
            self._select(points.ids[shades.classes[shades.places[points.rows]] == class_id])

    def _sound(self, sound_id: int | None) -> Sound | None:
        return next(iter(get_sounds(self.session.library, [sound_id])), None) if sound_id else None

    def _present(self) -> None:
        if sound := self._sound(self.canvas.current):
            kind = kind_title(sound.kind) + "?" * is_estimated(sound, "kind")
            facts = sound.name, kind, one_line(sound.label or ""), length(sound.seconds)
            self.canvas.show_caption("  ·  ".join(filter(None, facts)))
            if self.hover_plays.isChecked():
                self.session.audition(sound.path)

    def _ask(self, sound_id: int) -> None:
        if sound := self._sound(sound_id):
            self.session.select([sound_id])
            self.session.ask(sound.path)
            self.side_list.show_matches()

    def _find_query(self) -> None:
        def take(sounds: list[Sound]) -> None:
            self._query_ids = [sound.id for sound in sounds]
            self._mark_query()

        if self.isVisible():
            self._query_lane.run(self.state.query_sounds(), take)

    def _mark_query(self) -> None:
        self.canvas.show_query(self.state.query_marks(self._query_ids))

    def _show_menu(self, place: QPoint) -> None:
        self.session.actions.context_menu(self).popup(place)
