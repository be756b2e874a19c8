"""The Features view's pages, and the choices and commands that they share."""

from typing import ClassVar

from PySide6.QtWidgets import QApplication, QStackedWidget

from soundbrowser.gui.kit.actions import Command
from soundbrowser.gui.kit.icons import icon
from soundbrowser.gui.kit.view_commands import SAVE_GROUP, SAVE_KEY, page_commands, work_commands
from soundbrowser.gui.kit.widgets.controls import ElidedLabel, Segmented, column, label
from soundbrowser.gui.kit.widgets.view_bar import command_button, view_bar
from soundbrowser.gui.kit.wording import tooltip
from soundbrowser.gui.parts.choices import ClassesChoice, FolderChoice, GroupsField
from soundbrowser.gui.parts.point_plot import POINT_KEYS
from soundbrowser.gui.parts.saving import Saver
from soundbrowser.gui.parts.view import View
from soundbrowser.gui.state.session import Session
from soundbrowser.gui.views.features.accuracy import AccuracyPage
from soundbrowser.gui.views.features.overlap import OverlapPage
from soundbrowser.gui.views.features.page import Page
from soundbrowser.gui.views.features.ranking import RankingPage
from soundbrowser.gui.views.features.robustness import RobustnessPage
from soundbrowser.library.exporting.tables import write_csv

_MENU = "Features"
_PAGES: dict[str, type[Page]] = {
    "ranking": RankingPage,
    "accuracy": AccuracyPage,
    "overlap": OverlapPage,
    "robustness": RobustnessPage,
}


class FeaturesView(View):
    plot_keys: ClassVar = {
        "In the ranking, bring out a pair of classes": "←  →",
        "Put the feature on the upright axis": "Enter",
        **POINT_KEYS,
    }

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        actions = session.actions
        self.folder = FolderChoice(session)
        self.groups = GroupsField(session.preferences, "features/groups")
        self.classes = ClassesChoice(session, "features/classes")
        shared = self.folder, self.classes, self.groups
        self.pages = {key: kind(session, *shared) for key, kind in _PAGES.items()}
        self.tabs = Segmented(
            {k: (page.title, tooltip(page.summary)) for k, page in _PAGES.items()}
        )
        self.tabs.chosen.connect(self.show_page)
        self.status, self._groups_label = ElidedLabel(role="muted"), label("Groups", "muted")
        self._stack, self._saver = QStackedWidget(), Saver(session, self)
        for page in self.pages.values():
            self._stack.addWidget(page)
            page.changed.connect(self._show_state)
        actions.add(
            *work_commands(_MENU, "Run", self._run, lambda: self.page.job.cancel()),
            *page_commands(_MENU, "Page", self._turn_page),
            Command("features.save", _MENU, "Save as CSV…", self._save, SAVE_KEY, group=SAVE_GROUP),
        )
        self.start = command_button(actions["features.run"], "Run this page's test again")
        self.save = command_button(actions["features.save"], "Save this page as CSV", text=" Save…")
        self.save.setIcon(icon("export"))
        self._groups_label.setContentsMargins(8, 0, 0, 0)
        self.status.setContentsMargins(8, 0, 0, 0)
        bar = view_bar(
            *(self.tabs, "Sounds", self.folder, self.classes, self._groups_label, self.groups),
            *(self.status, self.start, self.save),
        )
        self.setLayout(column(bar, self._stack, spacing=0))
        remembered = session.preferences.get("features/page", "")
        self.show_page(remembered if remembered in _PAGES else "ranking")

    @property
    def page(self) -> Page:
        return self.pages[self._key]

    def show_page(self, key: str) -> None:
        self._key, had_focus = key, self._stack.isAncestorOf(QApplication.focusWidget() or self)
        self._stack.setCurrentWidget(self.page)
        if had_focus:
            self.page.setFocus()
        self.setFocusProxy(self.page)
        self.tabs.show_choice(key)
        for widget in (self._groups_label, self.groups):
            widget.setVisible(self.page.uses_groups)
        self.classes.setVisible(self.page.needs_classes)
        self.session.preferences.set("features/page", key)
        self._show_state()

    def _show_state(self) -> None:
        actions, page = self.session.actions, self.page
        actions["features.run"].setEnabled(page.can_run)
        actions["features.cancel"].setEnabled(page.job.running)
        actions["features.save"].setEnabled(page.result is not None)
        self.status.setText(page.status)
        self.status.setToolTip(tooltip(page.status))

    def _turn_page(self, step: int) -> None:
        keys = list(_PAGES)
        self.show_page(keys[(keys.index(self._key) + step) % len(keys)])

    def _run(self) -> None:
        self.groups.commit()
        self.page.run()

    def _save(self) -> None:
        header, rows = self.page.table()
        self._saver.ask(f"{self._key}.csv", lambda path: write_csv(path, header, rows))
