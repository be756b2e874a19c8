"""The columns that a table of sounds can have."""

from collections.abc import Callable
from dataclasses import dataclass

from soundbrowser.gui.kit.wording import kilohertz, length
from soundbrowser.library.basics.text import one_line
from soundbrowser.library.contents.kinds import kind_title
from soundbrowser.library.contents.sounds import Sound


@dataclass(frozen=True)
class Column:
    title: str
    width: int
    text: Callable[[Sound], str]
    numeric: bool = False
    short_title: str = ""
    """For the header of a narrow column."""


def _number(value: float | None, pattern: str) -> str:
    return "" if value is None else pattern.format(value)


def _level(decibels: float | None, unit: str = "") -> str:
    return _number(decibels, "{:z.1f}" + unit).replace("-", "−")


def is_estimated(sound: Sound, key: str) -> bool:
    """Loudness and brightness come from the audio too, but they are measured."""
    return sound.sources.get(key) == "audio" and key not in ("loudness", "brightness")


SOURCES = {
    "user": "your correction",
    "tag": "from the file's tags",
    "name": "from the name or folder",
    "audio": "from the audio",
}
_LOOP_TITLES = {True: "Loop", False: "One-shot", None: ""}

COLUMNS = {
    "favourite": Column(
        "Favourite", 26, lambda sound: "Favourite" if sound.favourite else "", short_title="★"
    ),
    "waveform": Column("Waveform", 84, lambda sound: "", short_title="Wave"),
    "name": Column("Name", 176, lambda sound: sound.name),
    "reason": Column("Problem", 320, lambda sound: one_line(sound.reason or "")),
    "kind": Column("Kind", 104, lambda sound: kind_title(sound.kind)),
    "seconds": Column("Length", 66, lambda sound: length(sound.seconds), numeric=True),
    "loop": Column("Type", 78, lambda sound: _LOOP_TITLES[sound.loop]),
    "tempo": Column("BPM", 58, lambda sound: _number(sound.tempo, "{:.4g}"), numeric=True),
    "key": Column("Key", 56, lambda sound: sound.key or ""),
    "root": Column("Root", 54, lambda sound: sound.root or ""),
    "tags": Column("Tags", 130, lambda sound: ", ".join(sound.tags)),
    "class": Column("Class", 152, lambda sound: one_line(sound.label or "")),
    "loudness": Column(
        "Loudness", 58, lambda sound: _level(sound.loudness), numeric=True, short_title="LUFS"
    ),
    "brightness": Column(
        "Brightness", 86, lambda sound: _number(sound.brightness, "{:,.0f} Hz"), numeric=True
    ),
    "peak": Column("Peak", 76, lambda sound: _level(sound.peak, " dB"), numeric=True),
    "rate": Column("Rate", 76, lambda sound: kilohertz(sound.rate), numeric=True),
    "channels": Column(
        "Channels", 36, lambda sound: _number(sound.channels, "{}"), numeric=True, short_title="Ch"
    ),
    "format": Column("Format", 100, lambda sound: sound.format or ""),
    "folder": Column("Folder", 180, lambda sound: one_line(sound.directory)),
    # Last, because bringing it into view starts the analysis that fills it.
    "percussive": Column(
        "Percussive", 82, lambda sound: _number(sound.percussive, "{:.0%}"), numeric=True
    ),
}
"""The keys are those of `library.filters.ORDERS`, where a column can be sorted."""
