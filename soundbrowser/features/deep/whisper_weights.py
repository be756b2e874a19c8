"""Whisper's published encoder weights, rearranged so that running them costs as little as it can.

Nothing here changes the result:

- A layer norm's gain and offset move into the linear map that follows it.
- Queries, keys and values share one matrix, and the queries carry the 1/√64 of attention.
- The keys' bias adds the same to a whole row of scores, which softmax ignores, so it is dropped.
- Attention weights sum to one, so the values' bias moves into the output map.
- GELU's factor of ½ moves into the next linear map, where there is one.
- Only layer norms read the residual stream, so what is added to it is centred in advance.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from soundbrowser.arrays import Floats

MEL_BANDS = 80
HEAD_WIDTH = 64
POSITIONS = 1500


@dataclass(frozen=True)
class EncoderSize:
    width: int
    layers: int
    """How many are used, counted from the input."""


SIZES = {
    "whisper-base": EncoderSize(width=512, layers=4),
    "whisper-small": EncoderSize(width=768, layers=8),
}


def shapes(size: EncoderSize) -> dict[str, tuple[int, ...]]:
    """The arrays that `rearrange` yields, in its order. Matrices are (inputs, outputs)."""
    width = size.width
    maps = {"conv1": (3 * MEL_BANDS, width), "conv2": (3 * width, width)}
    for layer in range(size.layers):
        maps[f"{layer}.qkv"] = (width, 3 * width)
        maps[f"{layer}.mix"] = (width, width)
        maps[f"{layer}.expand"] = (width, 4 * width)
        maps[f"{layer}.reduce"] = (4 * width, width)
    found: dict[str, tuple[int, ...]] = {"positions": (POSITIONS, width)}
    for name, shape in maps.items():
        found[name], found[f"{name}.bias"] = shape, shape[1:]
    return found


def rearrange(published: Callable[[str], Floats], layers: int) -> Iterator[tuple[str, Floats]]:
    """Named float32 arrays, from the tensors under their names in transformers' encoder."""
    yield "positions", published("embed_positions.weight").astype(np.float32)
    for name, matrix, bias in _linear_maps(lambda name: published(name).astype(np.float64), layers):
        yield name, np.ascontiguousarray(matrix.T, np.float32)
        yield f"{name}.bias", bias.astype(np.float32)


def _linear_maps(
    read: Callable[[str], Floats], layers: int
) -> Iterator[tuple[str, Floats, Floats]]:
    def pair(name: str) -> tuple[Floats, Floats]:
        return read(f"{name}.weight"), read(f"{name}.bias")

    for name, scale in (("conv1", 1.0), ("conv2", 0.5)):
        kernel, bias = pair(name)
        yield name, scale * kernel.transpose(0, 2, 1).reshape(len(kernel), -1), bias

    for layer in range(layers):
        prefix = f"layers.{layer}"
        gain, offset = pair(f"{prefix}.self_attn_layer_norm")
        query, query_bias = pair(f"{prefix}.self_attn.q_proj")
        key = read(f"{prefix}.self_attn.k_proj.weight")
        value, value_bias = pair(f"{prefix}.self_attn.v_proj")
        scale = HEAD_WIDTH**-0.5
        yield (
            f"{layer}.qkv",
            np.vstack([query * scale, key, value]) * gain,
            np.pad((query @ offset + query_bias) * scale, (0, 2 * len(query))),
        )
        mix, bias = pair(f"{prefix}.self_attn.out_proj")
        bias = bias + mix @ (value @ offset + value_bias)
        yield f"{layer}.mix", mix - mix.mean(0), bias - bias.mean()

        gain, offset = pair(f"{prefix}.final_layer_norm")
        expand, bias = pair(f"{prefix}.fc1")
        yield f"{layer}.expand", expand * gain, expand @ offset + bias
        reduce, bias = pair(f"{prefix}.fc2")
        yield f"{layer}.reduce", 0.5 * (reduce - reduce.mean(0)), bias - bias.mean()
