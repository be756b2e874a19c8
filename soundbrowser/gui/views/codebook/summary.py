"""The sound's name, and how much of it the codebook explains."""

from PySide6.QtWidgets import QProgressBar, QWidget

from soundbrowser.gui.kit.widgets.controls import STRETCH, ElidedLabel, column, label
from soundbrowser.gui.kit.wording import clock, counted, file_name, tooltip
from soundbrowser.library.codebook.study import LONGEST_STUDY_SECONDS, Study
from soundbrowser.library.codebook.variants import TRIAL_SOUNDS

_EXPLAINED = "{:.0%} of energy explained"


class Heading(QWidget):
    """The sound, and what it is played through."""

    def __init__(self) -> None:
        super().__init__()
        self.title, self.details = ElidedLabel(role="title"), ElidedLabel(role="muted")
        self.setLayout(column(STRETCH, self.title, self.details, STRETCH, spacing=0))
        self.setSizePolicy(self.title.sizePolicy())

    def show_study(self, study: Study | None) -> None:
        self.title.setText(file_name(study.path) if study else "")
        self.details.setText(_details(study) if study else "")
        self.setToolTip(tooltip(f"{study.path}\n{_details(study)}") if study else "")


class Meter(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.explained = label(role="heading")
        self.setToolTip("1 − (energy of original − model) / (energy of original)")
        self._meter = QProgressBar(textVisible=False, maximum=100)
        self._meter.setAccessibleName("Energy explained")
        self.setFixedWidth(int(1.3 * self.fontMetrics().horizontalAdvance(_EXPLAINED.format(1))))
        self.setLayout(
            column(STRETCH, self.explained, self._meter, STRETCH, margins=(6, 0), spacing=4)
        )

    def show_study(self, study: Study | None) -> None:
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
