"""Tables and playlists for other programs. Text stays text in each."""

import codecs
import csv
import io
import os
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from soundbrowser.audio.reading.formats import is_sound_name
from soundbrowser.errors import UserError
from soundbrowser.library.basics.files import replacing
from soundbrowser.library.basics.locations import user_path
from soundbrowser.library.basics.text import one_line, valid_text

if TYPE_CHECKING:
    from soundbrowser.library.searching.search import Match

# What starts a formula (OWASP, "CSV Injection"), and the apostrophe that guards against one.
_GUARDED = ("=", "+", "-", "@", "\t", "\r", "'")
_SQLITE_MARK = b"SQLite format 3\0"


def text_cell(text: str) -> str:
    """`text` as a cell that a spreadsheet will not run as a formula."""
    return f"'{text}" if text.startswith(_GUARDED) else text


def cell_text(cell: str) -> str:
    """Undoes `text_cell`. An apostrophe that guards nothing, as in "'90s", is part of the text."""
    return cell[1:] if cell[:1] == "'" and cell[1:].startswith(_GUARDED) else cell


def csv_text(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """RFC 4180. Strings are guarded; numbers stay numbers, and None is an empty cell."""

    def guarded(row: Sequence[object]) -> list[object]:
        return [text_cell(valid_text(cell)) if isinstance(cell, str) else cell for cell in row]

    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(guarded(header))
    writer.writerows(map(guarded, rows))
    return text.getvalue()


def write_csv(
    path: str | os.PathLike[str], header: Sequence[str], rows: Iterable[Sequence[object]]
) -> None:
    """UTF-8, with the byte-order mark that Excel needs only if there is more than ASCII."""
    text = csv_text(header, rows)
    write_file(path, (b"" if text.isascii() else codecs.BOM_UTF8) + text.encode())


def write_matches_csv(path: str | os.PathLike[str], matches: Sequence["Match"]) -> None:
    def row(rank: int, match: "Match") -> list[object]:
        span = [round(time, 3) for time in match.span] if match.span else [None, None]
        return [rank, match.sound.path, match.sound.label, round(match.distance, 6), *span]

    header = ["rank", "path", "label", "distance", "start", "end"]
    write_csv(path, header, (row(rank, match) for rank, match in enumerate(matches, 1)))


def write_playlist(path: str | os.PathLike[str], matches: Sequence["Match"]) -> None:
    """Extended M3U in UTF-8. A path that would not survive as a line is written as a file URL."""
    lines = ["#EXTM3U"]
    for sound in (match.sound for match in matches):
        plain = sound.path.isprintable() and sound.path == sound.path.strip()
        seconds = max(1, round(sound.seconds)) if sound.seconds else -1
        lines.append(f"#EXTINF:{seconds},{' '.join(sound.name.splitlines())}")
        lines.append(sound.path if plain else Path(sound.path).as_uri())
    write_file(path, "".join(f"{line}\n" for line in lines).encode())


def write_file(path: str | os.PathLike[str], data: bytes) -> None:
    """An export: it appears whole, and never takes the place of a sound or a library."""
    target = user_path(path)
    shown = one_line(str(target))
    if target.is_dir():
        raise UserError(f"{shown} is a folder. Give the name of a file.")
    if not target.parent.is_dir():
        raise UserError(f"No such folder: {target.parent}")
    if target.exists() and not target.is_file():
        target.write_bytes(data)  # a pipe or a device
        return
    if target.is_file() and (is_sound_name(target.name) or _is_database(target)):
        raise UserError(f"{shown} is a sound or a library, and was not overwritten.")
    try:
        with replacing(target.resolve(), durable=True) as partial:
            partial.write_bytes(data)
    except OSError as error:
        raise UserError(f"{shown} cannot be written: {error.strerror}.") from error


def _is_database(path: Path) -> bool:
    # Reading an open library would drop this process's locks on it, so its companion decides.
    if path.with_name(f"{path.name}-wal").exists():
        return True
    with path.open("rb") as file:
        return file.read(len(_SQLITE_MARK)) == _SQLITE_MARK
