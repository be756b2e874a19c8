"""Adds the organising commands to a window."""

from typing import TYPE_CHECKING

from soundbrowser.gui.organise import classes, hand_over, label_files, problems, reviews, searches
from soundbrowser.gui.organise.folder_watch import FolderWatch
from soundbrowser.gui.organise.history import History

if TYPE_CHECKING:
    from soundbrowser.gui.window import Window


def install(window: "Window") -> None:
    history = History(window.session)
    for part in (classes, searches, label_files, reviews):
        part.install(window, history)
    hand_over.install(window)
    problems.install(window)
    FolderWatch(window.session)
