"""Dragging sounds out to a DAW or a file manager."""

import os
from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QMimeData, Qt, QUrl
from PySide6.QtGui import QDrag
from PySide6.QtWidgets import QWidget
from shiboken6 import isValid

from soundbrowser.gui.kit.icons import icon

MOST_DRAGGED = 5000
_ORIGINALS = "application/x-soundbrowser-originals"


def file_data(paths: Sequence[str], originals: Sequence[str] = ()) -> QMimeData:
    """Where `paths` are altered copies, a drop inside the window means their `originals`."""
    data = QMimeData()
    # From the encoded form, which keeps bytes that are not text.
    data.setUrls([QUrl.fromEncoded(Path(path).as_uri().encode()) for path in paths])
    if originals:
        data.setData(_ORIGINALS, b"\0".join(map(os.fsencode, originals)))
    return data


def local_paths(data: QMimeData) -> list[str]:
    from urllib.parse import unquote_to_bytes

    def path(url: QUrl) -> str:
        if os.name == "nt":
            return str(Path(url.toLocalFile()))
        return os.fsdecode(unquote_to_bytes(url.path(QUrl.ComponentFormattingOption.FullyEncoded)))

    if data.hasFormat(_ORIGINALS):
        return [os.fsdecode(each) for each in bytes(data.data(_ORIGINALS).data()).split(b"\0")]
    return [path(url) for url in data.urls() if url.isLocalFile()]


def leave_copies_unused(data: QMimeData) -> None:
    """Tells `drag_files` of a drop that took the originals."""
    data.setProperty("unused", True)


def drag_files(source: QWidget, paths: Sequence[str], originals: Sequence[str] = ()) -> bool:
    """Whether `paths` went unused. Never ask `drag.target()`: PySide would delete that widget."""
    drag, data = QDrag(source), file_data(paths, originals)
    drag.setMimeData(data)
    drag.setPixmap(icon("wave").pixmap(32))
    drag.exec(Qt.DropAction.CopyAction)  # never a move: the user's folders are only read
    return isValid(data) and bool(data.property("unused"))
