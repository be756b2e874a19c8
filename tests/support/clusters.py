"""Made-up descriptions with known classes, for testing classifiers and the evaluation."""

import numpy as np

from soundbrowser.features.base import Extractor, FeatureSet


def plain_features(width=6, name="plain", **settings):
    names = tuple(f"value {n}" for n in range(width))
    return FeatureSet(name, name, "", (Extractor(name, 1, names, np.zeros),), **settings)


def clusters(sizes=(20, 20, 20), width=6, apart=6.0, frames=1, seed=0):
    """Descriptions and labels; class c lies `apart` standard deviations along axis c."""
    labels = np.repeat(np.arange(len(sizes)), sizes)
    values = np.random.default_rng(seed).normal(size=(len(labels), frames, width))
    values[np.arange(len(labels)), :, labels % width] += apart
    return list(values.astype(np.float32)), labels
