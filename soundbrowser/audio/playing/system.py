"""What playing needs from the operating system, beside PortAudio."""

import ctypes
import sys
import uuid
from contextlib import suppress
from typing import Any

_DEVICE_ENUMERATOR = uuid.UUID("bcde0395-e52f-467c-8e3d-c4579291692e")
_DEVICE_ENUMERATOR_INTERFACE = uuid.UUID("a95664d2-9614-4f35-a746-de8db63617e6")
# Places in the method tables of IUnknown, IMMDeviceEnumerator and IMMDevice.
_RELEASE, _GET_DEFAULT_ENDPOINT, _GET_ID = 2, 4, 5


def shorten_thread_turns() -> None:
    """Python lets a busy thread run for 5 ms while painting and the audio callback wait."""
    # Windows rounds the wait down to whole milliseconds, and threads that wait for 0 spin.
    sys.setswitchinterval(0.0015 if sys.platform == "win32" else 0.0002)


def default_devices() -> tuple[object, ...]:
    """A value that changes when the system's default output or input does.

    PortAudio learns of that only by starting again, which is too slow for every play. On Linux the
    sound server moves a stream by itself.
    """
    with suppress(OSError, AttributeError):
        if sys.platform == "darwin":
            return _core_audio_default(b"dOut"), _core_audio_default(b"dIn ")
        if sys.platform == "win32":
            return _windows_default(0), _windows_default(1)
    return ()


def _core_audio_default(selector: bytes) -> int:
    core_audio = ctypes.CDLL("/System/Library/Frameworks/CoreAudio.framework/CoreAudio")
    address = (ctypes.c_uint32 * 3)(int.from_bytes(selector), int.from_bytes(b"glob"), 0)
    system_object, device, size = 1, ctypes.c_uint32(), ctypes.c_uint32(4)
    core_audio.AudioObjectGetPropertyData(
        system_object, address, 0, None, ctypes.pointer(size), ctypes.pointer(device)
    )
    return device.value


def _windows_default(flow: int) -> str | None:
    windows: Any = ctypes
    ole = windows.windll.ole32

    def call(instance: ctypes.c_void_p, method: int, *arguments: Any) -> None:
        table = ctypes.cast(instance, ctypes.POINTER(ctypes.POINTER(ctypes.c_void_p)))[0]
        signature = windows.WINFUNCTYPE(ctypes.c_long, ctypes.c_void_p, *map(type, arguments))
        signature(table[method])(instance, *arguments)

    enumerator, device, name = ctypes.c_void_p(), ctypes.c_void_p(), ctypes.c_wchar_p()
    in_process, console = 1, ctypes.c_int(0)
    ole.CoInitializeEx(None, 2)  # as an apartment, like PortAudio; again on one thread is harmless
    ole.CoCreateInstance(
        _DEVICE_ENUMERATOR.bytes_le,
        None,
        in_process,
        _DEVICE_ENUMERATOR_INTERFACE.bytes_le,
        ctypes.pointer(enumerator),
    )
    if enumerator:
        call(enumerator, _GET_DEFAULT_ENDPOINT, ctypes.c_int(flow), console, ctypes.pointer(device))
        call(enumerator, _RELEASE)
    if device:
        call(device, _GET_ID, ctypes.pointer(name))
        call(device, _RELEASE)
    found = name.value
    ole.CoTaskMemFree(name)
    return found
