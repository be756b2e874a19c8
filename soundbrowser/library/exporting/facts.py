"""What auditioning and export need to know of a sound, and the only place where they read it."""

import os
from dataclasses import dataclass

from soundbrowser.audio.reading.decode import open_sound
from soundbrowser.audio.reading.mono import read_clip
from soundbrowser.audio.tags.file_tags import embedded_tags
from soundbrowser.audio.tags.kind_words import DRUM_LOOP, DRUMS
from soundbrowser.features.traits.hearing import TRAITS
from soundbrowser.features.traits.settling import settle
from soundbrowser.library.contents.folders import all_folders
from soundbrowser.library.contents.sounds import Sound, get_sounds
from soundbrowser.library.store.store import Store

_FEWEST_BEATS = 1.85
_LONGEST_HEARD_SECONDS = 60


@dataclass(frozen=True)
class Facts:
    rate: int
    seconds: float | None
    tempo: float | None = None
    key: str | None = None
    root: str | None = None
    loop: bool | None = None

    @property
    def is_loop(self) -> bool:
        """Where nothing says so, a tempo and room for two beats do."""
        if self.loop is not None:
            return self.loop
        return bool(self.tempo and self.seconds and self.seconds * self.tempo / 60 > _FEWEST_BEATS)


def facts_of(sound: Sound | None) -> Facts | None:
    """None until the library has read the sound."""
    if not (sound and sound.rate):
        return None
    # A construction kit names its drums after the song's key, but they should keep their pitch.
    key = None if sound.kind in (*DRUMS, DRUM_LOOP) else sound.key
    return Facts(sound.rate, sound.seconds, sound.tempo, key, sound.root, sound.loop)


def facts_in_file(path: str) -> Facts:
    """For a sound that the library does not know."""
    with open_sound(path) as source:
        rate, seconds = source.rate, source.frames_hint and source.frames_hint / source.rate
    is_short = seconds and seconds <= _LONGEST_HEARD_SECONDS
    traits = settle(embedded_tags(path), path, TRAITS(read_clip(path)) if is_short else None)
    return Facts(rate, seconds, traits.tempo, traits.key, traits.root, traits.loop)


def listed_facts(library: Store, path: str) -> Facts | None:
    """By the library's own spelling. Unlike `find_sound`, it never waits for the sound's drive."""
    for folder in all_folders(library):
        if path.startswith(prefix := str(folder.path).rstrip(os.sep) + os.sep):
            relative = os.fsencode(path.removeprefix(prefix).replace(os.sep, "/"))
            rows = library.database.execute(
                "SELECT id FROM sounds WHERE folder_id = ? AND relative = ?", (folder.id, relative)
            )
            if sounds := get_sounds(library, [number for (number,) in rows]):
                return facts_of(sounds[0])
    return None
