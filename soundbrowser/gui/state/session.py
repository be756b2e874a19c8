"""The state that all of a window's views share. Views observe it and never each other."""

import math
import sqlite3
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

import numpy as np
from PySide6.QtCore import QObject, Signal

from soundbrowser.arrays import Ints
from soundbrowser.gui.kit.actions import Actions
from soundbrowser.gui.kit.preferences import Preferences
from soundbrowser.gui.state.audition import Auditioning
from soundbrowser.gui.state.background import Background
from soundbrowser.gui.state.catalogue import Catalogue
from soundbrowser.gui.state.index_loader import IndexLoader
from soundbrowser.gui.state.indexing import Indexing
from soundbrowser.gui.state.playback import Playback, Span
from soundbrowser.gui.state.query_runner import MOST_BLENDED, Query, QueryRunner
from soundbrowser.library.contents.sounds import find_sound, get_sounds
from soundbrowser.library.contents.stamps import as_indexed
from soundbrowser.library.processes.quarantine import Quarantine
from soundbrowser.library.store.store import Store


@dataclass(frozen=True)
class Shown:
    """The sound that is drawn and that Play plays, with its marked region."""

    path: str
    span: Span | None = None


class Session(QObject):
    shown_changed = Signal()
    measured = Signal()
    """`shown_seconds` or `cursor` changed."""
    selection_changed = Signal()
    notified = Signal(str)
    """A passing sentence for the status line."""
    view_wanted = Signal(str)
    consent_wanted = Signal(object, object)
    """A feature set that may need a download, and what to call once it may be used."""
    closing = Signal()

    def __init__(self, library: Store, parent: QObject) -> None:
        super().__init__(parent)
        self.library = library
        self.preferences = Preferences()
        self.actions = Actions(self)
        self.background = Background(library.path, self)
        self.auditioning = Auditioning(library, self.preferences, self.background, self)
        self.playback = Playback(self.preferences, self.auditioning, self)
        self.catalogue = Catalogue(library, self.background, self)
        self.indexing = Indexing(self.background, self)
        self.index_loader = IndexLoader(
            library, self.background, self.catalogue, self.indexing, self
        )
        self.query_runner = QueryRunner(
            library, self.background, self.catalogue, self.index_loader, self
        )
        self.shown: Shown | None = None
        self.shown_seconds = 0.0
        """Its length, once it has been drawn."""
        self.cursor = 0.0
        """Where Play starts in it."""
        self.selection: Ints = np.empty(0, np.int64)
        """The ids that the Edit and Sound menus act on."""
        self.auto_play = self.preferences.get("auto_play", True)
        self._quarantine = Quarantine(partial(as_indexed, library))
        self._crash_check_lane = self.background.lane()
        self.indexing.reported.connect(self.notified)
        self.background.warned.connect(self.notified)
        self.catalogue.changed.connect(self._learn_facts_again)

    @property
    def busy(self) -> bool:
        return self.background.busy or self.index_loader.busy

    def notify(self, sentence: str) -> None:
        self.notified.emit(sentence)

    def select(self, ids: Sequence[int] | Ints) -> None:
        chosen = np.asarray(ids, np.int64)
        if not np.array_equal(chosen, self.selection):
            self.selection = chosen
            self.selection_changed.emit()

    def show(self, path: str, span: Span | None = None) -> None:
        if (shown := Shown(path, span)) != self.shown:
            self.shown, self.cursor = shown, span[0] if span else 0.0
            self.auditioning.follow(path)
            self.shown_changed.emit()
            self.measured.emit()

    def _learn_facts_again(self) -> None:
        if self.shown:
            self.auditioning.follow(self.shown.path)

    def set_shown_seconds(self, seconds: float) -> None:
        self.shown_seconds = seconds
        self.measured.emit()

    def toggle_play(self) -> None:
        """Pauses, or plays the shown sound from the cursor."""
        if self.playback.playing:
            if self.shown and self.playback.path == self.shown.path:
                self.cursor = self.playback.player.position
            self.playback.stop()
        elif self.shown:
            start, end = self.shown.span or (0.0, None)
            self.playback.play_file(self.shown.path, start, end)
            if self.cursor != start:
                self.playback.player.seek(self.cursor)
            self.cursor = start

    def stop(self) -> None:
        self.cursor = self.shown.span[0] if self.shown and self.shown.span else 0.0
        self.playback.stop()
        self.measured.emit()

    def seek(self, seconds: float) -> None:
        seconds = min(max(seconds, 0.0), self.shown_seconds)
        if self.playback.playing:
            self.playback.player.seek(seconds)
        else:
            self.cursor = seconds
            self.measured.emit()

    def audition(self, path: str, span: Span | None = None) -> None:
        """Plays and draws a sound, and leaves the query as it is."""
        if not self._admits(path):
            return
        self.playback.play_file(path, *(span or (0.0, None)))
        self.show(path, span)

    def ask(self, path: str, span: Span | None = None, *, play: bool | None = None) -> None:
        """Makes a sound, or its region, the query."""
        if not self._admits(path):
            return
        if self.auto_play if play is None else play:
            self.playback.play_file(path, *(span or (0.0, None)))
        elif self.playback.path != path:
            self.playback.stop()
        self.query_runner.ask(Query((path,), span))
        self.show(path, span)

    def ask_untried(self, path: str, *, play: bool | None = None) -> None:
        """`ask`, for a file that the indexer has not read: a worker opens it first."""

        def tried(hazard: str | None) -> None:
            if hazard:
                self._refuse(hazard)
            else:
                self.ask(path, play=play)

        if self._admits(path):
            self._crash_check_lane.run(partial(self._quarantine.hazard, path), tried)

    def _admits(self, path: str) -> bool:
        """Drops any earlier request. A file that brought a worker down would end the window."""
        self._crash_check_lane.cancel()
        if hazard := self.catalogue.summary.hazards.get(path):
            self._refuse(hazard)
        return not hazard

    def _refuse(self, hazard: str) -> None:
        self.playback.stop()
        self.notify(f"{hazard} It cannot be played or drawn.")

    def revisit(self, query: Query) -> None:
        """Shows and selects an earlier query's sound."""
        found = (find_sound(self.library, path) for path in query.paths[:2])
        if len(query.paths) <= 2:
            self.select([sound.id for sound in found if sound])
        if len(query.paths) == 1:
            self.ask(query.paths[0], query.span)

    def ask_like(self, ids: Sequence[int] | Ints, *, mu: float | None = None) -> None:
        """More like all of these sounds; or, with `mu`, a place on the line between two."""
        self._crash_check_lane.cancel()
        step = max(1, math.ceil(len(ids) / MOST_BLENDED))
        sounds = get_sounds(self.library, np.asarray(ids)[::step])
        hazards = self.catalogue.summary.hazards
        if paths := tuple(sound.path for sound in sounds if sound.path not in hazards):
            self.query_runner.ask(
                Query(paths, mu=mu if len(paths) == 2 else None, sampled=step > 1)
            )

    def close(self) -> None:
        self.closing.emit()
        self.catalogue.close()
        self.index_loader.close()
        self.playback.close()
        self.preferences.save()
        # A thread stuck on a dead drive may still hold its connection.
        has_ended = self.background.close()
        self._quarantine.close()
        if has_ended:
            self.library.close()
        else:
            with suppress(OSError, sqlite3.Error):  # the next run catches up
                self.library.back_up()
