"""Folders, tags, saved searches, kinds and classes. Choosing some sets the catalogue's filter."""

from collections import Counter
from collections.abc import Iterator
from typing import Any, NamedTuple

from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtGui import (
    QBrush,
    QColor,
    QDragEnterEvent,
    QDragLeaveEvent,
    QDragMoveEvent,
    QDropEvent,
    QIcon,
)
from PySide6.QtWidgets import (
    QAbstractItemView,
    QHeaderView,
    QMenu,
    QTreeWidget,
    QTreeWidgetItem,
)

from soundbrowser.audio.reading.formats import is_sound_name
from soundbrowser.gui.kit import theme
from soundbrowser.gui.kit.actions import passing_menu
from soundbrowser.gui.kit.icons import dot, icon
from soundbrowser.gui.kit.properties import configured
from soundbrowser.gui.kit.widgets.dragging import leave_copies_unused, local_paths
from soundbrowser.gui.kit.widgets.painting import RIGHT
from soundbrowser.gui.kit.wording import tooltip
from soundbrowser.gui.parts.sound_table import SoundTable
from soundbrowser.gui.state.session import Session
from soundbrowser.library.basics.text import one_line, sort_key
from soundbrowser.library.contents.filters import EVERYTHING, SIDEBAR_FIELDS, SoundFilter
from soundbrowser.library.contents.kinds import kind_number, kind_title
from soundbrowser.library.contents.summary import ClassCount
from soundbrowser.library.store.classes import NO_CLASS

_SECTIONS = ("Folders", "Tags", "Saved searches", "Kinds", "Classes")


class Place(NamedTuple):
    kind: str
    """all, favourites, problems, folder, tag, new-tag, search, kind or class."""
    id: int = 0
    name: str = ""
    """A folder's subfolder, or the name of a tag, saved search or kind."""


_NEW_TAG = Place("new-tag")


class _Entry(NamedTuple):
    place: Place
    text: str
    sounds: int | None
    icon: QIcon
    tip: str = ""
    expands: bool = False


class _Item(QTreeWidgetItem):
    def __init__(self) -> None:
        super().__init__()
        self.entry: _Entry | None = None
        self.setTextAlignment(1, RIGHT)

    def show_entry(self, entry: _Entry) -> None:
        for column in (0, 1) if entry.place == _NEW_TAG else (1,):
            self.setForeground(column, QColor(theme.colours().muted))
        if entry != self.entry:
            self.entry = entry
            self.setText(0, one_line(entry.text))
            self.setText(1, "" if entry.sounds is None else f"{entry.sounds:,}")
            self.setIcon(0, entry.icon)
            self.setToolTip(0, tooltip(entry.tip or entry.text))
            if entry.place == _NEW_TAG:
                self.setFlags(Qt.ItemFlag.ItemIsEnabled)
            if entry.expands:
                self.setChildIndicatorPolicy(QTreeWidgetItem.ChildIndicatorPolicy.ShowIndicator)


def _dot(number: int) -> QIcon:
    return dot(theme.class_colour(number))


def _kind_entry(kind: str, count: int) -> _Entry:
    title = kind_title(kind) or "No kind"
    return _Entry(Place("kind", 0, kind), title, count, _dot(kind_number(kind)))


def _class_entry(each: ClassCount) -> _Entry:
    verdict = (
        "Just a place: its sounds only lie together, so it does not steer the matches."
        if each.is_place
        else "A kind of sound: the matching learns from it."
    )
    whose = "You said so." if each.overruled else "Its menu can overrule this."
    sign = icon("folder", theme.class_colour(each.id).name()) if each.is_place else _dot(each.id)
    tip = f"{each.name}\n{verdict} {whose}"
    return _Entry(Place("class", each.id), each.name, each.count, sign, tip)


class Sidebar(QTreeWidget):
    menu_wanted = Signal(QMenu, str, int, str)
    """Add to the context menu of a `Place`, given as its fields."""
    sounds_dropped = Signal(str, object)
    """A tag, empty for a new one, and the ids that were dropped on it."""
    files_dropped = Signal(str, object)
    """The same with paths, which may come from another program."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        configured(self, accessibleName="Folders and classes", headerHidden=True, indentation=10)
        self._session, self._catalogue = session, session.catalogue
        self.items: dict[Place, _Item] = {}
        self._syncing = False
        self.setColumnCount(2)
        self.setUniformRowHeights(True)
        self.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        self.header().setStretchLastSection(False)
        self.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self._fill(self.invisibleRootItem(), list(self._fixed()))
        self._sections = [*map(self._section, _SECTIONS)]
        self._folders, self._tags, self._searches, self._kinds, self._classes = self._sections
        self._target: QTreeWidgetItem | None = None
        self.setAcceptDrops(True)
        self.customContextMenuRequested.connect(self._show_menu)
        self.itemSelectionChanged.connect(self._apply_selection)
        self.itemClicked.connect(self._offer_new_tag)
        self.itemExpanded.connect(self._fill_subfolders)
        for signal in (self.itemExpanded, self.itemCollapsed):
            signal.connect(self._keep_folded)
        self._catalogue.changed.connect(self._update)
        self._catalogue.filter_changed.connect(self._show_filter)
        theme.follow(self._update)

    def _section(self, title: str) -> QTreeWidgetItem:
        section = QTreeWidgetItem(self, [title])
        section.setFlags(Qt.ItemFlag.ItemIsEnabled)
        font = self.font()
        font.setBold(True)
        section.setFont(0, font)
        section.setExpanded(title not in self._session.preferences.get("sidebar/folded", []))
        return section

    def _keep_folded(self) -> None:
        folded = [each.text(0) for each in self._sections if not each.isExpanded()]
        self._session.preferences.set("sidebar/folded", folded)

    def _fixed(self) -> Iterator[_Entry]:
        summary = self._catalogue.summary
        yield _Entry(Place("all"), "All sounds", summary.sounds, icon("wave"))
        yield _Entry(Place("favourites"), "Favourites", summary.favourites, icon("star"))
        sign = icon("warning", theme.colours().second) if summary.problems else icon("warning")
        yield _Entry(Place("problems"), "Problems", summary.problems, sign, "Unreadable or missing")

    def _update(self) -> None:
        summary = self._catalogue.summary
        self._syncing = True
        digits = self.fontMetrics().horizontalAdvance(f"{max(summary.sounds, 10):,}")
        self.header().resizeSection(1, digits + 10)
        for entry in self._fixed():
            self.items[entry.place].show_entry(entry)
        folders = []
        for folder in summary.folders:
            inside = summary.directories.get(folder.id, {})
            sign = icon("warning", theme.colours().second) if folder.problem else icon("folder")
            tip = "\n".join(filter(None, [str(folder.path), folder.problem]))
            name = folder.path.name or str(folder.path)
            folders.append(
                _Entry(
                    Place("folder", folder.id), name, sum(inside.values()), sign, tip, any(inside)
                )
            )
        self._fill(self._folders, folders)
        searches = sorted(summary.saved_searches, key=sort_key)
        self._fill(
            self._searches,
            [_Entry(Place("search", 0, name), name, None, icon("bookmark")) for name in searches],
        )
        tags = [
            _Entry(Place("tag", 0, tag), tag, n, icon("tag")) for tag, n in summary.tags.items()
        ]
        if summary.sounds:
            tip = "Drop sounds here, or select some and click, to collect them under a tag."
            tags.append(_Entry(_NEW_TAG, "New tag…", None, icon("plus"), tip))
        self._fill(self._tags, tags)
        kinds = summary.kinds if any(summary.kinds) else {}
        self._fill(self._kinds, [_kind_entry(*each) for each in kinds.items()])
        classes = [*map(_class_entry, summary.classes)]
        if summary.unlabelled:
            classes.append(
                _Entry(Place("class", NO_CLASS), "No class", summary.unlabelled, _dot(NO_CLASS))
            )
        self._fill(self._classes, classes)
        for section in self._sections:
            section.setHidden(not section.childCount())
        self._syncing = False
        self._show_filter()

    def _fill(self, parent: QTreeWidgetItem, entries: list[_Entry]) -> None:
        """Changes only what differs, so that scrolling and open folders stay as they are."""
        wanted = {entry.place for entry in entries}
        for row in reversed(range(parent.childCount())):
            child = parent.child(row)
            if isinstance(child, _Item) and child.entry and child.entry.place not in wanted:
                self._fill(child, [])
                parent.takeChild(row)
                del self.items[child.entry.place]
        for row, entry in enumerate(entries):
            item = self.items.get(entry.place)
            if item is None:
                item = self.items[entry.place] = _Item()
                item.show_entry(entry)
                parent.insertChild(row, item)
                continue
            if parent.child(row) is not item:
                parent.takeChild(parent.indexOfChild(item))
                parent.insertChild(row, item)
            item.show_entry(entry)
            if entry.expands and item.childCount():
                self._fill_subfolders(item)

    def _fill_subfolders(self, item: QTreeWidgetItem) -> None:
        if not (isinstance(item, _Item) and item.entry):
            return
        place = item.entry.place
        prefix = f"{place.name}/" if place.name else ""
        counts: Counter[str] = Counter()
        deeper = set()
        for directory, count in self._catalogue.summary.directories.get(place.id, {}).items():
            if directory and directory.startswith(prefix):
                name, slash, _ = directory[len(prefix) :].partition("/")
                counts[name] += count
                if slash:
                    deeper.add(name)
        self._fill(
            item,
            [
                _Entry(
                    Place("folder", place.id, prefix + name),
                    name,
                    counts[name],
                    icon("folder"),
                    "",
                    name in deeper,
                )
                for name in sorted(counts, key=sort_key)
            ],
        )

    def _offer_new_tag(self, item: QTreeWidgetItem) -> None:
        if item is self.items.get(_NEW_TAG):
            self._show_filter()
            if len(self._session.selection):
                self.sounds_dropped.emit("", self._session.selection)
            else:
                self._session.notify("Select the sounds to tag, or drop them here.")

    def _selected_places(self) -> list[Place]:
        return [
            item.entry.place
            for item in self.selectedItems()
            if isinstance(item, _Item) and item.entry
        ]

    def _apply_selection(self) -> None:
        places = self._selected_places()
        if self._syncing or not places:
            return
        if places[-1].kind == "search":
            self._catalogue.set_filter(
                SoundFilter.from_fields(self._catalogue.summary.saved_searches[places[-1].name])
            )
            return
        changes: dict[str, Any] = {
            field: getattr(EVERYTHING, field) for field in (*SIDEBAR_FIELDS, "problems")
        }
        for place in [] if places[-1].kind == "all" else places:
            if place.kind == "folder":
                changes |= {"folder_id": place.id, "directory": place.name}
            elif place.kind == "class":
                changes["class_id"] = place.id
            elif place.kind in ("kind", "tag"):
                changes[place.kind] = place.name
            elif place.kind in changes:
                changes[place.kind] = True
        self._catalogue.narrow(**changes)
        self._show_filter()

    def _show_filter(self) -> None:
        chosen = self._catalogue.filter
        saved = self._catalogue.summary.saved_searches
        places = [
            place
            for place in self._selected_places()[-1:]
            if place.kind == "search"
            and SoundFilter.from_fields(saved.get(place.name, {})) == chosen
        ]
        if not places:
            places += [Place(kind) for kind in ("favourites", "problems") if getattr(chosen, kind)]
            if chosen.folder_id is not None:
                places.append(Place("folder", chosen.folder_id, chosen.directory))
                self._reveal(places[-1])
            if chosen.class_id is not None:
                places.append(Place("class", chosen.class_id))
            named = {"kind": chosen.kind, "tag": chosen.tag}
            places += [Place(kind, 0, name) for kind, name in named.items() if name is not None]
        places = places or [Place("all")]
        if set(places) != set(self._selected_places()):
            self._syncing = True
            self.clearSelection()
            for place in places:
                if place in self.items:
                    self.items[place].setSelected(True)
            self._syncing = False

    def _reveal(self, place: Place) -> None:
        parts = place.name.split("/") if place not in self.items else []
        for depth in range(len(parts)):
            if item := self.items.get(place._replace(name="/".join(parts[:depth]))):
                item.setExpanded(True)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        """Folders from outside are left to the window, which adds them to the library."""
        paths = local_paths(event.mimeData())
        is_sounds = event.source() is not None or all(map(is_sound_name, paths))
        event.setAccepted(bool(paths and is_sounds and self._tags.childCount()))

    def dragMoveEvent(self, event: QDragMoveEvent) -> None:
        item = self.itemAt(event.position().toPoint())
        self._aim_at(item if item and item.parent() is self._tags else None)
        event.setDropAction(Qt.DropAction.CopyAction)  # a move would have its source deleted
        event.setAccepted(self._target is not None)

    def dragLeaveEvent(self, event: QDragLeaveEvent) -> None:
        self._aim_at(None)

    def dropEvent(self, event: QDropEvent) -> None:
        target, source = self._target, event.source()
        self._aim_at(None)
        if not (isinstance(target, _Item) and target.entry):
            return
        event.setDropAction(Qt.DropAction.CopyAction)
        event.accept()
        # What a list drags may be stretched copies; the tag is for the sounds themselves.
        leave_copies_unused(event.mimeData())
        if isinstance(source, QAbstractItemView):
            ids = (
                source.selected_ids() if isinstance(source, SoundTable) else self._session.selection
            )
            self.sounds_dropped.emit(target.entry.place.name, ids)
        else:
            self.files_dropped.emit(target.entry.place.name, local_paths(event.mimeData()))

    def _aim_at(self, item: QTreeWidgetItem | None) -> None:
        for each, brush in (
            (self._target, QBrush()),
            (item, QBrush(QColor(theme.colours().selection))),
        ):
            if each:
                each.setBackground(0, brush)
                each.setBackground(1, brush)
        self._target = item

    def _show_menu(self, position: QPoint) -> None:
        item = self.itemAt(position) or self.currentItem()
        if isinstance(item, _Item) and item.entry:
            menu = passing_menu(self)
            self.menu_wanted.emit(menu, *item.entry.place)
            if menu.isEmpty():
                menu.deleteLater()
            else:
                menu.popup(self.viewport().mapToGlobal(position))
