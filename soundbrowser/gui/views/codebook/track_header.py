"""What stands at the left of a track."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QSlider, QToolButton

from soundbrowser.gui.kit import theme
from soundbrowser.gui.kit.widgets.controls import STRETCH, column, label, row

TITLES = ("Original", "Model", "Positive residual", "Negative residual")
_CAPTIONS = (
    "Model + positive − negative",
    "What the codebook keeps",
    "What the model misses",
    "What the model adds",
)


class Header(QFrame):
    """A track's key, name and fader. It lights up while the track is heard."""

    def __init__(self, signal: int) -> None:
        super().__init__()
        self.setObjectName("track")
        self._in_mix = False
        title = TITLES[signal]
        self.key = QToolButton()
        self.key.setText(str(signal + 1))
        self.key.setCheckable(True)
        self.key.setAccessibleName(f"Hear the {title.lower()}")
        self.key.setToolTip(f"Hear the {title.lower()} ({signal + 1})")
        self.key.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.key.setFixedSize(26, 26)
        self.fader = QSlider(Qt.Orientation.Horizontal)
        self.fader.setMaximum(100)
        self.fader.setSingleStep(5)
        self.fader.setPageStep(25)
        self.fader.setAccessibleName(f"{title} in the mix")
        self.fader.setToolTip(f"How much of the {title.lower()} is in the mix")
        self._amount = label(role="muted")
        self._amount.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self._amount.setFixedWidth(self.fontMetrics().horizontalAdvance("100%") + 4)
        name = row(self.key, label(title, "heading"), STRETCH, spacing=8)
        caption, mix = label(_CAPTIONS[signal], "muted"), row(self.fader, self._amount)
        self.setLayout(column(STRETCH, name, caption, mix, STRETCH, margins=(12, 2), spacing=5))
        if not signal:  # the original is the mix, not a part of it
            self.fader.hide()
            self._amount.hide()
        theme.follow(self._restyle)

    def show_state(self, solo: bool, amount: float, *, mixing: bool) -> None:
        self._in_mix = mixing and amount > 0
        self.key.setChecked(solo)
        self.fader.blockSignals(True)
        self.fader.setValue(round(100 * amount))
        self.fader.blockSignals(False)
        self._amount.setText(f"{amount:.0%}")
        self._restyle()

    def _restyle(self) -> None:
        colours, lit = theme.colours(), self.key.isChecked()
        edge = colours.accent if lit or self._in_mix else "transparent"
        sheet = f"""
            #track {{ margin-top: 5px; background: {colours.selection if lit else colours.panel};
                border-left: 3px solid {edge}; }}
            QToolButton {{ background: {colours.raised}; border-color: {colours.border};
                font-weight: 600; padding: 0; }}
            QToolButton:hover {{ border-color: {colours.accent}; }}
            QToolButton:focus {{ border: 2px solid {colours.text}; }}
            QToolButton:checked {{ background: {colours.accent}; color: {colours.on_accent}; }}"""
        if sheet != self.styleSheet():
            self.setStyleSheet(sheet)
