"""How soon an auditioned loop sounds, and how often playback has a gap while a folder is indexed.

    python -m tests.benchmarks.playback [FOLDER] [--seconds 30]

Gaps are counted on a PulseAudio null sink, which runs in real time. Linux only.
"""

import argparse
import shutil
import time
from functools import partial

import numpy as np
import soundfile
import soxr

from soundbrowser.audio.playing.voice import Cue, Voice
from soundbrowser.library.exporting.audition import Audition
from soundbrowser.library.exporting.facts import Facts
from tests.benchmarks.measuring import fresh, table
from tests.conftest import SHARED_DATA
from tests.support.alsa import run_python
from tests.support.pulse import PulseServer

WHILE_INDEXING = """
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication
from soundbrowser.gui import application

app = QApplication([])
application.prepare(app)
window = application.open_window(None, [])
session, player = window.session, window.session.playback.player
session.auditioning.wish(tempo=128, key="Cm")
player.loop = True
session.audition(sys.argv[1])
wait_until(lambda: (app.processEvents(), player.position > 1)[1], 60)
before = player.underruns
session.indexing.add([sys.argv[2]])
QTimer.singleShot(1000 * int(sys.argv[3]), app.exit)
app.exec()
report(gaps=player.underruns - before, playing=player.playing, indexing=session.background.busy)
window.close()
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
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", default=SHARED_DATA / "packs")
    parser.add_argument("--seconds", type=int, default=30)
    options, work = parser.parse_args(), fresh("playback")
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
    server = PulseServer()
    server.start()
    try:
        environment = server.environment | {"SOUNDBROWSER_HOME": str(work / "home")}
        arguments = paths[0], options.folder, options.seconds
        found = run_python(WHILE_INDEXING, *arguments, environment=environment)
    finally:
        server.stop()
        shutil.rmtree(server.folder)
    assert found["playing"]
    assert found["indexing"], "the folder was too small"
    print(f"Underruns in {options.seconds} s of a stretched loop, while indexing: {found['gaps']}")


if __name__ == "__main__":
    main()
