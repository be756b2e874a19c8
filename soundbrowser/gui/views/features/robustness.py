"""The page of the MP3 test."""

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from soundbrowser.arrays import Floats
from soundbrowser.evaluation.studies.feature_studies import study_robustness
from soundbrowser.evaluation.studies.robustness import KILOBITS, Failures, Robustness
from soundbrowser.features.registry import feature_set
from soundbrowser.gui.kit.widgets.controls import column, label, panel, splitter
from soundbrowser.gui.kit.wording import counted
from soundbrowser.gui.parts.rows import Column, Rows, bar_column
from soundbrowser.gui.parts.tick_list import TickList
from soundbrowser.gui.views.features.page import Page, Table, usable_sets

_FIRST_SETS = ("fused", "mfcc", "obsc", "sbsc")
_MEANING = (
    "The share of sounds for which MP3 coding moves a feature past a tenth of the other sounds. "
    "Lower is better."
)


def _rates(title: str, rates: Floats, series: int, tip: str = "") -> Column:
    return bar_column(title, rates.__getitem__, lambda n: f"{rates[n]:.1%}", series=series, tip=tip)


class RobustnessPage(Page):
    title = "MP3 test"
    summary = (
        "Codes your sounds as MP3 at 192 and 64 kbit/s, in memory, and shows which features move."
    )
    doing = "Coding as MP3"
    study = study_robustness
    automatic = False
    needs_classes = False

    def build(self) -> None:
        preferences = self.session.preferences
        self.ticks = TickList(preferences, "features/mp3_sets", "Feature sets", _FIRST_SETS)
        self.sets, self.details = (
            Rows("Failure rates of each set"),
            Rows("Features of the chosen set"),
        )
        self.sets.row_chosen.connect(self._show_features)
        self._heading = label(role="heading")
        self._by_set: list[list[Failures]] = []
        above = column(label(_MEANING, "muted", wrap=True), self.sets, margins=(10, 8))
        below = column(self._heading, self.details, margins=(10, 8))
        parts = (panel(above), 190), (panel(below), 380)
        results = splitter(
            self.session.preferences, "features/mp3", Qt.Orientation.Vertical, *parts
        )
        choices = QWidget(minimumWidth=170)
        layout = column(self.ticks, margins=(6, 4))
        layout.addStretch(0)
        layout.setStretchFactor(self.ticks, 1)
        choices.setLayout(layout)
        sides = (choices, 240), (self.staged(results, self.sets), 1040)
        body = splitter(
            self.session.preferences, "features/mp3_body", Qt.Orientation.Horizontal, *sides
        )
        body.setStretchFactor(0, 0)
        self.setLayout(column(body))

    def offer_choices(self) -> None:
        self.ticks.offer(usable_sets())

    def arguments(self) -> tuple[tuple[str, ...]]:
        return (self.ticks.ticked,)

    def present(self, result: Robustness) -> None:
        step = len(KILOBITS)
        self._by_set = [result.results[n : n + step] for n in range(0, len(result.results), step)]
        titles = [feature_set(each[0].features).title for each in self._by_set]
        columns = [Column("Feature set", titles.__getitem__)]
        for place, kilobits in enumerate(KILOBITS):
            means, maxima = np.array(
                [(each[place].mean, each[place].max) for each in self._by_set]
            ).T
            columns.append(_rates(f"{kilobits} kbit/s, mean", means, place, "Over its features."))
            columns.append(_rates(f"{kilobits} kbit/s, worst feature", maxima, place))
        self.sets.fill(columns, len(titles))
        self.sets.selectRow(0)
        self.say(f"{counted(result.sounds, 'sound')}, coded by LAME", result.notes)

    def _show_features(self, place: int) -> None:
        results = self._by_set[place]
        order = np.argsort(-results[-1].rates, kind="stable")
        columns = [Column("Feature", lambda n: results[0].names[order[n]])]
        columns += [
            _rates(f"{each.kilobits} kbit/s", each.rates[order], place)
            for place, each in enumerate(results)
        ]
        self._heading.setText(f"{feature_set(results[0].features).title}: least robust first")
        self.details.fill(columns, len(order))

    def table(self) -> Table:
        return ["features", "bitrate", "feature", "failure rate"], [
            [each.features, each.kilobits, name, float(rate)]
            for each in self.result.results
            for name, rate in zip(each.names, each.rates, strict=True)
        ]
