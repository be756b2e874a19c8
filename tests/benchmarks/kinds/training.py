"""Scores the model of kinds on packs that it never saw, and with `--write` trains the shipped one.

    python -m tests.benchmarks.kinds.training [--write]

It needs `pip install piper-tts`, and Debian's fluidsynth, fluid-soundfont-gm,
musescore-general-soundfont-small, hydrogen-drumkits and lmms-common. The last two are only scored.
"""

import sys
from dataclasses import asdict, replace
from functools import cache
from unittest.mock import patch

import numpy as np
from scipy.optimize import minimize_scalar
from scipy.special import softmax

from soundbrowser.audio.reading.mono import read_clip
from soundbrowser.audio.tags.kind_words import DRUM_LOOP, DRUMS
from soundbrowser.features.fused import FUSED
from soundbrowser.models.kinds import network, teaching
from soundbrowser.models.kinds.network import TOLD
from soundbrowser.models.kinds.teaching import LEAST_CONFIDENCE
from soundbrowser.models.spaces.space import spread, squashed
from soundbrowser.resources import resource
from tests.benchmarks.kinds import corpus, real
from tests.benchmarks.kinds.learning import allowed, learn

ONE_SHOTS = {*DRUMS, "bass", "voice"}


@cache
def _untempered(group, left_out):
    def train():
        seen = corpus.examples()
        return learn([e for e in seen if e.pack == corpus.MADE or group(e.pack) != left_out])

    return corpus.kept(f"network-{group.__name__}-{left_out}", train)


@cache
def _held_out():
    """(values, kinds) of each fold's unaltered real sounds."""
    originals = [e for e in corpus.examples() if e.is_original and e.pack != corpus.MADE]
    folds = ([e for e in originals if real.fold(e.pack) == n] for n in range(real.FOLDS))
    return [(np.array([e.values for e in fold]), [e.kind for e in fold]) for fold in folds]


@cache
def _temperature():
    """That which makes the held-out sounds' true kinds likeliest."""
    models = [_untempered(real.fold, n) for n in range(real.FOLDS)]
    logits = np.vstack(
        [m.logits(m.hidden(v)) for m, (v, _) in zip(models, _held_out(), strict=True)]
    )
    right = allowed(kind for _, kinds in _held_out() for kind in kinds)

    def surprise(temperature):
        return -np.log((softmax(logits / temperature, axis=1) * right).sum(1) + 1e-3).mean()

    return np.float32(minimize_scalar(surprise, bounds=(0.5, 4)).x)


def without(group, left_out):
    """A calibrated network that never saw the packs for which `group` gives `left_out`."""
    model, by = _untempered(group, left_out), _temperature()
    return replace(model, second=model.second / by, second_bias=model.second_bias / by)


def _described(name, sounds):
    return corpus.kept(name, lambda: np.vstack([FUSED(read_clip(str(s.path))) for s in sounds]))


def confidences(model, values):
    """As in a library of these sounds alone, whose names say nothing."""
    scores = squashed(values, values.mean(0), spread(values)).astype("f4")
    scores -= scores.mean(0)
    with patch.object(network, "shipped", lambda: model):
        state = teaching.teach(values, scores, teaching.Stated.nothing(len(values)))
        return teaching.confidences(state, teaching.Listening(values, scores))


def _report(name, chances, kinds, wanted=ONE_SHOTS):
    rows = np.array([wanted.issuperset(kind.split("|")) for kind in kinds])
    chances, right = chances[rows, : len(TOLD)], allowed(kinds)[rows]
    is_right, confidence = right[np.arange(len(right)), chances.argmax(1)], chances.max(1)
    told, surest = confidence >= LEAST_CONFIDENCE, np.argsort(-confidence)[: int(0.8 * len(right))]
    figures = (told.mean(), is_right[told].mean(), confidence[told].mean(), is_right[surest].mean())
    print(f"| {name} | {len(right)} | {' | '.join(f'{100 * each:.1f}' for each in figures)} |")


def main(*, write=False):
    model = without(real.fold, None)
    print(f"temperature {_temperature():.2f}")
    print("| sounds | count | get a kind | right | mean confidence | right of the surest 80% |")
    chances = np.vstack(
        [confidences(without(real.fold, n), v) for n, (v, _) in enumerate(_held_out())]
    )
    kinds = [kind for _, each in _held_out() for kind in each]
    _report("packs, held out", chances, kinds)
    for kind in TOLD:
        _report(f"  {kind}", chances, kinds, {kind})
    others = ~allowed(kinds)[:, : len(TOLD)].any(1)
    mistaken = (chances[others] >= LEAST_CONFIDENCE).any(1).mean()
    print(f"of {others.sum()} held-out sounds of none of these kinds, {mistaken:.1%} get one")
    for read in (real.hydrogen, real.lmms, real.sonic_pi):
        sounds = read()
        _report(
            read.__name__,
            confidences(model, _described(read.__name__, sounds)),
            [s.kind for s in sounds],
        )
    is_told = confidences(model, _described("esc10", real.esc10())) >= LEAST_CONFIDENCE
    drums = is_told[:, : TOLD.index(DRUM_LOOP) + 1].any(1)
    print(f"ESC-10 called a drum or a drum loop: {drums.mean():.1%}")
    print(f"ESC-10 called a voice: {is_told[:, TOLD.index('voice')].mean():.1%}")
    if write:
        halved = {k: v.astype("f2" if v.ndim == 2 else "f4") for k, v in asdict(model).items()}
        np.savez_compressed(resource("models", "kinds.npz"), **halved)


if __name__ == "__main__":
    main(write="--write" in sys.argv)
