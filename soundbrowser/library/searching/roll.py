"""The sounds that take part in searches: read whole, or from an earlier roll and the journal."""

from typing import NamedTuple

import numpy as np

from soundbrowser.arrays import Ints
from soundbrowser.library.contents.filters import parse_numbers, rows_of
from soundbrowser.library.contents.sounds import CLASS_OR_NONE, LISTED, SEARCHABLE, id_list
from soundbrowser.library.store.store import Store

NO_MARK = 0


class Roll(NamedTuple):
    ids: Ints
    """Ascending."""
    classes: Ints
    contents: Ints
    """The start of each file's hash."""
    mark: int
    """The token of the journal's last entry that it reflects."""


def roll_call(library: Store, earlier: Roll | None = None) -> Roll:
    # The mark first: what changes meanwhile is then read again the next time.
    mark = library.database.value("SELECT token FROM journal ORDER BY number DESC LIMIT 1")
    changed = _changed_since(library, earlier.mark) if earlier else None
    if earlier is None or changed is None:
        return Roll(*_read(library, "NOT INDEXED WHERE 1"), mark)
    now = _read(library, f"WHERE id {LISTED}", id_list(changed))
    gone = rows_of(changed, earlier.ids)
    kept = [np.delete(column, gone) for column in earlier[:3]]
    places = np.searchsorted(kept[0], now[0])
    ids, classes, contents = (np.insert(a, places, b) for a, b in zip(kept, now, strict=True))
    return Roll(ids, classes, contents, mark)


def _changed_since(library: Store, mark: int) -> Ints | None:
    """None if the journal does not reach back that far, or is that of a restored library."""
    is_found, ids = library.database.execute(
        """WITH marked AS (SELECT number FROM journal WHERE token = ?)
        SELECT EXISTS (SELECT 1 FROM marked), group_concat(sound_id) FROM journal
        WHERE number > (SELECT number FROM marked)""",
        (mark,),
    ).fetchone()
    return np.unique(parse_numbers(ids)) if is_found else None


def _read(library: Store, chosen: str, *parameters: str) -> tuple[Ints, Ints, Ints]:
    ids, classes, contents = library.database.execute(
        f"""SELECT group_concat(id), group_concat({CLASS_OR_NONE}),
            group_concat(hex(substr(coalesce(content, zeroblob(4)), 1, 4)), '')
        FROM sounds {chosen} AND {SEARCHABLE}""",
        parameters,
    ).fetchone()
    numbers = np.frombuffer(bytes.fromhex(contents or ""), "<u4")
    return parse_numbers(ids), parse_numbers(classes), numbers
