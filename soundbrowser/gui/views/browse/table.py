"""The table of the library's sounds."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtCore import QPoint, QRect, Qt
from PySide6.QtGui import QPainter

from soundbrowser.gui.kit import theme
from soundbrowser.gui.kit.actions import Command, passing_menu
from soundbrowser.gui.kit.widgets.pages import ContentOrHint
from soundbrowser.gui.kit.widgets.painting import draw_text
from soundbrowser.gui.parts.sound_columns import COLUMNS
from soundbrowser.gui.parts.sound_table import SoundTable
from soundbrowser.gui.state.session import Session
from soundbrowser.gui.views.browse.columns import MENU, PACK, Columns
from soundbrowser.library.contents.filters import EVERYTHING, ORDERS, SoundFilter
from soundbrowser.library.contents.language import parse
from soundbrowser.library.contents.sounds import Sound

_SORT = "Browse/Sort By"


class _PackNames(Sequence[str]):
    """The Pack column, read as rows come into view."""

    def __init__(self, table: SoundTable) -> None:
        self._sounds, self._catalogue = table.sounds, table.session.catalogue

    def __len__(self) -> int:
        return len(self._sounds.ids)

    def __getitem__(self, row: Any) -> Any:
        sound = self._sounds.sound(row)
        return self._catalogue.summary.packs.name(sound) if sound else ""


class LibraryTable(SoundTable):
    def __init__(self, session: Session) -> None:
        keys = list(COLUMNS)
        keys.insert(keys.index("kind") + 1, PACK)
        super().__init__(session, "Sounds", keys)
        self._catalogue = session.catalogue
        self._listed_as = (EVERYTHING, self._catalogue.order)
        header = self.horizontalHeader()
        header.setSortIndicatorShown(True)
        header.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        header.customContextMenuRequested.connect(self._choose_columns)
        header.sectionClicked.connect(lambda place: self.sort_by(self.sounds.keys[place]))
        order, descending = (
            session.preferences.get("order", "name"),
            session.preferences.get("descending", False),
        )
        self._set_order(order if order in ORDERS else "name", descending)
        self._add_commands()
        self.columns = Columns(self)
        self.picked.connect(self._ask)
        self.opened.connect(lambda sound: self._ask(sound, play=True))
        self.picked_many.connect(self._ask_like_all)
        self._catalogue.listed.connect(self._show_listing)
        session.actions["compact"].toggled.connect(
            self._keep_in_sight, Qt.ConnectionType.QueuedConnection
        )
        session.query_runner.query_changed.connect(
            self._follow_selection, Qt.ConnectionType.QueuedConnection
        )

    def draw_cell(self, painter: QPainter, area: QRect, sound: Sound, row: int, key: str) -> None:
        if key == PACK:
            pack = self._catalogue.summary.packs.name(sound)
            draw_text(painter, area, pack, theme.colours().muted)
        else:
            super().draw_cell(painter, area, sound, row, key)

    def sort_by(self, key: str) -> None:
        order, descending = self._catalogue.order
        key = "folder" if key == PACK else key
        if key in ORDERS:
            order, descending = key, key == order and not descending
        self._set_order(order, descending)

    def _set_order(self, order: str, descending: bool) -> None:
        direction = Qt.SortOrder.DescendingOrder if descending else Qt.SortOrder.AscendingOrder
        self.horizontalHeader().setSortIndicator(self.sounds.keys.index(order), direction)
        self.session.preferences.set("order", order)
        self.session.preferences.set("descending", descending)
        self._catalogue.sort(order, descending)

    def _ask(self, sound: Sound, *, play: bool | None = None) -> None:
        if sound.status == "pending":
            self.session.ask_untried(sound.path, play=play)
        else:
            self.session.ask(sound.path, play=play)

    def _ask_like_all(self) -> None:
        self.session.ask_like(self.selected_ids())

    def _show_listing(self) -> None:
        was_empty = not len(self.sounds.ids)
        owned = np.array_equal(self.selected_ids(), self.session.selection) and not was_empty
        self.set_ids(self._catalogue.ids, {PACK: _PackNames(self)})
        if owned:  # sounds that have left the table must not be edited unseen
            self.session.select(self.selected_ids())
        listed_as = self._catalogue.filter, self._catalogue.order
        if listed_as != self._listed_as or was_empty:
            self._listed_as = listed_as
            self.scrollToTop()
            if was_empty:
                self._follow_selection()
            elif self.currentIndex().isValid():
                self.scrollTo(self.currentIndex())

    def _keep_in_sight(self) -> None:
        self.scrollTo(self.currentIndex(), self.ScrollHint.PositionAtTop)

    def _follow_selection(self) -> None:
        """A query that was made elsewhere shows in the table too."""
        chosen = self.session.selection
        if not np.array_equal(self.selected_ids(), chosen):
            self.highlight(chosen, int(chosen[0]) if len(chosen) else None)
            self.scrollTo(self.currentIndex())

    def _add_commands(self) -> None:
        actions = self.session.actions
        for key, column in COLUMNS.items():
            if key in ORDERS:
                sort, is_order = partial(self.sort_by, key), partial(self._is_order, key)
                actions.add(
                    Command(f"sort-{key}", _SORT, column.title, sort, group=0, chosen=is_order)
                )
        actions.give_key(_SORT, "O")

    def _is_order(self, key: str) -> bool:
        return key == self._catalogue.order[0]

    def _choose_columns(self, position: QPoint) -> None:
        menu = passing_menu(self)
        self.session.actions.fill(menu, MENU)
        menu.popup(self.horizontalHeader().mapToGlobal(position))


class LibraryPane(ContentOrHint):
    """The table, or why it is empty."""

    def __init__(self, session: Session) -> None:
        self.table = LibraryTable(session)
        super().__init__(self.table)
        self._session = session
        self._lane = session.background.lane()
        session.catalogue.listed.connect(self._update)
        session.indexing.job.ended.connect(self._update)
        self.show_content()

    def _update(self) -> None:
        session, catalogue = self._session, self._session.catalogue
        chosen, summary = catalogue.filter, catalogue.summary
        add = ("Add a Folder…", lambda: session.actions["add-folder"].trigger())
        clear = ("Show All Sounds", partial(catalogue.set_filter, EVERYTHING))
        self._lane.cancel()
        if len(catalogue.ids) or not catalogue.loaded:
            self.show_content()
        elif not summary.sounds and session.indexing.job.running:
            self.show_hint("Looking for sounds…", "Their names appear here as they are found.")
        elif not summary.folders:
            self.show_hint(
                "Add your sounds",
                "Choose a folder, or drop one here. Your files are only ever read.",
                add,
            )
        elif not summary.sounds:
            self.show_hint("No sounds found", "The library's folders hold no sound files.", add)
        elif chosen == SoundFilter(problems=True):
            self.show_hint("No problems", "Every file could be read.", clear)
        elif chosen == SoundFilter(favourites=True):
            self.show_hint(
                "No favourites yet", "Select a sound and choose Edit ▸ Favourite.", clear
            )
        elif chosen == SoundFilter(chosen.text) or parse(chosen.text).hint:
            from soundbrowser.library.searching.words import explain_no_hits

            self.show_hint("No sound has these words", "", clear)
            self._lane.run(
                lambda _: explain_no_hits(session.library, chosen.text), self.advice.setText
            )
        elif chosen.text and chosen.from_sidebar and chosen.for_matches() == EVERYTHING:
            everywhere = partial(catalogue.set_filter, SoundFilter(chosen.text))
            self.show_hint(
                "Nothing found here",
                "The search looks only in what is chosen in the sidebar.",
                ("Search All Sounds", everywhere),
            )
        else:
            self.show_hint("No sound passes the filters", "Loosen or clear them.", clear)
