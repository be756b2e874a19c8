"""The sound's name, the choice of codebook, and how much of the sound that explains."""

from collections.abc import Callable, Sequence

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QFrame, QMenu, QProgressBar, QPushButton

from soundbrowser.gui.codebook.chooser import Chooser
from soundbrowser.gui.icons import icon
from soundbrowser.gui.widgets.controls import STRETCH, ElidedLabel, button, column, label, row
from soundbrowser.gui.wording import clock, counted, file_name
from soundbrowser.library.codebook.shelf import TRIAL_SOUNDS
from soundbrowser.library.codebook.study import LONGEST_STUDY_SECONDS, Study

_EXPLAINED = "{:.0%} of energy explained"


class TopBar(QFrame):
    def __init__(
        self, chooser: Chooser, build: Callable[[], None], saves: Sequence[QAction]
    ) -> None:
        super().__init__()
        self.setObjectName("topBar")
        self.title, self.details = ElidedLabel(role="title"), ElidedLabel(role="muted")
        self.explained = label(role="heading")
        self.explained.setToolTip("1 − (energy of original − model) / (energy of original)")
        self._meter = QProgressBar(textVisible=False, maximum=100)
        self._meter.setAccessibleName("Energy explained")
        self._meter.setFixedWidth(
            int(1.2 * self.fontMetrics().horizontalAdvance(_EXPLAINED.format(1)))
        )
        self.build = button("Build…", build)
        self.build.setToolTip("Learn the library's codebook anew, for searches to use.")
        self.save = QPushButton(icon("export"), "Save")
        menu = QMenu(self)
        menu.addActions(saves)
        self.save.setMenu(menu)
        name = column(self.title, self.details, spacing=0)
        meter = column(STRETCH, self.explained, self._meter, STRETCH, spacing=4)
        layout = row(name, chooser, meter, self.build, self.save, margins=(14, 6), spacing=12)
        layout.setStretch(0, 1)
        self.setLayout(layout)

    def show_study(self, study: Study | None) -> None:
        self.title.setText(file_name(study.path) if study else "")
        self.details.setText(_details(study) if study else "")
        share = study.parts.explained if study and not study.parts.silent else None
        self.explained.setText("" if share is None else _EXPLAINED.format(share))
        self._meter.setValue(round(100 * (share or 0)))


def _details(study: Study) -> str:
    book, seconds = study.book, study.parts.seconds
    span = f"{seconds:.2f} s"
    if study.start:
        span = f"{clock(study.start)} to {clock(study.start + seconds)}"
    if study.cut_short:
        span = f"Only {LONGEST_STUDY_SECONDS} s: mark a region in Browse"
    size = counted(len(book.space.codewords), "codeword")
    facts = [span, f"{size}, as in searches" if book.stored else f"trying {size}"]
    if book.sampled:
        facts.append(f"on a sample of {TRIAL_SOUNDS:,} sounds")
    return " · ".join(facts)
