"""The files that a drag hands over: what was heard."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path, PurePath

from soundbrowser.audio.reading.files import reason_of
from soundbrowser.errors import UserError
from soundbrowser.library.exporting.audition import Audition
from soundbrowser.library.exporting.copies import Settings, Span, write_copy
from soundbrowser.library.exporting.facts import facts_in_file, listed_facts
from soundbrowser.library.exporting.new_sounds import kept_folder
from soundbrowser.library.store.store import Store
from soundbrowser.paths import system_path
from soundbrowser.progress import Progress

_AS_HEARD = Settings("wav", bits=32)
"""Floating point, so that a stretched loop's new peaks are neither clipped nor turned down."""


class DraggedCopies:
    """Gives the same copy for each drag of the same thing, unless the user has moved it away."""

    def __init__(self, library: Store) -> None:
        self._library = library
        self._made: dict[tuple[object, ...], Path] = {}
        self._unused: set[str] = set()
        """The copies that no other program has been offered."""

    def keep(self, files: Sequence[str]) -> None:
        self._unused.difference_update(files)

    def discard(self, files: Sequence[str]) -> None:
        """After a drop on a tag, which wanted the sounds themselves."""
        for file in self._unused.intersection(files):
            with suppress(OSError):
                Path(system_path(file)).unlink()
        self._unused.difference_update(files)

    def files(
        self, paths: Sequence[str], span: Span | None, wishes: Audition, progress: Progress
    ) -> list[str]:
        files = []
        for done, path in enumerate(paths):
            go_on = partial(progress, "Preparing", done, len(paths))
            go_on()
            try:
                files.append(self._file(path, span, wishes, go_on))
            except (UserError, OSError) as error:
                reason = reason_of(error) if isinstance(error, OSError) else error
                raise UserError(f"Cannot drag {PurePath(path).name}: {reason}.") from error
        return files

    def _file(self, path: str, span: Span | None, wishes: Audition, go_on: partial[None]) -> str:
        facts = listed_facts(self._library, path) or facts_in_file(path)
        treatment = wishes.treatment(facts)
        if not (treatment.alters or span):
            return path
        status = Path(system_path(path)).stat()
        key = (path, status.st_size, status.st_mtime_ns, span, treatment)
        if not (key in self._made and self._made[key].exists()):
            folder = kept_folder("Regions" if span else "Auditioned")
            settings = replace(_AS_HEARD, audition=wishes)
            self._made[key], _ = write_copy(path, facts, span, folder, settings, go_on)
            self._unused.add(str(self._made[key]))
        return str(self._made[key])
