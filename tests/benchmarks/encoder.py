"""The numpy encoder against the same layers in PyTorch, on one core.

Run `python -m tests.benchmarks.encoder [MODEL…]` with the `reference` extra installed. The two
take turns on the same log-mel input, and each figure is the median CPU time.
"""

import statistics
import sys
import time

import numpy as np
import torch
from threadpoolctl import threadpool_limits

from soundbrowser.features.deep.whisper import encode
from soundbrowser.features.deep.whisper_mel import RATE, log_mel
from soundbrowser.library.encoder import pretrained
from tests.support.whisper_reference import Reference

ROUNDS = 9


def milliseconds(run, *arguments):
    start = time.process_time()
    list(run(*arguments))
    return 1000 * (time.process_time() - start)


def main(names):
    torch.set_num_threads(1)
    print(f"{'model':14} {'sound':>6} {'numpy':>9} {'PyTorch':>9} {'ratio':>6}")
    for name in names:
        pretrained.install(name)
        weights, reference = pretrained.load_weights(name), Reference(name)
        for seconds in (0.5, 2, 5):
            noise = np.random.default_rng(0).uniform(-1, 1, round(seconds * RATE))
            bands = log_mel(noise.astype(np.float32))
            with threadpool_limits(1):
                rounds = [
                    (milliseconds(encode, bands, weights), milliseconds(reference.states, bands))
                    for _ in range(ROUNDS + 1)
                ]
            ours, theirs = (statistics.median(times) for times in zip(*rounds[1:], strict=True))
            print(f"{name:14} {seconds:4} s {ours:6.1f} ms {theirs:6.1f} ms {ours / theirs:6.2f}")


if __name__ == "__main__":
    main(sys.argv[1:] or list(pretrained.MODELS))
