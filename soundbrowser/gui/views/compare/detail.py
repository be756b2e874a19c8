"""The open result, or two side by side."""

from functools import partial

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QLabel, QSizePolicy, QStackedWidget, QWidget

from soundbrowser.evaluation.comparing.hubness import LIST_LENGTH, LIST_LENGTHS, PAPERS_LIST_LENGTH
from soundbrowser.evaluation.comparing.result import Result
from soundbrowser.gui.kit import theme
from soundbrowser.gui.kit.plotting.series import series_colour
from soundbrowser.gui.kit.properties import configured
from soundbrowser.gui.kit.widgets.controls import (
    STRETCH,
    ElidedLabel,
    Segmented,
    button,
    column,
    panel,
    row,
    tool_button,
)
from soundbrowser.gui.kit.wording import tooltip
from soundbrowser.gui.parts.choices import Choice, Entry
from soundbrowser.gui.state.session import Session
from soundbrowser.gui.views.compare.class_table import ClassTable
from soundbrowser.gui.views.compare.curve import RetrievalCurve
from soundbrowser.gui.views.compare.hubs import HubPlots
from soundbrowser.gui.views.compare.listing import Listing
from soundbrowser.gui.views.compare.matrix import ConfusionMatrix, Place
from soundbrowser.gui.views.compare.state import SIDES, Board, title_of

_PAGES = {
    "confusion": ("Confusion", "Which classes are taken for which."),
    "retrieval": ("Retrieval", "How early sounds of the right class come among the matches."),
    "classes": ("Classes", "Recall, precision and 5-NN accuracy of each class."),
    "hubs": ("Hubs", "Sounds that turn up among everybody's matches."),
}

_FEW_CLASSES = 16
"""Up to this many, a lone matrix leaves room for the retrieval curve."""


def _list_entry(length: int) -> Entry:
    source = ", as Seyerlehner et al. do" if length == PAPERS_LIST_LENGTH else ""
    summary = f"Count how often a sound is among another's first {length} matches{source}."
    return Entry(str(length), f"Top {length}", summary)


class Heading(QWidget):
    def __init__(self, session: Session, board: Board, side: int) -> None:
        super().__init__()
        self._session, self._board, self._side = session, board, side
        self._letter = QLabel(SIDES[side], alignment=Qt.AlignmentFlag.AlignCenter)
        self._letter.setFixedSize(18, 18)
        self.title = ElidedLabel(role="heading")
        self.use = button("", self._use_for_search)
        self.use.setToolTip("Make this pair the library's default for searches")
        self.setLayout(row(self._letter, self.title, self.use, margins=(8, 2)))
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        board.opened_changed.connect(self._follow)
        session.index_loader.changed.connect(self._follow)
        theme.follow(self._restyle)

    def _restyle(self) -> None:
        self._letter.setStyleSheet(
            f"background: {series_colour(self._side)}; color: {theme.colours().on_accent};"
            "border-radius: 4px; font-weight: 600;"
        )

    def _follow(self) -> None:
        opened, index_loader = self._board.opened, self._session.index_loader
        self.setVisible(self._side < len(opened))
        self._letter.setVisible(len(opened) > 1)
        if self._side < len(opened):
            result = opened[self._side]
            self.title.setText(title_of(result))
            self.title.setToolTip(tooltip(title_of(result)))
            in_use = (result.features, result.method) == (
                index_loader.features,
                index_loader.method,
            )
            self.use.setText("In Use" if in_use else "Use" if len(opened) > 1 else "Use for Search")
            self.use.setEnabled(not in_use and result.method != "random")

    def _use_for_search(self) -> None:
        result = self._board.opened[self._side]
        self._session.index_loader.choose(result.features, result.method)


class Pane(QStackedWidget):
    def __init__(self, session: Session, side: int) -> None:
        super().__init__()
        self.matrix, self.classes = ConfusionMatrix(), ClassTable()
        self.hubs = HubPlots(session, side)
        for page in (self.matrix, self.classes, self.hubs):
            self.addWidget(page)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)


class Detail(QFrame):
    def __init__(self, session: Session, board: Board, listing: Listing) -> None:
        super().__init__()
        configured(self, minimumHeight=220)
        self.setProperty("role", "panel")
        self._session, self._board, self._listing = session, board, listing
        self.pages = Segmented(_PAGES)
        self.headings = [Heading(session, board, side) for side in range(2)]
        self.panes = [Pane(session, side) for side in range(2)]
        self.curve = RetrievalCurve()
        self.curve.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.switches = {
            name: tool_button(session.actions[f"compare.{name}"])
            for name in ("percent", "fit", "pair", "enlarge")
        }
        self.length = Choice(
            session.preferences, "compare/occurrences", "Matches that count", str(LIST_LENGTH), 7
        )
        self.length.offer(map(_list_entry, LIST_LENGTHS))
        self.length.chosen.connect(self._fill)
        columns = row(*self.panes, self.curve, spacing=0)
        self.content = panel(columns)
        for place, stretch in enumerate((4, 4, 3)):
            columns.setStretch(place, stretch)
        tools = self.length, *self.switches.values()
        bar = row(self.pages, STRETCH, *tools, margins=(8, 6), spacing=2)
        layout = column(bar, row(*self.headings, spacing=0), self.content, spacing=0)
        layout.setStretchFactor(self.content, 1)
        self.setLayout(layout)
        if (kept := session.preferences.get("compare/page", "")) in _PAGES:
            self.pages.show_choice(kept)
        session.actions["compare.percent"].setChecked(
            session.preferences.get("compare/percent", False)
        )
        self.pages.chosen.connect(self.show_page)
        for side, pane in enumerate(self.panes):
            pane.matrix.chosen.connect(partial(self._choose_cell, side))
            pane.hubs.occurrences.picked.connect(partial(self._pick_hub, side))
        self._link_scrolling()
        board.opened_changed.connect(self._fill)
        self.style_matrices()

    @property
    def _length(self) -> int:
        return int(self.length.name)

    def _link_scrolling(self) -> None:
        first, second = (
            (
                pane.matrix.verticalScrollBar(),
                pane.matrix.horizontalScrollBar(),
                pane.classes.verticalScrollBar(),
            )
            for pane in self.panes
        )
        for one, other in zip(first + second, second + first, strict=True):
            one.valueChanged.connect(other.setValue)

    def show_page(self, page: str) -> None:
        self.pages.show_choice(page)
        self._session.preferences.set("compare/page", page)
        self._fill()

    def turn_page(self, step: int) -> None:
        pages = list(_PAGES)
        self.show_page(pages[(pages.index(self.pages.choice or pages[0]) + step) % len(pages)])

    def sort_classes(self, column: int) -> None:
        self.show_page("classes")
        for pane in self.panes:
            pane.classes.sort_by(column)

    def style_matrices(self) -> None:
        in_percent, fitted = (self.switches[name].isChecked() for name in ("percent", "fit"))
        self._session.preferences.set("compare/percent", in_percent)
        for pane in self.panes:
            pane.matrix.set_style(in_percent=in_percent, fitted=fitted)

    def _fill(self) -> None:
        opened, page = self._board.opened, self.pages.choice
        if not opened:
            return
        few = len(opened[0].classes) <= _FEW_CLASSES
        for name in ("percent", "fit"):
            self.switches[name].setVisible(page == "confusion")
        self.length.setVisible(page == "hubs")
        for side, pane in enumerate(self.panes):
            pane.setVisible(side < len(opened) and page != "retrieval")
        for pane, result in zip(self.panes, opened, strict=False):
            self._fill_pane(pane, result)
        self.curve.setVisible(
            page == "retrieval" or (page == "confusion" and few and len(opened) == 1)
        )
        if not self.curve.isHidden():
            self.curve.show_results(opened)
        if page == "hubs":
            self._listing.show_hubs(0, self._length)
        else:
            self._listing.show_overview(beside_matrix=page == "confusion")

    def _fill_pane(self, pane: Pane, result: Result) -> None:
        comparison, opened = self._board.comparison, self._board.opened
        assert comparison
        class_ids, narrow = self._board.class_ids, len(opened) > 1
        if self.pages.choice == "classes":
            pane.classes.show_result(result, class_ids, narrow=narrow)
            pane.setCurrentWidget(pane.classes)
        elif self.pages.choice == "hubs":
            top = max(np.nanmax(each.hubs[self._length].occurrences) for each in opened)
            pane.hubs.show_hubness(result.hubs[self._length], comparison, top, narrow=narrow)
            pane.setCurrentWidget(pane.hubs)
        elif self.pages.choice == "confusion":
            pane.matrix.show_counts(result.predictions.confusion, result.classes, class_ids)
            pane.setCurrentWidget(pane.matrix)

    def _choose_cell(self, side: int, place: Place | None) -> None:
        self._board.hold()
        for each, pane in enumerate(self.panes):
            pane.matrix.mark(place if each == side else None)
        if place:
            self._listing.show_cell(side, *place)
        else:
            self._listing.show_overview(beside_matrix=True)

    def _pick_hub(self, side: int, point: int) -> None:
        self._board.hold()
        sound = int(self.panes[side].hubs.occurrences.numbers[point])
        self._listing.show_hubs(side, self._length, sound)
