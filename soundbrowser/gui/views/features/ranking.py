"""The page that ranks single features, and shows the sounds along the chosen ones."""

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSizePolicy

from soundbrowser.evaluation.studies.feature_studies import RankingStudy, study_ranking
from soundbrowser.evaluation.studies.rankings import DEFAULT_RANKER, RANKERS
from soundbrowser.gui.kit.widgets.controls import ElidedLabel, column, label, panel, row, splitter
from soundbrowser.gui.kit.wording import counted, native_keys
from soundbrowser.gui.parts.choices import Dropdown
from soundbrowser.gui.views.features.feature_plots import Distribution, Scatter, class_ids
from soundbrowser.gui.views.features.page import Page, Table, usable_sets
from soundbrowser.gui.views.features.ranking_table import HeatScale, RankingTable
from soundbrowser.library.basics.text import one_line

_MARGINS = (10, 6)


class RankingPage(Page):
    title = "Ranking"
    summary = "Which single features tell your classes apart, and which pairs of classes."
    doing = "Ranking features"
    study = study_ranking

    def build(self) -> None:
        session = self.session
        self.features = self.choice("set", "Feature set", session.index_loader.features)
        self.by = self.choice("by", "Ranked by", DEFAULT_RANKER)
        self.rows, self._scale = RankingTable(), HeatScale()
        self.distribution, self.scatter = Distribution(session), Scatter(session)
        self.second = Dropdown("Feature on the upright axis")
        self.second.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.second.setToolTip(
            native_keys("Or Ctrl-click a feature in the ranking, or press Enter on it.")
        )
        self._score, self.pair = ElidedLabel(role="muted"), ElidedLabel(role="muted")
        self._kept = ("", "")
        """The names of the chosen features, to find them again in a new ranking."""

        for signal in (self.rows.row_chosen, self.rows.pair_chosen, self.second.chosen):
            signal.connect(self._plot)
        self.rows.second_chosen.connect(self._choose_second)

        ranking = column(row(self._score, self._scale, margins=_MARGINS), self.rows, spacing=0)
        by_class = row(label("By class", "heading"), self.pair, margins=_MARGINS, spacing=12)
        against = row(
            label("Scatter", "heading"),
            label("Upright axis", "muted"),
            self.second,
            margins=_MARGINS,
            spacing=10,
        )
        against.setStretchFactor(self.second, 1)
        plots = splitter(
            session.preferences,
            "features/plots",
            Qt.Orientation.Vertical,
            (
                panel(
                    column(
                        by_class,
                        row(self.distribution, self.distribution.bar, spacing=0),
                        spacing=0,
                    )
                ),
                280,
            ),
            (panel(column(against, self.scatter, spacing=0)), 260),
        )
        both = splitter(
            session.preferences,
            "features/ranking",
            Qt.Orientation.Horizontal,
            (panel(ranking), 800),
            (plots, 480),
        )
        self.lay_out(both, self.rows, "Feature set", self.features, "Ranked by", self.by)

    def offer_choices(self) -> None:
        self.features.offer(usable_sets())
        self.by.offer(RANKERS.values())

    def arguments(self) -> tuple[str, ...]:
        return self.features.name, self.by.name, self.classes.name

    def present(self, result: RankingStudy) -> None:
        ranked, table, names = result.ranked, result.ranked.table, result.ranked.names
        first = names.index(self._kept[0]) if self._kept[0] in names else 0
        # The best companion of the top feature is seldom the next in line, which may repeat it.
        companions = [
            self._kept[1],
            *(table.names[pick] for pick in result.pairs.best[1:]),
            *names[1:],
        ]
        second = next((n for n in companions if n in names and n != names[first]), names[0])
        self.second.clear()
        self.second.addItems(names)
        self.second.setCurrentIndex(names.index(second))
        self.rows.show_study(result, class_ids(table))
        self.rows.selectRow(first)
        self._score.setText(ranked.ranker.score)
        self._scale.top = self.rows.brightest
        self._scale.update()
        self.say(
            f"{counted(len(names), 'feature')} of {counted(len(table.sounds), 'sound')} in "
            f"{counted(len(table.plan.classes), table.plan.protocol.classes)}",
            ranked.notes + result.pairs.notes,
        )

    def _choose_second(self, place: int) -> None:
        self.second.setCurrentIndex(place)
        self._plot()

    def _plot(self) -> None:
        if (study := self.rows.study) is None or not self.rows.currentIndex().isValid():
            return
        table, pair = study.ranked.table, self.rows.pair
        places = [self.rows.currentIndex().row(), self.second.currentIndex()]
        first, second = study.ranked.ranking.order[places]
        self._kept = table.names[first], table.names[second]
        only = np.empty(0, int) if pair is None else study.pairs.pairs[pair]
        self.pair.setText(
            "Click a point to hear it"
            if pair is None
            else one_line(self.rows.describe_cell(first, pair))
        )
        self.distribution.show_features(table, [first], only)
        self.scatter.show_features(table, [first, second], only)

    def table(self) -> Table:
        ranked, pairs = self.result.ranked, self.result.pairs
        classes, ranking = ranked.table.plan.classes, ranked.ranking
        picks = {int(feature): pick for pick, feature in enumerate(pairs.best, 1)}
        header = ["feature", ranked.ranker.name, "best nine"]
        header += [f"{classes[a]} against {classes[b]}" for a, b in pairs.pairs]
        return header, (
            [name, float(score), picks.get(feature), *pairs.distances[:, feature]]
            for name, score, feature in zip(
                ranked.names, ranking.scores, ranking.order, strict=True
            )
        )
