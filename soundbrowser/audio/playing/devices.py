"""The sound devices, through PortAudio, which may be missing and whose list goes stale."""

import sys
import threading
from contextlib import suppress
from typing import Any, Literal

from soundbrowser.errors import UserError

Direction = Literal["input", "output"]

_lock = threading.RLock()
"""PortAudio is not thread-safe where streams are opened, closed or listed."""
_open_streams: set[Any] = set()


class DeviceFault(UserError):
    """No sound can go in or out. The message is a sentence for the user."""


def output_names() -> list[str]:
    """The devices that can play; none without PortAudio."""
    return _names("output")


def input_names() -> list[str]:
    """The devices that can record; none without PortAudio."""
    return _names("input")


def _names(direction: Direction) -> list[str]:
    try:
        with _lock:
            _rescan()
            return list(_devices(direction))
    except DeviceFault:
        return []


def portaudio() -> Any:
    """The `sounddevice` module."""
    try:
        with _lock:
            import sounddevice
    except OSError as error:
        package = " (sudo apt install libportaudio2)" if sys.platform == "linux" else ""
        raise DeviceFault(f"There is no sound until PortAudio is installed{package}.") from error
    except Exception as error:  # its own error type cannot be imported when this happens
        raise DeviceFault(f"The sound system did not start: {error}.") from error
    return sounddevice


def _rescan() -> None:
    """PortAudio lists devices only when it starts, and a restart would break open streams."""
    was_loaded = "sounddevice" in sys.modules
    sounddevice = portaudio()
    if was_loaded and not _open_streams:
        with suppress(sounddevice.PortAudioError):
            sounddevice._terminate()
        with suppress(sounddevice.PortAudioError):
            sounddevice._initialize()


def _devices(direction: Direction) -> dict[str, dict[str, Any]]:
    """By name, the default first. Windows lists each device once for every host API."""
    sounddevice = portaudio()
    try:
        devices = [
            each for each in sounddevice.query_devices() if each[f"max_{direction}_channels"]
        ]
        default = sounddevice.default.device[direction]
    except (sounddevice.PortAudioError, UnicodeError):
        return {}
    found: dict[str, dict[str, Any]] = {}
    for device in sorted(devices, key=lambda device: device["index"] != default):
        if not found or sys.platform != "win32" or device["hostapi"] == devices[0]["hostapi"]:
            found.setdefault(device["name"], device)
    return found


def open_stream(direction: Direction, name: str | None, **options: Any) -> Any:
    """A started float32 stream of one or two channels, at the device's own rate.

    None names the system's default. A failure may come from a stale list, so it is tried again.
    """
    with _lock:
        try:
            return _open(direction, name, options)
        except DeviceFault:
            _rescan()
            return _open(direction, name, options)


def _open(direction: Direction, name: str | None, options: dict[str, Any]) -> Any:
    sounddevice = portaudio()
    devices = _devices(direction)
    if not devices:
        raise DeviceFault(f"No sound {direction} device was found.")
    device = devices.get(name or next(iter(devices)))
    if device is None:
        raise DeviceFault(f"The sound device “{name}” is not connected.")
    kind = sounddevice.RawOutputStream if direction == "output" else sounddevice.RawInputStream
    channels = min(2, device[f"max_{direction}_channels"])
    reason = ""
    for rate in dict.fromkeys((device["default_samplerate"], 48000, 44100)):
        stream = None
        try:
            stream = kind(
                rate, device=device["index"], channels=channels, dtype="float32", **options
            )
            stream.start()
        except sounddevice.PortAudioError as error:
            reason = reason or str(error.args[0]).rpartition(": ")[2].lower()
            if stream is not None:
                stream.close()
        else:
            _open_streams.add(stream)
            return stream
    raise DeviceFault(f"The sound device “{device['name']}” cannot be opened: {reason}.")


def close_stream(stream: Any) -> None:
    """Closes a stream at once, even one whose device is gone."""
    with _lock:
        stream.close(ignore_errors=True)
        _open_streams.discard(stream)
