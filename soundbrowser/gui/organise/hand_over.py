"""Handing sounds to other programs: paths, folders, tables and playlists."""

import sys
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QProcess, QUrl
from PySide6.QtGui import QDesktopServices, QGuiApplication

from soundbrowser.errors import UserError
from soundbrowser.gui.actions import Command
from soundbrowser.gui.widgets.dialogs import choose_new_file
from soundbrowser.gui.wording import counted, file_name
from soundbrowser.library.exports import write_matches_csv, write_playlist
from soundbrowser.library.searching.search import Match
from soundbrowser.library.sounds import Sound, get_sounds
from soundbrowser.library.text import one_line

if TYPE_CHECKING:
    from soundbrowser.gui.window import Window

_Writer = Callable[[str, Sequence[Match]], None]


def install(window: "Window") -> None:
    session = window.session
    reader, writer = session.background.lane(), session.background.lane(keeps_all=True)

    def copy_paths() -> None:
        ids = session.selection
        reader.run(lambda _: get_sounds(session.library, ids), put_on_clipboard)

    def put_on_clipboard(sounds: list[Sound]) -> None:
        QGuiApplication.clipboard().setText("\n".join(sound.path for sound in sounds))
        session.notify(f"Copied {counted(len(sounds), 'path')}.")

    def show_in_folder() -> None:
        ids = session.selection[:1]
        reader.run(lambda _: _reachable(get_sounds(session.library, ids)), reveal, session.notify)

    def reveal(path: Path) -> None:
        if not _reveal(path):
            session.notify(f"No file manager could be opened for {one_line(str(path.parent))}.")

    def export(write: _Writer, name: str, kinds: str) -> None:
        result = session.matching.result
        if result and result.matches:
            then = partial(save, write, list(result.matches))
            choose_new_file(window, "Export matches", name, kinds, then)
        else:
            session.notify("There are no matches to export. Click a sound first.")

    def save(write: _Writer, matches: list[Match], path: str) -> None:
        told = f"Wrote {counted(len(matches), 'match')} to {file_name(path)}."
        writer.run(lambda _: write(path, matches), lambda _: session.notify(told))

    table = partial(export, write_matches_csv, "matches.csv", "CSV (*.csv)")
    playlist = partial(export, write_playlist, "matches.m3u8", "M3U playlist (*.m3u8 *.m3u)")
    on_sounds = partial(Command, menu="Edit", group=10, on_sounds=True)
    session.actions.add(
        on_sounds("copy-path", text="Copy Path", run=copy_paths, key="Ctrl+C"),
        on_sounds("reveal", text="Show in Folder", run=show_in_folder, key="Ctrl+Shift+R"),
        Command("matches-csv", "File", "Export Matches as CSV…", table, "Ctrl+Shift+E", group=40),
        Command(
            "matches-m3u", "File", "Export Matches as M3U…", playlist, "Ctrl+Shift+Y", group=40
        ),
    )


def _reachable(sounds: list[Sound]) -> Path:
    """Off the GUI thread, because a dead drive may take long to answer."""
    if not (sounds and (path := Path(sounds[0].path)).parent.is_dir()):
        raise UserError("Its folder cannot be reached.")
    return path


def _reveal(path: Path) -> bool:
    selecting = {
        "darwin": ("open", ["-R", str(path)]),
        "win32": ("explorer", ["/select,", str(path)]),
    }
    if sys.platform in selecting:
        return bool(QProcess.startDetached(*selecting[sys.platform])[0])
    return QDesktopServices.openUrl(QUrl.fromEncoded(path.parent.as_uri().encode()))
