"""The page that asks whether two feature sets say the same thing."""

import numpy as np
from PySide6.QtCore import QRect
from PySide6.QtGui import QColor, QPainter

from soundbrowser.evaluation.studies.feature_studies import OverlapStudy, study_overlap
from soundbrowser.features.registry import feature_set
from soundbrowser.gui.kit import theme
from soundbrowser.gui.kit.plotting.series import Swatch, series_colour
from soundbrowser.gui.kit.widgets.controls import ElidedLabel, column, label, panel, row
from soundbrowser.gui.kit.widgets.painting import RIGHT
from soundbrowser.gui.parts.rows import Column, Rows
from soundbrowser.gui.views.features.curve_plot import CurvePlot
from soundbrowser.gui.views.features.page import Page, Table, usable_sets
from soundbrowser.gui.views.features.ranking_table import draw_strip

_DIGIT = "\N{FIGURE SPACE}"
_STRIP_TIP = "Both sets' features in one ranking, cut into quarters. Grey ones tie."
_SHARE_TIP = "The first set's share of this quarter of the ranking, then the second's."
_ANOVA_TIP = "Analysis of variance of rank by set. With p below 0.05, one set ranks higher."


class OverlapPage(Page):
    title = "Overlap"
    summary = "Whether two feature sets say the same about your classes, or one says more."
    doing = "Ranking both sets together"
    study = study_overlap
    uses_groups = True

    def build(self) -> None:
        self.first = self.choice("first", "First feature set", "sbsc")
        self.second = self.choice("second", "Second feature set", "mfcc")
        self.verdict, self._subset = (
            label(role="heading", wrap=True),
            label(role="muted", wrap=True),
        )
        self.rows, self.plot = Rows("Both sets ranked together"), CurvePlot()
        self.rows.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 12)
        self._keys = [label() for _ in range(3)]
        caption = ElidedLabel("A support vector machine on the best by chi-square", "muted")
        keys = [row(Swatch(number), words) for number, words in enumerate(self._keys)]
        legend = row(caption, *keys, spacing=16)
        content = column(self.verdict, self._subset, self.rows, legend, self.plot, margins=(10, 8))
        self.lay_out(panel(content), self.rows, "Feature set", self.first, "against", self.second)

    def offer_choices(self) -> None:
        self.first.offer(usable_sets())
        self.second.offer(usable_sets())

    def arguments(self) -> tuple[str | None, ...]:
        return self.first.name, self.second.name, self.groups.pattern, self.classes.name

    def present(self, result: OverlapStudy) -> None:
        found, rankings = result.overlap, result.overlap.rankings
        titles = [feature_set(name).title for name in result.sets]
        wins = [sum(each.leader == side for each in rankings) for side in (0, 1)]
        leads = [
            f"{title} ranks higher in {count} of {len(rankings)} rankings."
            for title, count in zip(titles, wins, strict=True)
            if count
        ]
        self.verdict.setText(
            " ".join(leads) or "Neither set ranks higher by more than chance: they may overlap."
        )
        kept = zip(found.subset, found.sizes, titles, strict=True)
        subset = " and ".join(f"{count} of {size} from {title}" for count, size, title in kept)
        self._subset.setText(f"Correlation-based selection keeps {subset}.")
        for words, title in zip(self._keys, [*titles, "Both"], strict=True):
            words.setText(title)
        self._fill(result, titles)
        self.plot.show_curves(result.curves)
        self.say(result.plan.summary, result.plan.notes)

    def _fill(self, result: OverlapStudy, titles: list[str]) -> None:
        rankings = result.overlap.rankings

        def paint(painter: QPainter, area: QRect, place: int) -> None:
            colours, shares = theme.colours(), rankings[place].shares
            area = area.adjusted(0, 6, 0, -6)
            half = QRect(area.left(), area.top(), area.width(), area.height() // 2)
            for side, own in enumerate((1, 0)):
                inks = [QColor(ink).rgb() for ink in (series_colour(side), colours.panel)]
                cells = np.select(
                    [shares == own, shares == 1 - own], inks, QColor(colours.muted).rgb()
                )
                draw_strip(painter, half.translated(0, side * half.height()), cells)
            for quarter in (1, 2, 3):
                x = area.left() + area.width() * quarter // 4
                painter.fillRect(x, area.top(), 1, area.height(), QColor(colours.text))

        def split(share: float) -> str:
            return f"{share:.0%} : {1 - share:{_DIGIT}>4.0%}"

        def chance(place: int) -> str:
            return f"{rankings[place].p:.3f}" if rankings[place].p >= 0.001 else "< 0.001"

        def ranks(place: int) -> str:
            first, second = rankings[place].mean_places
            return f"{first:.1f} : {second:{_DIGIT}>5.1f}"

        columns = [
            Column("Ranked by", lambda n: rankings[n].ranker.title, 17),
            Column(
                "Best first: {} above, {} below".format(*titles),
                lambda n: "",
                paint=paint,
                tip=_STRIP_TIP,
            ),
            Column(
                "First quarter", lambda n: split(rankings[n].top_share), 14, RIGHT, tip=_SHARE_TIP
            ),
            Column(
                "Last quarter",
                lambda n: split(rankings[n].bottom_share),
                14,
                RIGHT,
                tip=_SHARE_TIP,
            ),
            Column("Mean rank", ranks, 14, RIGHT),
            Column("F", lambda n: f"{min(rankings[n].f, 9999):.1f}", 7, RIGHT, tip=_ANOVA_TIP),
            Column("p", chance, 8, RIGHT, tip=_ANOVA_TIP),
        ]
        self.rows.fill(columns, len(rankings))
        self.rows.fit_height()

    def table(self) -> Table:
        first, second = self.result.sets
        header = ["ranked by", f"{first} in first quarter", f"{first} in last quarter"]
        header += [f"mean rank of {first}", f"mean rank of {second}", "F", "p"]
        return header, [
            [each.ranker.name, each.top_share, each.bottom_share, *each.mean_places, each.f, each.p]
            for each in self.result.overlap.rankings
        ]
