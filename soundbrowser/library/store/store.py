"""An open library: its database, its settings and its cache."""

import dataclasses
import hashlib
import json
import logging
import os
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, Self

from soundbrowser.errors import UserError
from soundbrowser.features.base import FeatureSet
from soundbrowser.features.registry import DEFAULT_FEATURES, feature_set
from soundbrowser.library.basics.database import is_damage
from soundbrowser.library.basics.faults import explain
from soundbrowser.library.basics.locations import cache_dir, default_library, models_root, real_path
from soundbrowser.library.store.cache import AnalysisCache
from soundbrowser.library.store.safety.backup import back_up, backup_path, lags_behind
from soundbrowser.library.store.safety.opening import mend, open_database

log = logging.getLogger(__name__)

_FAULTS = (OSError, sqlite3.Error, UnicodeDecodeError, UserError)


class Store:
    """Any thread may use it. Closing it backs up whatever has changed.

    A `guest`, such as a window's job, backs up only its own changes, and leaves the damage that
    stops it to the window.
    """

    def __init__(self, path: str | os.PathLike[str] | None = None, *, guest: bool = False) -> None:
        self._guest = guest
        self._backed_up: dict[sqlite3.Connection, int] = {}
        # One name however it is reached, because its lock, backup and models go by that.
        self.path = real_path(default_library() if path is None else path)
        self.database, self.notice = open_database(self.path)
        self.cache = AnalysisCache(cache_dir() / "analysis.sqlite")
        # With the path, so that a copied library keeps its own models.
        identity = os.fsencode(f"{self.revision('library')} {self.path}")
        self.models_dir = models_root() / hashlib.sha256(identity).hexdigest()[:16]

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, error: BaseException | None, trace: object) -> None:
        try:
            if error and not self._guest:
                self._mend_after(error)
        finally:
            self.close(quietly=error is not None)  # one fault, one message

    def close(self, *, quietly: bool = False) -> None:
        try:
            self._back_up_or_mend()
        except _FAULTS as error:
            if not quietly:
                log.warning("%s", not_backed_up(error))
        finally:
            self.database.close()
            self.cache.close()

    def _back_up_or_mend(self) -> None:
        try:
            was_changed = not self.database.changes.items() <= self._backed_up.items()
            if was_changed or (not self._guest and self.needs_backup):
                self.back_up()
        except _FAULTS as error:
            if not is_damage(error):
                raise
            if notice := self.mend():
                log.warning("%s", notice)

    @property
    def needs_backup(self) -> bool:
        """True after any edit, even by a process that was killed before it could back up."""
        database = self.database
        return not database.read_only and lags_behind(backup_path(self.path), database.connection)

    def back_up(self) -> None:
        # What another thread has yet to commit will not be in the copy.
        changes = {each: n for each, n in self.database.changes.items() if not each.in_transaction}
        back_up(self.database)
        self._backed_up = changes

    def mend(self) -> str | None:
        """Checks everything, and restores the library if need be. No other thread may use it."""
        self.database.close()
        return mend(self.path)

    @contextmanager
    def mending(self) -> Iterator[None]:
        """Damage that shows inside it is mended, and becomes a `UserError` that says so."""
        try:
            yield
        except Exception as error:
            self._mend_after(error)
            raise

    def _mend_after(self, error: BaseException) -> None:
        if is_damage(error) and (notice := self.mend()):
            raise UserError(f"{notice} Try again.") from error

    def revision(self, topic: str) -> int:
        """A number that changes whenever the analysed "sounds" or their "classes" do."""
        return int(self.database.value("SELECT token FROM revisions WHERE topic = ?", (topic,)))

    def setting(self, key: str, default: Any = None) -> Any:
        stored = self.database.value("SELECT value FROM settings WHERE key = ?", (key,))
        return default if stored is None else json.loads(stored)

    def set_setting(self, key: str, value: Any) -> None:
        with self.database.writing() as connection:
            connection.execute("REPLACE INTO settings VALUES (?, ?)", (key, json.dumps(value)))

    def feature_set(self, name: str | None = None) -> FeatureSet:
        """The named feature set, or the one for search, with this library's options for it."""
        features = feature_set(name) if name else self._search_features()
        options = self.setting(f"options/{features.name}", {})
        return dataclasses.replace(features, options={**features.options, **options})

    def _search_features(self) -> FeatureSet:
        try:
            return feature_set(self.setting("search/features", DEFAULT_FEATURES))
        except UserError:  # chosen in a later release
            return feature_set(DEFAULT_FEATURES)


def not_backed_up(error: Exception) -> str:
    return f"The library was not backed up. {explain(error) or error}"
