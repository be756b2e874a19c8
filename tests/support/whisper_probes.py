"""Sounds and weights for testing the encoder."""

from pathlib import Path

import numpy as np

from soundbrowser.features.deep.whisper_weights import MEL_BANDS, POSITIONS

STORED_OUTPUTS = Path(__file__).with_name("whisper_outputs.json")


def probes():
    """Three sounds at 16 kHz, with even and odd numbers of frames."""
    time = np.arange(40_160) / 16_000
    noise = np.random.default_rng(0).uniform(-1, 1, len(time))
    sounds = {
        "sweep": np.sin(2 * np.pi * (100 * time + 900 * time**2)),
        "hit": (noise * np.exp(-20 * time))[:8000],
        "buzz": (0.8 * (220 * time % 1 - 0.5) * np.sin(2 * np.pi * time) + 0.01 * noise)[:17_777],
    }
    return {name: samples.astype(np.float32) for name, samples in sounds.items()}


def sampled(states):
    """A few units of each layer's first, middle and last frame."""
    states = np.array(list(states))
    return states[:, [0, states.shape[1] // 2, -1], 5::64]


def random_tensors(size):
    """A small untrained encoder, under the names that the published one uses."""
    random, width = np.random.default_rng(1), size.width
    matrices = {"conv1": (width, MEL_BANDS, 3), "conv2": (width, width, 3)}
    tensors = {"embed_positions.weight": random.normal(size=(POSITIONS, width))}
    for layer in (f"layers.{number}" for number in range(size.layers)):
        matrices |= {f"{layer}.self_attn.{n}_proj": (width, width) for n in ("q", "k", "v", "out")}
        matrices |= {f"{layer}.fc1": (4 * width, width), f"{layer}.fc2": (width, 4 * width)}
        for norm in ("self_attn_layer_norm", "final_layer_norm"):
            tensors[f"{layer}.{norm}.weight"] = random.uniform(0.5, 2, width)
            tensors[f"{layer}.{norm}.bias"] = random.normal(0, 0.3, width)
    for name, shape in matrices.items():
        tensors[f"{name}.weight"] = random.normal(size=shape) / np.sqrt(np.prod(shape[1:]))
        if not name.endswith("k_proj"):
            tensors[f"{name}.bias"] = random.normal(0, 0.3, shape[0])
    return {name: values.astype(np.float32) for name, values in tensors.items()}
