"""The 743 ms frames and modulation bands that `sll`, `mfcc-mod`, `pa` and `afte` share.

J. Breebaart and M. McKinney, "Features for Audio Classification", section 2.1.
"""

from collections.abc import Callable, Mapping, Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from soundbrowser.arrays import Floats
from soundbrowser.audio.clip import Clip, frames
from soundbrowser.features.dsp.spectra import bin_frequencies

RATE, FRAME, HOP = 44100, 32768, 24576
SUBFRAME, SUBHOP = 1024, 512
SUBFRAMES = (FRAME - SUBFRAME) // SUBHOP + 1
BANDS = ((1, 2), (3, 15), (20, 150))
"""In Hz. Sub-frames arrive at 86 Hz, so the first band is one bin and the last ends at 43 Hz."""
SILENT_POWER_RATIO = 1e-6


def describe_frames(clip: Clip, describe: Callable[[Floats], Floats]) -> Floats:
    """One row per frame, from `describe((frames, FRAME) samples)`.

    A short sound is padded to one frame, and a last frame ends where the sound does. Frames
    60 dB below the loudest are left out: they describe a file's padding, not its sound.
    """
    samples = clip.at(RATE)
    every = frames(samples, size=FRAME, hop=1)
    starts = np.r_[np.arange(0, len(every) - 1, HOP), len(every) - 1]
    power = np.array([every[start] @ every[start] for start in starts])
    starts = starts[power >= SILENT_POWER_RATIO * power.max()]
    return np.concatenate([describe(every[starts[i : i + 4]]) for i in range(0, len(starts), 4)])


def subframes(framed: Floats) -> Floats:
    """(frames × SUBFRAMES, SUBFRAME) samples, frame after frame."""
    return sliding_window_view(framed, SUBFRAME, axis=1)[:, ::SUBHOP].reshape(-1, SUBFRAME)


def band_energies(tracks: Floats, rate: float, bands: Sequence[tuple[int, int]]) -> Floats:
    """(…, bands) mean square of the part of each (…, time) track that lies in each band."""
    power = 2 * np.square(np.abs(np.fft.rfft(tracks, norm="forward")))
    hertz = bin_frequencies(tracks.shape[-1], rate)
    return np.stack([power[..., (hertz >= a) & (hertz <= b)].sum(-1) for a, b in bands], axis=-1)


def modulation_summary(
    tracks: Floats,
    short: Floats,
    *,
    floors: Sequence[float] | float,
    levels: Sequence[int],
    signed: bool = False,
) -> Floats:
    """Every track's mean, then their energies in each of `BANDS` over (mean² + floor²).

    Takes the (frames × SUBFRAMES, tracks) values of the sub-frames `short`, and gives
    (frames, 4 × tracks). Digital silence has a level but no pitch or spectrum, so there all tracks
    except `levels` rest at their mean; else a short sound's padding would dilute them.

    The mean of a `signed` track can be zero however much the track moves, so its squared standard
    error joins the divisor. That only counts where the mean cannot be told from zero.
    """
    by_frame = tracks.astype(np.float64).reshape(-1, SUBFRAMES, tracks.shape[1]).transpose(0, 2, 1)
    known = np.repeat(short.any(1).reshape(-1, 1, SUBFRAMES), tracks.shape[1], axis=1)
    known[:, levels] = True
    rest = (by_frame * known).sum(2) / np.maximum(known.sum(2), 1)
    by_frame = np.where(known, by_frame, rest[..., None])
    mean = by_frame.mean(2)
    energies = band_energies(by_frame, RATE / SUBHOP, BANDS)
    doubt = by_frame.var(2) / SUBFRAMES if signed else 0
    relative = energies / (mean**2 + doubt + np.square(floors))[..., None]
    return np.hstack([mean, *np.moveaxis(relative, 2, 0)])


def summary_names(units: Mapping[str, str]) -> tuple[str, ...]:
    """The names of the columns of `modulation_summary`, from each track's name and unit."""
    return (
        *(f"{track}, mean" + (f" ({unit})" if unit else "") for track, unit in units.items()),
        *(f"{track}, {low}–{high} Hz modulation" for low, high in BANDS for track in units),
    )
