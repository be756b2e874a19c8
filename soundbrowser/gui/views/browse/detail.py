"""The lower part of Browse: the shown sound, and its spectrum against the query's."""

import math
import time
from functools import partial

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QSizePolicy

from soundbrowser.audio.pictures.picture import Picture
from soundbrowser.gui.kit import theme
from soundbrowser.gui.kit.panes import Panes, follow_switch
from soundbrowser.gui.kit.widgets.controls import (
    ElidedLabel,
    column,
    panel,
    row,
    splitter,
    tool_button,
)
from soundbrowser.gui.kit.widgets.pages import ContentOrHint
from soundbrowser.gui.kit.wording import channel_name, clock, file_name, kilohertz, length, tooltip
from soundbrowser.gui.state.session import Session, Shown
from soundbrowser.gui.views.browse.region_export import DragHandle
from soundbrowser.gui.views.browse.spectrum import Curve, Spectra
from soundbrowser.gui.views.browse.timeline import COLUMNS, Timeline, peak_of
from soundbrowser.library.analysing.pictures import Pictures
from soundbrowser.library.contents.sounds import find_sound
from soundbrowser.progress import Progress

_PATIENCE_MS = 250
"""After this long, the last sound's picture gives way to a word on the wait."""
_HELD_SECONDS = 0.11
"""Sounds that follow each other faster than this are passed over by a held key."""
_MATCHES_SECONDS = 0.12
"""The longest that a picture waits for the matches."""
_PAINT_SECONDS = 0.012


def _facts(picture: Picture, shown: Shown) -> str:
    peak = peak_of(picture)
    facts = [
        length(picture.end),
        kilohertz(picture.rate),
        channel_name(picture.channels).lower(),
        f"peak {20 * math.log10(peak):z.1f} dBFS".replace("-", "−") if peak else "silent",
    ]
    if shown.span:
        facts.insert(0, f"{clock(shown.span[0], 2)}–{clock(shown.span[1], 2)} of {facts.pop(0)}")
    return " · ".join(facts)


def _mean(picture: Picture | None) -> Curve | None:
    return (picture.frequencies, picture.spectrum) if picture else None


class Detail(ContentOrHint):
    def __init__(self, session: Session, panes: Panes) -> None:
        self._session, self._pictures = session, Pictures(session.library)
        self.timeline, self.spectra = Timeline(session, self._pictures), Spectra()
        self.name, self.facts = (
            ElidedLabel(role="heading", keep_end=True),
            ElidedLabel(role="muted"),
        )
        self.name.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Preferred)
        self.facts.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.facts.setMinimumWidth(60)
        self.handle = DragHandle(session)
        self._clear_region = tool_button(session.actions["no-region"])
        self.tools = row(
            self.name, self.facts, self._clear_region, self.handle, margins=(10, 1), spacing=8
        )
        self.tools.setStretchFactor(self.facts, 1)
        left = panel(column(self.tools, self.timeline, spacing=0))
        right = panel(column(self.spectra))
        super().__init__(
            splitter(
                session.preferences,
                "browse-spectrum",
                Qt.Orientation.Horizontal,
                (left, 745),
                (right, 305),
            )
        )
        spectrogram = panes.switch("spectrogram", "Spectrogram", in_compact=False)
        follow_switch(spectrogram, self._show_spectrogram)
        spectrum = panes.switch("spectrum", "Spectrum", "Shift+F9", in_compact=False)
        follow_switch(spectrum, right.setVisible)
        self._part: Picture | None = None
        self._query: Picture | None = None
        self._drawn_path = ""
        self._is_behind = False
        self._last_asked = ("", 0.0)
        self._lane, self._query_lane = session.background.lane(), session.background.lane()
        self._waiting = QTimer(self, interval=_PATIENCE_MS, singleShot=True)
        self._waiting.timeout.connect(
            partial(
                self.show_hint, "Drawing…", "A long recording takes a moment. It plays meanwhile."
            )
        )
        session.shown_changed.connect(self._load)
        session.query_runner.query_changed.connect(
            self._load_query, Qt.ConnectionType.QueuedConnection
        )
        self.timeline.hovered.connect(self._draw_spectra)
        theme.follow(self._colour_waveform)
        self.show_hint("", "A sound is drawn here when you select it.")

    def _show_spectrogram(self, shown: bool) -> None:
        self.timeline.show_spectrogram(shown)
        self.timeline.waveform.setMinimumHeight(36 if shown else 54)

    @property
    def _asked(self) -> Shown | None:
        query = self._session.query_runner.query
        return Shown(query.paths[0], query.span) if query and len(query.paths) == 1 else None

    @property
    def _shows_query(self) -> bool:
        """Or one of the several sounds that make it up."""
        shown, query = self._session.shown, self._session.query_runner.query
        return bool(shown and query and shown.path in query.paths and shown.span == query.span)

    def _load(self) -> None:
        shown = self._session.shown
        self._is_behind = not self.isVisible()
        if shown is None:
            return
        if self._is_behind:
            self._waiting.stop()
            self._lane.run(partial(self._length_of, shown.path), self._session.set_shown_seconds)
            return
        get = partial(self._pictures.get, shown.path, columns=COLUMNS)
        (before, then), self._last_asked = self._last_asked, (shown.path, time.monotonic())
        is_held = before != shown.path and time.monotonic() - then < _HELD_SECONDS

        def read(progress: Progress) -> tuple[Picture, Picture]:
            self._give_way(_HELD_SECONDS * is_held, progress)
            return get(None, progress=progress), get(shown.span, progress=progress)

        self._lane.run(
            read, lambda pictures: self._draw(shown, *pictures), partial(self._fail, shown)
        )
        if shown.path != self._drawn_path:
            self.timeline.is_outdated = True
            self._waiting.start()
        else:
            self._waiting.stop()

    def _give_way(self, seconds: float, progress: Progress) -> None:
        """On the lane: waits that long, and until the matches have had time to be painted."""
        started = now = time.monotonic()
        due = started + seconds
        while True:
            if self._session.query_runner.ranking and now < started + _MATCHES_SECONDS:
                due = max(due, now + _PAINT_SECONDS)
            if now >= due:
                return
            time.sleep(_PAINT_SECONDS / 2)
            progress("Drawing", 0, 0)
            now = time.monotonic()

    def _length_of(self, path: str, progress: Progress) -> float:
        sound = find_sound(self._session.library, path)
        return (sound and sound.seconds) or 0.0

    def showEvent(self, event: QShowEvent) -> None:
        """Nothing is drawn while another view shows."""
        if self._is_behind:
            self._load()
            self._load_query()

    def _load_query(self) -> None:
        asked = self._asked
        self._query_lane.cancel()
        self._query = None
        self._is_behind |= not self.isVisible()
        if self._is_behind:
            return
        if asked and asked != self._session.shown:
            self._query_lane.run(
                partial(self._pictures.get, asked.path, asked.span, COLUMNS),
                self._take_query,
                lambda cause: None,
            )
        elif not self._lane.busy:
            self._take_query(self._part if asked else None)

    def _take_query(self, picture: Picture | None) -> None:
        self._query = picture
        self._colour_waveform()
        self._draw_spectra()

    def _draw(self, shown: Shown, whole: Picture, part: Picture) -> None:
        self._waiting.stop()
        self._drawn_path, self._part = shown.path, part
        self.name.setText(file_name(shown.path))
        self.name.setToolTip(tooltip(shown.path))
        self.facts.setText(_facts(whole, shown))
        self.facts.setToolTip(self.facts.text())
        self._clear_region.setVisible(shown.span is not None)
        self.show_content()
        self.timeline.show_sound(whole)
        self._session.set_shown_seconds(whole.end)
        if shown == self._asked:
            self._take_query(part)
        else:
            self._take_query(self._query)
            if not self._query and not self._query_lane.busy:
                self._load_query()

    def _fail(self, shown: Shown, cause: str) -> None:
        self._waiting.stop()
        self._drawn_path, self._part = "", None
        self.timeline.show_sound(None)
        self._session.set_shown_seconds(0.0)
        self.show_hint(f"{file_name(shown.path)} cannot be read", cause)

    def _colour_waveform(self) -> None:
        colours = theme.colours()
        self.timeline.waveform.set_colour(colours.accent if self._shows_query else colours.second)

    def _draw_spectra(self, seconds: float | None = None) -> None:
        drawn, own, caption = self.timeline.drawn, _mean(self._part), "Mean spectrum"
        if not drawn or not self._part:
            return
        loudest = max(float(each.spectrum.max()) for each in (self._part, self._query) if each)
        if seconds is not None:
            columns = drawn.spectrogram.shape[1]
            place = int(columns * (seconds - drawn.start) / (drawn.end - drawn.start))
            own = drawn.frequencies, drawn.spectrogram[:, min(max(place, 0), columns - 1)]
            caption, loudest = (
                f"At {clock(seconds, 2)}",
                max(loudest, float(drawn.spectrogram.max())),
            )
        if self._shows_query:
            self.spectra.draw(caption, own, None, loudest)
        else:
            self.spectra.draw(caption, _mean(self._query), own, loudest)
