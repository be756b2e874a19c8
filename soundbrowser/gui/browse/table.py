"""The table of the library's sounds."""

from functools import partial

import numpy as np
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QMenu

from soundbrowser.gui.actions import Command
from soundbrowser.gui.session import Session
from soundbrowser.gui.widgets.pages import ContentOrHint
from soundbrowser.gui.widgets.sound_columns import COLUMNS
from soundbrowser.gui.widgets.sound_table import SoundTable
from soundbrowser.library.filters import EVERYTHING, ORDERS, SoundFilter

_ALWAYS_SHOWN = ("name", "reason")


class LibraryTable(SoundTable):
    def __init__(self, session: Session) -> None:
        super().__init__(session, "Sounds", list(COLUMNS))
        self._catalogue = session.catalogue
        self._listed_as = (EVERYTHING, self._catalogue.order)
        header = self.horizontalHeader()
        header.restoreState(session.preferences.layout("columns"))
        header.setSectionsMovable(True)
        header.setSortIndicatorShown(True)
        header.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        header.customContextMenuRequested.connect(self._choose_columns)
        header.sectionClicked.connect(lambda place: self.sort_by(self.sounds.keys[place]))
        order, descending = (
            session.preferences.get("order", "name"),
            session.preferences.get("descending", False),
        )
        self._set_order(order if order in ORDERS else "name", descending)
        self.setColumnHidden(self.sounds.keys.index("reason"), True)
        self.picked.connect(lambda sound: session.ask(sound.path))
        self.opened.connect(lambda sound: session.ask(sound.path, play=True))
        self.picked_many.connect(self._ask_like_all)
        self._catalogue.listed.connect(self._show_listing)
        session.matching.query_changed.connect(
            self._follow_selection, Qt.ConnectionType.QueuedConnection
        )
        session.closing.connect(
            lambda: session.preferences.set_layout("columns", header.saveState())
        )

    def sort_by(self, key: str) -> None:
        order, descending = self._catalogue.order
        if key in ORDERS:
            order, descending = key, key == order and not descending
        self._set_order(order, descending)

    def _set_order(self, order: str, descending: bool) -> None:
        direction = Qt.SortOrder.DescendingOrder if descending else Qt.SortOrder.AscendingOrder
        self.horizontalHeader().setSortIndicator(self.sounds.keys.index(order), direction)
        self.session.preferences.set("order", order)
        self.session.preferences.set("descending", descending)
        self._catalogue.sort(order, descending)

    def _ask_like_all(self) -> None:
        self.session.ask_like(self.selected_ids())

    def _show_listing(self) -> None:
        was_empty = not len(self.sounds.ids)
        self.setColumnHidden(self.sounds.keys.index("reason"), not self._catalogue.filter.problems)
        owned = np.array_equal(self.selected_ids(), self.session.selection) and not was_empty
        self.set_ids(self._catalogue.ids)
        if owned:  # sounds that have left the table must not be edited unseen
            self.session.select(self.selected_ids())
        listed_as = self._catalogue.filter, self._catalogue.order
        if listed_as != self._listed_as or was_empty:
            self._listed_as = listed_as
            self.scrollToTop()
            if was_empty:
                self._follow_selection()
            elif self.currentIndex().isValid():
                self._scroll_to_current()

    def _follow_selection(self) -> None:
        """A query that was made elsewhere shows in the table too."""
        chosen = self.session.selection
        if not np.array_equal(self.selected_ids(), chosen):
            self.highlight(chosen, int(chosen[0]) if len(chosen) else None)
            self._scroll_to_current()

    def _scroll_to_current(self) -> None:
        sideways = self.horizontalScrollBar().value()
        self.scrollTo(self.currentIndex())
        self.horizontalScrollBar().setValue(sideways)

    def _choose_columns(self, position: QPoint) -> None:
        menu = QMenu(self)
        menu.aboutToHide.connect(menu.deleteLater)
        for place, (key, column) in enumerate(COLUMNS.items()):
            if key not in _ALWAYS_SHOWN:
                hidden = self.isColumnHidden(place)
                action = menu.addAction(
                    column.title, partial(self.setColumnHidden, place, not hidden)
                )
                action.setCheckable(True)
                action.setChecked(not hidden)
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
        for key in ORDERS:
            text = COLUMNS[key].title
            session.actions.add(
                Command(
                    f"sort-{key}", "View/Sort By", text, partial(self.table.sort_by, key), group=20
                )
            )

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
        elif chosen == SoundFilter(chosen.text):
            from soundbrowser.library.searching.words import explain_no_hits

            self.show_hint("No sound has these words", "", clear)
            self._lane.run(
                lambda _: explain_no_hits(session.library, chosen.text), self.advice.setText
            )
        else:
            self.show_hint("No sound passes the filters", "Loosen or clear them.", clear)
