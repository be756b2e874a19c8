"""Decoding, drawing, seeking and playing: time and memory.

    python -m tests.benchmarks.audio FOLDER [--hours 2]

FOLDER holds real sounds. The long files repeat some of them, and need 1.4 GB of temporary space
for each hour. Times are CPU time. Linux only.
"""

import argparse
import os
import tempfile
import time
from pathlib import Path
from statistics import median

import numpy as np
import soundfile

from soundbrowser.audio.pictures.picture import picture
from soundbrowser.audio.reading.decode import open_sound
from soundbrowser.audio.reading.formats import is_sound_name
from soundbrowser.audio.reading.mono import read_clip
from soundbrowser.audio.tags.file_tags import embedded_tags
from tests.support.alsa import FileCard
from tests.support.sound_files import by_ffmpeg, by_sndfile, saved

LONG_FILE = """
from soundbrowser.audio.reading.decode import open_sound
from soundbrowser.audio.reading.mono import read_clip
from soundbrowser.audio.pictures.picture import picture
def decode(path):
    with open_sound(path) as source:
        for block in source.blocks(): pass
for job in (decode, read_clip, picture):
    began = time.process_time()
    kept = job(sys.argv[1])
    report(**{job.__name__ + " (s)": time.process_time() - began})
player = Player()
player.play_file(sys.argv[1], kept.end - 30)
wait_until(lambda: player.position > kept.end - 28)
player.close()
peak = next(line for line in open("/proc/self/status") if line.startswith("VmHWM"))
report(**{"peak memory (MB)": int(peak.split()[1]) / 1000})
"""


def milliseconds(job, arguments):
    times = []
    for argument in arguments:
        began = time.process_time()
        job(argument)
        times.append(1000 * (time.process_time() - began))
    return median(times)


def show(title, figures):
    print(f"{title}: " + ", ".join(f"{name} {value:.2f}" for name, value in figures.items()))


def short_files(paths):
    jobs = {
        "soundfile.read": soundfile.read,
        "read_clip": read_clip,
        "embedded_tags": embedded_tags,
    }
    figures = {name: milliseconds(job, paths) for name, job in jobs.items()}
    figures["picture, with decoding"] = milliseconds(picture, paths)
    show("Median for one file (ms)", figures)


def seeking(stereo, folder):
    def seek(path):
        with open_sound(path) as source:
            next(source.blocks(source.frames_hint * 9 // 10, size=4800))

    minute = np.resize(stereo, (60 * 48000, 2))
    bare = {"write_xing": "0", "id3v2_version": "0"}
    files = {
        "FLAC, 10 min": by_sndfile(np.tile(minute, (10, 1)), 48000, "FLAC"),
        "Vorbis, 3 min": by_sndfile(np.tile(minute, (3, 1)), 48000, "OGG"),
        "MP3, 120 min": 120 * by_ffmpeg(minute, 48000, "mp3", "libmp3lame", options=bare),
    }
    figures = {name: milliseconds(seek, [saved(folder, data)] * 3) for name, data in files.items()}
    show("Open and seek to nine tenths (ms)", figures)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--hours", type=float, default=2)
    options = parser.parse_args()
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    paths = [str(path) for path in sorted(options.folder.rglob("*")) if is_sound_name(path.name)]
    paths = paths[:: max(1, len(paths) // 100)]
    short_files(paths)
    samples = np.concatenate([read_clip(path).at(96000) for path in paths[::8]])
    stereo = np.stack([samples, samples[::-1]], axis=1)
    with tempfile.TemporaryDirectory() as name:
        folder, card = Path(name), FileCard(name, rate=48000)
        seeking(stereo, folder)
        with soundfile.SoundFile(folder / "long.wav", "w", 96000, 2, format="RF64") as file:
            whole = (stereo.clip(-1, 1) * 32767).astype(np.int16)
            while (left := int(options.hours * 3600 * 96000) - file.frames) > 0:
                file.write(whole[:left])
        show(f"{options.hours:g} h of stereo at 96 kHz", card.run(LONG_FILE, folder / "long.wav"))


if __name__ == "__main__":
    main()
