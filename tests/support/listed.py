"""Libraries of files that are listed but never analysed: all that labels need."""

import os

from soundbrowser.library.basics.database import marks
from soundbrowser.library.contents.filters import select_ids
from soundbrowser.library.contents.folders import Placer, add_folder, all_folders
from soundbrowser.library.contents.sounds import find_sound, get_sounds
from soundbrowser.library.indexing.scan import scan


def put(folder, *names):
    """Each file has its own size, so none is taken for another that moved."""
    for name in names:
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(b"x" * (1 + sum(1 for _ in folder.rglob("*"))))


def rescan(library):
    scan(library, all_folders(library))


def listed(library, folder, *names):
    put(folder, *names)
    add_folder(library, folder)
    rescan(library)


def invented(library, folder, names):
    """Sounds with no files behind them, for large libraries."""
    folder.mkdir(exist_ok=True)
    added = add_folder(library, folder)
    with library.database.writing() as connection:
        placer = Placer(connection, added)
        connection.executemany(
            f"INSERT INTO sounds ({', '.join(Placer.COLUMNS)}, size, modified) "
            f"VALUES ({marks(Placer.COLUMNS)}, 1, 1)",
            [placer.columns(os.fsencode(name)) for name in names],
        )


def ids(library, folder, *names):
    return [find_sound(library, folder / name).id for name in names]


def labels(library, folder):
    """By path below `folder`."""
    return {
        os.path.relpath(sound.path, folder).replace(os.sep, "/"): sound.label
        for sound in get_sounds(library, select_ids(library))
    }
