"""The page that shows how many features are enough."""

from PySide6.QtCore import Qt

from soundbrowser.evaluation.studies.feature_studies import AccuracyStudy, study_accuracy
from soundbrowser.evaluation.studies.rankings import RANKERS
from soundbrowser.gui.kit.widgets.controls import column, label, panel
from soundbrowser.gui.kit.wording import counted
from soundbrowser.gui.views.features.curve_plot import CurvePlot
from soundbrowser.gui.views.features.page import Page, Table, usable_sets
from soundbrowser.models.methods import METHODS


class AccuracyPage(Page):
    title = "Accuracy"
    summary = "How accuracy grows as the best features are added."
    doing = "Testing the best features"
    study = study_accuracy
    uses_groups = True

    def build(self) -> None:
        self.features = self.choice("set", "Feature set", self.session.index_loader.features)
        self.by = self.choice("curve_by", "Ranked by", "chernoff")
        self.method = self.choice("method", "Method", "qda")
        self.verdict, self.plot = label(role="heading", wrap=True), CurvePlot()
        self.plot.setFocusPolicy(Qt.FocusPolicy.TabFocus)  # a screen reader then gives its figures
        method = "Each fold ranks its own training sounds. The band is the spread over the folds."
        content = column(
            self.verdict, label(method, "muted", wrap=True), self.plot, margins=(10, 8)
        )
        self.lay_out(
            panel(content),
            self.plot,
            "Feature set",
            self.features,
            "Ranked by",
            self.by,
            "Method",
            self.method,
        )

    def offer_choices(self) -> None:
        self.features.offer(usable_sets())
        self.by.offer(RANKERS.values())
        self.method.offer(each for each in METHODS.values() if not each.options.get("best"))

    def arguments(self) -> tuple[str | None, ...]:
        return (
            self.features.name,
            self.by.name,
            self.method.name,
            self.groups.pattern,
            self.classes.name,
        )

    def present(self, result: AccuracyStudy) -> None:
        curve = result.curve
        whole = f"All {counted(curve.counts[-1], 'feature')} score {curve.accuracy[-1]:.1%}."
        if (enough := curve.enough) < len(curve.counts) - 1:
            best = f"the best {curve.counts[enough]}" if enough else "the best one"
            whole += f" With {best} it is {curve.accuracy[enough]:.1%}."
        self.verdict.setText(whole)
        self.plot.show_curves([curve])
        self.say(result.plan.summary, result.plan.notes)

    def table(self) -> Table:
        curve = self.result.curve
        rows = zip(curve.counts.tolist(), curve.accuracy, curve.spread, strict=True)
        return ["features", "accuracy", "spread"], rows
