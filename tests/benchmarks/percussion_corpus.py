"""Assembles the sounds that the shipped orchestra/percussion models are trained on.

    python -m tests.benchmarks.percussion_corpus PACKAGES SONIC_PI OUT [--rate HZ]

PACKAGES holds these Debian packages, unpacked (`dpkg -x`) at any depth: fluid-soundfont-gm,
musescore-general-soundfont, timgm6mb-soundfont, hydrogen-drumkits, lmms-common and
wesnoth-1.16-music. SONIC_PI is Sonic Pi's folder of samples. `fluidsynth` must be installed.
The result is OUT/orchestra/COLLECTION and OUT/percussion/COLLECTION. Classes come from the
names of presets and files; nobody listened.
"""

import argparse
import re
import struct
import subprocess
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import soundfile
import soxr

from soundbrowser.audio.reading.decode import open_sound

LOWEST_RENDERING_RATE = 32_000
SLOT_SECONDS = 4
FONTS = {
    "fluid": "FluidR3_GM.sf2",
    "musescore": "MuseScore_General_Full.sf3",
    "tim": "TimGM6mb.sf2",
}
DRUM_BANK = 128

# General MIDI program: (lowest key, highest key, notes).
PITCHED = {
    0: (33, 93, 10), 6: (41, 84, 3), 14: (60, 77, 2), 19: (36, 84, 4), 24: (40, 76, 5),
    32: (28, 55, 8), 40: (55, 100, 14), 41: (48, 84, 10), 42: (36, 76, 12), 43: (28, 60, 12),
    44: (31, 91, 14), 45: (28, 91, 30), 46: (31, 96, 12), 48: (28, 96, 20), 49: (28, 96, 10),
    52: (45, 79, 4), 56: (54, 86, 10), 57: (34, 72, 10), 58: (26, 60, 10), 59: (56, 82, 5),
    60: (35, 77, 12), 61: (41, 79, 6), 65: (49, 80, 4), 68: (58, 91, 10), 69: (52, 81, 6),
    70: (34, 72, 10), 71: (50, 91, 10), 72: (74, 105, 8), 73: (60, 96, 14),
}  # fmt: skip
# MuseScore's banks of first and second violins, violas, cellos and basses.
SECTIONS = {20: (55, 96), 25: (55, 91), 30: (48, 84), 40: (36, 76), 50: (28, 60)}
TREMOLO, PIZZICATO, BOWED = 44, 45, 48
# Timpani, wood block, taiko and toms.
STRUCK = {47: (38, 57, 8), 115: (55, 72, 3), 116: (43, 64, 6), 117: (48, 67, 4)}
# Whistles, cuicas and triangles are pitched, and the paper counts the triangle as orchestra.
KIT_KEYS = [key for key in range(35, 88) if key not in (71, 72, 78, 79, 80, 81, 84)]
ORCHESTRA_KIT, ORCHESTRA_KIT_KEYS = 48, (35, 36, 38, 39, 40, 57, 59)
OTHER_KITS, OTHER_KIT_KEYS = (8, 16, 32, 40), (36, 38, 40, 41, 45, 50)

# The tracks whose titles do not promise war drums.
TRACKS = (
    "breaking_the_chains defeat defeat2 elf-land elvish-theme into_the_shadows journeys_end knolls "
    "love_theme main_menu northern_mountains nunc_dimittis return_to_wesnoth revelation sad "
    "silvan_sanctuary the_deep_path the_king_is_dead transience traveling_minstrels underground "
    "victory2 wanderer"
)
NOT_DRUMS = re.compile(r"empty|whistle|waterglass|fx_|[xy]fx|zap|nasty_bass|trimo", re.IGNORECASE)
SONIC_PI_DRUMS = r"(bd|drum|sn|tabla)_|perc_snap|loop_(amen|breakbeat|compus|perc|safari|tabla)"
LMMS_PITCHED = r"(cello|flute|trumpet|violin|piano|harpsichord|church_organ|latin_brass|strings0)"


def font_notes(font, rng):
    """(class, bank, program, key) for every note to render."""

    def spread(low, high, count):
        return np.clip(np.linspace(low, high, count) + rng.integers(-1, 2, count), low, high)

    notes = []
    for label, programs in (("orchestra", PITCHED), ("percussion", STRUCK)):
        notes += [(label, 0, p, int(key)) for p, keys in programs.items() for key in spread(*keys)]
    if font == "musescore":
        for bank, (low, high) in SECTIONS.items():
            for program, count in ((TREMOLO, 5), (PIZZICATO, 12), (BOWED, 8)):
                notes += [("orchestra", bank, program, int(k)) for k in spread(low, high, count)]
    kits = [(0, KIT_KEYS), (ORCHESTRA_KIT, ORCHESTRA_KIT_KEYS)]
    kits += [(kit, OTHER_KIT_KEYS) for kit in OTHER_KITS]
    return notes + [("percussion", DRUM_BANK, kit, key) for kit, keys in kits for key in keys]


def midi_file(notes, rng):
    """One note in each slot. A tick is 1/50 s."""
    ticks = SLOT_SECONDS * 50
    track = b""
    for label, bank, program, key in notes:
        channel = 9 if bank == DRUM_BANK else 0
        short = label == "orchestra" and rng.random() < 0.25
        held = int(rng.integers(5, 20) if short else rng.integers(60, 127))
        track += bytes([0, 0xB0 | channel, 0, bank % 128, 0, 0xC0 | channel, program])
        track += bytes([0, 0x90 | channel, key, int(rng.integers(35, 127))])
        track += bytes([held, 0x80 | channel, key, 0])
        rest = ticks - 5 - held
        track += bytes([0x80 | rest >> 7, rest & 127, 0xB0 | channel, 120, 0, 5, 0xB0, 121, 0])
    track += b"\0\xff\x2f\0"
    return (
        b"MThd"
        + struct.pack(">IHHH", 6, 0, 1, 25)
        + b"MTrk"
        + struct.pack(">I", len(track))
        + track
    )


def render(font, path, out, to_rate):
    rate = max(to_rate, LOWEST_RENDERING_RATE)
    rng = np.random.default_rng(list(font.encode()))
    notes = font_notes(font, rng)
    with tempfile.TemporaryDirectory() as scratch:
        midi, wav = Path(scratch, "notes.mid"), Path(scratch, "notes.wav")
        midi.write_bytes(midi_file(notes, rng))
        options = ["-niq", "-R0", "-C0", "-r", str(rate), "-O", "float", "-F", wav]
        subprocess.run(["fluidsynth", *options, path, midi], check=True)
        with soundfile.SoundFile(wav) as rendered:
            for number, (label, bank, program, key) in enumerate(notes):
                slot = rendered.read(SLOT_SECONDS * rate, dtype="float32")[: -rate // 4]
                name = f"{number:03}_{bank}_{program}_{key}"
                save(out / label / font / name, slot.mean(1), rate, to_rate)


def save(path, samples, rate, to_rate):
    samples = soxr.resample(samples, rate, to_rate)
    peak = np.abs(samples).max(initial=0)
    if peak > 1e-5:
        audible = np.flatnonzero(np.abs(samples) > peak * 3e-4)
        path.parent.mkdir(parents=True, exist_ok=True)
        kept = samples[audible[0] : audible[-1] + 1] * (0.9 / peak)
        soundfile.write(f"{path}.wav", kept, to_rate, "PCM_24")


def copy_sounds(paths, folder, *, to_rate, piece_seconds=None):
    for path in sorted(paths):
        with open_sound(str(path)) as source:
            samples, rate = np.concatenate([b.mean(1) for b in source.blocks()]), source.rate
        if piece_seconds is None:
            save(folder / path.stem, samples, rate, to_rate)
            continue
        size = piece_seconds * rate
        for number, start in enumerate(range(0, len(samples) - size + 1, 2 * size)):
            save(folder / f"{path.stem}_{number:02}", samples[start : start + size], rate, to_rate)


def sounds(folder, pattern=""):
    return [
        path
        for path in folder.rglob("*")
        if path.suffix.lower() in (".wav", ".flac", ".ogg", ".aif", ".aiff")
        and re.match(pattern, path.name)
        and not NOT_DRUMS.search(path.name)
    ]


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    for name in ("packages", "sonic_pi", "out"):
        parser.add_argument(name, type=Path)
    parser.add_argument("--rate", type=int, default=16_000)
    arguments = parser.parse_args()
    copy = partial(copy_sounds, to_rate=arguments.rate)
    packages, out = arguments.packages, arguments.out

    def find(pattern):
        return next(packages.glob(f"*/usr/share/{pattern}"))

    for font, name in FONTS.items():
        render(font, find(f"sounds/*/{name}"), out, arguments.rate)
    for kit in find("hydrogen/data/drumkits").iterdir():
        copy(sounds(kit), out / "percussion" / re.sub(r"\W+", "_", kit.name.lower()))
    lmms = find("lmms/samples")
    copy(sounds(lmms / "drums") + sounds(lmms / "beats"), out / "percussion" / "lmms")
    copy(sounds(lmms, LMMS_PITCHED), out / "orchestra" / "lmms")
    copy(sounds(arguments.sonic_pi, SONIC_PI_DRUMS), out / "percussion" / "sonic_pi")
    music = find("games/wesnoth/*/data/core/music")
    tracks = [music / f"{track}.ogg" for track in TRACKS.split()]
    copy(tracks, out / "orchestra" / "wesnoth", piece_seconds=6)


if __name__ == "__main__":
    main()
