"""Whether a sound is a loop, and its tempo: each candidate is weighed by length and rhythm."""

import math
from typing import NamedTuple

import numpy as np

from soundbrowser.arrays import Floats
from soundbrowser.audio.clip import LONGEST_CLIP_SECONDS
from soundbrowser.features.traits.onsets import Onsets, onsets, self_likeness
from soundbrowser.features.traits.root import Root
from soundbrowser.features.traits.sound import STEPS_A_SECOND, TINY, Sound
from soundbrowser.features.traits.tempo_weights import LOOP_WEIGHTS, TEMPO_WEIGHTS

SLOWEST, FASTEST = 60, 220
DOUBLED_BELOW = 78
"""Producers write half-time music at 140 far more often than at 70, and the sound cannot tell."""
SHORTEST_SECONDS = 1.0
EXACT_SECONDS = 0.0015
_PRECISE_SECONDS = 0.00006
"""A sample or two. Some whole tempo fits most lengths exactly, but few lengths this well."""
PADDING_SECONDS = 0.125
"""The most that MP3 and AAC coders add."""

_WHOLE_TEMPOS = np.arange(SLOWEST, FASTEST + 1.0)
_USUAL_BEATS = np.array([2, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128, 256])
_EVEN_BEATS = np.array([4, 8, 16, 32, 64])
_BAR_BEATS = np.array([0, 4, 8, 12, 16, 24, 32, 48, 64, 96, 128, 192, 256])
_LAGS = np.array([1 / 4, 1 / 3, 1 / 2, 3 / 4, 1, 3 / 2, 2, 3, 4, 8, 16])[:, None]
_REGISTER_LAGS = np.array([1, 2, 4])[:, None]
_PULSES = np.array([1 / 4, 1 / 2, 1, 2, 3, 4, 6, 8])[:, None]
_FEWEST_ONSETS = 3
_IS_CLIP, _FASTEST_IN_A_CLIP = 5, 185
"""The overall clue of a length such as 5.000 s, in which a pulse this fast is a machine's."""
_NOISE_PEAKINESS, _HELD_NOTE, _SOFT_CONTRAST = 0.35, 0.5, 0.4
"""Soft onsets are enough for changing notes, but in noise or one wavering note they are chance."""

_counts = np.arange(int(LONGEST_CLIP_SECONDS * FASTEST / 60) + 2)
_USUALNESS = np.select(
    [
        np.isin(_counts, (4, 8, 16, 32, 64, 128, 256)),
        np.isin(_counts, _USUAL_BEATS),
        _counts % 4 == 0,
    ],
    [1.0, 0.55, 0.4],
)
"""By number of beats: how like a loop's length that is."""


class Tempo(NamedTuple):
    bpm: float = 0.0
    """The likeliest, even where the sound is no loop; 0 where it has no rhythm at all."""
    confidence: float = 0.0
    """That `bpm` is right, or its half or its double."""
    loop: float = 0.0
    """The chance that the sound is a loop."""


class Evidence(NamedTuple):
    tempos: Floats
    clues: Floats
    """(tempos, clues)"""
    overall: Floats
    """Clues that hold for the sound at any tempo."""


def tempo(sound: Sound, seconds: float, note: Root) -> Tempo:
    found = evidence(sound, seconds, note)
    return judge(found, TEMPO_WEIGHTS, LOOP_WEIGHTS) if found else Tempo()


def judge(found: Evidence, tempo_weights: Floats, loop_weights: Floats) -> Tempo:
    bpm, confidence, loop_clues = choose(found, tempo_weights)
    if bpm > _FASTEST_IN_A_CLIP and found.overall[_IS_CLIP]:
        return Tempo(bpm, confidence)
    bpm *= 2 if bpm < DOUBLED_BELOW else 1
    return Tempo(bpm, confidence, 0.5 + 0.5 * math.tanh(loop_clues @ loop_weights / 2))


def choose(found: Evidence, weights: Floats) -> tuple[float, float, Floats]:
    """The best tempo, the confidence in it, and the clues to whether the sound is a loop."""
    scores = found.clues @ weights
    best = int(scores.argmax())
    chances = np.exp(scores - scores[best])
    octaves = np.log2(found.tempos / found.tempos[best])
    confidence = float(chances @ (np.abs(octaves - np.rint(octaves)) < 0.013) / chances.sum())
    clues = np.concatenate([found.clues[best], found.overall, (confidence, 1)])
    return float(found.tempos[best]), confidence, clues


def fills(seconds: float, bpm: float, padding: float = PADDING_SECONDS) -> bool:
    """Whether the length is a loop's number of beats at this tempo, give or take padding."""
    beats = int((seconds + EXACT_SECONDS) * bpm / 60)
    is_usual = beats > 0 and (beats % 4 == 0 or beats in (2, 6))
    return is_usual and seconds - beats * 60 / bpm < padding


def evidence(sound: Sound, seconds: float, note: Root) -> Evidence | None:
    """None for what plainly has no tempo: most sounds are dismissed before any spectrum."""
    if not SHORTEST_SECONDS <= seconds <= LONGEST_CLIP_SECONDS or sound.audible_seconds < 0.7:
        return None
    middle = (sound.start + sound.end) // 2
    early, late = sound.energy[:middle].sum(), sound.energy[middle:].sum()
    # Only a workstation cuts whole bars to the sample, so such a sound gets a full hearing.
    is_bars = _is_precise(seconds, _WHOLE_TEMPOS[:, None], _EVEN_BEATS).any()
    if late < (0.02 if is_bars else 0.1) * early or early < 0.03 * late:
        return None
    found = onsets(sound)
    is_steady = note.peakiness < _NOISE_PEAKINESS or note.confidence > _HELD_NOTE
    is_chance = is_steady and found.contrast < _SOFT_CONTRAST and not is_bars
    if len(found.peaks) < _FEWEST_ONSETS or is_chance:
        return None
    exact = 60 * _USUAL_BEATS / seconds
    is_new = np.abs(np.rint(exact) / exact - 1) * seconds > EXACT_SECONDS
    tempos = np.concatenate([_WHOLE_TEMPOS, exact[is_new & (exact > SLOWEST) & (exact < FASTEST)]])
    octaves = np.log2(tempos / 120)
    pace = np.log2(len(found.peaks) / sound.audible_seconds * 60 / tempos / 2)
    clues = [
        *(octaves, octaves**2, np.maximum(-0.55 - octaves, 0) * 4, pace**2),
        *_length_clues(tempos, seconds, found),
        *_rhythm_clues(60 * STEPS_A_SECOND / tempos, found, sound.start),
    ]
    overall = [
        found.contrast,
        min(math.log(len(found.peaks)), 3),
        min(math.log(seconds), 2.3),
        abs(math.log(late / early)),
        (found.peaks[-1] - found.peaks[0]) / len(found.strength),
        _is_round(seconds) and round(seconds) not in (2, 4, 8, 16, 32, 64),
        min(found.peaks[0], 12) / 12,
        found.variety,
        np.sqrt(sound.energy[sound.start : sound.end]).mean(),
        note.confidence**2,
    ]
    return Evidence(tempos, np.array(clues).T, np.array(overall))


def _is_round(seconds: float) -> bool:
    """Clips are cut to whole seconds, which fit some tempo by chance."""
    return abs(seconds - round(seconds)) < EXACT_SECONDS


def _is_precise(seconds: float, tempos: Floats, beats: Floats) -> Floats:
    return (np.abs(seconds - 60 * beats / tempos) < _PRECISE_SECONDS) & (not _is_round(seconds))


def _length_clues(tempos: Floats, seconds: float, found: Onsets) -> list[Floats]:
    beat = 60 / tempos
    count = ((seconds + EXACT_SECONDS) / beat).astype(int)
    spare = seconds - count * beat
    usual = _USUALNESS[count]
    is_whole = tempos % 1 == 0
    is_exact = spare < EXACT_SECONDS
    is_padded = ~is_exact & (spare < PADDING_SECONDS)
    is_round = _is_round(seconds)
    sure = is_exact & is_whole & (not is_round)
    # With a tail, the onsets stop just before a usual number of beats is over.
    so_far = found.strength.cumsum()
    played = (so_far.searchsorted(0.97 * so_far[-1]) / STEPS_A_SECOND) / beat
    bars = _BAR_BEATS[np.minimum(_BAR_BEATS.searchsorted(played - 0.2), len(_BAR_BEATS) - 1)]
    ends_in_time = (played > 0.85 * bars - 0.5) & (bars * beat < seconds + EXACT_SECONDS)
    has_tail = len(so_far) - found.peaks[-1] > 1.5 * np.diff(found.peaks).mean() + 10
    return [
        sure,
        is_whole & _is_precise(seconds, tempos, count),
        sure * usual,
        (is_exact & is_whole & is_round) * usual,
        (is_exact & ~is_whole) * usual,
        is_padded * usual,
        ends_in_time * _USUALNESS[bars],
        ends_in_time * _USUALNESS[bars] * has_tail,
    ]


def _rhythm_clues(beat: Floats, found: Onsets, start: int) -> list[Floats]:
    """For beats of these lengths in steps: what repeats, and what falls on the grid."""
    rows = np.concatenate([found.strength[None], found.registers])
    likeness = self_likeness(rows)
    steps = np.arange(likeness.shape[1])
    repeats = np.interp(_LAGS * beat, steps, likeness[0], right=0)
    register_repeats = np.interp(_REGISTER_LAGS * beat, steps, likeness[1:].mean(0), right=0)

    # Squares, so that the accents decide: all onsets, the kick's, and the snare's.
    accents = np.stack([rows[0], rows[1] ** 2, rows[3] * (rows[2] + rows[4])])
    accents /= accents.sum(1, keepdims=True) + TINY
    size = 1 << (6 * len(found.strength)).bit_length()
    spectrum = np.fft.rfft(accents, size, norm="ortho")
    pulses = spectrum[:, np.rint(size * _PULSES / beat).astype(int)] * size**0.5
    # The first sound is taken for the downbeat, unless it comes later than a coder's delay.
    downbeat = start + 0.5 if start < 6 else 0.5
    turns = (2 * np.pi * downbeat * _PULSES[:6] / beat).astype(np.float32)
    on_grid = pulses[:, :6].real * np.cos(turns) - pulses[:, :6].imag * np.sin(turns)
    fit = np.abs(pulses[0, 1:])
    # Neighbouring tempos differ little, so these two favour the very best.
    bars, grid = np.maximum(repeats[[4, 6, 8, 9, 10]].sum(0), 0), np.square(fit[1:]).sum(0)
    is_fast, is_slow = beat < 60 * STEPS_A_SECOND / 124, beat > 60 * STEPS_A_SECOND / 80
    return [
        (bars / (bars.max() + TINY)) ** 6,
        (grid / (grid.max() + TINY)) ** 3,
        *repeats,
        *register_repeats,
        *fit[1:],
        fit[2:].max(0),
        *on_grid[0, [1, 2, 3, 5]],
        *on_grid[1, :4],
        *on_grid[2, :4],
        # Fast music is often played at half time, with the snare on the third beat, or swung.
        *(is_fast * clue for clue in (on_grid[2, 0], on_grid[2, 1], fit[3], repeats[1])),
        is_fast * (repeats[4] - repeats[2]),
        *(is_slow * clue for clue in (on_grid[2, 1], fit[2], fit[4])),
    ]
