"""The Features view's pages, and the commands that they share."""

from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QStackedWidget, QWidget

from soundbrowser.gui.actions import Command
from soundbrowser.gui.features.accuracy import AccuracyPage
from soundbrowser.gui.features.overlap import OverlapPage
from soundbrowser.gui.features.page import Page
from soundbrowser.gui.features.ranking import RankingPage
from soundbrowser.gui.features.robustness import RobustnessPage
from soundbrowser.gui.session import Session
from soundbrowser.gui.views import View
from soundbrowser.gui.widgets.controls import STRETCH, Segmented, column, row, tool_button
from soundbrowser.gui.widgets.dialogs import choose_new_file
from soundbrowser.gui.wording import file_name, tooltip
from soundbrowser.library.exports import write_csv

PAGES: dict[str, type[Page]] = {
    "ranking": RankingPage,
    "accuracy": AccuracyPage,
    "overlap": OverlapPage,
    "robustness": RobustnessPage,
}


class FeaturesView(View):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.pages = {key: kind(session) for key, kind in PAGES.items()}
        self.tabs = Segmented({k: (page.title, tooltip(page.summary)) for k, page in PAGES.items()})
        self.tabs.chosen.connect(self.show_page)
        self._stack = QStackedWidget()
        self._writer = session.background.lane(keeps_all=True)
        for page in self.pages.values():
            self._stack.addWidget(page)
            page.changed.connect(self._enable_commands)
        menu = "View/Features"
        session.actions.add(
            Command("features-next", menu, "Next Page", self._next_page, "Ctrl+F8"),
            Command("features-run", menu, "Run Again", self._run, "F8", "refresh"),
            Command("features-export", menu, "Export as CSV…", self._export, "Shift+F8", "export"),
        )
        buttons = [tool_button(session.actions[f"features-{name}"]) for name in ("run", "export")]
        controls = [page.controls for page in self.pages.values()]
        bar = QWidget()
        bar.setLayout(row(self.tabs, *controls, STRETCH, *buttons, margins=(8, 6), spacing=12))
        self.setLayout(column(bar, self._stack, spacing=0))
        remembered = session.preferences.get("features/page", "")
        self.show_page(remembered if remembered in PAGES else "ranking")

    @property
    def page(self) -> Page:
        return self.pages[self._key]

    def show_page(self, key: str) -> None:
        self._key = key
        for page in self.pages.values():
            page.controls.setVisible(page is self.page)
        self._stack.setCurrentWidget(self.page)
        self.setFocusProxy(self.page)
        self.tabs.show_choice(key)
        self.session.preferences.set("features/page", key)
        self._enable_commands()

    def showEvent(self, event: QShowEvent) -> None:
        self._enable_commands()

    def hideEvent(self, event: QHideEvent) -> None:
        self._enable_commands()

    def _enable_commands(self) -> None:
        actions, showing = self.session.actions, self.isVisible()
        actions["features-next"].setEnabled(showing)
        actions["features-run"].setEnabled(showing)
        actions["features-export"].setEnabled(showing and self.page.result is not None)

    def _next_page(self) -> None:
        keys = list(PAGES)
        self.show_page(keys[(keys.index(self._key) + 1) % len(keys)])

    def _run(self) -> None:
        self.page.run()

    def _export(self) -> None:
        header, rows = self.page.table()

        def write(path: str) -> None:
            saved = f"Saved {file_name(path)}."
            self._writer.run(
                lambda _: write_csv(path, header, rows), lambda _: self.session.notify(saved)
            )

        choose_new_file(self, "Export as CSV", f"{self._key}.csv", "CSV (*.csv)", write)
