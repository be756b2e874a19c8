"""The picture of a whole long recording, drawn while it is analysed and kept in the cache."""

from collections.abc import Iterable, Iterator

import numpy as np

from soundbrowser.arrays import Floats
from soundbrowser.audio.pictures.picture import Drawing, Picture
from soundbrowser.audio.pictures.spectrogram import BANDS, centres
from soundbrowser.audio.reading.decode import Source
from soundbrowser.audio.reading.mono import mono_blocks
from soundbrowser.library.store.cache import AnalysisCache

OVERVIEW_SECONDS = 270.0
"""A shorter sound is soon drawn, and at 0.5 MB each a collection of songs would fill the cache."""
OVERVIEW_COLUMNS = 2000
OVERVIEW_KEYS = _LEVELS_KEY, _CURVES_KEY = "overview levels/1", "overview curves/1"


class Overview:
    """Mixes a sound's blocks to mono, and draws them on the way if its header says it is long."""

    def __init__(self, source: Source, *, wanted: bool) -> None:
        expected = source.frames_hint or 0
        self._drawing = None
        if wanted and expected > OVERVIEW_SECONDS * source.rate:
            self._drawing = Drawing(source.rate, source.channels, expected, OVERVIEW_COLUMNS)

    def mixed(self, blocks: Iterable[Floats]) -> Iterator[Floats]:
        return self._drawn(blocks) if self._drawing else mono_blocks(blocks)

    def _drawn(self, blocks: Iterable[Floats]) -> Iterator[Floats]:
        for samples in mono_blocks(map(self._trace, blocks)):
            if self._drawing:
                self._drawing.spectrogram.add(samples)
            yield samples

    def _trace(self, block: Floats) -> Floats:
        if self._drawing and self._drawing.has_overrun:
            self._drawing = None
        return self._drawing.waveform.add(block) if self._drawing else block

    def arrays(self) -> dict[str, Floats]:
        """For the cache. None where the header was wrong about the length."""
        drawing = self._drawing
        return as_arrays(drawing.finish()) if drawing and drawing.is_as_expected else {}


def as_arrays(whole: Picture) -> dict[str, Floats]:
    curves = np.concatenate([whole.spectrum, whole.low.ravel(), whole.high.ravel()])
    # The cache packs whole numbers, and the eye tells no finer steps than a decibel.
    return {_LEVELS_KEY: np.rint(whole.spectrogram), _CURVES_KEY: curves[None]}


def kept_overview(cache: AnalysisCache, content: bytes) -> Picture | None:
    levels, curves = (cache.arrays(key, [content]).get(content) for key in OVERVIEW_KEYS)
    facts = cache.facts([content]).get(content)
    if levels is None or curves is None or facts is None:
        return None
    spectrum, (low, high) = curves[0, :BANDS], curves[0, BANDS:].reshape(2, -1, OVERVIEW_COLUMNS)
    shape = facts.rate, facts.channels, facts.frames
    return Picture(*shape, 0.0, facts.seconds, low, high, levels, centres(facts.rate), spectrum)
