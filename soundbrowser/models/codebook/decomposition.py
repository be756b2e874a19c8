"""What a codebook keeps of a sound, and what it loses (Seyerlehner et al. 2008, section 6).

Each frame's magnitudes Xo are replaced by those of the nearest codeword, Xm. The positive
residual max(Xo − Xm, 0) is what the model misses, and the negative residual max(Xm − Xo, 0) is
what it adds. All three get the original's phase, and overlap-add is linear, so that

    original = model + positive − negative

holds on the samples.
"""

from dataclasses import dataclass
from itertools import product

import numpy as np

from soundbrowser.arrays import Bools, Floats, Ints
from soundbrowser.audio.clip import Clip
from soundbrowser.features.dsp.levels import unit_peak
from soundbrowser.features.seyerlehner import cent_bands
from soundbrowser.features.seyerlehner.cent_bands import FLOOR_DB, FRAME, HOP, RATE, WINDOW
from soundbrowser.features.seyerlehner.events import audible_frames
from soundbrowser.models.codebook.codebook import SEED, nearest_codewords
from soundbrowser.progress import Progress, silent

SIGNALS = ("original", "model", "positive", "negative")

NO_CODEWORD = -1
"""The code of a pause: a frame too quiet to be an event, and nearer to silence than to its word.

Codewords are learned at onsets, so without this every pause would be filled with noise.
"""

MOST_COLUMNS = 2048
_FRAMES_AT_ONCE = 256
_OVERLAP = FRAME // HOP
_CODEWORD_SECONDS = 0.7


@dataclass(frozen=True, eq=False)
class Decomposition:
    signals: Floats
    """(4, samples) at `RATE`, in the order of `SIGNALS`, on one scale and never clipped."""
    spectrograms: Floats
    """(4, BANDS, columns) in dBFS. In a long sound a column holds the peaks of several frames."""
    frames_per_column: int
    codes: Ints
    """The codeword of the frame that is centred on each `HOP`th sample, or `NO_CODEWORD`."""
    explained: float
    """1 − Σ (original − model)² / Σ original², or 0 where the model is worse than silence."""

    @property
    def seconds(self) -> float:
        return self.signals.shape[1] / RATE

    @property
    def silent(self) -> bool:
        return not self.signals[0].any()

    def loudest_mix(self) -> float:
        """The highest sample that any signal, or any mix at gains from 0 to 1, can reach."""
        return max(float(np.abs(self.mix(*gains)).max()) for gains in product((0, 1), repeat=3))

    def mix(self, model: float, positive: float, negative: float) -> Floats:
        """model + positive − negative, each at its gain; at (1, 1, 1) that is the original."""
        return np.array([model, positive, -negative], np.float32) @ self.signals[1:]


def decompose(clip: Clip, codewords: Floats, progress: Progress = silent) -> Decomposition:
    """Splits a clip by (codewords, BANDS) levels in dB. The model follows the clip's peak."""
    original = clip.at(RATE)
    samples, peak = unit_peak(original)
    framed = cent_bands.centred_frames(samples)
    audible = audible_frames(framed)
    word_magnitudes = cent_bands.bin_magnitudes(codewords)
    pooled = -(-len(framed) // MOST_COLUMNS)
    step = pooled * max(_FRAMES_AT_ONCE // pooled, 1)
    sums = np.zeros((len(SIGNALS), len(framed) + _OVERLAP, HOP), np.float32)
    codes, powers = [], []
    for start in range(0, len(framed), step):
        progress("Decomposing", start, len(framed))
        spectrum = cent_bands.spectra(framed[start : start + step])
        heard = np.abs(spectrum)
        chosen = _codes(cent_bands.band_levels(heard), audible[start : start + step], codewords)
        model = word_magnitudes[chosen] * (chosen != NO_CODEWORD)[:, None]
        kept = np.minimum(heard, model)
        parts = np.stack([heard, model, heard - kept, model - kept])
        phase = np.exp(1j * np.angle(spectrum))
        _overlap_add(sums[1:, start:], cent_bands.windowed_frames(parts[1:] * phase))
        codes.append(chosen)
        columns = np.arange(0, len(chosen), pooled)
        powers.append(np.maximum.reduceat(cent_bands.band_powers(parts), columns, axis=1))
    signals = _finish(sums, len(framed), len(original))
    missed = np.square(samples - signals[1]).sum() / np.square(samples).sum() if peak else 1
    signals *= peak
    signals[0] = original
    levels = 10 * np.log10(np.concatenate(powers, axis=1) + 1e-14) + 20 * np.log10(peak or 1)
    return Decomposition(
        signals=signals,
        spectrograms=np.ascontiguousarray(levels.transpose(0, 2, 1), np.float32),
        frames_per_column=pooled,
        codes=np.concatenate(codes),
        explained=max(1 - float(missed), 0.0),
    )


def codeword_sound(codeword: Floats) -> Floats:
    """A codeword's spectrum held steady, with random phase and soft ends, at `RATE`."""
    count = round(_CODEWORD_SECONDS * RATE)
    magnitudes = cent_bands.bin_magnitudes(codeword[None])[0]
    spectrum = np.interp(np.fft.rfftfreq(count), np.fft.rfftfreq(FRAME), magnitudes)
    phase = np.exp(2j * np.pi * np.random.default_rng(SEED).random(len(spectrum)))
    samples, _ = unit_peak(np.fft.irfft(spectrum * phase, count))
    time = np.arange(count) / RATE
    envelope = np.minimum(time / 0.01, 1) * np.minimum((_CODEWORD_SECONDS - time) / 0.2, 1)
    return (0.4 * samples * envelope).astype(np.float32)


def _codes(levels: Floats, audible: Bools, codewords: Floats) -> Ints:
    nearest = nearest_codewords(levels, codewords)
    near_silence = (levels - FLOOR_DB).sum(1) <= np.abs(levels - codewords[nearest]).sum(1)
    return np.where(near_silence & ~audible, NO_CODEWORD, nearest)


def _overlap_add(sums: Floats, framed: Floats) -> None:
    """Adds (…, count, FRAME) frames, windowed once more, to (…, hops, HOP) sums."""
    count = framed.shape[-2]
    for hop in range(_OVERLAP):
        piece = slice(hop * HOP, (hop + 1) * HOP)
        sums[..., hop : hop + count, :] += framed[..., piece] * WINDOW[piece]


def _finish(sums: Floats, frame_count: int, length: int) -> Floats:
    """Drops the padding, and divides by the squared windows that covered each sample."""
    cover = np.zeros(sums.shape[1:], np.float32)
    _overlap_add(cover, np.broadcast_to(WINDOW, (frame_count, FRAME)))
    inside = slice(FRAME // 2, FRAME // 2 + length)
    signals = sums.reshape(len(sums), -1)[:, inside]
    signals /= cover.ravel()[inside]
    return signals
