"""An open library: its database, its settings and its cache."""

import dataclasses
import hashlib
import json
import logging
import os
import sqlite3
from pathlib import Path
from typing import Any, Self

from soundbrowser.features.base import FeatureSet
from soundbrowser.features.registry import DEFAULT_FEATURES, feature_set
from soundbrowser.library.backup import back_up
from soundbrowser.library.cache import AnalysisCache
from soundbrowser.library.faults import explain
from soundbrowser.library.locations import cache_dir, default_library
from soundbrowser.library.opening import open_database

log = logging.getLogger(__name__)


class Library:
    """Any thread may use it. Closing it backs up whatever was changed through it."""

    def __init__(self, path: str | os.PathLike[str] | None = None, *, check: bool = False) -> None:
        self.path = Path(path).expanduser().absolute() if path else default_library()
        self.database, self.notice = open_database(self.path, check=check)
        self.cache = AnalysisCache(cache_dir() / "analysis.sqlite")
        # With the path, so that a copied library keeps its own models.
        identity = os.fsencode(f"{self.revision('library')} {self.path}")
        self.models_dir = cache_dir() / "libraries" / hashlib.sha256(identity).hexdigest()[:16]

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    def close(self) -> None:
        if self.database.was_changed:
            self.back_up()
        self.database.close()
        self.cache.close()

    def back_up(self) -> None:
        try:
            back_up(self.database)
        except (OSError, sqlite3.Error) as error:
            log.warning("The library was not backed up. %s", explain(error) or error)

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
        features = feature_set(name or self.setting("search/features", DEFAULT_FEATURES))
        options = self.setting(f"options/{features.name}", {})
        return dataclasses.replace(features, options={**features.options, **options})
