"""What the model of kinds learns from. Only sounds under CC0, CC BY, MIT or freer terms."""

import pickle
from collections import Counter, defaultdict
from typing import NamedTuple

import numpy as np

from soundbrowser.audio.clip import Clip
from soundbrowser.audio.reading.mono import read_clip
from soundbrowser.features.fused import FUSED
from tests.benchmarks.kinds import altering, real, rendered, synthetic
from tests.benchmarks.kinds.altering import MOST_SECONDS, RATE
from tests.benchmarks.measuring import WORK

MADE = "made"
"""The pack of whatever is rendered or synthesised, and of what is strung together from that."""
_SYNTHETIC_EACH = 200
_PITCHED = ("bass", "keys", "plucked", "strings", "winds", "synth")


class Example(NamedTuple):
    values: np.ndarray
    kind: str
    pack: str
    is_original: bool


def kept(name, make):
    """Made once, and from then on read from the benchmarks' folder."""
    path = WORK / "kinds" / f"{name}.pickle"
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(pickle.dumps(make()))
    return pickle.loads(path.read_bytes())


def _example(samples, kind, pack, is_original=False):
    return Example(FUSED(Clip(samples.astype(np.float32), RATE))[0], kind, pack, is_original)


def _varied(rng, sounds, copies):
    """`sounds` are (kind, pack, samples). Kinds that are rare in their pack get more copies."""
    counts = Counter((kind, pack) for kind, pack, _ in sounds)
    for kind, pack, samples in sounds:
        yield _example(samples, kind, pack, is_original=True)
        for _ in range(int(np.clip(copies / np.sqrt(counts[kind, pack]), 1, 8) + rng.random())):
            yield _example(altering.altered(rng, samples), kind, pack)
        if kind in _PITCHED and rng.random() < 0.3:
            yield _example(altering.phrase(rng, samples), kind, pack)
        if kind.startswith("other") and rng.random() < 0.4:
            yield _example(altering.scene(rng, samples), "other", pack)


def _real():
    sounds = [
        (each.kind, each.pack, read_clip(str(each.path)).at(RATE)[: 2 * MOST_SECONDS * RATE])
        for each in real.packs()
    ]
    return list(_varied(np.random.default_rng(1), sounds, 18))


def _fonts():
    return kept("fonts", lambda: list(rendered.from_fonts(np.random.default_rng(3))))


def _speech():
    return kept("speech", lambda: list(rendered.spoken(np.random.default_rng(4))))


def _made():
    rng = np.random.default_rng(2)
    fonts, speech = _fonts(), _speech()
    examples = list(_varied(rng, [(kind, MADE, each) for kind, each in fonts], 22))
    for kind, samples in speech:
        for _ in range(4):
            shifted = altering.transposed(samples, rng.uniform(-3, 5))
            examples.append(_example(altering.altered(rng, shifted), kind, MADE))
    hits = defaultdict(list)
    for kind, samples in fonts:
        hits[kind].append(samples)
    for kind, make in synthetic.MAKERS.items():
        for _ in range(_SYNTHETIC_EACH):
            hits[kind].append(make(rng))
            examples.append(_example(altering.altered(rng, hits[kind][-1]), kind, MADE))
    for _ in range(400):
        loop = altering.beat(rng, lambda kind: hits[kind][rng.integers(len(hits[kind]))])
        examples.append(_example(altering.altered(rng, loop), "drum-loop", MADE))
    for _ in range(200):
        tick = synthetic.percussion(rng)
        examples.append(_example(altering.scene(rng, tick), "other", MADE))
    return examples


def _scarce():
    """What the packs have too little of: open hats, acoustic toms, singing, and animals' calls."""
    rng, between = np.random.default_rng(5), altering.between
    hats = [
        (each.pack, read_clip(str(each.path)).at(RATE))
        for each in real.packs()
        if each.kind == "hat"
    ]
    sounds = []
    for pack, hat in 2 * (hats + [(MADE, each) for kind, each in _fonts() if kind == "hat"]):
        lowered = altering.transposed(hat, rng.uniform(-6, 0))
        sounds += [("hat", pack, lowered), ("hat", pack, altering.lengthened(rng, lowered))]
    for _ in range(200):
        tom = synthetic.membrane(
            rng, between(rng, 65, 190), between(rng, 0.1, 0.4), rng.uniform(0, 0.15)
        )
        conga = synthetic.membrane(rng, between(rng, 170, 480), between(rng, 0.025, 0.1), 0)
        sounds += [
            ("tom", MADE, tom),
            ("percussion", MADE, conga),
            ("voice", MADE, synthetic.vowel(rng)),
        ]
    for _, speech in _speech():
        call = altering.transposed(speech, rng.choice([-12, -8, 11, 15, 19]))
        call = np.tanh(between(rng, 1, 20) * altering.unit(call))
        sounds.append(("other", MADE, altering.scene(rng, call) if rng.random() < 0.5 else call))
    return [_example(altering.altered(rng, samples), kind, pack) for kind, pack, samples in sounds]


def _signals():
    """What every studio's disk holds and no pack does: silence, lone clicks, test tones, noise."""
    rng, signals = np.random.default_rng(6), []
    for _ in range(40):
        time = np.arange(int(altering.between(rng, 1.5, 8) * RATE)) / RATE
        phase = 2 * np.pi * altering.between(rng, 200, 8000) * time
        noise = rng.normal(size=len(time))
        signals += [0 * time, rng.normal(size=rng.integers(1, 20)), np.sin(phase), noise]
        signals.append(np.sin(phase * (time / time[-1]) ** rng.uniform(1, 4) / 4))
    return [_example(each, "other", MADE) for each in signals]


def examples():
    parts = {"real": _real, "made": _made, "scarce": _scarce, "signals": _signals}
    return [each for name, make in parts.items() for each in kept(f"{name}-{FUSED.version}", make)]
