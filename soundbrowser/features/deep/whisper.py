"""The first layers of Whisper's encoder (Radford et al. 2022), in numpy.

It runs on a sound's own length, where Whisper pads everything to 30 s. The weights are those of
`whisper_weights.rearrange`.
"""

from collections.abc import Iterator, Mapping

import numpy as np

from soundbrowser.arrays import Floats
from soundbrowser.features.deep.whisper_weights import HEAD_WIDTH

_NORM_EPSILON = 1e-5
_CACHED_VALUES = 1 << 15
"""Chains of element-wise steps work on blocks of this size, which stay in the CPU's cache."""
_ERF = (0.79749739, 0.03701517, -0.00035306)
"""erf(x/√2) ≈ tanh(ax + bx³ + cx⁵), fitted so that GELU is never off by more than 3e-5."""
_ERF_SATURATED = 49.0
"""From this x² on, erf is ±1 in float32, and the fifth power must not turn the curve back."""
_LOWEST_SCORE = -60.0
"""Keeps attention weights clear of subnormal numbers, which many CPUs multiply slowly."""


def encode(log_mel: Floats, weights: Mapping[str, Floats]) -> Iterator[Floats]:
    """Yields the hidden state after each layer, every frame at zero mean and unit variance.

    `log_mel` is (frames, 80), at most 3,000 frames; each state is (⌈frames / 2⌉, width).
    """
    stream = _convolve(_convolve(log_mel, weights, "conv1", stride=1), weights, "conv2", stride=2)
    stream *= 0.5
    stream += weights["positions"][: len(stream)]
    stream -= stream.mean(1, keepdims=True)
    state = _normalised(stream)
    layer = 0
    while f"{layer}.qkv" in weights:
        attended = _attend(_linear(state, weights, f"{layer}.qkv"))
        stream += _linear(attended, weights, f"{layer}.mix")
        hidden = _activated(_normalised(stream), weights, f"{layer}.expand")
        stream += _linear(hidden, weights, f"{layer}.reduce")
        state = _normalised(stream)
        yield state
        layer += 1


def _linear(inputs: Floats, weights: Mapping[str, Floats], name: str) -> Floats:
    outputs = inputs @ weights[name]
    outputs += weights[f"{name}.bias"]
    return outputs


def _convolve(inputs: Floats, weights: Mapping[str, Floats], name: str, *, stride: int) -> Floats:
    """A convolution over three frames as one matrix product, then twice GELU."""
    count = len(inputs)
    padded = np.zeros((count + 2, inputs.shape[1]), np.float32)
    padded[1:-1] = inputs
    neighbours = np.hstack([padded[tap : tap + count : stride] for tap in range(3)])
    return _activated(neighbours, weights, name)


def _activated(inputs: Floats, weights: Mapping[str, Floats], name: str) -> Floats:
    """x(1 + erf(x/√2)), which is twice GELU, of a linear map's outputs x."""
    outputs, bias = inputs @ weights[name], weights[f"{name}.bias"]
    step = max(1, _CACHED_VALUES // len(bias))
    scratch = np.empty((2, step, len(bias)), np.float32)
    for start in range(0, len(outputs), step):
        x = outputs[start : start + step]
        square, gate = scratch[:, : len(x)]
        x += bias
        np.square(x, out=square)
        np.clip(square, 0.0, _ERF_SATURATED, out=square)
        np.multiply(square, _ERF[2], out=gate)
        gate += _ERF[1]
        gate *= square
        gate += _ERF[0]
        gate *= x
        np.tanh(gate, out=gate)
        gate += 1
        x *= gate
    return outputs


def _normalised(stream: Floats) -> Floats:
    """Layer norm with no gain or offset, of frames that are already centred."""
    variance = np.vecdot(stream, stream) / stream.shape[1]
    return stream * (1 / np.sqrt(variance + _NORM_EPSILON))[:, None]


def _attend(projected: Floats) -> Floats:
    """softmax(QKᵀ)V for every head, from the (frames, 3·width) queries, keys and values."""
    count = len(projected)
    queries, keys, values = projected.reshape(count, 3, -1, HEAD_WIDTH).transpose(1, 2, 0, 3)
    attended = np.empty((count, len(queries), HEAD_WIDTH), np.float32)
    totals = np.empty((len(queries), count), np.float32)
    ones = np.ones(count, np.float32)
    step = max(1, 2 * _CACHED_VALUES // count**2)
    for start in range(0, len(queries), step):
        heads = slice(start, start + step)
        # Keys run down the rows, because numpy finds maxima faster across rows than along them.
        scores = keys[heads] @ queries[heads].mT
        scores -= scores.max(1, keepdims=True)
        np.clip(scores, _LOWEST_SCORE, 0.0, out=scores)
        np.exp(scores, out=scores)
        np.matmul(ones, scores, out=totals[heads])
        np.matmul(scores.mT, values[heads], out=attended.transpose(1, 0, 2)[heads])
    attended *= (1 / totals.T)[:, :, None]
    return attended.reshape(count, -1)
