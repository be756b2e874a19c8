"""Orchestra/percussion timelines of sound files, and the files that hold the models."""

import json
import zlib
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

from soundbrowser.arrays import Floats
from soundbrowser.audio.reading.decode import open_sound
from soundbrowser.audio.reading.mono import mono_blocks
from soundbrowser.audio.resample import resampled
from soundbrowser.errors import UserError
from soundbrowser.library.basics.files import replacing
from soundbrowser.models.percussion.segmenter import Segmenter, Timeline, is_model_document
from soundbrowser.progress import Progress, silent
from soundbrowser.resources import resource

SHIPPED_MODELS = ("default", "paper")
_LARGEST_MODEL_BYTES = 50_000_000


def load_segmenter(model: str = "default") -> Segmenter:
    """A shipped model by its name, or a trained one by its path."""
    if model in SHIPPED_MODELS:
        return _shipped(model)
    if not Path(model).is_file():
        raise UserError(f"There is no model {model}. Choose default, paper or a model file.")
    return _read(Path(model))


@cache
def _shipped(name: str) -> Segmenter:
    return _read(_shipped_path(name))


def _shipped_path(name: str) -> Path:
    return resource("models", f"percussion-{name}.json")


@cache
def default_model_checksum() -> int:
    return zlib.crc32(_shipped_path("default").read_bytes())


def _document(path: Path) -> Any:
    try:
        with path.open("rb") as file:
            return json.loads(file.read(_LARGEST_MODEL_BYTES))
    except OSError as error:
        raise UserError(f"Cannot read the model {path}: {error.strerror}.") from error
    except (ValueError, RecursionError):
        return None


def _read(path: Path) -> Segmenter:
    try:
        return Segmenter.from_json(_document(path))
    except ValueError as error:
        raise UserError(f"Cannot use the model {path}: {error}.") from error


def check_model_path(path: Path) -> None:
    """Refuses, before any training, a path that holds something other than a model."""
    if not path.exists():
        return
    if not path.is_file() or not is_model_document(_document(path)):
        raise UserError(f"{path} exists and is not a model. Choose another name.")


def save_segmenter(segmenter: Segmenter, path: Path) -> None:
    try:
        with replacing(path, durable=True) as partial:
            partial.write_text(json.dumps(segmenter.to_json(), separators=(",", ":")), "ascii")
    except OSError as error:
        raise UserError(f"Cannot write the model {path}: {error.strerror}.") from error


def file_timeline(path: str, segmenter: Segmenter, progress: Progress = silent) -> Timeline:
    """Streams the file, so its length does not matter. Raises `UnreadableSound`."""
    frames, rate = 0, segmenter.features.rate
    with open_sound(path) as source:

        def counted() -> Iterator[Floats]:
            nonlocal frames
            for block in mono_blocks(source.blocks()):
                progress("Finding percussion", frames, source.frames_hint or 0)
                frames += len(block)
                yield block

        timeline = segmenter.timeline(resampled(counted(), source.rate, rate, quality="MQ"))
        return replace(timeline, seconds=frames / source.rate)
