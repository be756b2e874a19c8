"""The WAV files that the program makes for the user: recordings and regions."""

import time
from pathlib import Path

from soundbrowser.audio.clip import Clip
from soundbrowser.audio.encode import write_region, write_wav
from soundbrowser.library.basics.locations import data_dir


def _unused(folder: str, stem: str) -> Path:
    # With the user's data, not the cache: a DAW project goes on pointing at a dropped file.
    path = data_dir() / folder / f"{stem}.wav"
    path.parent.mkdir(parents=True, exist_ok=True)
    number = 1
    while path.exists():
        number += 1
        path = path.with_name(f"{stem} ({number}).wav")
    return path


def region_name(path: str, start: float, end: float) -> str:
    return f"{Path(path).stem[:60]} {start:.2f}-{end:.2f}"


def save_region(path: str, start: float, end: float) -> Path:
    target = _unused("Regions", region_name(path, start, end))
    write_region(path, start, end, str(target))
    return target


def save_recording(clip: Clip) -> Path:
    target = _unused("Recordings", time.strftime("Recording %Y-%m-%d %H.%M.%S"))
    write_wav(str(target), clip.samples, clip.rate)
    return target
