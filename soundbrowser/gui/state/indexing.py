"""Runs the indexer for the window, one scan at a time."""

from collections.abc import Iterable

from PySide6.QtCore import QObject, Signal

from soundbrowser.gui.kit.wording import counted
from soundbrowser.gui.state.background import Background
from soundbrowser.library.indexing.indexer import IndexReport
from soundbrowser.library.window_tasks import index_folders, rescan_folders


class Indexing(QObject):
    reported = Signal(str)

    def __init__(self, background: Background, parent: QObject) -> None:
        super().__init__(parent)
        self.job = background.job()
        self.job.ended.connect(self._start_waiting)
        self.job.cancelled.connect(self._pause)
        self.paused = False
        """The user cancelled; nothing but their own request starts it again."""
        self._waiting: list[list[str]] = []

    def add(self, paths: Iterable[str]) -> None:
        """Adds or rescans these folders, ahead of anything under way."""
        if wanted := list(paths):
            self.paused = False
            if self.job.running and [] not in self._waiting:
                self._waiting.append([])  # whatever is cut short now is finished afterwards
            self.job.start("Scanning", index_folders, wanted, done=self._report)

    def rescan(self, paths: Iterable[str] = (), *, by_user: bool = False) -> None:
        """Rescans these indexed folders, or all, after anything under way."""
        self.paused &= not by_user
        wanted = sorted(paths)
        if not self.paused and wanted not in self._waiting:
            self._waiting.append(wanted)
            self._start_waiting()

    def _start_waiting(self) -> None:
        if self._waiting and not self.job.running:
            self.job.start("Scanning", rescan_folders, self._waiting.pop(0), done=self._report)

    def _pause(self) -> None:
        self.paused = True
        self._waiting.clear()
        self.reported.emit("Indexing stopped. File ▸ Rescan goes on from here.")

    def _report(self, report: IndexReport) -> None:
        changes = {"added": report.added, "updated": report.updated, "moved": report.moved}
        parts = [f"{counted(count, 'sound')} {what}" for what, count in changes.items() if count]
        if parts and report.failed:
            parts.append(f"{report.failed:,} unreadable (see Problems)")
        if parts:
            self.reported.emit(", ".join(parts) + ".")
