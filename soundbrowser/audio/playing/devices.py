"""The sound devices and their streams. PortAudio lists devices only when it starts."""

import sys
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any, Literal

from soundbrowser.audio.playing.driver import DeviceFault, on_its_thread, portaudio
from soundbrowser.audio.playing.system import default_devices

Direction = Literal["input", "output"]
_Device = dict[str, Any]

_WASAPI, _MME = "Windows WASAPI", "MME"
_MME_NAME_LENGTH = 31
_CLOSING_SECONDS = 2.0
_STARTING_SECONDS = 5.0
"""Wireless speakers take this long to wake."""
_STALLED_SECONDS = 1.5

_open_streams: dict[Any, Callable[[], bool]] = {}
"""Each with a function that asks its owner to give it up."""
_listed_defaults: tuple[object, ...] | None = None


def output_names() -> list[str]:
    """The devices that can play; none without PortAudio."""
    return _names("output")


def input_names() -> list[str]:
    """The devices that can record; none without PortAudio."""
    return _names("input")


def _names(direction: Direction) -> list[str]:
    def listed() -> list[str]:
        _rescan()
        return list(dict.fromkeys(device["name"] for device in _devices(direction)[0]))

    try:
        return on_its_thread(listed)
    except DeviceFault:
        return []


def default_has_moved() -> bool:
    """Whether opening the one open stream again would reach another default device."""
    return len(_open_streams) == 1 and default_devices() != _listed_defaults


def _rescan() -> None:
    """Starts PortAudio again, unless that would break a stream that is in use."""
    global _listed_defaults
    was_loaded, defaults = "sounddevice" in sys.modules, default_devices()
    sounddevice = portaudio()
    for stream, gives_way in list(_open_streams.items()):
        if not gives_way():
            return
        _close(stream)
    if was_loaded:
        with suppress(sounddevice.PortAudioError):
            sounddevice._terminate()
        with suppress(sounddevice.PortAudioError):
            sounddevice._initialize()
    _listed_defaults = defaults


def _devices(direction: Direction) -> list[list[_Device]]:
    """A list for each way to reach the devices, the best way first and its default first.

    Windows has every device under several host APIs. MME adds delay and cuts names short, but
    opens some devices that WASAPI refuses.
    """
    sounddevice = portaudio()
    try:
        usable = [each for each in sounddevice.query_devices() if each[f"max_{direction}_channels"]]
        hosts = {host["name"]: (n, host) for n, host in enumerate(sounddevice.query_hostapis())}
        ways = [
            (
                [each | {"host": name} for each in usable if each["hostapi"] == hosts[name][0]],
                hosts[name][1][f"default_{direction}_device"],
            )
            for name in (_WASAPI, _MME)
            if name in hosts
        ]
        ways = [way for way in ways if way[0]] or [(usable, sounddevice.default.device[direction])]
    except (sounddevice.PortAudioError, UnicodeError):
        return [[]]
    return [sorted(found, key=lambda each: each["index"] != default) for found, default in ways]


def open_stream(
    direction: Direction,
    name: str | None,
    *,
    before_start: Callable[[Any], object],
    gives_way: Callable[[], bool] = lambda: False,
    **options: Any,
) -> Any:
    """A started float32 stream of one or two channels, at the device's own rate.

    None names the system's default. `before_start` gets the stream ahead of its first callback. If
    `gives_way` answers true, the stream is closed so that devices can be listed afresh.
    """

    def attempt() -> Any:
        stream = _open(direction, name, before_start, options)
        _open_streams[stream] = gives_way
        return stream

    def opened() -> Any:
        if default_devices() == _listed_defaults:
            with suppress(DeviceFault):  # which may come from a stale list
                return attempt()
        _rescan()
        return attempt()

    return on_its_thread(opened)


def _candidates(direction: Direction, name: str | None) -> list[_Device]:
    ways = _devices(direction)
    if not ways[0]:
        raise DeviceFault(f"No sound {direction} device was found.")
    if name is None:
        # A stream that hung in closing prevents a new list, and this one's default may be gone.
        is_stale = direction == "output" and default_devices() != _listed_defaults
        return [devices[0] for devices in ways] + (ways[0][1:] if is_stale else [])
    found = []
    for devices in ways:
        named = [each for each in devices if each["name"] == name]
        named += [
            each
            for each in devices
            if "host" in each and each["name"][:_MME_NAME_LENGTH] == name[:_MME_NAME_LENGTH]
        ]
        found += named[:1]
    if not found:
        raise DeviceFault(f"The sound device “{name}” is not connected.")
    return found


def _open(
    direction: Direction,
    name: str | None,
    before_start: Callable[[Any], object],
    options: dict[str, Any],
) -> Any:
    sounddevice = portaudio()
    kind = sounddevice.RawOutputStream if direction == "output" else sounddevice.RawInputStream
    candidates, reason = _candidates(direction, name), ""
    for device in candidates:
        settings = options | {"channels": min(2, device[f"max_{direction}_channels"])}
        if device.get("host") == _WASAPI:  # or else only the mixer's own layout would open
            settings["extra_settings"] = sounddevice.WasapiSettings(auto_convert=True)
        for rate in dict.fromkeys((device["default_samplerate"], 48000, 44100)):
            stream = None
            try:
                stream = kind(rate, device=device["index"], dtype="float32", **settings)
                before_start(stream)
                stream.start()
            except sounddevice.PortAudioError as error:
                reason = reason or str(error.args[0]).rpartition(": ")[2].lower()
                if stream is not None:
                    stream.close()
            else:
                return stream
    raise DeviceFault(f"The sound device “{candidates[0]['name']}” cannot be opened: {reason}.")


def close_stream(stream: Any) -> None:
    """Closes a stream at once, even one whose device is gone."""
    with suppress(DeviceFault):
        on_its_thread(lambda: _close(stream), _CLOSING_SECONDS)


def _close(stream: Any) -> None:
    if stream in _open_streams:
        _open_streams[stream] = lambda: False  # if this hangs, so would a restart
        stream.close(ignore_errors=True)
        del _open_streams[stream]


class Watchdog:
    """On macOS and under MME, an unplugged device reports nothing: its callbacks just end."""

    def __init__(self) -> None:
        self._count, self._waited, self._asked = 0, 0.0, time.monotonic()

    def has_stalled(self, count: int) -> bool:
        """Ask several times a second, with a number that each callback raises."""
        now = time.monotonic()
        # A long time between two questions means that we slept, or the computer did.
        self._waited = self._waited + min(now - self._asked, 0.3) if count == self._count else 0.0
        self._count, self._asked = count, now
        return self._waited > (_STALLED_SECONDS if count else _STARTING_SECONDS)
