"""Dragging sounds out of the window, as they were heard."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QWidget
from shiboken6 import isValid

from soundbrowser.gui.kit.widgets.dragging import drag_files
from soundbrowser.gui.state.playback import Span
from soundbrowser.gui.state.session import Session
from soundbrowser.library.exporting.audition import Audition


def drag_sounds(
    source: QWidget, session: Session, paths: Sequence[str], span: Span | None = None
) -> None:
    """Call it while the button is down. Where copies must be made, the drag starts after them."""
    auditioning = session.auditioning
    if auditioning.wishes == Audition() and not span:
        drag_files(source, paths)
        return
    paths = [path for path in paths if path not in session.catalogue.summary.hazards]

    def start(files: list[str]) -> None:
        if isValid(source) and QApplication.mouseButtons() & Qt.MouseButton.LeftButton:
            session.notify("")
            unused = drag_files(source, files, paths)
            settle = auditioning.dragged.discard if unused else auditioning.dragged.keep
            settle(files)
        else:
            session.notify("Ready to drag.")

    def fail(cause: str) -> None:
        session.notify("")
        session.background.failed.emit(cause)

    if paths:
        session.notify("Preparing what you heard; keep the button down…")
        work = partial(auditioning.dragged.files, paths, span, auditioning.wishes)
        auditioning.drag_lane.run(work, start, fail)
