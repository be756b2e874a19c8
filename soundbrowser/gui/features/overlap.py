"""The page that asks whether two feature sets say the same thing."""

import numpy as np
from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QColor, QPainter
from PySide6.QtWidgets import QLabel

from soundbrowser.evaluation.feature_studies import OverlapStudy, study_overlap
from soundbrowser.features.registry import feature_set
from soundbrowser.gui import theme
from soundbrowser.gui.features.choices import Choice, Groups, usable_sets
from soundbrowser.gui.features.curve_plot import CURVE_COLOURS, CurvePlot
from soundbrowser.gui.features.page import Page, Table
from soundbrowser.gui.features.ranking_table import draw_strip
from soundbrowser.gui.features.tables import Column, Rows
from soundbrowser.gui.icons import dot
from soundbrowser.gui.session import Session
from soundbrowser.gui.widgets.controls import ElidedLabel, column, label, panel, row
from soundbrowser.gui.widgets.painting import RIGHT

_SHARE_TIP = "The first set's share of this quarter of the ranking, then the second's."
_ANOVA_TIP = "Analysis of variance of rank by set. With p below 0.05, one set ranks higher."


class OverlapPage(Page):
    title = "Overlap"
    summary = "Whether two feature sets say the same about your classes, or one says more."
    doing = "Ranking both sets together"
    study = study_overlap

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.first = Choice(session.preferences, "first", "First feature set", "sbsc")
        self.second = Choice(session.preferences, "second", "Second feature set", "mfcc")
        self.groups = Groups()
        for choice in (self.first, self.second, self.groups):
            choice.chosen.connect(self.catch_up)
        self.verdict, self._subset = (
            label(role="heading", wrap=True),
            label(role="muted", wrap=True),
        )
        self.rows, self.plot = Rows("Both sets ranked together"), CurvePlot()
        self.rows.setSelectionMode(Rows.SelectionMode.NoSelection)
        self._keys = [(QLabel(), label()) for _ in CURVE_COLOURS]
        theme.follow(self._restyle)
        caption = ElidedLabel("A support vector machine on the best by chi-square", "muted")
        legend = row(caption, *(widget for key in self._keys for widget in key), spacing=6)
        content = column(self.verdict, self._subset, self.rows, legend, self.plot, margins=(10, 8))
        self.lay_out(panel(content), self.first, "against", self.second, "Groups", self.groups)

    def offer_choices(self) -> None:
        self.first.offer(usable_sets())
        self.second.offer(usable_sets())

    def arguments(self) -> tuple[str, str, str]:
        return self.first.name, self.second.name, self.groups.pattern

    def _restyle(self) -> None:
        for (mark, _), role in zip(self._keys, CURVE_COLOURS, strict=True):
            mark.setPixmap(dot(QColor(getattr(theme.colours(), role))).pixmap(16))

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
        for (_, words), title in zip(self._keys, [*titles, "Both"], strict=True):
            words.setText(f"{title}  ")
        self._fill(result)
        self.plot.show_curves(result.curves)
        self.say(f"{result.plan.summary}.", result.plan.notes)

    def _fill(self, result: OverlapStudy) -> None:
        rankings = result.overlap.rankings

        def paint(painter: QPainter, area: QRect, place: int) -> None:
            colours, area = theme.colours(), area.adjusted(0, 5, 0, -4)
            first, second = (QColor(each).rgb() for each in (colours.accent, colours.second))
            shares, tied = rankings[place].shares, QColor(colours.border).rgb()
            draw_strip(painter, area, np.select([shares == 1, shares == 0], [first, second], tied))
            for quarter in (1, 2, 3):
                x = area.left() + area.width() * quarter // 4
                painter.fillRect(x - 1, area.top(), 2, area.height(), QColor(colours.panel))

        def split(share: float) -> str:
            return f"{share:.0%} : {1 - share:.0%}"

        def chance(place: int) -> str:
            return f"{rankings[place].p:.3f}" if rankings[place].p >= 0.001 else "< 0.001"

        def ranks(place: int) -> str:
            return "{:.1f} : {:.1f}".format(*rankings[place].mean_places)

        centre = Qt.AlignmentFlag.AlignCenter
        columns = [
            Column("Ranked by", lambda n: rankings[n].ranker.title, 17),
            Column(
                "Both sets' features, best first; grey where they tie", lambda n: "", paint=paint
            ),
            Column(
                "First quarter", lambda n: split(rankings[n].top_share), 14, centre, tip=_SHARE_TIP
            ),
            Column(
                "Last quarter",
                lambda n: split(rankings[n].bottom_share),
                14,
                centre,
                tip=_SHARE_TIP,
            ),
            Column("Mean rank", ranks, 14, centre),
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
