"""Turning frame-by-frame decisions into a timeline that seldom switches."""

from collections import deque

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from soundbrowser.arrays import Bools, Floats, Ints

ORCHESTRA, PERCUSSION, SILENCE = 0, 1, 2
LABELS = ("orchestra", "percussion", "silence")

BUFFER_FRAMES, MOST_VOTES_TO_HOLD = 5, 3

SWITCH_COST = 6.0
"""The log-odds, summed over frames, that a change of class has to earn."""
_NEARBY = 32
SUREST = 3.0
"""Neighbouring frames share their evidence, so none may count for more than this."""


def vote(percussive: Bools, quiet: Bools) -> Bools:
    """Wang et al.'s Algorithm 3: the class changes only on a clear and steady vote.

    Of the last five frames more than three must agree, which also meets its limit of two flips
    among them. Quiet frames hold the class. The first class is the majority of the first five
    frames, where the paper always starts in orchestra.
    """
    heard = percussive[~quiet].tolist()
    if not heard:
        return np.zeros(len(percussive), bool)
    opening = heard[:BUFFER_FRAMES]
    current = heard[0] if 2 * sum(opening) == len(opening) else 2 * sum(opening) > len(opening)
    buffer = deque([current] * BUFFER_FRAMES, BUFFER_FRAMES)
    smoothed = []
    for decision, is_quiet in zip(percussive.tolist(), quiet.tolist(), strict=True):
        buffer.append(current if is_quiet else decision)
        if buffer.count(not current) > MOST_VOTES_TO_HOLD:
            current = not current
        smoothed.append(current)
    return np.array(smoothed)


def best_path(log_odds: Floats, quiet: Bools, *, cost: float = SWITCH_COST) -> Bools:
    """The classes that maximise Σ log-odds of the percussion frames − `cost` · switches.

    Viterbi's algorithm; with two classes its state is one number, the lead of percussion. It
    looks ahead, so a switch falls where the sound changes. Switching in silence is free.
    """
    evidence = np.where(quiet, 0, log_odds).tolist()
    costs = np.where(quiet, 0, cost).tolist()
    leads, lead = [], 0.0
    for score, limit in zip(evidence, costs, strict=True):
        lead = min(max(lead, -limit), limit) + score
        leads.append(lead)
    path, current, limit = [], False, 0.0
    for lead, earlier_limit in zip(reversed(leads), reversed(costs), strict=True):
        if abs(lead) > limit:
            current = lead > 0
        path.append(current)
        limit = earlier_limit
    return np.array(path[::-1], bool)


def prominence(levels: Floats) -> Floats:
    """A frame's weight: 1, falling to 0.05 from 30 to 45 dB under the loudest frame near it.

    What lies that far down is the room or the recorder, and should not outvote the sound.
    """
    nearby = sliding_window_view(np.pad(levels, _NEARBY, mode="edge"), 2 * _NEARBY + 1).max(1)
    return np.clip((45 - (nearby - levels)) / 15, 0.05, 1)


def runs(values: Ints) -> tuple[Ints, Ints]:
    """Where each run of equal values starts, and where it stops."""
    changes = np.flatnonzero(values[1:] != values[:-1]) + 1
    return np.append(0, changes), np.append(changes, len(values))


def without_short_gaps(quiet: Bools, longest: int) -> Bools:
    """`quiet` without its runs of up to `longest` frames that lie between sounds."""
    starts, stops = runs(quiet)
    gap = (stops - starts <= longest) & (starts > 0) & (stops < len(quiet))
    return quiet & ~gap.repeat(stops - starts)
