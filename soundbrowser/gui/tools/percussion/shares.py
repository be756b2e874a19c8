"""Measures the percussive shares once the user looks for them, and keeps them up from then on."""

from PySide6.QtCore import QObject

from soundbrowser.gui.kit.wording import counted
from soundbrowser.gui.parts.sound_table import SoundTable
from soundbrowser.gui.state.session import Session
from soundbrowser.library.percussion.shares import fill_shares, lacking_shares


class Shares(QObject):
    def __init__(self, session: Session, table: SoundTable) -> None:
        super().__init__(table)
        self._session, self._table = session, table
        self.job, self._lane = session.background.job(), session.background.lane()
        self._counter = session.background.lane()
        self._wanted = self._stopped = False
        self._tried_at: int | None = None
        """The library's revision at the last run: what failed then is not tried again and again."""
        self.job.cancelled.connect(self._stop)
        self.job.ended.connect(self._catch_up)
        session.catalogue.listed.connect(self._catch_up)
        session.catalogue.filter_changed.connect(self._filter_changed)
        session.indexing.job.ended.connect(self._catch_up)
        table.horizontalScrollBar().valueChanged.connect(self._column_moved)
        table.horizontalHeader().geometriesChanged.connect(self._column_moved)
        table.horizontalHeader().sectionResized.connect(self._column_moved)

    def measure(self) -> None:
        """The user's own request."""
        self._wanted, self._stopped, self._tried_at = True, False, None
        self._catch_up()

    def measure_or_say(self) -> None:
        """For the menu. The map asks too, at every visit, and wants no answer."""
        self.measure()
        if self._table.isVisible():
            self._counter.run(lambda _: lacking_shares(self._session.library), self._say_lacking)

    def _say_lacking(self, count: int) -> None:
        left = f"{counted(count, 'sound')} left to measure."
        self._session.notify(left if count else "Every sound has its percussive share.")

    def _stop(self) -> None:
        self._stopped = True
        self._session.notify("Stopped. To go on, see Browse ▸ Orchestra and Percussion.")

    def _filter_changed(self) -> None:
        if self._is_filtered():
            self.measure()

    def _column_moved(self) -> None:
        if not self._wanted and self._column_is_on_show():
            self._catch_up()

    def _is_filtered(self) -> bool:
        chosen = self._session.catalogue.filter
        return (chosen.least_percussive, chosen.most_percussive) != (None, None)

    def _column_is_on_show(self) -> bool:
        table = self._table
        place = table.sounds.keys.index("percussive")
        middle = table.columnViewportPosition(place) + table.columnWidth(place) // 2
        return (
            table.isVisible()
            and not table.isColumnHidden(place)
            and 0 <= middle < table.viewport().width()
        )

    def _catch_up(self) -> None:
        session, library = self._session, self._session.library
        is_sorted = session.catalogue.order[0] == "percussive"
        self._wanted |= is_sorted or self._is_filtered() or self._column_is_on_show()
        if self._wanted and not (self._stopped or self.job.running or session.indexing.job.running):
            self._lane.run(
                lambda _: (library.revision("sounds"), lacking_shares(library)), self._go
            )

    def _go(self, found: tuple[int, int]) -> None:
        revision, lacking = found
        if lacking and revision != self._tried_at and not self.job.running:
            self._tried_at = revision
            self.job.start("Measuring percussive shares", fill_shares)
