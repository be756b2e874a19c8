"""Notes and hits from two MIT sound fonts, and speech by voices that learnt from LibriVox."""

import subprocess
import tempfile
from pathlib import Path

import numpy as np
import soundfile

from tests.benchmarks.kinds.altering import RATE
from tests.benchmarks.percussion_corpus import DRUM_BANK, SLOT_SECONDS, midi_file

FONTS = ("/usr/share/sounds/sf2/FluidR3_GM.sf2", "/usr/share/sounds/sf3/MuseScore_General_Lite.sf3")
VOICES = (
    "en/en_US/ljspeech/medium/en_US-ljspeech-medium",
    "en/en_US/john/medium/en_US-john-medium",
    "en/en_GB/cori/high/en_GB-cori-high",
)

# General MIDI programs: (kind, programs, lowest key, highest key, notes of each).
_PROGRAMS = (
    ("keys", [*range(14), *range(16, 22)], 43, 88, 3),
    ("plucked", [*range(24, 31), 46, *range(104, 108)], 45, 79, 4),
    ("bass", range(32, 40), 26, 50, 10),
    ("strings", [40, 41, 44, 48, 49], 55, 88, 5),
    ("strings", [42, 43, 48], 33, 62, 6),
    ("voice", [52, 53], 48, 79, 14),
    ("winds", [56, 59, 61, 64, 65, 68, 69, *range(71, 80)], 58, 86, 3),
    ("winds", [57, 58, 60, 66, 67, 70], 36, 62, 4),
    ("synth", [62, 63, 80, 81, 82, 83, 84, 86, 88, 89, 90, 93, 94, 95], 52, 84, 3),
    ("percussion", [47, 113, 115, 116], 45, 70, 4),
    ("tom", [117, 118], 48, 66, 5),
    ("other", [96, 101, 103, *range(119, 128)], 45, 72, 3),
)
_KIT = {
    "kick": (35, 36), "snare": (38, 40), "clap": (39,), "hat": (42, 44, 46),
    "tom": (41, 45, 48, 50), "cymbal": (49, 51), "percussion": (37,),
}  # fmt: skip
_ONCE = {
    "cymbal": (52, 53, 55, 57, 59),
    "percussion": (54, 56, *range(60, 71), 73, 75, 76, 77, 80, 81, 82, 85, 87),
}
_KITS = (0, 1, 2, 3, 4, 5, 8, 9, 10, 11, 16, 17, 18, 24, 25, 32, 33, 34)
_WORDS = """hey yeah oh what go come on no yes one two three drop it now baby ah uh check this out
    get down hello stop the feel love wow okay right here we are never again ha ooh let's move"""


def _notes(rng):
    for kind, programs, low, high, count in _PROGRAMS:
        for program in programs:
            yield from ((kind, 0, program, int(key)) for key in rng.integers(low, high, count))
    for kits, keys in ((_KITS, _KIT), ((0, 25), _ONCE)):
        for kit in kits:
            yield from ((kind, DRUM_BANK, kit, key) for kind in keys for key in keys[kind])


def from_fonts(rng):
    """(kind, samples). Kits share many of their samples, and each of those is given once."""
    for font in FONTS:
        notes, seen = list(_notes(rng)), []
        played = [("percussion" if bank else "orchestra", bank, *rest) for _, bank, *rest in notes]
        with tempfile.TemporaryDirectory() as scratch:
            midi, wav = Path(scratch, "notes.mid"), Path(scratch, "notes.wav")
            midi.write_bytes(midi_file(played, rng))
            options = ["-niq", "-R0", "-C0", "-r", str(RATE), "-O", "float", "-F", wav]
            subprocess.run(["fluidsynth", *options, font, midi], check=True)
            slots = soundfile.blocks(wav, SLOT_SECONDS * RATE, dtype="float32")
            for (kind, bank, *_), slot in zip(notes, slots, strict=False):
                samples = slot.mean(1)[: -RATE // 5]
                audible = np.flatnonzero(np.abs(samples) > max(1e-3 * np.abs(samples).max(), 1e-6))
                if len(audible) < 200:
                    continue
                samples = samples[audible[0] : audible[-1]]
                spectrum = np.abs(np.fft.rfft(samples, 4096))
                spectrum /= np.linalg.norm(spectrum)
                if not (bank and any(spectrum @ other > 0.985 for other in seen)):
                    seen.append(spectrum)
                    yield kind, samples


def spoken(rng, each=70):
    from huggingface_hub import hf_hub_download
    from piper import PiperVoice, SynthesisConfig

    for name in VOICES:
        model, _ = (
            hf_hub_download("rhasspy/piper-voices", name + end) for end in (".onnx", ".onnx.json")
        )
        voice = PiperVoice.load(model)
        for _ in range(each):
            text = " ".join(rng.choice(_WORDS.split(), rng.choice([1, 1, 1, 2, 3, 6])))
            pace = SynthesisConfig(length_scale=rng.uniform(0.8, 2))
            chunks = voice.synthesize(text + rng.choice(list(".!?")), pace)
            yield "voice", np.concatenate([chunk.audio_float_array for chunk in chunks])
