"""The sliders that steer a search."""

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QGridLayout, QSlider, QWidget

from soundbrowser.features.base import ASPECTS
from soundbrowser.gui.kit.properties import configured
from soundbrowser.gui.kit.widgets.controls import ElidedLabel, column, icon_button, label, row
from soundbrowser.gui.kit.wording import file_name
from soundbrowser.gui.state.session import Session

_NEUTRAL = 50
_MEANINGS = {
    "timbre": "The colour of the sound: dull or bright, thin or full.",
    "pitch": "How high it is, and how clearly pitched.",
    "envelope": "Its shape in time: attack, decay and length.",
    "texture": "Its grain: smooth, rough, pulsing or crackling.",
}


class AspectSliders(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._matching = session.query_runner
        self.sliders: dict[str, QSlider] = {}
        grid = QGridLayout(self)
        grid.setContentsMargins(10, 0, 6, 4)
        grid.setVerticalSpacing(0)
        grid.setHorizontalSpacing(10)
        for place, aspect in enumerate(ASPECTS):
            self.sliders[aspect] = slider = configured(
                QSlider(Qt.Orientation.Horizontal),
                maximum=2 * _NEUTRAL,
                value=_NEUTRAL,
                singleStep=5,
                accessibleName=f"Weight of {aspect}",
                toolTip=_MEANINGS[aspect],
            )
            slider.valueChanged.connect(self._weigh)
            grid.addWidget(label(aspect.title(), "muted"), 0, place)
            grid.addWidget(slider, 1, place)
            grid.setColumnStretch(place, 1)
        grid.addWidget(
            icon_button("refresh", "Weigh all equally", self.reset), 0, len(ASPECTS), 2, 1
        )

    def reset(self) -> None:
        for slider in self.sliders.values():
            slider.setValue(_NEUTRAL)

    def _weigh(self) -> None:
        self._matching.weigh(
            {aspect: each.value() / _NEUTRAL for aspect, each in self.sliders.items()}
        )


class BetweenSlider(QWidget):
    """Along the feature line of two sounds, and half as far again past each end."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._matching = session.query_runner
        self.slider = configured(
            QSlider(Qt.Orientation.Horizontal),
            minimum=-50,
            maximum=150,
            singleStep=5,
            pageStep=25,
            accessibleName="Place between the two sounds",
        )
        self.slider.setStyleSheet("QSlider::sub-page:horizontal { background: transparent }")
        self._first, self._second = ElidedLabel(role="muted"), ElidedLabel(role="muted")
        self._place = label()
        self._place.setMinimumWidth(self.fontMetrics().horizontalAdvance("−0.00"))
        self._place.setAlignment(Qt.AlignmentFlag.AlignCenter)
        names = row(self._first, self._place, self._second)
        for end in (self._first, self._second):
            end.setAlignment(Qt.AlignmentFlag.AlignCenter)  # over a quarter, and three quarters
            names.setStretchFactor(end, 1)
        self.setLayout(column(names, self.slider, margins=(10, 2), spacing=0))
        self.slider.valueChanged.connect(self._slide)
        self._matching.query_changed.connect(self._follow)
        self.hide()

    def _follow(self) -> None:
        query = self._matching.query
        self.setVisible(bool(query and query.mu is not None))
        if query and query.mu is not None:
            self._first.setText(f"0  {file_name(query.paths[0])}")
            self._second.setText(f"1  {file_name(query.paths[-1])}")
            self._place.setText(f"{query.mu:.2f}")
            with QSignalBlocker(self.slider):
                self.slider.setValue(round(100 * query.mu))

    def _slide(self, position: int) -> None:
        self._place.setText(f"{position / 100:.2f}")
        self._matching.slide(position / 100)
