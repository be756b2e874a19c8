"""The public Python API. `docs/reference.md` describes it; all else in the package is internal."""

import logging
import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, fields, replace
from typing import Self

from soundbrowser.errors import UserError
from soundbrowser.features.registry import DEFAULT_FEATURES
from soundbrowser.library.basics.faults import explain
from soundbrowser.library.basics.locations import user_path
from soundbrowser.library.contents.filters import checked_search
from soundbrowser.library.contents.sounds import get_sounds
from soundbrowser.library.indexing import indexer
from soundbrowser.library.indexing.indexer import IndexReport
from soundbrowser.library.organising import tagging
from soundbrowser.library.organising.edits import Edit
from soundbrowser.library.organising.labels import sounds_at
from soundbrowser.library.searching.queries import query_file
from soundbrowser.library.store import store

log = logging.getLogger(__name__)

_Path = str | os.PathLike[str]


@dataclass(frozen=True)
class Sound:
    path: str
    label: str | None
    rate: int | None
    channels: int | None
    frames: int | None
    status: str
    reason: str | None
    tempo: float | None
    key: str | None
    root: str | None
    kind: str | None
    loop: bool | None
    loudness: float | None
    brightness: float | None
    tags: list[str]
    sources: dict[str, str]


@dataclass(frozen=True)
class Match:
    path: str
    label: str | None
    distance: float
    partner: str | None
    mu: float | None
    start: float | None
    end: float | None
    kind: str | None


@dataclass(frozen=True)
class QueryResult:
    label: str | None
    matches: list[Match]


@dataclass(frozen=True)
class TagReport:
    changed: int
    unchanged: int


@dataclass(frozen=True)
class ExportReport:
    files: list[str]


@dataclass(frozen=True)
class Evaluation:
    features: str
    method: str
    accuracy: float
    balanced_accuracy: float
    classes: list[str]
    confusion: list[list[int]]


@contextmanager
def _explained() -> Iterator[None]:
    try:
        yield
    except UserError:
        raise
    except Exception as error:
        if cause := explain(error):
            raise UserError(cause) from error
        raise


class Library:
    """An open library. Whatever the caller can put right raises `UserError`."""

    def __init__(self, path: _Path | None = None) -> None:
        with _explained():
            self._library = store.Store(path)
        if self._library.notice:
            log.warning("%s", self._library.notice)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    def close(self) -> None:
        self._library.close()

    def index(self, *folders: _Path, jobs: int | None = None) -> IndexReport:
        """Adds or rescans `folders`; with none, rescans them all."""
        with _explained(), self._library.mending():
            return indexer.index(self._library, folders, jobs=jobs)

    def sounds(self, text: str = "") -> list[Sound]:
        """The sounds that `text` finds, in the language of the search box."""
        with _explained(), self._library.mending():
            ids = checked_search(self._library, text, "folder")
            names = [field.name for field in fields(Sound)]
            return [
                replace(Sound(*(getattr(sound, name) for name in names)), tags=[*sound.tags])
                for sound in get_sounds(self._library, ids)
            ]

    def query(
        self,
        file: _Path,
        *,
        features: str | None = None,
        method: str | None = None,
        top: int = 10,
        start: float | None = None,
        end: float | None = None,
        where: str = "",
    ) -> QueryResult:
        """Ranks the library against any sound file, or its region from `start` to `end` seconds."""
        with _explained(), self._library.mending():
            _, result = query_file(
                self._library,
                file,
                features=features,
                method=method,
                top=top,
                start=start,
                end=end,
                where=where,
            )
        matches = [
            Match(
                match.sound.path,
                match.sound.label,
                match.distance,
                match.partner.path if match.partner else None,
                match.mu if match.partner else None,
                match.span[0] if match.span else None,
                match.span[1] if match.span else None,
                match.sound.kind,
            )
            for match in result.matches
        ]
        return QueryResult(result.label, matches)

    def add_tag(self, tag: str, *files: _Path) -> TagReport:
        """Gives the library's sounds at `files` one tag."""
        return self._retag(tagging.add_tag, tag, files)

    def remove_tag(self, tag: str, *files: _Path) -> TagReport:
        return self._retag(tagging.remove_tag, tag, files)

    def _retag(self, change: Callable[..., Edit], tag: str, files: Sequence[_Path]) -> TagReport:
        with _explained(), self._library.mending():
            ids = set(sounds_at(self._library, [str(user_path(file)) for file in files]))
            changed = change(self._library, ids, tag).sounds
        return TagReport(changed, len(ids) - changed)

    def export(
        self,
        *files: _Path,
        out: _Path,
        format: str = "wav",
        rate: int | None = None,
        bits: int | None = None,
        tempo: float | None = None,
        semitones: int = 0,
    ) -> ExportReport:
        """Writes converted copies into `out`. A file that fails raises once the rest are done."""
        from soundbrowser.library.exporting.audition import Audition
        from soundbrowser.library.exporting.copies import Settings, export_files

        settings = Settings(format.lower(), rate, bits, Audition(tempo, semitones=semitones))
        with _explained(), self._library.mending():
            report = export_files(self._library, files, out, settings)
        for note in report.notes:
            log.warning("%s", note)
        if report.failures:
            raise UserError(" ".join(report.failures))
        return ExportReport(report.files)

    def evaluate(
        self,
        features: str | Sequence[str] = DEFAULT_FEATURES,
        methods: str | Sequence[str] = (),
        *,
        protocol: str = "kfold",
        folds: int = 5,
        repeats: int | None = None,
        groups: str | None = None,
        classes: str = "class",
        occurrences: int = 10,
    ) -> list[Evaluation]:
        """Scores each feature set with each method on the labelled sounds."""
        from soundbrowser.evaluation.comparing.compare import evaluate
        from soundbrowser.evaluation.comparing.protocols import Protocol

        sets, ways = ([names] if isinstance(names, str) else names for names in (features, methods))
        with _explained(), self._library.mending():
            how = Protocol(
                protocol, folds, repeats, groups, occurrences=occurrences, classes=classes
            )
            found = evaluate(self._library, sets, ways, how)
        for note in [*found.notes, *(skipped.reason for skipped in found.skipped)]:
            log.warning("%s", note)
        return [
            Evaluation(
                each.features,
                each.method,
                each.predictions.accuracy,
                each.predictions.balanced_accuracy,
                each.classes,
                each.predictions.confusion.tolist(),
            )
            for each in found.results
        ]


def open_library(path: _Path | None = None) -> Library:
    """Opens the library file at `path`, or the user's own, and makes it if need be."""
    return Library(path)
