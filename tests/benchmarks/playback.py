"""How soon an auditioned loop sounds, and how often playback has a gap while a folder is indexed.

Gaps are counted on a PulseAudio null sink, which runs in real time. Linux only.
"""

import shutil
import time
from functools import partial

import numpy as np
import soundfile
import soxr

from soundbrowser.audio.playing.voice import Cue, Voice
from soundbrowser.library.exporting.audition import Audition
from soundbrowser.library.exporting.facts import Facts
from tests.benchmarks import corpus
from tests.benchmarks.measuring import fresh, table
from tests.conftest import SHARED_DATA
from tests.support.alsa import run_python
from tests.support.pulse import PulseServer, has_pulse

SECONDS = 30
WHILE_INDEXING = """
import ctypes
from tests.benchmarks.driven_window import Driver

driver, seconds = Driver([]), int(sys.argv[3])
session, player = driver.session, driver.session.playback.player
session.auditioning.wish(tempo=128, key="Cm")
player.loop = True
session.audition(sys.argv[1])
driver.wait(lambda: player.position > 1, 60)

def count(name, action):
    before, began = player.underruns, time.monotonic()
    action()
    assert player.playing, player.problem
    report(**{name: (f"{time.monotonic() - began:.0f} s", player.underruns - before)})

def indexing():
    session.indexing.add([sys.argv[2]])
    end = time.monotonic() + seconds
    while session.indexing.job.running and time.monotonic() < end:
        yield from driver.scrolling()

count("the window at rest", lambda: driver.rest(seconds / 3))
count("scrolling while a folder is indexed", lambda: driver.longest_stall(indexing()))
count(
    "a control: the interpreter is held for 0.5 s",
    lambda: (ctypes.PyDLL(None).usleep(500_000), driver.rest(1)),
)
driver.window.close()
"""
WISHES = {
    "as it is": Audition(),
    "at 128 BPM, in another key": Audition(128, "Cm"),
    "and equally loud": Audition(128, "Cm", equal_loudness=True),
    "and reversed": Audition(128, "Cm", reverse=True, equal_loudness=True),
}


def milliseconds_to_sound(path, wishes):
    """Until the ring's first filling is ready: CPU time of all threads, the median of nine."""
    treat, times = partial(wishes.treatment, Facts(44100, 8, 120, "Am")), []
    for _ in range(9):
        began = time.process_time()
        voice = Voice(Cue(str(path), 0, treat=treat), 48000, 2, lambda: False)
        assert voice.read(3840, patience=10) is not None
        times.append(1000 * (time.process_time() - began))
        voice.cancel()
        time.sleep(0.1)
    return f"{np.median(times):.0f} ms"


def main():
    work = fresh("playback")
    loop, rate = soundfile.read(min((SHARED_DATA / "packs" / "waivops-edm-hse").glob("120bpm*")))
    loop = np.resize(soxr.resample(loop.reshape(len(loop), -1)[:, 0], rate, 44100), 8 * 44100)
    paths = [work / f"Keys 120bpm Am.{ending}" for ending in ("wav", "flac", "ogg")]
    for path in paths:
        soundfile.write(path, np.c_[loop, np.roll(loop, 20)] / 2, 44100)
    table(
        ["8 s of stereo, to the first samples", "WAV", "FLAC", "Vorbis"],
        [
            (name, *(milliseconds_to_sound(path, wishes) for path in paths))
            for name, wishes in WISHES.items()
        ],
    )
    if not has_pulse():
        print("Underruns were not counted: that needs pulseaudio and libasound2-plugins.")
        return
    folder, server = corpus.clips(4000), PulseServer()
    server.start()
    try:
        environment = server.environment | {"SOUNDBROWSER_HOME": str(work / "home")}
        found = run_python(WHILE_INDEXING, paths[0], folder, SECONDS, environment=environment)
    finally:
        server.stop()
        shutil.rmtree(server.folder)
    table(
        ["a stretched, transposed loop plays", "for", "underruns"],
        [(name, *counted) for name, counted in found.items()],
    )
