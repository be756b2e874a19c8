"""The dark and light themes, and the colour of each class."""

import json
from collections.abc import Callable
from dataclasses import asdict, dataclass
from functools import cache
from string import Template

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

from soundbrowser.resources import resource

THEMES = ("dark", "light")


@dataclass(frozen=True)
class Colours:
    name: str
    window: str
    panel: str
    raised: str
    border: str
    text: str
    muted: str
    accent: str
    on_accent: str
    selection: str
    second: str
    """What is set against the accent: a match against its query, a warning."""
    danger: str


def _load(name: str) -> Colours:
    return Colours(name, **json.loads(resource("themes", f"{name}.json").read_text("utf-8")))


class _Current(QObject):
    changed = Signal()
    colours = _load(THEMES[0])


_current = _Current()


def colours() -> Colours:
    return _current.colours


def follow(restyle: Callable[[], None]) -> None:
    """Calls `restyle`, a method of a QObject, now and whenever the theme changes."""
    _current.changed.connect(restyle)
    restyle()


def apply(name: str) -> None:
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    theme = _load(name if name in THEMES else THEMES[0])
    if theme == colours() and application.styleSheet():
        return
    _current.colours = theme
    application.setPalette(_palette(theme))
    sheet = Template(resource("themes", "style.qss").read_text("utf-8"))
    application.setStyleSheet(sheet.substitute(asdict(theme), icons=resource("icons").as_posix()))
    _current.changed.emit()


def _palette(theme: Colours) -> QPalette:
    role = QPalette.ColorRole
    palette = QPalette(QColor(theme.raised), QColor(theme.window))
    for colour, roles in (
        (theme.panel, [role.Base]),
        (theme.window, [role.AlternateBase]),
        (theme.raised, [role.ToolTipBase]),
        (theme.text, [role.Text, role.WindowText, role.ButtonText, role.ToolTipText]),
        (theme.text, [role.HighlightedText]),
        (theme.muted, [role.PlaceholderText]),
        (theme.selection, [role.Highlight]),
        (theme.accent, [role.Accent, role.Link]),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in (role.Text, role.WindowText, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor(theme.muted))
    return palette


def class_colour(class_id: int | None) -> QColor:
    """The same in every view. Do not change the object: it is shared."""
    return _class_colour(int(class_id or 0), colours())


@cache
def _class_colour(class_id: int, theme: Colours) -> QColor:
    if not class_id:
        return QColor(theme.muted)
    # Steps of the golden angle keep any run of classes far apart in hue.
    hue = (0.19 + class_id * 0.381966) % 1
    lightness = (0.66 if theme.name == "dark" else 0.44) - 0.07 * (class_id % 3 - 1)
    return QColor.fromHslF(hue, 0.62, lightness)
