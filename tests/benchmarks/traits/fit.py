"""Fits the tempo's weights. `python -m tests.benchmarks.traits.fit` rewrites tempo_weights.py."""

from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import soxr
from scipy.optimize import minimize
from scipy.special import log_softmax
from sklearn.linear_model import LogisticRegression

from soundbrowser.audio.clip import Clip
from soundbrowser.audio.reading.mono import read_clip
from soundbrowser.features.traits import tempo, tempo_weights
from soundbrowser.features.traits.root import roots
from soundbrowser.features.traits.sound import RATE, Sound
from tests.benchmarks.traits.corpus import Item, corpus
from tests.benchmarks.traits.patterns import PLAYED_PACKS, made_up

PENALTY = 5e-4
WORTH = {"loop": 1, "rendered loop": 0.4, "made up": 1.5}


@dataclass(frozen=True)
class Example:
    item: Item
    variant: str
    bpm: float | None
    evidence: tempo.Evidence | None


def variants(item, clip, rng):
    """(name, samples at `RATE`, tempo) of the other shapes in which such a sound is met."""
    samples = clip.at(RATE)
    if item.sort == "field recording":
        for seconds in (rng.choice([2, 4]), rng.uniform(1.5, 5)):
            yield "cut", samples[: int(seconds * RATE)], None
    if not item.tempo:
        return
    beats = 4 * int(clip.seconds * item.tempo / 60 / 4 + 0.01)
    if not beats or clip.seconds - beats * 60 / item.tempo > 0.13:
        return

    def played(bpm, count):
        changed = soxr.resample(samples, RATE * bpm / item.tempo, RATE)
        length = round(count * 60 / bpm * RATE)
        return np.pad(changed, (0, length))[:length]

    def near():
        return round(item.tempo * rng.uniform(0.92, 1.08))

    yield "exact", played(bpm := near(), beats), bpm
    yield "short", played(bpm := near(), min(beats, rng.choice([4, 8]))), bpm
    yield "odd tempo", played(bpm := near() + rng.random(), min(beats, rng.choice([4, 8, 16]))), bpm
    delay = int(rng.choice([0, 0.025, 0.05]) * RATE)
    padding = (delay, int(rng.uniform(0.003, 0.04) * RATE))
    yield "padded", np.pad(played(bpm := near(), min(beats, 16)), padding), bpm
    body = played(bpm := near(), min(beats, 16))
    fading = np.geomspace(0.02, 1e-4, int(rng.uniform(0.3, 2.5) * RATE)) * body.std()
    yield "tail", np.r_[body, fading * rng.normal(size=len(fading))].astype(np.float32), bpm


def examples(item, clip):
    rng = np.random.default_rng(list(Path(item.path).name.encode()))
    shapes = [("", clip, item.tempo)]
    shapes += [(name, Clip(x, RATE), bpm) for name, x, bpm in variants(item, clip, rng)]
    # Many patterns in two shapes teach more than a few in all.
    if item.sort == "made up" and item.tempo:
        shapes = [shapes[number] for number in rng.permutation(len(shapes))[:2]]
    for name, shape, bpm in shapes:
        sound = Sound.of(shape)
        yield Example(item, name, bpm, tempo.evidence(sound, shape.seconds, roots([sound])[0]))


def all_examples(sounds):
    """Of (item, clip) pairs, and of the patterns that are played with one pack's hits."""
    known, hits = [], []
    for item, clip in sounds:
        known += examples(item, clip)
        if item.pack.startswith(PLAYED_PACKS):
            hits.append((item, clip))
    return known + [each for item, clip in made_up(hits) for each in examples(item, clip)]


def fit(known):
    """A softmax over each loop's candidate tempos, then a logistic model of loop or not."""
    known = [each for each in known if each.evidence and not each.item.doubtful]
    loops = [e for e in known if e.bpm and np.abs(e.evidence.tempos - e.bpm).min() <= 0.5]
    width = max(len(each.evidence.tempos) for each in loops)
    clues = np.zeros((len(loops), width, loops[0].evidence.clues.shape[1]))
    absent, wanted = np.full(clues.shape[:2], -1e3), np.zeros(clues.shape[:2])
    sizes = Counter(each.item.pack for each in loops)
    for row, each in enumerate(loops):
        tempos = each.evidence.tempos
        clues[row, : len(tempos)], absent[row, : len(tempos)] = each.evidence.clues, 0
        # A pack's loops are much alike, so a large pack counts little more than a small one.
        worth = sizes[each.item.pack] ** -0.5 * WORTH[each.item.sort]
        wanted[row, np.abs(tempos - each.bpm).argmin()] = worth
    wanted /= wanted.sum()

    def loss(weights):
        logs = log_softmax(clues @ weights + absent, axis=1)
        errors = np.exp(logs) * wanted.sum(1, keepdims=True) - wanted
        slope = np.tensordot(errors, clues, 2) + 2 * PENALTY * weights
        return PENALTY * weights @ weights - (wanted * logs).sum(), slope

    weights = minimize(loss, np.zeros(clues.shape[2]), jac=True, method="L-BFGS-B", tol=1e-5).x
    rows = [tempo.choose(each.evidence, weights)[2] for each in known]
    model = LogisticRegression(C=1, fit_intercept=False, max_iter=500)
    return weights, model.fit(rows, [bool(each.bpm) for each in known]).coef_[0]


def held_out(known):
    """Each example's `Tempo`, by weights fitted without its pack or any related one."""

    def family(item):
        return item.pack.removesuffix("-a").removesuffix("-b").replace("basses", "chorales")

    with_loops = sorted({family(each.item) for each in known if each.bpm} - {"made up"})
    others = sorted({family(each.item) for each in known} - set(with_loops))
    folds = {name: n % len(with_loops) for n, name in enumerate(with_loops + others)}
    folds["made up"] = None
    fitted = [
        fit([each for each in known if folds[family(each.item)] != fold])
        for fold in range(len(with_loops))
    ]
    return [
        tempo.judge(each.evidence, *fitted[folds[family(each.item)]])
        if each.evidence and each.item.sort != "made up"
        else tempo.Tempo()
        for each in known
    ]


def write(weights):
    lines = [
        '"""Written by tests/benchmarks.traits.fit.py, in the order of the clues in tempo.py."""'
    ]
    lines += ["", "import numpy as np", "", "# fmt: off"]
    for name, values in zip(("TEMPO_WEIGHTS", "LOOP_WEIGHTS"), weights, strict=True):
        rows = [values[first : first + 10] for first in range(0, len(values), 10)]
        lines += [f"{name} = np.array(["]
        lines += ["    " + " ".join(f"{value:.3f}," for value in row) for row in rows] + ["])"]
    Path(tempo_weights.__file__).write_text("\n".join([*lines, "# fmt: on", ""]))


if __name__ == "__main__":
    write(fit(all_examples((item, read_clip(item.path)) for item in corpus())))
