"""Adds the organising commands to a window."""

from soundbrowser.gui.shell.window import Window
from soundbrowser.gui.tools.organise import (
    classes,
    hand_over,
    label_files,
    problems,
    searches,
    tags,
)
from soundbrowser.gui.tools.organise.correcting import commands as corrections
from soundbrowser.gui.tools.organise.folder_watch import FolderWatch
from soundbrowser.gui.tools.organise.history import History
from soundbrowser.gui.tools.organise.review import commands as reviews


def install(window: Window) -> None:
    history = History(window.session)
    for part in (classes, tags, corrections, searches, label_files, reviews):
        part.install(window, history)
    hand_over.install(window)
    problems.install(window)
    FolderWatch(window.session)
