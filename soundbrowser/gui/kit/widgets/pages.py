"""A widget, or in its place a few words on why it is empty and what to do next."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QStackedWidget, QWidget

from soundbrowser.gui.kit.widgets.controls import STRETCH, button, column, label, panel, row
from soundbrowser.gui.kit.wording import menu_text


class ContentOrHint(QStackedWidget):
    def __init__(self, content: QWidget) -> None:
        super().__init__()
        self.content = content
        self.title, self.advice = label(role="title", wrap=True), label(role="muted", wrap=True)
        for each in (self.title, self.advice):
            each.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._act: Callable[[], object] = lambda: None
        self.button = button("", lambda: self._act(), primary=True)
        self.button.setAutoDefault(True)  # Enter presses it, as well as Space
        centred = row(STRETCH, self.button, STRETCH)
        self.lines = column(
            STRETCH, self.title, self.advice, centred, STRETCH, margins=(24, 4), spacing=8
        )
        self.addWidget(panel(self.lines))
        self.addWidget(content)
        self.button.hide()

    @property
    def is_hinting(self) -> bool:
        return self.currentWidget() is not self.content

    def show_content(self) -> None:
        self.setCurrentWidget(self.content)

    def show_hint(
        self, title: str, advice: str = "", action: tuple[str, Callable[[], object]] | None = None
    ) -> None:
        self.title.setText(title)
        self.title.setVisible(bool(title))
        self.advice.setText(advice)
        self.button.setVisible(action is not None)
        if action:
            self.button.setText(menu_text(action[0]))
            self._act = action[1]
        self.setCurrentIndex(0)
