"""Whether two feature sets say the same thing (Akkermans, section 4.3).

Their features are ranked together. If neither set crowds the top of the list, they overlap.
"""

from dataclasses import dataclass

import numpy as np

from soundbrowser.arrays import Bools, Floats, Ints
from soundbrowser.evaluation.comparing.scores import SIGNIFICANCE
from soundbrowser.evaluation.studies.rankings import RANKERS, Ranker, Ranking
from soundbrowser.progress import Progress, silent

OVERLAP_RANKERS = ("svm", "chi-square", "infogain", "gain-ratio")


@dataclass(frozen=True)
class JointRanking:
    ranker: Ranker
    shares: Floats
    """The first set's share of each place, best first: 1, 0, or a fraction where the sets tie."""
    top_share: float
    """The first set's share of the best quarter."""
    bottom_share: float
    mean_places: tuple[float, float]
    f: float
    """One-way ANOVA of place by set."""
    p: float

    @property
    def leader(self) -> int | None:
        """0 or 1 for the set that ranks higher by more than chance."""
        return int(np.argmin(self.mean_places)) if self.p < SIGNIFICANCE else None


@dataclass(frozen=True)
class Overlap:
    sizes: tuple[int, int]
    rankings: list[JointRanking]
    subset: tuple[int, int]
    """How many of each set's features CFS keeps."""


def overlap(first: Floats, second: Floats, labels: Ints, progress: Progress = silent) -> Overlap:
    """Both are (sounds, features)."""
    values = np.hstack([first, second])
    in_first = np.arange(values.shape[1]) < first.shape[1]
    rankings = [
        _joint(RANKERS[name], RANKERS[name].rank(values, labels, progress), in_first)
        for name in OVERLAP_RANKERS
    ]
    cfs = RANKERS["cfs"].rank(values, labels, progress)
    kept = in_first[cfs.order[: cfs.scores.argmax() + 1 if cfs.scores.max() > 0 else 0]]
    sizes = first.shape[1], second.shape[1]
    return Overlap(sizes, rankings, (int(kept.sum()), int((~kept).sum())))


def _joint(ranker: Ranker, ranking: Ranking, in_first: Bools) -> JointRanking:
    # Features that tie share their places, or the set that is listed first would win every tie.
    _, tie, sizes = np.unique(ranking.places, return_inverse=True, return_counts=True)
    shares = np.repeat(np.bincount(tie, in_first) / sizes, sizes)
    quarter = max(round(len(shares) / 4), 1)
    a, b = ranking.places[in_first], ranking.places[~in_first]
    return JointRanking(
        ranker,
        shares,
        float(shares[:quarter].mean()),
        float(shares[-quarter:].mean()),
        (float(a.mean()), float(b.mean())),
        *anova(a, b),
    )


def anova(a: Floats, b: Floats) -> tuple[float, float]:
    """F and p for two groups; (0, 1) where all values tie."""
    from scipy.special import fdtrc

    freedom = len(a) + len(b) - 2
    between = (a.mean() - b.mean()) ** 2 * len(a) * len(b) / (len(a) + len(b))
    if between == 0 or freedom == 0:
        return 0.0, 1.0
    f = between * freedom / max(a.var() * len(a) + b.var() * len(b), 1e-9)
    return float(f), float(fdtrc(1, freedom, f))
