"""Recognises files that took each other's names, as when a folder of takes is renumbered."""

from collections.abc import Mapping, Sequence

from soundbrowser.errors import UserError
from soundbrowser.library.analysing.content import content_hash
from soundbrowser.library.contents.folders import Folder, Placer, sound_path
from soundbrowser.library.contents.sounds import LISTED, id_list
from soundbrowser.library.indexing.walk import Found
from soundbrowser.library.store.store import Store
from soundbrowser.progress import Progress


def follow_renumbering(
    library: Store,
    folder: Folder,
    files: Sequence[Found],
    displaced: Mapping[bytes, int],
    progress: Progress,
) -> dict[bytes, int]:
    """Moves sounds to the new or changed `files` that now hold them. Returns where each went.

    `displaced` gives the ids of the sounds whose files changed or went, by their old paths.
    """
    sources: dict[tuple[int, int], dict[bytes, int]] = {}
    for number, size, modified, content in library.database.execute(
        f"SELECT id, size, modified, content FROM sounds WHERE id {LISTED}",
        (id_list(displaced.values()),),
    ):
        sources.setdefault((size, modified), {})[content] = number
    moves = {}
    for found in files:
        if candidates := sources.get((found.size, found.modified)):
            try:
                content = content_hash(sound_path(str(folder.path), found.relative), progress)
            except OSError:
                continue
            if content in candidates:
                moves[found.relative] = candidates.pop(content)

    # A sound that was overwritten keeps its place, so the chain of moves behind it stops.
    moving, path_of = set(moves.values()), {number: path for path, number in displaced.items()}
    for relative in [each for each in moves if each in displaced and displaced[each] not in moving]:
        while relative in moves:
            relative = path_of[moves.pop(relative)]

    if moves:
        with library.database.writing() as connection:
            # Out of each other's way first: no file's path is a bare number after a NUL.
            parked = [(b"\0%d" % number, number) for number in moves.values()]
            connection.executemany(
                "UPDATE sounds SET relative = ?, absence = 0 WHERE id = ?", parked
            )
            placer = Placer(connection, folder)
            for relative, number in moves.items():
                if not placer.place(number, relative):
                    raise UserError("Another scan changed the library at the same time. Rescan.")
    return moves
