"""Small controls in the product's style. Text given to them is never read as markup."""

from collections.abc import Callable, Mapping

from PySide6.QtCore import QEvent, QObject, QSize, Qt, Signal
from PySide6.QtGui import QAction, QKeyEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QButtonGroup,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QPushButton,
    QSizePolicy,
    QSplitter,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from soundbrowser.gui.kit.icons import icon
from soundbrowser.gui.kit.plotting.stepping import ARROWS
from soundbrowser.gui.kit.preferences import Preferences
from soundbrowser.gui.kit.properties import configured

STRETCH = None


def label(text: str = "", role: str = "", *, wrap: bool = False) -> QLabel:
    """`role` is one of muted, heading, title and warning."""
    made = QLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)
    made.setProperty("role", role)
    return made


class ElidedLabel(QLabel):
    """One line that takes the room there is, and never asks for more."""

    def __init__(self, text: str = "", role: str = "", *, keep_end: bool = False) -> None:
        super().__init__(text, textFormat=Qt.TextFormat.PlainText)
        self._elision = Qt.TextElideMode.ElideMiddle if keep_end else Qt.TextElideMode.ElideRight
        self.setProperty("role", role)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)

    def minimumSizeHint(self) -> QSize:
        return QSize(0, super().minimumSizeHint().height())

    def paintEvent(self, event: QPaintEvent) -> None:
        area = self.contentsRect()
        text = self.fontMetrics().elidedText(self.text(), self._elision, area.width())
        with QPainter(self) as painter:
            painter.drawText(area, self.alignment(), text)


def button(text: str, pressed: Callable[[], object], *, primary: bool = False) -> QPushButton:
    made = QPushButton(text)
    made.setProperty("role", "primary" if primary else "")
    made.clicked.connect(lambda: pressed())
    return made


def tool_button(action: QAction) -> QToolButton:
    made = configured(
        QToolButton(), focusPolicy=Qt.FocusPolicy.TabFocus, accessibleName=action.text()
    )
    made.setDefaultAction(action)
    made.setIconSize(QSize(18, 18))
    return made


def icon_button(name: str, purpose: str, pressed: Callable[[], object]) -> QToolButton:
    made = configured(
        QToolButton(), focusPolicy=Qt.FocusPolicy.TabFocus, accessibleName=purpose, toolTip=purpose
    )
    made.setIcon(icon(name))
    made.clicked.connect(lambda: pressed())
    return made


def _filled(box: QBoxLayout, items: tuple[QWidget | QLayout | None, ...]) -> None:
    for item in items:
        if item is None:
            box.addStretch(1)
        elif isinstance(item, QLayout):
            box.addLayout(item)
        else:
            box.addWidget(item)


def row(
    *items: QWidget | QLayout | None, margins: tuple[int, int] = (0, 0), spacing: int = 6
) -> QHBoxLayout:
    box = QHBoxLayout()
    box.setSpacing(spacing)
    box.setContentsMargins(*margins, *margins)
    _filled(box, items)
    return box


def column(
    *items: QWidget | QLayout | None, margins: tuple[int, int] = (0, 0), spacing: int = 6
) -> QVBoxLayout:
    box = QVBoxLayout()
    box.setSpacing(spacing)
    box.setContentsMargins(*margins, *margins)
    _filled(box, items)
    return box


def panel(layout: QLayout) -> QFrame:
    made = QFrame()
    made.setProperty("role", "panel")
    made.setLayout(layout)
    return made


def splitter(
    preferences: Preferences, name: str, orientation: Qt.Orientation, *parts: tuple[QWidget, int]
) -> QSplitter:
    """Widgets with their first sizes. It comes back as the user left it."""
    made = QSplitter(orientation, childrenCollapsible=False, handleWidth=1)
    for place, (widget, size) in enumerate(parts):
        made.addWidget(widget)
        made.setStretchFactor(place, size)
    made.setSizes([size for _, size in parts])
    made.restoreState(preferences.layout(name))
    made.splitterMoved.connect(lambda: preferences.set_layout(name, made.saveState()))
    return made


class Segmented(QFrame):
    """A few choices side by side, given as key: (text, tooltip)."""

    chosen = Signal(str)

    def __init__(self, choices: Mapping[str, tuple[str, str]]) -> None:
        super().__init__()
        configured(self, objectName="segmented")
        self.buttons: dict[str, QToolButton] = {}
        self._group = QButtonGroup(self)
        for key, (text, tip) in choices.items():
            self.buttons[key] = made = configured(
                QToolButton(), text=text, toolTip=tip, checkable=True
            )
            made.setProperty("role", "segment")
            made.setFocusPolicy(Qt.FocusPolicy.TabFocus)
            made.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextOnly)
            made.clicked.connect(lambda _=False, key=key: self.chosen.emit(key))
            made.installEventFilter(self)
            self._group.addButton(made)
        self.setLayout(row(*self.buttons.values(), margins=(1, 1), spacing=1))
        self.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        self.show_choice(next(iter(choices)))

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """The arrows choose. Qt's own would tick the next button without a click."""
        is_press = event.type() == QEvent.Type.KeyPress
        if not (is_press and isinstance(event, QKeyEvent) and event.key() in ARROWS):
            return False
        usable = [each for each in self.buttons.values() if each.isEnabled() and each.isVisible()]
        place = next((n for n, each in enumerate(usable) if each is watched), 0)
        following = usable[(place + sum(ARROWS[event.key()])) % len(usable)]
        following.setFocus(Qt.FocusReason.TabFocusReason)
        following.click()
        return True

    @property
    def choice(self) -> str | None:
        return next((key for key, each in self.buttons.items() if each.isChecked()), None)

    def show_choice(self, key: str | None) -> None:
        self._group.setExclusive(False)
        for each, made in self.buttons.items():
            made.setChecked(each == key)
        self._group.setExclusive(True)
