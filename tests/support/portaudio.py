"""A stand-in for `sounddevice` that behaves as PortAudio's source says on macOS and Windows.

- Devices and defaults are read only by `Pa_Initialize`.
- An unplugged device stays "active", and its callbacks just end (pa_mac_core.c, pa_win_wmme.c).
- Stopping a stream waits for the device without a limit (`BlockWhileAudioUnitIsRunning`).
- MME is Windows' default host API, and cuts names to 31 characters.
- WASAPI needs COM, which only the thread that called `Pa_Initialize` has, and without
  `auto_convert` opens only the mixer's own number of channels.
"""

import sys
import threading
import time
from types import SimpleNamespace

import numpy as np

from soundbrowser.audio.playing import devices

RATE, HELPING = 48000, 512
MME, WASAPI, CORE_AUDIO = "MME", "Windows WASAPI", "Core Audio"


class PortAudioError(Exception):
    pass


class StandIn:
    """`plugged` maps names to channels, the system's default first."""

    PortAudioError = PortAudioError
    WasapiSettings = SimpleNamespace

    def __init__(self, monkeypatch, plugged, hosts=(CORE_AUDIO,)):
        self.plugged, self.hosts = dict(plugged), hosts
        self.streams, self.refusing_hosts = [], set()
        self.microphone = 0.0
        self.may_close = threading.Event()
        self.may_close.set()
        monkeypatch.setitem(sys.modules, "sounddevice", self)
        monkeypatch.setattr(devices, "default_devices", lambda: tuple(self.plugged)[:1])
        monkeypatch.setattr(devices, "_open_streams", {})
        monkeypatch.setattr(devices, "_listed_defaults", None)
        for limit in ("_STALLED_SECONDS", "_CLOSING_SECONDS"):
            monkeypatch.setattr(devices, limit, 0.4)

    def _initialize(self):
        self.com_thread = threading.get_ident()
        self.listed = [(host, *each) for host in self.hosts for each in self.plugged.items()]
        self.default = SimpleNamespace(device={"input": 0, "output": 0})

    def _terminate(self):
        assert not [each for each in self.streams if not each.closed], "a stream was still open"

    def query_devices(self):
        return [
            {
                "index": index,
                "name": name[:31] if host == MME else name,
                "hostapi": self.hosts.index(host),
                "max_input_channels": channels,
                "max_output_channels": channels,
                "default_samplerate": float(RATE),
            }
            for index, (host, name, channels) in enumerate(self.listed)
        ]

    def query_hostapis(self):
        each = len(self.listed) // len(self.hosts)
        return [
            {"name": host, "default_input_device": n * each, "default_output_device": n * each}
            for n, host in enumerate(self.hosts)
        ]

    def RawOutputStream(self, *arguments, **options):
        self.streams.append(_Stream(self, False, *arguments, **options))
        return self.streams[-1]

    def RawInputStream(self, *arguments, **options):
        self.streams.append(_Stream(self, True, *arguments, **options))
        return self.streams[-1]

    def heard(self, name):
        return np.concatenate(
            [b for each in self.streams if each.name == name for b in each.blocks]
        )


class _Stream:
    def __init__(self, system, is_input, rate, *, device, channels, callback, latency, **options):
        self.host, self.name, own_channels = system.listed[device]
        converts = getattr(options.get("extra_settings"), "auto_convert", False)
        if self.name not in system.plugged or self.host in system.refusing_hosts:
            raise PortAudioError("Error opening stream: Device unavailable")
        if self.host == WASAPI and threading.get_ident() != system.com_thread:
            raise PortAudioError("Error opening stream: Invalid device")
        if self.host == WASAPI and channels != own_channels and not converts:
            raise PortAudioError("Error opening stream: Invalid number of channels")
        self.samplerate, self.channels, self.latency = rate, channels, latency
        self.system, self.is_input, self.callback = system, is_input, callback
        self.blocks, self.active, self.closed = [], False, False

    def start(self):
        self.active = True
        threading.Thread(target=self._run, daemon=True).start()

    def _run(self):
        while self.active and self.name in self.system.plugged:
            filling = self.system.microphone if self.is_input else np.nan
            block = np.full((HELPING, self.channels), filling, np.float32)
            self.callback(
                block.data.cast("B"), HELPING, None, SimpleNamespace(output_underflow=False)
            )
            self.blocks.append(block)
            time.sleep(HELPING / RATE)

    def close(self, ignore_errors=True):
        self.system.may_close.wait()
        self.active, self.closed = False, True
