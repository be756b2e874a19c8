"""Pitch from the peak of the normalised autocorrelation."""

import numpy as np

from soundbrowser.arrays import Floats

NEARLY_HIGHEST = 0.9
"""Multiples of the period peak as high as the period, so the first peak this near the top wins."""
STEPS = 2
"""Lags per sample. A bright tone's peak is one sample wide: between whole lags a parabola would
underrate it, and a multiple of the period that falls on a whole lag would win."""


def autocorrelation_pitch(framed: Floats, *, rate: int, highest: float) -> tuple[Floats, Floats]:
    """Each frame's pitch in Hz and its strength in 0…1; both 0 where there is no peak.

    r(τ) = Σ x[i] x[i+τ] / √(Σ x[i]² Σ x[i+τ]²) over the overlap, for lags up to half the frame.
    Between whole lags r is interpolated. Peaks count once r has been negative, and are refined by
    a parabola.
    """
    size = framed.shape[1]
    lags = size // 2 + 2
    centred = framed - framed.mean(1, keepdims=True)
    centred /= np.maximum(np.abs(centred).max(1, keepdims=True), 1e-30)
    padded = size + size // 2 + size // 16
    spectrum = np.fft.rfft(centred, padded, norm="ortho")
    power = spectrum.real**2 + spectrum.imag**2
    if padded % 2 == 0:
        power[:, -1] /= 2  # in the longer transform the Nyquist bin has a mirror image
    products = np.fft.irfft(power, STEPS * padded, norm="ortho")[:, : STEPS * (lags - 1)]
    energy = np.cumsum(centred * centred, axis=1)
    head = energy[:, : -lags - 1 : -1]
    tail = energy[:, -1:] - energy[:, :lags] + centred[:, :lags] ** 2
    # The floor keeps rounding noise in an all but empty overlap from looking periodic.
    norm = np.sqrt(np.maximum(head * tail, 1e-4 * energy[:, -1:] ** 2 + 1e-9) / (STEPS * padded))
    between = np.arange(STEPS, dtype=norm.dtype) / STEPS
    r = products / (norm[:, :-1, None] + np.diff(norm)[..., None] * between).reshape(len(norm), -1)

    before, middle, after = r[:, :-2], r[:, 1:-1], r[:, 2:]
    is_peak = (middle > before) & (middle >= after) & np.logical_or.accumulate(before < 0, axis=1)
    is_peak[:, : max(int(STEPS * rate / highest) - 1, 0)] = False
    slope = before - after
    shift = np.where(is_peak, slope / np.minimum(2 * (before + after - 2 * middle), -1e-9), 0)
    heights = np.where(is_peak, middle - slope * shift / 4, 0)
    best = np.argmax(heights >= NEARLY_HIGHEST * heights.max(1, keepdims=True), axis=1)
    rows = np.arange(len(best))
    strength = np.clip(heights[rows, best], 0, 1)
    return np.where(strength > 0, STEPS * rate / (best + 1 + shift[rows, best]), 0), strength
