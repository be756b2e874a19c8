"""Loops with a stated key, and single notes, played by FluidSynth with three sound fonts.

The scores come with music21: Bach's chorales, and the dance tunes of Ryan's Mammoth Collection and
O'Neill's Music of Ireland. Each loop is a piece's first bars, transposed at random.
"""

import json
import subprocess
from pathlib import Path

import numpy as np
import soundfile

from tests.benchmarks.measuring import WORK

FOLDER = WORK / "trait-renderings"
RATE = 22_050
FONTS = {
    "fluid": "/usr/share/sounds/sf2/FluidR3_GM.sf2",
    "tim": "/usr/share/sounds/sf2/TimGM6mb.sf2",
    "musescore": "/usr/share/sounds/sf3/MuseScore_General_Lite.sf3",
}
SETS = {
    "tuning": (("fluid",), ("ryansMammoth", "chorales-a", "basses-a")),
    "held-out": (("tim", "musescore"), ("oneills1850", "chorales-b", "basses-b")),
}
LEADS = (0, 4, 11, 24, 27, 46, 48, 52, 53, 61, 65, 73, 80, 81, 89, 90)
BASSES = (32, 33, 34, 36, 38, 39)
NOTE_RANGES = {0: (24, 100), 4: (36, 84), 11: (53, 89), 12: (48, 96), 24: (40, 76), 33: (26, 55)}
NOTE_RANGES |= {38: (24, 55), 42: (36, 72), 45: (40, 80), 53: (50, 76), 56: (55, 82), 58: (29, 55)}
NOTE_RANGES |= {70: (34, 70), 71: (50, 88), 72: (76, 106), 81: (36, 90), 108: (55, 84)}
PIECES, TAIL_SECONDS = 45, 2.0


def _scores(collection, rng):
    """(notes as (beat, beats, MIDI note), beats in the loop, tonic, is minor) of each piece."""
    from music21 import corpus, key, meter

    name, _, half = collection.partition("-")
    if half:
        paths = sorted(p for p in corpus.getComposer("bach") if p.suffix == ".mxl")
        paths = paths[: len(paths) // 2] if half == "a" else paths[len(paths) // 2 :]
    else:
        paths = sorted(corpus.getComposer(name))
    for path, number in _shuffled(paths, rng):
        score = corpus.parse(path, number=number)
        stated = score.recurse().getElementsByClass(key.Key).first()
        metre = score.recurse().getElementsByClass(meter.TimeSignature).first()
        if not (stated and metre and stated.mode in ("major", "minor") and metre.numerator % 3):
            continue
        part = (score.parts[-1] if name == "basses" else score).flatten()
        notes = [
            (float(note.offset), float(note.quarterLength), pitch.midi)
            for note in part.notes
            for pitch in note.pitches
            if note.quarterLength
        ]
        # A key signature often states the relative key or a church mode; the last note tells.
        if (
            not notes
            or min(notes, key=lambda n: (-n[0] - n[1], n[2]))[2] % 12 != stated.tonic.midi % 12
        ):
            continue
        stretch = 2 if metre.ratioString == "2/4" else 1
        bars = score.parts[0].getElementsByClass("Measure")
        upbeat = float(bars[1].offset % metre.barDuration.quarterLength) if len(bars) > 1 else 0
        notes = [((at - upbeat) * stretch, length * stretch, n) for at, length, n in notes]
        beats = int(rng.choice([16, 16, 32]))
        notes = [(at, min(length, beats - at), n) for at, length, n in notes if 0 <= at < beats]
        yield notes, beats, stated.tonic.midi % 12, stated.mode == "minor"


def _shuffled(paths, rng):
    """O'Neill's files hold many numbered tunes each."""
    pieces = []
    for path in paths:
        text = path.read_text(errors="replace") if path.suffix == ".abc" else ""
        numbers = [int(line[2:]) for line in text.splitlines() if line.startswith("X:")]
        pieces += [(path, n) for n in numbers] if len(numbers) > 1 else [(path, None)]
    return [pieces[i] for i in rng.permutation(len(pieces))]


def _loops(collection, rng):
    for _, (notes, beats, tonic, minor) in zip(
        range(PIECES), _scores(collection, rng), strict=False
    ):
        is_bass = collection.startswith("basses")
        shift, tempo = int(rng.integers(-5, 7)), int(rng.integers(80, 150))
        yield {
            "pack": collection,
            "program": int(rng.choice(BASSES if is_bass else LEADS)),
            "notes": [
                (at * 60 / tempo, 0.9 * length * 60 / tempo, n + shift - 12 * is_bass)
                for at, length, n in notes
            ],
            "seconds": beats * 60 / tempo,
            "tempo": tempo,
            "key": (tonic + shift) % 12 + 12 * minor,
        }


def _notes(rng):
    for program, (low, high) in NOTE_RANGES.items():
        for note in np.linspace(low, high, 5).round().astype(int).tolist():
            held = float(rng.choice([0.2, 0.6, 1.5]))
            notes = [(0, held, note)]
            yield {
                "pack": "notes",
                "program": program,
                "notes": notes,
                "seconds": held,
                "root": note,
            }


def _render(font, pieces):
    """All in one run, since loading a font takes longer than playing a piece."""
    import mido

    events, starts, now = [], [], 0
    for piece in pieces:
        starts.append(now)
        events.append((now, mido.Message("control_change", control=120)))
        events.append((now, mido.Message("program_change", program=piece["program"])))
        for at, length, note in piece["notes"]:
            events.append((now + at, mido.Message("note_on", note=note, velocity=96)))
            events.append((now + at + length, mido.Message("note_off", note=note)))
        now += int(piece["seconds"] + TAIL_SECONDS) + 2
    events.append((now, mido.Message("control_change", control=120)))
    track, before = mido.MidiTrack(), 0
    for seconds, message in sorted(events, key=lambda event: event[0]):
        track.append(message.copy(time=round(seconds * 2000) - before))
        before = round(seconds * 2000)
    score, sound = FOLDER / "all.mid", FOLDER / "all.wav"
    mido.MidiFile(ticks_per_beat=1000, tracks=[track]).save(score)
    options = ["-niq", "-C0", "-g0.5", f"-r{RATE}", "-osynth.dynamic-sample-loading=1"]
    subprocess.run(["fluidsynth", *options, "-F", sound, FONTS[font], score], check=True)
    for number, (piece, start) in enumerate(zip(pieces, starts, strict=True)):
        length, tail = round(piece["seconds"] * RATE), int(TAIL_SECONDS * RATE)
        samples = soundfile.read(sound, length + tail, start * RATE, dtype="float32")[0].mean(1)
        if "key" in piece and number % 4:  # the others keep their tails
            samples[:tail] += samples[length:]
            samples = samples[:length]
        path = FOLDER / f"{font}-{number}.wav"
        soundfile.write(path, samples, RATE)
        facts = {name: piece[name] for name in ("pack", "tempo", "key", "root") if name in piece}
        yield facts | {"path": str(path)}
    sound.unlink()


def renderings():
    """Each sound's path, pack, and tempo and key or root, and whether it is for tuning."""
    listing = Path(FOLDER / "listing.json")
    if not listing.exists():
        FOLDER.mkdir(parents=True, exist_ok=True)
        rng, made = np.random.default_rng(0), []
        for use, (fonts, collections) in SETS.items():
            loops = [loop for collection in collections for loop in _loops(collection, rng)]
            for turn, font in enumerate(fonts):
                pieces = [*loops[turn :: len(fonts)], *_notes(rng)]
                made += [each | {"tuning": use == "tuning"} for each in _render(font, pieces)]
        listing.write_text(json.dumps(made))
    return json.loads(listing.read_text())
