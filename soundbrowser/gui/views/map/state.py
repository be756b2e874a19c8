"""Keeps the map's layout, filter and colours up with the library while the map is on show."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from PySide6.QtCore import QObject, Signal

from soundbrowser.arrays import Floats
from soundbrowser.gui.state.session import Session
from soundbrowser.gui.views.map.colour_choice import CLASS, FACTS, KIND, fact
from soundbrowser.gui.views.map.colouring import Shades, by_class, by_value
from soundbrowser.gui.views.map.scene import Line, Points, QueryMarks, class_tops, filtered
from soundbrowser.library.basics.text import one_line
from soundbrowser.library.contents.sounds import Sound, find_sound
from soundbrowser.library.contents.summary import Summary
from soundbrowser.library.map.positions import SoundMap, kept_map, update_map
from soundbrowser.library.map.values import column_values, feature_values
from soundbrowser.library.store.store import Store
from soundbrowser.progress import Progress

_MARKED_MATCHES, _MARKED_LINES, _MARKED_QUERIES = 10, 5, 20


@dataclass(frozen=True)
class _Drawing:
    features: str
    sound_map: SoundMap | None
    is_current: bool
    points: Points
    colour_by: str
    shades: Shades
    islands: list[tuple[str, Floats]] = field(default_factory=list)


class MapState(QObject):
    changed = Signal()
    rearranged = Signal()
    """The points lie elsewhere, so the old framing means nothing."""

    def __init__(self, session: Session, parent: QObject) -> None:
        super().__init__(parent)
        self._session = session
        self.sound_map: SoundMap | None = None
        self.points = Points()
        self.shades = by_class(np.empty(0))
        self.islands: list[tuple[str, Floats]] = []
        self.colour_by = session.preferences.get("map/colour_by", "")
        """What the user chose, if anything."""
        self.coloured_by = CLASS
        """What `shades` shows so far."""
        self.problem: str | None = None
        self.job = session.background.job()
        self._values_job, self._lane = session.background.job(), session.background.lane()
        self._values: tuple[object, Floats | None] = (None, None)
        self._features = self._attempted = ""
        self._active = self._stale = False
        self.job.cancelled.connect(lambda: self._fail("Arranging the map was stopped."))
        self.job.ended.connect(self.refresh)
        session.index_loader.changed.connect(self.refresh)
        session.catalogue.listed.connect(self.refresh)

    def set_active(self, active: bool) -> None:
        self._active = active
        self.refresh()

    def colour(self, by: str) -> None:
        self.colour_by, self._values = by, (None, None)
        self._session.preferences.set("map/colour_by", by)
        self.refresh()

    def arrange(self, *, afresh: bool) -> None:
        if index := self._session.index_loader.index:
            self._attempted, self.problem = index.build, None
            name = index.space.features.name
            self.job.start("Arranging the map", update_map, name, afresh, failed=self._fail)
            self.changed.emit()

    def refresh(self) -> None:
        self._stale = self._lane.busy
        if self._stale or not self._active:
            return
        index = self._session.index_loader.index
        if index is None:
            self.sound_map, self.points = None, Points()
            self.changed.emit()
            return
        library, listed = self._session.library, self._session.catalogue.ids
        features, (values_of, values) = index.space.features, self._values
        summary = self._session.catalogue.summary
        usual = KIND if summary.goes_by_kind else CLASS
        by = self.colour_by if self.colour_by in (*FACTS, *features.names) else usual

        def read(progress: Progress) -> _Drawing:
            found = kept_map(library, features.name)
            if found is None:
                return _Drawing(features.name, None, False, Points(), by, by_class(np.empty(0)))
            if by in FACTS:
                numbers = column_values(library, found.ids, by, progress)
            elif values is not None and values_of == _key(features.name, by, found):
                numbers = values
            else:
                numbers = np.full(len(found.ids), np.nan)
            if fact(by).groups:
                shades = by_class(numbers)
            else:
                shades = by_value(numbers, logarithmic=fact(by).logarithmic)
            is_current = np.array_equal(found.ids, index.ids)
            points = filtered(found, listed)
            islands = _islands(
                library, summary, points, by_kind=KIND in (by, usual) and by != CLASS
            )
            return _Drawing(features.name, found, is_current, points, by, shades, islands)

        self._lane.run(read, self._take, self._fail)

    def _take(self, drawing: _Drawing) -> None:
        before, found = self.sound_map, drawing.sound_map
        other_features, self._features = drawing.features != self._features, drawing.features
        self.sound_map, self.points = found, drawing.points
        self.coloured_by, self.shades = drawing.colour_by, drawing.shades
        self.islands = drawing.islands
        self.changed.emit()
        if found and (other_features or not before or not _agree(before, found)):
            self.rearranged.emit()
        index = self._session.index_loader.index
        if self._stale:
            self.refresh()
        elif not drawing.is_current and index and index.build != self._attempted:
            if other_features or not self.job.running:
                self.arrange(afresh=False)
        elif found and drawing.colour_by not in FACTS:
            self._read_feature(drawing.colour_by, found)

    def _read_feature(self, name: str, found: SoundMap) -> None:
        key = _key(self._features, name, found)
        if self._values[0] == key:
            return

        def take(values: Floats) -> None:
            self._values = key, values
            self.refresh()

        self._values = key, None
        arguments = self._features, name, found.ids
        self._values_job.start("Reading features", feature_values, *arguments, done=take)

    def _fail(self, cause: str) -> None:
        self.problem = cause
        self.changed.emit()
        if self.sound_map:
            self._session.notify(cause)

    def query_marks(self, own_ids: list[int]) -> QueryMarks:
        """`own_ids` are those of the query's sounds that are in the library."""
        runner, found = self._session.query_runner, self.sound_map
        if not found:
            return QueryMarks()

        def places(*ids: int) -> list[Floats]:
            return list(found.positions[found.rows_of(np.array(ids, np.int64))])

        answer = runner.answer
        if not answer or answer.query.paths != (runner.query and runner.query.paths):
            return QueryMarks(places(*own_ids))
        best = runner.result.matches[:_MARKED_MATCHES] if runner.result else []
        lines: dict[frozenset[int], Line] = {}
        for match in answer.results["nfl"].matches if "nfl" in answer.results else []:
            ends = (match.sound.id, match.partner.id) if match.partner else ()
            if len(lines) < _MARKED_LINES and len(both := places(*ends)) == 2:
                lines.setdefault(frozenset(ends), Line(both[0], both[1], match.mu))
        return QueryMarks(places(*own_ids), places(*(m.sound.id for m in best)), [*lines.values()])

    def query_sounds(self) -> Callable[[Progress], list[Sound]]:
        """Work for a lane: it touches the disk to resolve paths."""
        query, library = self._session.query_runner.query, self._session.library
        paths = query.paths[:_MARKED_QUERIES] if query else ()
        return lambda _: [sound for path in paths if (sound := find_sound(library, path))]


def _islands(
    library: Store, summary: Summary, points: Points, *, by_kind: bool
) -> list[tuple[str, Floats]]:
    """Names and their places. Where a sound's class is just a place, or none, its kind counts."""
    classes = [] if by_kind else [each for each in summary.classes if not each.is_place]
    names = {each.id: one_line(each.name) for each in classes}
    groups, kinds = (
        np.nan_to_num(column_values(library, points.ids, column)).astype(np.int64)
        for column in (CLASS, KIND)
    )
    groups = np.where(np.isin(groups, list(names)), groups, -kinds)
    names |= {-number: name for number, name in enumerate(FACTS[KIND].groups or ()) if number}
    return [(names[n], top) for n, top in class_tops(points, groups).items() if n in names]


def _key(features: str, name: str, found: SoundMap) -> object:
    return features, name, hash(found.ids.tobytes())


def _agree(before: SoundMap, after: SoundMap) -> bool:
    """Whether one is the other with sounds added or removed, judged by a few of them."""
    ids = after.ids[after.rows_of(before.ids[:: 1 + len(before.ids) // 50])]
    old, new = (each.positions[each.rows_of(ids)] for each in (before, after))
    return bool(len(ids)) and np.array_equal(old, new)
