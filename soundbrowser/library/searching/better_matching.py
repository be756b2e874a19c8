"""Moving a library's search to a feature set with a pretrained encoder, while it stays usable.

The wish is kept in the library until it is fulfilled, so that the work goes on after a restart.
"""

import math
import time
from dataclasses import dataclass

import numpy as np

from soundbrowser.arrays import Floats
from soundbrowser.features.base import Extractor
from soundbrowser.features.deep.whisper_weights import SIZES, shapes
from soundbrowser.library.analysing.analyser import install_models
from soundbrowser.library.analysing.analysis import cache_key, windows_key
from soundbrowser.library.analysing.windows import LONG_SECONDS
from soundbrowser.library.encoder import pretrained
from soundbrowser.library.processes.pool import core_count
from soundbrowser.library.searching.search_index import current_index
from soundbrowser.library.store.store import Store
from soundbrowser.progress import Progress, silent

CHOICES = ("deep", "deep-max")

_WANTED = "better_matching/wanted"
_OFFERED = "better_matching/offered"
_MOST_SAMPLED = 10_000
_USUAL_SECONDS = 5.0
_FRAMES_A_SECOND = 50
_OVERHEAD = 1.4
"""Decoding, attention and the rest, on top of the encoder's matrix products."""


@dataclass(frozen=True)
class Cost:
    name: str
    title: str
    model: str
    download: int
    """Bytes; 0 where the model is installed."""
    sounds: int
    """Those still to analyse."""
    seconds: float


def cost(library: Store, name: str) -> Cost:
    """Estimated from the sounds' lengths and a brief trial of this computer's speed."""
    from soundbrowser.features.deep import MOST_PIECES, PIECE_SECONDS

    features = library.feature_set(name)
    (model,) = features.pretrained
    count, lengths = _left_to_analyse(library, features.parts[-1])
    # Each sound costs about half a second more than its length; windows cover a long one twice.
    heard = np.minimum(lengths + 0.5, MOST_PIECES * PIECE_SECONDS)
    heard += 2 * lengths * (lengths > LONG_SECONDS)
    frames = count * float(heard.mean()) * _FRAMES_A_SECOND if count else 0
    products = sum(
        math.prod(shape) for key, shape in shapes(SIZES[model]).items() if key != "positions"
    )
    seconds = frames * products * _OVERHEAD / (_products_a_second() * core_count())
    download = 0 if pretrained.is_installed(model) else pretrained.download_size(model)
    return Cost(name, features.title, model, download, count, seconds)


def _left_to_analyse(library: Store, encoder: Extractor) -> tuple[int, Floats]:
    """How many sounds, and their lengths; in a large library, both from an even sample."""
    present = "FROM sounds WHERE status != 'failed' AND NOT absence"
    total = library.database.value(f"SELECT count(*) {present}")
    sample = library.database.execute(
        f"SELECT content, coalesce(seconds, ?) {present} AND id % ? = 0",
        (_USUAL_SECONDS, 1 + total // _MOST_SAMPLED),
    ).fetchall()
    whole, by_window = (library.cache.holders(key(encoder)) for key in (cache_key, windows_key))
    lengths = [
        seconds
        for content, seconds in sample
        if content not in (by_window if seconds > LONG_SECONDS else whole)
    ]
    return round(total * len(lengths) / max(len(sample), 1)), np.array(lengths, np.float64)


def _products_a_second() -> float:
    """Of one core. The matrices are small enough for BLAS to keep to one thread."""
    left, right = np.ones((64, 32, 128), np.float32), np.ones((128, 64), np.float32)
    fastest = math.inf
    for _ in range(30):
        start = time.perf_counter()
        left @ right
        fastest = min(fastest, time.perf_counter() - start)
    return left.size * right.shape[1] / fastest


def in_use(library: Store) -> bool:
    return library.setting("search/features") in CHOICES


def should_offer(library: Store) -> bool:
    is_settled = library.setting(_OFFERED, False) or in_use(library) or wanted(library)
    return not (is_settled or library.database.read_only)


def mark_offered(library: Store) -> None:
    library.set_setting(_OFFERED, True)


def wanted(library: Store) -> str | None:
    """The feature set that the user agreed to, until search has moved to it."""
    name = library.setting(_WANTED)
    return name if name in CHOICES else None


def want(library: Store, name: str | None) -> None:
    """None withdraws the wish. What was downloaded and analysed so far is kept."""
    mark_offered(library)
    library.set_setting(_WANTED, name)


def take_folder(library: Store, name: str, folder: str, progress: Progress = silent) -> None:
    """Installs the set's model from a folder, in place of a download."""
    for model in library.feature_set(name).pretrained:
        pretrained.install_from_folder(model, folder, progress)


def prepare(library: Store, name: str, progress: Progress = silent) -> None:
    """Downloads the model if it is not there, and analyses every sound with it."""
    features = library.feature_set(name)
    install_models([features], progress)
    current_index(library, features, progress)
