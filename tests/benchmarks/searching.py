"""CPU time of the search box, sorted by name: `python -m tests.benchmarks.searching`."""

import os
import random
import tempfile
import time
from pathlib import Path

from soundbrowser.audio.tags.notes import KEYS, note_name
from soundbrowser.library.contents.filters import SoundFilter, select_ids
from soundbrowser.library.organising.tagging import add_tag
from soundbrowser.library.store.store import Store
from tests.support.listed import invented

SOUNDS = 100_000
SEARCHES = (
    *("kind:kick", "is:loop bpm:118-122", "kind:bass root:E", "key:Am", "len:<2", "tag:dark"),
    *("is:oneshot", "kind:kick OR kind:snare len:<0.5 -tag:dark"),
    *("kicks", "dusty hi-hat", '"dusty kick" -hard'),
)
_WHAT = (
    "Kick",
    "Snare",
    "Hi-Hat",
    "Clap",
    "Bass",
    "Vox",
    "Pad",
    "Drum Loop",
    "Synth Loop",
    "Foley",
)
_HOW = ("Dusty", "Hard", "Soft", "Deep", "Bright", "Tape", "Wide", "Dry")


def fill(library, folder):
    chance = random.Random(0)
    whats = chance.choices(_WHAT, k=SOUNDS)
    names = [
        f"Maker {n // 5000} - Pack {n // 250}/{what}s/MK_{chance.choice(_HOW)}_{what}_{n}.wav"
        for n, what in enumerate(whats)
    ]
    invented(library, folder, names)

    def traits(number, what):
        is_loop, is_tonal = "Loop" in what, what in ("Bass", "Pad", "Synth Loop")
        return (
            chance.randbytes(16),
            int(44_100 * (chance.uniform(4, 16) if is_loop else chance.uniform(0.1, 3))),
            is_loop,
            chance.randrange(70, 175) if is_loop else None,
            chance.choice(KEYS) if is_loop and is_tonal else None,
            note_name(chance.randrange(24, 72)) if is_tonal and not is_loop else None,
            number,
        )

    with library.database.writing() as connection:
        connection.executemany(
            """UPDATE sounds SET status = 'ok', content = ?, rate = 44100, channels = 2, frames = ?,
                format = 'WAV 24-bit', found_loop = ?, found_tempo = ?, found_key = ?,
                found_root = ?, found_loudness = -14.2, found_brightness = 1500, peak = -0.3,
                loop_source = 'audio' WHERE id = ?""",
            [traits(*each) for each in enumerate(whats, 1)],
        )
    add_tag(library, range(1, SOUNDS, 50), "dark")


def measure(library):
    for text in SEARCHES:
        times = []
        for _ in range(5):
            started = time.process_time()
            found = select_ids(library, SoundFilter(text), order="name")
            times.append(time.process_time() - started)
        print(f"{1000 * sorted(times)[2]:4.0f} ms {len(found):7,} of {SOUNDS:,}  {text}")


def main():
    with tempfile.TemporaryDirectory() as temporary:
        os.environ["SOUNDBROWSER_HOME"] = temporary
        with Store() as library:
            fill(library, Path(temporary) / "Samples")
            measure(library)


if __name__ == "__main__":
    main()
