"""Handing sounds to other programs: paths, folders, tables and playlists."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtGui import QGuiApplication

from soundbrowser.errors import UserError
from soundbrowser.gui.kit.actions import Command
from soundbrowser.gui.kit.wording import counted
from soundbrowser.gui.parts.saving import Saver
from soundbrowser.gui.shell.window import Window
from soundbrowser.library.basics.text import one_line, valid_text
from soundbrowser.library.contents.sounds import Sound, get_sounds
from soundbrowser.library.exporting.tables import write_matches_csv, write_playlist
from soundbrowser.library.searching.search import Match

_EXPORT_MENU = "File/Export Matches"
_Writer = Callable[[str, Sequence[Match]], None]


def install(window: Window) -> None:
    session = window.session
    reader, saver = session.background.lane(), Saver(session, window)

    def copy_paths() -> None:
        ids = session.selection
        reader.run(
            lambda _: [_as_text(each.path) for each in get_sounds(session.library, ids)], copy
        )

    def copy(paths: list[str]) -> None:
        QGuiApplication.clipboard().setText("\n".join(paths))
        session.notify(f"Copied {counted(len(paths), 'path')}.")

    def show_in_folder() -> None:
        ids = session.selection[:1]
        reader.run(lambda _: _reachable(get_sounds(session.library, ids)), reveal, session.notify)

    def reveal(path: Path) -> None:
        from soundbrowser.gui.tools.organise.file_manager import show_file

        refusal = f"No file manager could be opened for {one_line(str(path.parent))}."
        show_file(path, session, lambda: session.notify(refusal))

    def export(write: _Writer, name: str) -> None:
        result = session.query_runner.result
        if result and (matches := list(result.matches)):
            saver.ask(name, lambda path: write(path, matches))
        else:
            session.notify("There are no matches to export. Choose a sound first.")

    table = partial(export, write_matches_csv, "matches.csv")
    playlist = partial(export, write_playlist, "matches.m3u8")
    on_sounds = partial(Command, menu="Edit", group=10, on_sounds=True)
    session.actions.add(
        on_sounds("copy-path", text="Copy Path", run=copy_paths, key="Ctrl+C"),
        on_sounds("reveal", text="Show in Folder", run=show_in_folder, key="Ctrl+Shift+R"),
        Command("matches-csv", _EXPORT_MENU, "Table (CSV)…", table, group=40),
        Command("matches-m3u", _EXPORT_MENU, "Playlist (M3U)…", playlist, group=40),
    )
    session.actions.give_key(_EXPORT_MENU, "Ctrl+Shift+E")


def _as_text(path: str) -> str:
    """The clipboard would drop a byte that is not UTF-8; a file URL keeps it."""
    return path if valid_text(path) == path else Path(path).as_uri()


def _reachable(sounds: list[Sound]) -> Path:
    """Off the GUI thread, because a dead drive may take long to answer."""
    if not (sounds and (path := Path(sounds[0].path)).parent.is_dir()):
        raise UserError("Its folder cannot be reached.")
    return path
