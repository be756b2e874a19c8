"""The bar of controls at the head of a view."""

from functools import partial

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QLayout, QMenu, QPushButton, QWidget

from soundbrowser.gui.kit.actions import Actions, key_text
from soundbrowser.gui.kit.icons import icon
from soundbrowser.gui.kit.widgets.controls import button, label, row

_HEIGHT_IN_LINES = 3


def view_bar(*items: QWidget | QLayout | str | None) -> QWidget:
    """Strings are labels. Every view's bar is as high as the others, whatever is in it."""
    bar = QWidget()
    bar.setLayout(labelled_row(*items, margin=10))
    bar.setFixedHeight(_HEIGHT_IN_LINES * bar.fontMetrics().height() + 2)
    return bar


def labelled_row(*items: QWidget | QLayout | str | None, margin: int = 0) -> QLayout:
    """Strings are the labels of what follows them."""
    parts = [label(item, "muted") if isinstance(item, str) else item for item in items]
    for item, part in zip(items[1:], parts[1:], strict=True):
        if isinstance(item, str) and isinstance(part, QWidget):
            part.setContentsMargins(8, 0, 0, 0)
    return row(*parts, margins=(margin, 0), spacing=8)


def command_button(
    action: QAction, purpose: str, *, text: str = "", primary: bool = False
) -> QPushButton:
    """It is enabled while its command is, and its tooltip names the key."""
    made = button(text or action.text(), action.trigger, primary=primary)
    made.setToolTip(f"{purpose} ({key_text(action.shortcut().toString())})")
    made.setEnabled(action.isEnabled())
    action.enabledChanged.connect(made.setEnabled)
    return made


def save_button(actions: Actions, submenu: str) -> QPushButton:
    """Opens the view's "Menu/Save"."""
    made = QPushButton(icon("export"), " Save ")
    made.setToolTip(f"Save ({key_text(actions.submenu_keys[submenu])})")
    menu = QMenu(made)
    menu.aboutToShow.connect(partial(actions.fill, menu, submenu))
    made.setMenu(menu)
    return made
