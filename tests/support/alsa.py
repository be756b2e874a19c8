"""Real playback with no sound card: ALSA devices that write to files.

ALSA reads its configuration once, so whatever plays runs in a process of its own:

    card = FileCard(tmp_path)
    card.run('''
        player = Player()
        player.play_file(sys.argv[1])
        wait_until(lambda: not player.playing)
        player.close()
    ''', path)
    heard = card.heard()            # (frames, channels) float32 at card.rate
    offset = find(heard[:, 0], samples)

For a process of your own, such as the window, pass `env=card.environment`. Close the player
before reading: ALSA holds the last samples back until then. Playback takes real time.
"""

import ctypes.util
import json
import os
import subprocess
import sys
import textwrap
from pathlib import Path

import numpy as np
import pytest

needs_alsa = pytest.mark.skipif(
    sys.platform != "linux" or not ctypes.util.find_library("portaudio"),
    reason="it listens through an ALSA file device, which only Linux has, and Wine hides",
)

_PRELUDE = """
import json, sys, time
import numpy as np
from soundbrowser.audio.playing.player import Player

def wait_until(condition, seconds=20):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.002)

def report(**values):
    print(json.dumps(values), flush=True)
"""


class FileCard:
    """Stereo devices of one rate, by name; "default" is the system's."""

    def __init__(self, folder, *, rate=44100, names=("default",), microphone=None):
        """`microphone` is the (frames, channels) signal that recording from a device gives."""
        self.folder, self.rate = Path(folder), rate
        self.configuration = self.folder / "asound.conf"
        source = ""
        if microphone is not None:
            np.asarray(microphone, "<f4").tofile(self.folder / "microphone.raw")
            source = f'infile "{self.folder / "microphone.raw"}"'
        self.configuration.write_text("".join(self._device(name, source) for name in names))
        self.environment = {**os.environ, "ALSA_CONFIG_PATH": str(self.configuration)}

    def _device(self, name, source):
        path = self.folder / f"{name}.raw"
        pcm = f'{{ type file; slave.pcm {{ type null }}; file "{path}"; {source} }}'
        if self.rate != 44100:  # changes no sample of what the player sends, only what it may send
            pcm = f"{{ type plug; slave {{ pcm {pcm}; rate {self.rate}; format FLOAT_LE }} }}"
        return f"pcm.{name} {pcm}\n"

    def run(self, script, *arguments):
        """Runs Python with `Player`, `wait_until` and `report`; returns all that was reported."""
        return run_python(script, *arguments, environment=self.environment)

    def heard(self, name="default"):
        return np.fromfile(self.folder / f"{name}.raw", "<f4").reshape(-1, 2)


def run_python(script, *arguments, environment):
    command = [sys.executable, "-c", _PRELUDE + textwrap.dedent(script), *map(str, arguments)]
    done = subprocess.run(command, env=environment, capture_output=True, text=True, timeout=280)
    assert done.returncode == 0, done.stderr
    assert "Traceback" not in done.stderr, done.stderr
    reported = {}
    for line in done.stdout.splitlines():
        reported |= json.loads(line)
    return reported


def find(heard, wanted):
    """The offset in a mono capture at which it differs least from `wanted`."""
    from scipy.signal import correlate

    heard, wanted = np.asarray(heard, float), np.asarray(wanted, float)
    energy = np.concatenate([[0], np.cumsum(heard**2)])
    windowed = energy[len(wanted) :] - energy[: -len(wanted)]
    return int(np.argmin(windowed - 2 * correlate(heard, wanted, "valid")))
