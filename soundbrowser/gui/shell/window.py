"""The main window: a frame around the views, which share one session."""

from collections.abc import Callable, Sequence
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import cast

from PySide6.QtCore import Qt
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QMainWindow,
    QSizePolicy,
    QStackedWidget,
    QToolButton,
    QWidget,
)

from soundbrowser.gui.kit import theme
from soundbrowser.gui.kit.actions import Command
from soundbrowser.gui.kit.focus import focus_by_key, focus_next
from soundbrowser.gui.kit.panes import PANES_MENU, Panes
from soundbrowser.gui.kit.properties import configured
from soundbrowser.gui.kit.widgets.banners import Banners
from soundbrowser.gui.kit.widgets.controls import column, row, splitter, tool_button
from soundbrowser.gui.kit.widgets.dragging import local_paths
from soundbrowser.gui.parts.view import View
from soundbrowser.gui.shell.filter_panel import FilterPanel
from soundbrowser.gui.shell.layouts import Layouts
from soundbrowser.gui.shell.menu_bar import MenuBar
from soundbrowser.gui.shell.menus import playback_menu
from soundbrowser.gui.shell.sidebar import Sidebar
from soundbrowser.gui.shell.top_bar import TopBar
from soundbrowser.gui.shell.transport_bar import Transport
from soundbrowser.gui.shell.unexpected import show_unexpected
from soundbrowser.gui.state.session import Session
from soundbrowser.gui.views.registry import VIEWS, view_entry
from soundbrowser.library.basics.locations import default_library
from soundbrowser.library.basics.text import one_line
from soundbrowser.library.contents.filters import EVERYTHING, SoundFilter
from soundbrowser.library.store.store import Store


class Window(QMainWindow):
    def __init__(self, library: Store, additions: Sequence[Callable[["Window"], object]]) -> None:
        super().__init__()
        configured(self, acceptDrops=True)
        self.session = session = Session(library, self)
        self._views: dict[str, View] = {}
        self._closed = False
        self.pane_buttons: dict[str, QToolButton] = {}
        theme.apply(session.preferences.get("theme", theme.THEMES[0]))
        named = "" if library.path == default_library() else f"{one_line(library.path.stem)} – "
        self.setWindowTitle(f"{named}Sound Browser")
        self._build_menus()
        self._lay_out()
        self.show_view("browse")
        self._add_pane_buttons()
        for install in additions:
            install(self)
        session.actions.enable_for_selection(0)
        session.selection_changed.connect(
            lambda: session.actions.enable_for_selection(len(session.selection))
        )
        session.view_wanted.connect(self.show_view)
        session.background.failed.connect(partial(self.banners.post, "failure"))
        session.background.crashed.connect(partial(show_unexpected, self))
        if library.notice:
            self.banners.post("restored", library.notice)
        self._restore()
        session.catalogue.start()

    def _build_menus(self) -> None:
        actions, session = self.session.actions, self.session
        self.menu_bar = MenuBar(self, actions)
        self.setMenuBar(self.menu_bar)
        for number, view in enumerate(VIEWS, 1):
            show = partial(self._go_to, view.name)
            actions.add(Command(view.name, "View", view.title, show, f"Ctrl+{number}", group=0))
        clear = partial(session.catalogue.set_filter, EVERYTHING)
        next_pane = partial(focus_next, self, pane=True)
        is_light = theme.colours().name == "light"
        actions.add(
            Command("quit", "File", "Quit", self.close, "Ctrl+Q", group=99),
            Command("find", "Edit", "Search", self._focus_search, "Ctrl+F", group=80),
            Command("clear-filters", "Edit", "Clear Filters", clear, "Ctrl+Shift+F", "close", 80),
            Command("next-pane", "View", "Next Pane", next_pane, "F6", group=20),
            Command(
                "previous-pane",
                "View",
                "Previous Pane",
                partial(next_pane, back=True),
                "Shift+F6",
                group=20,
            ),
            Command(
                "to-sidebar",
                "View",
                "Go to the Sidebar",
                self._focus_sidebar,
                "Ctrl+Shift+B",
                group=20,
            ),
            Command(
                "light",
                "View",
                "Light Theme",
                self._use_light,
                "Ctrl+T",
                group=90,
                checked=is_light,
            ),
        )
        self._layouts = Layouts(self, session)
        panes = Panes(actions, session.preferences)
        panes.switch("sidebar", "Sidebar", "F3", "pane-left", in_compact=False)
        actions.give_key(PANES_MENU, "Shift+F4")
        playback_menu.install(self, session, self._toggle_play, self._turn_volume)

    def _lay_out(self) -> None:
        session = self.session
        self.top_bar, self.banners = TopBar(session), Banners()
        self._top_row = cast(QBoxLayout, self.top_bar.layout())
        self.sidebar, self.filters = Sidebar(session), FilterPanel(session)
        self._side = configured(QWidget(), objectName="sidebar", minimumWidth=190)
        self._side.setLayout(column(self.sidebar, self.filters, spacing=0))
        self._stack = QStackedWidget()
        middle = splitter(
            session.preferences,
            "sidebar",
            Qt.Orientation.Horizontal,
            (self._side, 230),
            (self._stack, 1050),
        )
        middle.setStretchFactor(0, 0)
        self.transport = Transport(session)
        layout = column(self.top_bar, self.banners, middle, self.transport, spacing=0)
        layout.setStretchFactor(middle, 1)
        centre = QWidget()
        centre.setLayout(layout)
        self.setCentralWidget(centre)
        self.top_bar.search.textEdited.connect(self._leave_for_a_list)
        for signal in (self.top_bar.finished, self.banners.focus_freed):
            signal.connect(lambda: self.current_view.setFocus())

    def _add_pane_buttons(self) -> None:
        actions = self.session.actions
        names = ("show-sidebar", "show-sound", "show-matches", "on-top", "compact")
        self.pane_buttons = {name: tool_button(actions[name]) for name in names}
        for name in names[:3]:
            self.pane_buttons[name].setProperty("role", "pane")
        buttons = QWidget()
        buttons.setLayout(row(*self.pane_buttons.values(), spacing=0))
        self._top_row.addWidget(buttons)
        for name in ("compact", "on-top", "show-sidebar"):
            actions[name].toggled.connect(self._arrange)
        self._arrange()

    def _arrange(self) -> None:
        actions = self.session.actions
        compact, has_sidebar = actions["compact"].isChecked(), view_entry(self._current).has_sidebar
        if compact and self._current != "browse":
            self.show_view("browse")
            return
        shows_sidebar = has_sidebar and actions["show-sidebar"].isChecked()
        if not shows_sidebar and self._side.isAncestorOf(self.focusWidget() or self):
            self.current_view.setFocus()
        self._side.setHidden(not shows_sidebar)
        self.top_bar.views.setHidden(compact)
        self._top_row.setStretchFactor(self.top_bar.search, 100 if compact else 3)
        usable = {
            "show-sidebar": has_sidebar,
            "show-sound": self._current == "browse",
            "show-matches": self._current == "browse",
        }
        for name, each in self.pane_buttons.items():
            each.setEnabled(usable.get(name, True))
            each.setHidden(name == "on-top" and not (compact or actions[name].isChecked()))

    def view(self, name: str) -> View:
        if name not in self._views:
            self._views[name] = view_entry(name).make(self.session)
            self._views[name].setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
            self._stack.addWidget(self._views[name])
        return self._views[name]

    @property
    def current_view(self) -> View:
        return self._views[self._current]

    def show_view(self, name: str) -> None:
        if name != "browse" and self.session.actions["compact"].isChecked():
            self.session.actions["compact"].trigger()  # only Browse has a compact layout
        self._stack.setCurrentWidget(self.view(name))
        self._current = name
        # A stack is as wide as its widest page, which beside the sidebar would not fit 1280.
        for each, view in self._views.items():
            policy = QSizePolicy.Policy.Preferred if each == name else QSizePolicy.Policy.Ignored
            view.setSizePolicy(policy, policy)
        entry = view_entry(name)
        self._arrange()
        self.menu_bar.follow_view(entry.title)
        self.top_bar.views.show_choice(name)
        if not self.top_bar.isAncestorOf(self.focusWidget() or self):
            self.current_view.setFocus()

    def _toggle_play(self) -> None:
        if not self.current_view.toggle_play():
            self.session.toggle_play()

    def _turn_volume(self, by: int) -> None:
        self.transport.volume.setValue(self.transport.volume.value() + by)

    def _go_to(self, name: str) -> None:
        self.show_view(name)
        self.current_view.setFocus()

    def _leave_for_a_list(self) -> None:
        """Goes to Browse from a view that shows neither the filters' effect nor the query."""
        if not view_entry(self._current).has_sidebar:
            self.show_view("browse")

    def _focus_search(self) -> None:
        self.top_bar.search.setFocus()
        self.top_bar.search.selectAll()

    def _focus_sidebar(self) -> None:
        self._leave_for_a_list()
        if self._side.isHidden():
            self.session.actions["show-sidebar"].trigger()
        focus_by_key(self.sidebar)

    def _use_light(self, light: bool) -> None:
        theme.apply("light" if light else "dark")
        self.session.preferences.set("theme", theme.colours().name)

    def focusNextPrevChild(self, next: bool) -> bool:
        return focus_next(self, back=not next)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if event.source() is None and local_paths(event.mimeData()):
            event.setDropAction(Qt.DropAction.CopyAction)
            event.accept()

    def dropEvent(self, event: QDropEvent) -> None:
        """Folders join the library; a file is a query."""
        paths = local_paths(event.mimeData())
        folders = [path for path in paths if Path(path).is_dir()]
        event.setDropAction(Qt.DropAction.CopyAction)  # a move would have its source deleted
        event.accept()
        if folders:
            self.session.indexing.add(folders)
        elif paths:
            self.session.ask_untried(paths[0])
            self._leave_for_a_list()

    @property
    def _state_key(self) -> str:
        return f"state/{self.session.library.models_dir.name}"

    def _restore(self) -> None:
        preferences = self.session.preferences
        self._layouts.restore()
        state: dict[str, object] = preferences.get(self._state_key, {})
        if isinstance(fields := state.get("filter"), dict):
            self.session.catalogue.set_filter(SoundFilter.from_fields(fields))
        if isinstance(selected := state.get("selection"), list):
            self.session.select(selected)
        if isinstance(query := state.get("query"), str):
            self.session.ask(query, play=False)
        if any(view.name == state.get("view") for view in VIEWS):
            self.show_view(str(state["view"]))

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self._closed:
            self._closed = True
            session, query = self.session, self.session.query_runner.query
            self._layouts.save()
            state = {
                "view": self._current,
                "filter": asdict(session.catalogue.filter),
                "selection": session.selection[:1000].tolist(),
                "query": query.paths[0] if query else None,
            }
            session.preferences.set(self._state_key, state)
            self.hide()
            session.close()
        event.accept()
