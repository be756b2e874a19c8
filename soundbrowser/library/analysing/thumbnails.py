"""The small waveforms that lists show."""

from collections.abc import Sequence

from soundbrowser.library.contents.sounds import Sound
from soundbrowser.library.store.store import Library


def thumbnails(library: Library, sounds: Sequence[Sound]) -> dict[int, bytes]:
    """Peak heights from 0 to 255, by the sound's id."""
    facts = library.cache.facts([sound.content for sound in sounds if sound.content])
    return {sound.id: facts[sound.content].thumbnail for sound in sounds if sound.content in facts}
