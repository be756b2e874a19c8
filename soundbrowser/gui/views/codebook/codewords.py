"""The codewords as a picture and, under it, two sounds' histograms over them."""

import math

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QFrame

from soundbrowser.features.seyerlehner.cent_bands import FLOOR_DB
from soundbrowser.gui.kit import theme
from soundbrowser.gui.kit.plotting.series import plot_pen
from soundbrowser.gui.kit.widgets.controls import STRETCH, ElidedLabel, column, label, row
from soundbrowser.gui.kit.widgets.picking import ENTER
from soundbrowser.gui.views.codebook.plots import BandPicture, Linked, Strip, key_step, place
from soundbrowser.library.codebook.study import Study
from soundbrowser.library.codebook.variants import Use

_FEWEST_SHOWN = 12


class Codewords(QFrame):
    """Codeword n stands at n + 1: people count from one."""

    picked = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Codewords")
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setProperty("role", "panel")
        self._study: Study | None = None
        self.chosen: int | None = None
        self.picture = BandPicture("The codewords, darkest first", smooth=False)
        self.picture.setToolTip(
            f"Each column is a typical spectrum, from {FLOOR_DB} dB up to the sound's peak.\n"
            "Click one to hear it. Scroll to zoom."
        )
        self.histogram = Strip("Histograms", bottom="Codeword, darkest first", left="Events")
        self.histogram.setToolTip(
            "The share of its events that each sound has on each codeword:\n"
            "this sound upwards, its match downwards."
        )
        self.histogram.getAxis("bottom").setStyle(maxTickLevel=0)
        self.own, self.other = (pg.BarGraphItem(x=[], height=[], width=0.8) for _ in range(2))
        self._zero = pg.InfiniteLine(angle=0)
        for item in (self._zero, self.own, self.other):
            self.histogram.addItem(item)
        self.strips = Linked(self.picture, self.histogram)
        self._picked = self.strips.add_markers()
        self._heard = self.picture.add_marker()
        # A line would hide the very column that it marks.
        self._picked[0].addMarker("v", 0.95, 14)
        self._picked[0].addMarker("^", 0.05, 14)
        for strip in (self.picture, self.histogram):
            strip.clicked.connect(lambda x: self._pick(x - 1))
        self._own_name, self.match_name = label("▲ This sound"), ElidedLabel()
        self.overlap = label(role="muted")
        heading = row(
            label("Codewords", "heading"), STRETCH, label("Click one to hear it", "muted")
        )
        legend = row(self._own_name, self.match_name, self.overlap, spacing=10)
        layout = column(heading, self.picture, self.histogram, legend, margins=(10, 8), spacing=6)
        layout.setStretch(1, 5)
        layout.setStretch(2, 5)
        self.setLayout(layout)
        theme.follow(self._restyle)

    def show_study(self, study: Study) -> None:
        before, self._study = self._study, study
        codewords = study.book.space.codewords
        size = len(codewords)
        self.picture.show_levels(codewords.T, 0.5, size, (FLOOR_DB, 0))
        if not before or len(before.histogram) != size:
            self.strips.set_extent(0.5, size + 0.5, _FEWEST_SHOWN)
        few = [[(number, str(number)) for number in range(1, size + 1)]]
        self.histogram.getAxis("bottom").setTicks(few if size <= _FEWEST_SHOWN else None)
        self.show_match(study.matches[0] if study.matches else None)

    def show_match(self, match: Use | None) -> None:
        assert self._study
        own = self._study.histogram
        other = match.histogram if match else 0 * own
        for bars, shares, sign in ((self.own, own, 1), (self.other, other, -1)):
            used = np.flatnonzero(shares)
            bars.setOpts(x=used + 1, height=sign * shares[used])
        top = max(math.ceil(10 * float(max(own.max(), other.max())) - 1e-4), 1) / 10
        self.histogram.setYRange(-top, top, padding=0.08)
        ticks = [(share, f"{abs(share):.0%}") for share in (-top, 0, top)]
        self.histogram.getAxis("left").setTicks([ticks])
        self.match_name.setText(f"▼ {match.sound.name}" if match else "")
        overlap = self._study.overlap(match) if match else None
        self.overlap.setText("No match" if overlap is None else f"{overlap:.0%} overlap")

    def show_codeword(self, codeword: int | None) -> None:
        self.chosen = codeword
        self.strips.anchor = number = None if codeword is None else codeword + 1
        self.setAccessibleDescription(f"Codeword {number}" if number else "")
        for marker in self._picked:
            place(marker, number)
        if number:
            self.strips.reveal(number)

    def show_heard(self, codeword: int | None) -> None:
        place(self._heard, None if codeword is None else codeword + 1)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if (step := key_step(event.key(), 1, self.strips.span)) or event.key() in ENTER:
            self._pick((-1 if self.chosen is None else self.chosen) + step)
        else:
            super().keyPressEvent(event)

    def _pick(self, codeword: float) -> None:
        if self._study:
            self.picked.emit(round(min(max(codeword, 0), len(self._study.histogram) - 1)))

    def _restyle(self) -> None:
        colours = theme.colours()
        for bars, name, colour in (
            (self.own, self._own_name, colours.accent),
            (self.other, self.match_name, colours.second),
        ):
            bars.setOpts(brush=colour, pen=colour)
            name.setStyleSheet(f"color: {colour}")
        self._zero.setPen(colours.border)
        self._heard.setPen(plot_pen("white"))
        self._picked[0].setPen(plot_pen("white", dashes=(1, 5)))
        self._picked[1].setPen(plot_pen(colours.muted, dashes=(1, 3)))
