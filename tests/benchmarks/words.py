"""The cost of ranking a large library against many hits, on random points.

Run `python -m tests.benchmarks.words`. It leaves out the text search itself.
"""

import time

import numpy as np
from threadpoolctl import threadpool_limits

from soundbrowser.features.registry import feature_set
from soundbrowser.models.ranking.examples import (
    MOST_EXAMPLES,
    likeness,
    rough_distances,
    typical_rows,
)
from soundbrowser.models.ranking.lines import nearest_rows
from soundbrowser.models.spaces.metric import DIMENSIONS, LearnedSpace


def main():
    space = LearnedSpace(feature_set("fused"), {})
    for count in (1000, 100_000, 500_000):
        points = np.random.default_rng(0).standard_normal((count, DIMENSIONS), np.float32)
        norms = np.einsum("ij,ij->i", points, points)
        start = time.process_time()
        examples = points[typical_rows(points[:MOST_EXAMPLES], space)]
        shortlist = nearest_rows(rough_distances(examples, points, norms, space), 700)
        likeness(examples, points[shortlist], space)
        print(f"{count:7,} sounds: {1000 * (time.process_time() - start):4.0f} ms")


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
