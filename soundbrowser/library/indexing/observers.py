"""Starts watchdog on a folder, and evens out what differs between systems."""

import os
import sys
import unicodedata
from contextlib import suppress
from pathlib import Path
from typing import Any


def observe(folder: Path, handler: Any) -> Any:
    """A running observer, which calls `handler.dispatch` for changes and for lost events."""
    from watchdog import events

    kinds = [
        *(events.FileCreatedEvent, events.FileDeletedEvent, events.FileMovedEvent),
        *(events.DirCreatedEvent, events.DirDeletedEvent, events.DirMovedEvent),
        *(events.FileModifiedEvent, events.EventsLostEvent),
    ]
    observer = _observer()
    observer.schedule(handler, str(folder), recursive=True, event_filter=kinds)
    observer.start()
    return observer


def _observer() -> Any:
    from watchdog.observers import Observer

    if sys.platform == "darwin":
        with suppress(ImportError):  # a watchdog built without FSEvents has other means
            return _mac_observer()
    return Observer()


def _mac_observer() -> Any:
    """Watchdog's own passes over FSEvents' notice of lost events, and composes accents."""
    from watchdog.events import EventsLostEvent
    from watchdog.observers.api import BaseObserver
    from watchdog.observers.fsevents import FSEventsEmitter

    class Emitter(FSEventsEmitter):
        def queue_events(self, timeout: float, events: list[Any]) -> None:  # type: ignore[override]
            if any(event.must_scan_subdirs for event in events):
                self.queue_event(EventsLostEvent(self.watch.path, is_directory=True))
            super().queue_events(timeout, events)

    return BaseObserver(Emitter)


def as_on_disk(folder: Path) -> Path:
    """macOS opens a name in any letter case and form of accents, but reports the disk's own."""
    real = Path(os.path.realpath(folder))
    if sys.platform != "darwin":
        return real
    spelled = Path(real.anchor)
    for part in real.parts[1:]:
        names = [part]
        with suppress(OSError):
            names = [each.name for each in spelled.iterdir() if _loose(each.name) == _loose(part)]
        spelled /= part if part in names or not names else names[0]
    return spelled


def _loose(name: str) -> str:
    return unicodedata.normalize("NFD", name).casefold()
