"""The page of the MP3 test."""

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QPushButton

from soundbrowser.arrays import Floats
from soundbrowser.evaluation.feature_studies import study_robustness
from soundbrowser.evaluation.robustness import KILOBITS, Failures, Robustness
from soundbrowser.features.registry import feature_set
from soundbrowser.gui.features.choices import TickMenu, usable_sets
from soundbrowser.gui.features.page import Page, Table
from soundbrowser.gui.features.tables import Column, Rows, bar_column
from soundbrowser.gui.session import Session
from soundbrowser.gui.widgets.controls import button, column, label, panel, splitter
from soundbrowser.gui.widgets.properties import configured
from soundbrowser.gui.wording import counted, menu_text, tooltip

_KEY = "features/robustness"
_COLOURS = ("accent", "second")
_MEANING = (
    "The share of sounds for which MP3 coding moves a feature past a tenth of the other sounds. "
    "Lower is better."
)


def _rates(title: str, rates: Floats, colour: str, tip: str = "") -> Column:
    return bar_column(title, rates.__getitem__, lambda n: f"{rates[n]:.1%}", colour=colour, tip=tip)


class RobustnessPage(Page):
    title = "MP3 test"
    summary = (
        "Codes your sounds as MP3 at 192 and 64 kbit/s, in memory, and shows which features move."
    )
    doing = "Coding as MP3"
    study = study_robustness
    automatic = False

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.menu = TickMenu(self, toolTipsVisible=True)
        self.menu.triggered.connect(self._remember)
        self.choose = configured(QPushButton(), accessibleName="Feature sets")
        self.choose.setMenu(self.menu)
        self.start = button("Run", self.run, primary=True)
        self.sets, self.details = Rows("Feature sets"), Rows("Features of the chosen set")
        self.sets.row_chosen.connect(self._show_features)
        self.setFocusProxy(self.sets)
        self._heading = label(role="heading")
        self._by_set: list[list[Failures]] = []
        above = column(label(_MEANING, "muted", wrap=True), self.sets, margins=(10, 8))
        below = column(self._heading, self.details, margins=(10, 8))
        parts = (panel(above), 190), (panel(below), 380)
        self.lay_out(
            splitter(session, _KEY, Qt.Orientation.Vertical, *parts), self.choose, self.start
        )

    def offer_choices(self) -> None:
        ticked = self.session.preferences.get(_KEY, ["fused", "mfcc", "obsc", "sbsc"])
        self.menu.clear()
        for features in usable_sets():
            action = self.menu.addAction(menu_text(features.title))
            action.setData(features.name)
            action.setToolTip(tooltip(features.summary))
            action.setCheckable(True)
            action.setChecked(features.name in ticked)
        self._remember()

    def _remember(self) -> None:
        (names,) = self.arguments()
        self.session.preferences.set(_KEY, names)
        self.choose.setText(f"{counted(len(names), 'feature set')}  ")
        self.start.setEnabled(bool(names))

    def arguments(self) -> tuple[list[str]]:
        return ([action.data() for action in self.menu.actions() if action.isChecked()],)

    def present(self, result: Robustness) -> None:
        step = len(KILOBITS)
        self._by_set = [result.results[n : n + step] for n in range(0, len(result.results), step)]
        titles = [feature_set(each[0].features).title for each in self._by_set]
        columns = [Column("Feature set", titles.__getitem__)]
        for place, (kilobits, colour) in enumerate(zip(KILOBITS, _COLOURS, strict=True)):
            means, maxima = np.array(
                [(each[place].mean, each[place].max) for each in self._by_set]
            ).T
            columns.append(_rates(f"{kilobits} kbit/s, mean", means, colour, "Over its features."))
            columns.append(_rates(f"{kilobits} kbit/s, worst feature", maxima, colour))
        self.sets.fill(columns, len(titles))
        self.sets.selectRow(0)
        self.say(f"{counted(result.sounds, 'sound')}, coded by LAME.", result.notes)

    def _show_features(self, place: int) -> None:
        results = self._by_set[place]
        order = np.argsort(-results[-1].rates, kind="stable")
        columns = [Column("Feature", lambda n: results[0].names[order[n]])]
        columns += [
            _rates(f"{each.kilobits} kbit/s", each.rates[order], colour)
            for each, colour in zip(results, _COLOURS, strict=True)
        ]
        self._heading.setText(f"{feature_set(results[0].features).title}: least robust first")
        self.details.fill(columns, len(order))

    def table(self) -> Table:
        return ["features", "bitrate", "feature", "failure rate"], [
            [each.features, each.kilobits, name, float(rate)]
            for each in self.result.results
            for name, rate in zip(each.names, each.rates, strict=True)
        ]
