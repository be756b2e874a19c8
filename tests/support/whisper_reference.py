"""Whisper's encoder as transformers computes it. Needs the `reference` extra.

`python -m tests.support.whisper_reference` rewrites the stored outputs that CI checks.
"""

import json

import numpy as np

from soundbrowser.features.deep.whisper_weights import SIZES
from soundbrowser.library.encoder.pretrained import MODELS
from tests.support.whisper_probes import STORED_OUTPUTS, probes, sampled


class Reference:
    """The layers that the product uses, run on a sound's own length."""

    def __init__(self, name):
        from transformers import WhisperFeatureExtractor, WhisperModel

        model = MODELS[name]
        whole = WhisperModel.from_pretrained(model.repository, revision=model.revision)
        self.encoder = whole.encoder.float().eval()
        self.layers = self.encoder.layers[: SIZES[name].layers]
        self.extractor = WhisperFeatureExtractor()

    def log_mel(self, samples):
        found = self.extractor(samples, sampling_rate=16000, padding="longest", return_tensors="np")
        return found.input_features[0].T

    def states(self, log_mel):
        """The hidden state after each layer, with every frame normalised."""
        import torch
        from torch.nn.functional import gelu, layer_norm

        with torch.inference_mode():
            bands = torch.from_numpy(np.ascontiguousarray(log_mel.T))[None]
            stream = gelu(self.encoder.conv2(gelu(self.encoder.conv1(bands)))).permute(0, 2, 1)
            stream = (stream + self.encoder.embed_positions.weight[: stream.shape[1]]).contiguous()
            states = []
            for layer in self.layers:
                stream = layer(stream, None)
                stream = stream[0] if isinstance(stream, tuple) else stream
                states.append(layer_norm(stream, stream.shape[-1:])[0].numpy())
        return states


if __name__ == "__main__":
    reference = Reference("whisper-base")
    outputs = {
        name: sampled(reference.states(reference.log_mel(samples))).astype(float).round(4).tolist()
        for name, samples in probes().items()
    }
    STORED_OUTPUTS.write_text(json.dumps(outputs) + "\n", encoding="utf-8")
