"""The panel of the query's matches."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QSizePolicy, QWidget

from soundbrowser.gui.kit.actions import Command
from soundbrowser.gui.kit.properties import configured
from soundbrowser.gui.kit.widgets.controls import ElidedLabel, column, label, row, tool_button
from soundbrowser.gui.kit.widgets.pages import ContentOrHint
from soundbrowser.gui.kit.wording import clock, file_name, tooltip
from soundbrowser.gui.state.query_runner import Answer, Query
from soundbrowser.gui.state.session import Session
from soundbrowser.gui.views.browse.matches.choices import Choices
from soundbrowser.gui.views.browse.matches.match_list import MatchList
from soundbrowser.gui.views.browse.matches.match_rows import MatchRows
from soundbrowser.gui.views.browse.matches.narrowing import Narrowing
from soundbrowser.gui.views.browse.matches.recording import Recording
from soundbrowser.gui.views.browse.matches.sliders import AspectSliders, BetweenSlider
from soundbrowser.library.basics.text import one_line
from soundbrowser.library.contents.filters import EVERYTHING
from soundbrowser.library.contents.kinds import kind_title
from soundbrowser.library.contents.summary import Summary
from soundbrowser.library.searching.search import Result
from soundbrowser.models.methods import method

_OTHER = {"nfl": "nn", "nn": "nfl"}
_HOW_TO = "Click a match to hear it; double-click to search from it."
_LINES_BY_PLACE = (
    "With these features, feature lines join the sounds of a class, as in Li's paper. Your classes "
    "are mostly just places, so whole folders rank together. Neighbour takes each sound alone."
)


def _title(query: Query) -> str:
    if query.mu is not None:
        return "Between two sounds"
    if query.sampled:
        return "Like a sample of the selection"
    if len(query.paths) > 1:
        return f"Like these {len(query.paths)} sounds"
    region = f", {clock(query.span[0])}–{clock(query.span[1])}" if query.span else ""
    return f"Like {file_name(query.paths[0])}{region}"


def _rows(answer: Answer, name: str, library: Summary) -> MatchRows:
    result, other = answer.results[name], answer.results.get(_OTHER.get(name, ""))
    return MatchRows(
        result.matches,
        result.typical_distance,
        answer.thumbnails,
        library,
        True,
        method(_OTHER[name]).title if other else "",
        {match.sound.id: place for place, match in enumerate(other.matches)} if other else {},
    )


class MatchesPanel(QFrame):
    def __init__(self, session: Session) -> None:
        super().__init__()
        configured(self, minimumWidth=360)
        self.setProperty("role", "panel")
        self._session, self._matching = session, session.query_runner
        self._answered: Query | None = None
        Recording(session, self)
        session.actions.add(
            Command("back", "Sound", "Back", partial(self._step, back=True), "Alt+Left", "back", 5),
            Command(
                "forward",
                "Sound",
                "Forward",
                partial(self._step, back=False),
                "Alt+Right",
                "forward",
                5,
            ),
            Command(
                "weights",
                "Browse",
                "Weigh Timbre, Pitch, Envelope, Texture",
                self._show_sliders,
                "W",
                "sliders",
                10,
                checked=False,
            ),
        )
        self.back, self.forward, self.record, self.weigh = (
            tool_button(session.actions[name]) for name in ("back", "forward", "record", "weights")
        )
        self.title = ElidedLabel("Matches", "heading", keep_end=True)
        self.verdict = ElidedLabel(role="muted")
        self.choices, self.narrowing = Choices(session), Narrowing(session)
        self.details = tool_button(session.actions["details"])
        self.details.setProperty("role", "chip")
        self.details.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextOnly)
        self.details.defaultAction().setToolTip(
            "Distances, feature lines, all feature sets and the percussion strip (D)"
        )
        self.note = label(role="warning", wrap=True)
        self.note.setContentsMargins(10, 2, 10, 2)
        self.aspects, self.between = AspectSliders(session), BetweenSlider(session)
        self.aspects.hide()
        self.first, self.second = (
            MatchList(session, "Matches"),
            MatchList(session, "Nearest neighbours"),
        )
        self._captions = [label(f"  {method(name).title}", "muted") for name in _OTHER]
        lists = QWidget()
        lists.setLayout(
            row(
                *map(partial(column, spacing=2), self._captions, (self.first, self.second)),
                spacing=0,
            )
        )
        self.pages = ContentOrHint(lists)
        self.footer = ElidedLabel(role="muted")
        self.verdict.setSizePolicy(QSizePolicy.Policy.Maximum, QSizePolicy.Policy.Preferred)
        self.verdict.setMaximumWidth(210)
        self.title.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.verdict.setContentsMargins(8, 0, 6, 0)
        self.verdict.setToolTip("The query's kind; after →, the class that this method gives it.")
        head = row(
            *(self.back, self.forward, self.title, self.verdict, self.weigh, self.record),
            margins=(4, 1),
            spacing=2,
        )
        head.setStretchFactor(self.title, 1)
        self.narrowing.setContentsMargins(8, 0, 8, 4)
        self.footer.setContentsMargins(10, 2, 10, 0)
        self._foot = QWidget()
        self._foot.setLayout(row(self.choices, self.details, margins=(8, 3)))
        self.setLayout(
            column(
                *(head, self.narrowing, self.aspects, self.between, self.note),
                *(self.pages, self.footer, self._foot),
                spacing=0,
            )
        )
        for each in (self.first, self.second):
            each.explained.connect(self._explain)
        for signal in (
            self._matching.answered,
            self.choices.side_by_side_changed,
            session.indexing.job.ended,
            session.actions["details"].toggled,
            session.actions["compact"].toggled,
        ):
            signal.connect(self._update)
        self._matching.query_changed.connect(self._show_query)
        self._show_query()
        self._update()

    def _step(self, *, back: bool) -> None:
        self._matching.step(back=back)
        if query := self._matching.query:
            self._session.revisit(query)

    def _show_sliders(self, on: bool) -> None:
        self.aspects.setVisible(on)
        if not on:
            self.aspects.reset()  # hidden sliders must not go on steering

    def _explain(self, text: str) -> None:
        self.footer.setText(text or _HOW_TO)
        self.footer.setToolTip(tooltip(text))

    def _show_query(self) -> None:
        query, actions = self._matching.query, self._session.actions
        self.title.setText(_title(query) if query else "Matches")
        self.title.setToolTip(tooltip(self.title.text()))
        actions["back"].setEnabled(bool(self._matching.earlier))
        actions["forward"].setEnabled(bool(self._matching.later))

    def _update(self) -> None:
        answer, result, index_loader = (
            self._matching.answer,
            self._matching.result,
            self._session.index_loader,
        )
        has_aspects = bool(index_loader.index and index_loader.index.space.aspect_slices)
        self._session.actions["weights"].setEnabled(has_aspects)
        self.aspects.setEnabled(has_aspects)
        summary, details = self._session.catalogue.summary, self.details.defaultAction().isChecked()
        self.verdict.setText(self._verdict(answer, result, details) if answer and result else "")
        self.footer.setHidden(not details)
        self._foot.setHidden(self._session.actions["compact"].isChecked() and not details)
        self.note.setText(self._note(answer) if answer else "")
        self.note.setHidden(not self.note.text())
        if not (answer and result and result.matches):
            self.footer.clear()
            self._show_hint()
            return
        both = self.choices.side_by_side and index_loader.method == "nfl"
        same_query, self._answered = answer.query == self._answered, answer.query
        self.first.show_rows(_rows(answer, index_loader.method, summary), keep_place=same_query)
        self.second.show_rows(
            _rows(answer, "nn", summary) if both else MatchRows(), keep_place=same_query
        )
        for each in (self.second, *self._captions):
            each.setVisible(both)
        if not same_query or not self.first.selectedIndexes():
            self._explain("")
        self.pages.show_content()

    def _verdict(self, answer: Answer, result: Result, details: bool) -> str:
        """The query's kind. Its class says something only if that is no mere place."""
        kind, *others = {sound.kind for sound in answer.asked} or {None}
        parts = [kind_title(kind)] if kind and not others else []
        classes = self._session.catalogue.summary.classes
        is_told = any(each.name == result.label and not each.is_place for each in classes)
        if result.label and is_told and (details or not parts):
            parts.append(f"→ {one_line(result.label)}")
        return " ".join(parts)

    def _note(self, answer: Answer) -> str:
        catalogue, loader = self._session.catalogue, self._session.index_loader
        is_papers = loader.index and loader.index.space.features.space != "learned"
        if is_papers and loader.method == "nfl" and catalogue.summary.mostly_places:
            return _LINES_BY_PLACE
        if self._matching.scope.same_kind and not any(sound.kind for sound in answer.asked):
            return "The query has no kind, so all kinds are listed."
        if catalogue.filter.for_matches() != EVERYTHING:
            return "Only sounds that pass the filters."
        return ""

    def _show_hint(self) -> None:
        session, index_loader = self._session, self._session.index_loader
        if not (
            index_loader.index or session.catalogue.summary.sounds or session.indexing.job.running
        ):
            self.pages.show_hint("Nothing to match yet", "Add a folder of sounds first.")
        elif not self._matching.query:
            self.pages.show_hint(
                "Click a sound",
                f"The sounds like it appear here. {_HOW_TO} You can also drop a file on the "
                "window, or record an imitation.",
            )
        elif self._matching.problem:
            self.pages.show_hint("No matches", self._matching.problem)
        elif index_loader.problem and not index_loader.index:
            self.pages.show_hint(
                "No matches yet",
                index_loader.problem,
                ("Try Again", lambda: index_loader.use(index_loader.features)),
            )
        elif not self._matching.result:
            self.pages.show_hint("Analysing…", "Matches appear as soon as the sounds are analysed.")
        elif self.narrowing.is_on:
            self.pages.show_hint(
                "No match is left", "", ("Search the Whole Library", self.narrowing.clear)
            )
        elif session.catalogue.among is not None:
            clear = partial(session.catalogue.set_filter, EVERYTHING)
            self.pages.show_hint(
                "No match passes the filters", "Loosen or clear them.", ("Clear Filters", clear)
            )
        else:
            self.pages.show_hint("No other sounds", "Add more sounds to find matches.")
