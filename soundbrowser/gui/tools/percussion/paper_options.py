"""What can be varied in the paper's model, and how each choice does on the user's classes."""

from PySide6.QtWidgets import QComboBox, QSpinBox, QWidget

from soundbrowser.features.wang.percussion import PAPER_RATES, Cepstra
from soundbrowser.gui.kit.properties import configured
from soundbrowser.gui.kit.widgets.controls import STRETCH, button, column, label, row
from soundbrowser.gui.kit.widgets.view_bar import labelled_row
from soundbrowser.gui.kit.wording import counted
from soundbrowser.gui.parts.job_bar import JobBar
from soundbrowser.gui.state.jobs import Job
from soundbrowser.gui.tools.percussion.curve_plots import CurvePlots, orders_text
from soundbrowser.library.basics.text import one_line
from soundbrowser.library.percussion.user_models import try_on_classes
from soundbrowser.models.percussion.curves import ORDERS, Curves
from soundbrowser.models.percussion.fitting import MOST_LEVELS, PAPER_LEVELS, PaperRecipe

_METHOD = (
    "Half of the sounds teach and the other half are tested, then the reverse. Frames are scored "
    "before smoothing; 50% is chance."
)


class PaperOptions(QWidget):
    def __init__(self, job: Job) -> None:
        super().__init__()
        self._job, usual = job, Cepstra()
        self._classes: tuple[int, int] | None = None
        self._measured: dict[tuple[int, ...], Curves] = {}
        papers = usual.first, usual.last
        self.orders = configured(QComboBox(), accessibleName="MFCC orders", maxVisibleItems=24)
        self.orders.addItems([orders_text(orders) for orders in ORDERS])
        self.orders.setCurrentIndex(ORDERS.index(papers))
        self.levels = QSpinBox(minimum=1, maximum=MOST_LEVELS, value=PAPER_LEVELS)
        self.levels.setAccessibleName("Tree levels")
        self.rate = configured(QComboBox(), accessibleName="Sample rate")
        for rate in PAPER_RATES:
            self.rate.addItem(f"{rate // 1000} kHz", rate)
        self.rate.setCurrentIndex(self.rate.findData(usual.rate))
        self.measure = button("Plot &Accuracy", self._measure)
        self.measure.setAutoDefault(False)
        self.measure.setToolTip("Try every choice of orders and levels on these two classes")
        self.verdict, self.plots = label(role="muted", wrap=True), CurvePlots(papers)
        choices = labelled_row(
            *("MFCC orders", self.orders, "Tree levels", self.levels, "Rate", self.rate),
            *(STRETCH, self.measure),
        )
        self.setLayout(
            column(choices, self.plots, self.verdict, row(JobBar(job), STRETCH), spacing=8)
        )
        self.orders.currentIndexChanged.connect(self._show)
        self.levels.valueChanged.connect(self._show)
        self.rate.currentIndexChanged.connect(self._start_afresh)
        job.ended.connect(self._enable)

    @property
    def recipe(self) -> PaperRecipe:
        first, last = ORDERS[self.orders.currentIndex()]
        return PaperRecipe(Cepstra(first, last, self.rate.currentData()), self.levels.value())

    def set_classes(self, orchestra: int, percussion: int) -> None:
        self._classes = None if orchestra == percussion else (orchestra, percussion)
        self._start_afresh()

    @property
    def _trial(self) -> tuple[int, ...]:
        return (*(self._classes or ()), self.rate.currentData())

    def _start_afresh(self) -> None:
        self._job.cancel()
        self._show()

    def _measure(self) -> None:
        self.orders.setFocus()  # the button is about to be disabled
        self._job.start(
            "Trying the choices", try_on_classes, *self._trial, done=self._take, failed=self._fail
        )
        self._enable()

    def _take(self, curves: Curves) -> None:
        self._measured[self._trial] = curves
        self._show()

    def _fail(self, cause: str) -> None:
        self.verdict.setText(one_line(cause))

    def _enable(self) -> None:
        is_due = self._classes is not None and self._trial not in self._measured
        self.measure.setEnabled(is_due and not self._job.running)

    def _show(self) -> None:
        self._enable()
        curves = self._measured.get(self._trial)
        self.plots.setVisible(curves is not None)
        if curves is None:
            self.verdict.setText(
                f"The paper chose 11–13 and {PAPER_LEVELS} levels, at 48 kHz. Plot the accuracy to "
                "see what suits your sounds."
            )
            return
        orders, levels = ORDERS[self.orders.currentIndex()], self.levels.value()
        self.plots.show_curves(curves, orders, levels)
        self.verdict.setText(
            f"MFCC {orders_text(orders)} with {counted(levels, 'level')}: "
            f"{curves.accuracy(orders, levels):.1%}. {_METHOD}"
        )
