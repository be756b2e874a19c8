"""A private PulseAudio server with a null sink: a device that runs in real time and can vanish."""

import os
import shutil
import subprocess
import tempfile
import time
from pathlib import Path

import pytest


def has_pulse():
    plugins = Path("/usr/lib").glob("*/alsa-lib/libasound_module_pcm_pulse.so")
    return bool(shutil.which("pulseaudio")) and any(plugins)


needs_pulse = pytest.mark.skipif(
    not has_pulse(), reason="needs pulseaudio and libasound2-plugins, which Wine hides"
)


class PulseServer:
    """In `environment`, ALSA's default plays to the sink and records from its monitor."""

    def __init__(self, folder=None):
        # A socket's path must be short, which pytest's folders are not.
        self.folder = Path(folder or tempfile.mkdtemp(prefix="pulse"))
        self._socket = self.folder / "socket"
        self._process = None
        configuration = self.folder / "asound.conf"
        configuration.write_text(f'pcm.default {{ type pulse; server "unix:{self._socket}" }}\n')
        private = dict.fromkeys(("HOME", "XDG_RUNTIME_DIR", "XDG_CONFIG_HOME"), str(self.folder))
        self.environment = {**os.environ, **private, "ALSA_CONFIG_PATH": str(configuration)}

    def start(self):
        self._socket.unlink(missing_ok=True)
        command = [
            *("pulseaudio", "-n", "--exit-idle-time=60", "--use-pid-file=no", "--disable-shm"),
            *("--realtime=no", "--high-priority=no"),
            *("-L", "module-null-sink rate=44100 format=float32le norewinds=1"),
            *("-L", f"module-native-protocol-unix auth-anonymous=1 socket={self._socket}"),
        ]
        self._process = subprocess.Popen(command, env=self.environment, stderr=subprocess.DEVNULL)
        deadline = time.monotonic() + 20
        while not self._socket.exists():
            assert self._process.poll() is None, "PulseAudio did not start"
            assert time.monotonic() < deadline
            time.sleep(0.02)

    def stop(self):
        if self._process:
            self._process.kill()
            self._process.wait()
