"""The bar at the head of the window: the views, and the search field."""

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtWidgets import QFrame

from soundbrowser.gui.kit.icons import icon
from soundbrowser.gui.kit.properties import configured
from soundbrowser.gui.kit.widgets.controls import STRETCH, Segmented, row
from soundbrowser.gui.shell.search_box import SearchBox
from soundbrowser.gui.state.session import Session
from soundbrowser.gui.views.registry import VIEWS


class TopBar(QFrame):
    finished = Signal()
    """Enter or ↓ in the search field asks for what it found."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        configured(self, objectName="topBar")
        self.views = Segmented({view.name: (view.title, view.summary) for view in VIEWS})
        for name, tab in self.views.buttons.items():
            tab.setIcon(icon(name))
            tab.setIconSize(QSize(18, 18))
            tab.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.views.chosen.connect(session.view_wanted)
        self.search = SearchBox(session)
        self.search.finished.connect(self.finished)
        layout = row(self.views, STRETCH, self.search, margins=(8, 4))
        layout.setStretchFactor(self.search, 3)
        self.setLayout(layout)
