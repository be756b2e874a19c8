import json

import numpy as np
import pytest
from scipy.special import erf, softmax

from soundbrowser.features.deep.whisper import encode
from soundbrowser.features.deep.whisper_mel import log_mel
from soundbrowser.features.deep.whisper_weights import EncoderSize, rearrange, shapes
from soundbrowser.library.encoder import pretrained
from tests.support.model_hub import published_file
from tests.support.whisper_probes import STORED_OUTPUTS, probes, random_tensors, sampled

SMALL = EncoderSize(width=128, layers=2)


def textbook_states(bands, tensors):
    """The encoder as published, in double precision, with none of the product's short cuts."""

    def gelu(x):
        return x * (1 + erf(x / np.sqrt(2))) / 2

    def standard(x):
        return (x - x.mean(1, keepdims=True)) / np.sqrt(x.var(1, keepdims=True) + 1e-5)

    def norm(x, name):
        return standard(x) * tensors[f"{name}.weight"] + tensors[f"{name}.bias"]

    def linear(x, name):
        return x @ tensors[f"{name}.weight"].T + tensors.get(f"{name}.bias", 0)

    def convolve(x, name):
        padded, kernel = np.pad(x, ((1, 1), (0, 0))), tensors[f"{name}.weight"]
        taps = sum(padded[tap : tap + len(x)] @ kernel[:, :, tap].T for tap in range(3))
        return gelu(taps + tensors[f"{name}.bias"])

    x = convolve(convolve(bands.astype(float), "conv1"), "conv2")[::2]
    x = x + tensors["embed_positions.weight"][: len(x)]
    for layer in (f"layers.{number}" for number in range(SMALL.layers)):
        y = norm(x, f"{layer}.self_attn_layer_norm")
        q, k, v = (np.hsplit(linear(y, f"{layer}.self_attn.{n}_proj"), 2) for n in "qkv")
        heads = [softmax(q[head] @ k[head].T / 8, axis=1) @ v[head] for head in range(2)]
        x = x + linear(np.hstack(heads), f"{layer}.self_attn.out_proj")
        y = norm(x, f"{layer}.final_layer_norm")
        x = x + linear(gelu(linear(y, f"{layer}.fc1")), f"{layer}.fc2")
        yield standard(x)


@pytest.mark.parametrize(("count", "gain"), [(1, 1), (2, 1), (51, 1), (610, 1), (50, 30)])
def test_the_short_cuts_change_nothing(count, gain):
    tensors = random_tensors(SMALL)
    bands = gain * np.random.default_rng(count).normal(size=(count, 80)).astype(np.float32)
    weights = dict(rearrange(tensors.get, SMALL.layers))
    found = np.array(list(encode(bands, weights)))
    assert found.dtype == np.float32
    np.testing.assert_allclose(found, list(textbook_states(bands, tensors)), atol=5e-4)


def test_attention_survives_scores_far_beyond_the_range_of_exp():
    tensors = random_tensors(SMALL)
    tensors["layers.0.self_attn.q_proj.weight"] *= 100
    bands = np.random.default_rng(0).normal(size=(60, 80)).astype(np.float32)
    found = list(encode(bands, dict(rearrange(tensors.get, SMALL.layers))))
    np.testing.assert_allclose(found, list(textbook_states(bands, tensors)), atol=0.02)


def test_the_declared_layout_is_the_one_produced():
    arrays = rearrange(random_tensors(SMALL).get, SMALL.layers)
    assert [(name, array.shape) for name, array in arrays] == list(shapes(SMALL).items())


def test_the_mel_bands_agree_with_librosa():
    filters = pytest.importorskip("librosa.filters")
    from scipy.signal import stft

    samples = probes()["buzz"]
    spectra = stft(samples.astype(float), nperseg=400, noverlap=240, boundary="even", padded=False)
    power = np.abs(200 * spectra[2][:, :-1]) ** 2
    bels = np.log10(filters.mel(sr=16000, n_fft=400, n_mels=80) @ power).T
    expected = (np.maximum(bels, bels.max() - 8) + 4) / 4
    np.testing.assert_allclose(log_mel(samples), expected, atol=1e-3)


def real_weights(name):
    pretrained.install_from_folder(name, published_file(name).parent)
    return pretrained.load_weights(name)


def test_whisper_base_gives_the_outputs_stored_from_transformers():
    weights = real_weights("whisper-base")
    stored = json.loads(STORED_OUTPUTS.read_text(encoding="utf-8"))
    for name, samples in probes().items():
        found = sampled(encode(log_mel(samples), weights))
        np.testing.assert_allclose(found, stored[name], atol=3e-3)


@pytest.mark.on_request
@pytest.mark.parametrize("name", pretrained.MODELS)
def test_every_layer_agrees_with_transformers(name):
    pytest.importorskip("transformers", reason="needs the `reference` extra")
    from tests.support.whisper_reference import Reference

    weights, reference = real_weights(name), Reference(name)
    for samples in probes().values():
        bands = reference.log_mel(samples)
        np.testing.assert_allclose(log_mel(samples), bands, atol=1e-3)
        pairs = zip(encode(log_mel(samples), weights), reference.states(bands), strict=True)
        for found, expected in pairs:
            error = np.linalg.norm(found - expected) / np.linalg.norm(expected)
            print(f"{name}: {error:.4%}")
            assert error < 2e-3
