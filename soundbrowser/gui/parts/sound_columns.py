"""The columns that a table of sounds can have."""

from collections.abc import Callable
from dataclasses import dataclass

from soundbrowser.gui.kit.wording import kilohertz, length
from soundbrowser.library.basics.text import one_line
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


COLUMNS = {
    "favourite": Column(
        "Favourite", 26, lambda sound: "Favourite" if sound.favourite else "", short_title="★"
    ),
    "waveform": Column("Waveform", 84, lambda sound: ""),
    "name": Column("Name", 176, lambda sound: sound.name),
    "reason": Column("Problem", 320, lambda sound: one_line(sound.reason or "")),
    "class": Column("Class", 152, lambda sound: one_line(sound.label or "")),
    "seconds": Column("Length", 66, lambda sound: length(sound.seconds), numeric=True),
    "rate": Column("Rate", 76, lambda sound: kilohertz(sound.rate), numeric=True),
    "channels": Column(
        "Channels", 36, lambda sound: _number(sound.channels, "{}"), numeric=True, short_title="Ch"
    ),
    "tempo": Column("BPM", 52, lambda sound: _number(sound.tempo, "{:.4g}"), numeric=True),
    "key": Column("Key", 66, lambda sound: sound.key or ""),
    "root": Column("Root", 48, lambda sound: sound.root or ""),
    "format": Column("Format", 100, lambda sound: sound.format or ""),
    "folder": Column("Folder", 180, lambda sound: one_line(sound.directory)),
    # Last, because bringing it into view starts the analysis that fills it.
    "percussive": Column(
        "Percussive", 82, lambda sound: _number(sound.percussive, "{:.0%}"), numeric=True
    ),
}
"""The keys are those of `library.filters.ORDERS`, where a column can be sorted."""
