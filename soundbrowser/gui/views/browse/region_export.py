"""Taking the marked region out of the window, as a new WAV."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QToolButton

from soundbrowser.audio.encode import write_region
from soundbrowser.errors import UserError
from soundbrowser.gui.kit.actions import Command
from soundbrowser.gui.kit.icons import icon
from soundbrowser.gui.kit.properties import configured
from soundbrowser.gui.kit.widgets.dragging import drag_files
from soundbrowser.gui.parts.saving import Saver
from soundbrowser.gui.state.playback import Span
from soundbrowser.gui.state.session import Session
from soundbrowser.library.exporting.new_sounds import region_name, save_region
from soundbrowser.progress import Progress


class DragHandle(QToolButton):
    def __init__(self, session: Session) -> None:
        super().__init__()
        configured(self, accessibleName="Drag out", toolTip="Drag this into a DAW or a folder")
        self.setIcon(icon("export"))
        self.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setCursor(Qt.CursorShape.OpenHandCursor)
        self._session = session
        self._lane = session.background.lane(keeps_all=True)
        self._saver = Saver(session, self)
        self._saved: dict[tuple[str, Span], Path] = {}
        self.pressed.connect(self._prepare)
        session.actions.add(
            Command("save-region", "Browse", "Save Region as WAV…", self._save, "Ctrl+S", group=31)
        )
        session.shown_changed.connect(self._follow)
        self._follow()

    def _follow(self) -> None:
        has_region = bool(self._session.shown and self._session.shown.span)
        self.setText("Drag region" if has_region else "Drag")
        self._session.actions["save-region"].setEnabled(has_region)

    def _prepare(self) -> None:
        shown = self._session.shown
        if shown and shown.span:
            self._lane.run(partial(self._region_file, shown.path, shown.span), self._drag)
        elif shown:
            self._drag(shown.path)

    def _region_file(self, path: str, span: Span, progress: Progress) -> str:
        """The same file for each drag of a region, unless the user has moved it away."""
        saved = self._saved.get((path, span))
        if not (saved and saved.exists()):
            saved = self._saved[path, span] = save_region(path, *span)
        return str(saved)

    def _drag(self, path: str) -> None:
        if self.isDown() or QApplication.mouseButtons() & Qt.MouseButton.LeftButton:
            drag_files(self, [path])
            self.setDown(False)

    def _save(self) -> None:
        shown = self._session.shown
        if not (shown and shown.span):
            return
        path, span = shown.path, shown.span

        def write(target: str) -> None:
            if Path(target).resolve() == Path(path).resolve():
                raise UserError("Choose a new name: a sound is never overwritten with its region.")
            write_region(path, *span, target)

        self._saver.ask(f"{region_name(path, *span)}.wav", write)
