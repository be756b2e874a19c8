"""Whether a file is still the one that was indexed."""

import os
from typing import NamedTuple

from soundbrowser.library.basics.files import Stamp
from soundbrowser.library.store.store import Store


class Indexed(NamedTuple):
    content: bytes
    seconds: float


def as_indexed(library: Store, path: str, stamp: Stamp) -> Indexed | None:
    """None for a file that is unread or has changed, or a `path` not spelled as `Sound.path` is.

    It is asked at every click, so it is one query and touches no file.
    """
    # The path of a drive's root ends in its separator.
    rows = library.database.execute(
        """SELECT content, seconds FROM folders CROSS JOIN sounds ON folder_id = folders.id
            AND relative IN (substr(?2, length(path) + 1), substr(?2, length(path) + 2))
        WHERE path = substr(?1, 1, length(path)) AND size = ?3 AND modified = ?4
            AND status = 'ok'""",
        (os.fsencode(path), os.fsencode(path.replace(os.sep, "/")), *stamp),
    ).fetchall()
    return Indexed(*rows[0]) if rows else None
