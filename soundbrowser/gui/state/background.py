"""All of a window's lanes and jobs, so that they can be shown and stopped together."""

from pathlib import Path

from PySide6.QtCore import QObject, Signal

from soundbrowser.gui.kit.lanes import Lane
from soundbrowser.gui.state.jobs import Job
from soundbrowser.library.basics.faults import DAMAGED


class Background(QObject):
    jobs_changed = Signal()
    job_ended = Signal()
    warned = Signal(str)
    failed = Signal(str)
    crashed = Signal(str)
    damaged = Signal()
    """Some work found the library damaged."""

    def __init__(self, library: Path, parent: QObject) -> None:
        super().__init__(parent)
        self._library = library
        self._lanes: list[Lane] = []
        self._jobs: list[Job] = []
        self.failed.connect(self._note_cause)

    def lane(self, *, keeps_all: bool = False) -> Lane:
        lane = Lane(self, keeps_all=keeps_all)
        lane.failed.connect(self.failed)
        lane.crashed.connect(self.crashed)
        lane.stopped_by.connect(self._note_cause)
        self._lanes.append(lane)
        return lane

    def job(self) -> Job:
        job = Job(self._library, self)
        job.changed.connect(self.jobs_changed)
        job.ended.connect(self.job_ended)
        job.warned.connect(self.warned)
        job.failed.connect(self.failed)
        job.crashed.connect(self.crashed)
        job.stopped_by.connect(self._note_cause)
        self._jobs.append(job)
        return job

    def _note_cause(self, cause: str) -> None:
        if cause == DAMAGED:
            self.damaged.emit()

    @property
    def running_jobs(self) -> list[Job]:
        return sorted((job for job in self._jobs if job.running), key=lambda job: job.started)

    @property
    def busy(self) -> bool:
        return bool(self.running_jobs) or any(lane.busy for lane in self._lanes)

    def close(self) -> bool:
        """Whether every thread has ended."""
        for job in self._jobs:
            job.close()
        return all([lane.close() for lane in self._lanes])  # noqa: C419 (each must close)
