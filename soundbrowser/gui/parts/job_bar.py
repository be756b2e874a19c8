"""A job's stage, count and time left, with Cancel."""

from PySide6.QtWidgets import QProgressBar, QSizePolicy, QWidget

from soundbrowser.gui.kit.properties import configured
from soundbrowser.gui.kit.widgets.controls import icon_button, label, row
from soundbrowser.gui.kit.wording import clock
from soundbrowser.gui.state.jobs import Job


class JobBar(QWidget):
    """Hidden while its job is idle."""

    def __init__(self, job: Job | None = None) -> None:
        super().__init__()
        self._job = job
        self.text = label(role="muted")
        self._bar = configured(QProgressBar(), textVisible=False, accessibleName="Progress")
        self._bar.setFixedWidth(90)
        self.cancel = icon_button("close", "Cancel", self._cancel)
        self.setLayout(row(self.text, self._bar, self.cancel))
        self.setSizePolicy(QSizePolicy.Policy.Maximum, QSizePolicy.Policy.Preferred)
        self.hide()
        if job:
            job.changed.connect(self._update)

    def _cancel(self) -> None:
        if self._job:
            self._job.cancel()

    def follow(self, job: Job | None) -> None:
        self._job = job
        self._update()

    def _update(self) -> None:
        job = self._job
        self.setVisible(bool(job and job.running))
        if not job or not job.running:
            return
        text = job.stage
        if job.total or job.done:
            text += f" {job.done:,}" + (f" / {job.total:,}" if job.total else "")
        if (left := job.seconds_left) is not None:
            text += f" · {clock(left, 0)} left"
        self.text.setText(text)
        self._bar.setRange(0, 1000 if job.total else 0)
        self._bar.setValue(1000 * job.done // job.total if job.total else 0)
