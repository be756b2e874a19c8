"""The bar at the head of the window: the views, and the search field."""

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QFrame, QLineEdit, QToolButton

from soundbrowser.gui.kit.icons import icon
from soundbrowser.gui.kit.properties import configured
from soundbrowser.gui.kit.widgets.controls import STRETCH, Segmented, row
from soundbrowser.gui.kit.widgets.picking import ENTER
from soundbrowser.gui.state.session import Session
from soundbrowser.gui.views.registry import VIEWS


class TopBar(QFrame):
    finished = Signal()
    """Enter or ↓ in the search field asks for what it found."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        configured(self, objectName="topBar")
        self._catalogue = session.catalogue
        self.views = Segmented({view.name: (view.title, view.summary) for view in VIEWS})
        for name, tab in self.views.buttons.items():
            tab.setIcon(icon(name))
            tab.setIconSize(QSize(18, 18))
            tab.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.views.chosen.connect(session.view_wanted)
        self.search = configured(
            QLineEdit(),
            placeholderText="Search names, folders, classes and tags",
            accessibleName="Search",
            clearButtonEnabled=True,
        )
        self.search.addAction(icon("search"), QLineEdit.ActionPosition.LeadingPosition)
        for inner in self.search.findChildren(QToolButton):
            inner.setStyleSheet("padding: 0; border: none; background: none")
        self.search.setFixedWidth(360)
        self.search.textChanged.connect(lambda text: self._catalogue.narrow(text=text))
        self._catalogue.filter_changed.connect(self._show_text)
        self.setLayout(row(self.views, STRETCH, self.search, margins=(8, 4)))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (*ENTER, Qt.Key.Key_Down):
            self.finished.emit()
        else:
            super().keyPressEvent(event)

    def _show_text(self) -> None:
        if self.search.text() != self._catalogue.filter.text:
            self.search.setText(self._catalogue.filter.text)
