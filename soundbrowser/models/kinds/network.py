"""The shipped model of kinds: a network with one hidden layer."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from soundbrowser.arrays import Floats
from soundbrowser.audio.tags.kind_words import DRUM_LOOP, DRUMS
from soundbrowser.models.spaces.space import squashed
from soundbrowser.resources import resource

TOLD = (*DRUMS, DRUM_LOOP, "bass", "voice")
"""The kinds that it tells well enough to say so."""
HEARD = (*TOLD, "keys", "plucked", "strings", "winds", "synth", "other")
"""Its outputs. The rest are there so that it knows what is none of `TOLD`."""


@dataclass(frozen=True, eq=False)
class Network:
    mean: Floats
    scale: Floats
    first: Floats
    first_bias: Floats
    second: Floats
    second_bias: Floats

    def chances(self, values: Floats) -> tuple[Floats, Floats]:
        """Of each of `TOLD` and of none; and the hidden layer. `values` start with `fused`'s."""
        hidden = self.hidden(values)
        logits = self.logits(hidden)
        odds = np.exp(logits - logits.max(1, keepdims=True))
        chances = np.add.reduceat(odds, np.arange(len(TOLD) + 1), axis=1)
        return chances / odds.sum(1, keepdims=True), hidden

    def scores(self, values: Floats) -> Floats:
        return squashed(values[:, : len(self.mean)], self.mean, self.scale)

    def hidden(self, values: Floats) -> Floats:
        return np.maximum(self.scores(values) @ self.first + self.first_bias, 0)

    def logits(self, hidden: Floats) -> Floats:
        return hidden @ self.second + self.second_bias


@cache
def shipped() -> Network:
    with np.load(resource("models", "kinds.npz")) as stored:
        return Network(**{name: stored[name].astype(np.float32) for name in stored})
