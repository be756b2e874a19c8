"""Messages that stay above the views until they are dealt with. They never block the window."""

from collections.abc import Callable

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFrame, QSizePolicy, QWidget

from soundbrowser.gui.kit.properties import configured
from soundbrowser.gui.kit.widgets.controls import button, column, icon_button, label, row


class Banner(QFrame):
    def __init__(self, text: str, *buttons: QWidget) -> None:
        super().__init__()
        configured(self, objectName="banner")
        self.text = label(text, wrap=True)
        self.text.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.setLayout(row(self.text, *buttons, margins=(12, 4)))


class Banners(QWidget):
    focus_freed = Signal()
    """The banner that has the focus is about to go."""

    def __init__(self) -> None:
        super().__init__()
        self.shown: dict[str, Banner] = {}
        self._stack = column(spacing=1)
        self.setLayout(self._stack)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)

    def post(
        self,
        key: str,
        text: str,
        *choices: tuple[str, Callable[[], object]],
        dismissed: Callable[[], object] = lambda: None,
    ) -> None:
        """Takes the place of any banner with the same key."""

        def dismiss() -> None:
            self.withdraw(key)
            dismissed()

        self.withdraw(key)
        buttons = [button(title, run) for title, run in choices]
        self.shown[key] = Banner(text, *buttons, icon_button("close", "Dismiss", dismiss))
        self._stack.addWidget(self.shown[key])

    def withdraw(self, key: str) -> None:
        if banner := self.shown.pop(key, None):
            if banner.isAncestorOf(self.window().focusWidget() or self):
                self.focus_freed.emit()
            banner.hide()
            banner.deleteLater()
