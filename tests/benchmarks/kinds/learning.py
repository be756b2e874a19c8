"""Trains the network of kinds: several small ones by Adam, joined side by side."""

from collections import Counter

import numpy as np
from scipy.special import softmax

from soundbrowser.models.kinds.network import HEARD, Network
from soundbrowser.models.spaces.space import spread, squashed

HIDDEN, MEMBERS, STEPS, BATCH = 96, 4, 4000, 128
INPUT_DROPOUT, HIDDEN_DROPOUT, NOISE, DECAY, BALANCE = 0.15, 0.2, 0.3, 0.1, 0.5


def allowed(kinds):
    """(sounds, `HEARD`): the kinds that count as right for each."""
    return np.array([[each in kind.split("|") for each in HEARD] for kind in kinds])


def _chances(examples):
    """One pack's 150 kicks say less than five each from thirty, and no kind may drown another."""
    groups = Counter((each.kind, each.pack) for each in examples)
    weights = np.array([groups[each.kind, each.pack] ** -0.5 for each in examples])
    kinds = np.unique([each.kind for each in examples], return_inverse=True)[1]
    weights /= np.bincount(kinds, weights)[kinds] ** BALANCE
    return weights / weights.sum()


def _member(rng, scores, right, chances):
    shapes = ((scores.shape[1], HIDDEN), (HIDDEN,), (HIDDEN, len(HEARD)), (len(HEARD),))
    layers = [(rng.normal(size=s) * (len(s) - 1) / np.sqrt(s[0])).astype("f4") for s in shapes]
    means, squares = ([np.zeros_like(each) for each in layers] for _ in range(2))

    def dropout(shape, share):
        return (rng.random(shape, np.float32) > share) / np.float32(1 - share)

    for step, rows in enumerate(rng.choice(len(scores), (STEPS, BATCH), p=chances), 1):
        first, first_bias, second, second_bias = layers
        given = scores[rows] * dropout((BATCH, len(first)), INPUT_DROPOUT)
        given += (rng.random(given.shape, np.float32) - 0.5) * (NOISE * 12**0.5)
        summed = given @ first + first_bias
        passed = (summed > 0) * dropout(summed.shape, HIDDEN_DROPOUT)
        hidden = summed * passed
        guess = softmax(hidden @ second + second_bias, axis=1)
        # The likelihood of all the allowed kinds together.
        target = guess * right[rows] + 1e-9 * right[rows].astype("f4")
        error = (guess - target / target.sum(1, keepdims=True)) / BATCH
        back = error @ second.T * passed
        slopes = (given.T @ back, back.sum(0), hidden.T @ error, error.sum(0))
        rate = 0.004 * (1 - step / STEPS) * min(step / 50, 1)
        for layer, slope, mean, square in zip(layers, slopes, means, squares, strict=True):
            mean += 0.1 * (slope - mean)
            square += 0.01 * (slope * slope - square)
            layer -= rate * (mean / (np.sqrt(square) + 1e-8) + DECAY * layer)
    return layers


def learn(examples):
    values = np.array([each.values for each in examples])
    mean, scale = values.mean(0), spread(values).astype("f4")
    known = squashed(values, mean, scale), allowed(e.kind for e in examples), _chances(examples)
    rng = np.random.default_rng(0)
    first, first_bias, second, second_bias = zip(
        *(_member(rng, *known) for _ in range(MEMBERS)), strict=True
    )
    return Network(
        mean,
        scale,
        np.hstack(first),
        np.hstack(first_bias),
        np.vstack(second) / MEMBERS,
        np.mean(second_bias, axis=0),
    )
