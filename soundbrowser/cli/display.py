"""Whether a window can open here. Qt would abort the process rather than say why not."""

import ctypes
import os
import sys

from soundbrowser.errors import UserError

_ALWAYS = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libfontconfig.so.1": "libfontconfig1",
    "libdbus-1.so.3": "libdbus-1-3",
    "libxkbcommon.so.0": "libxkbcommon0",
}
_ON_X11 = {
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
    "libX11-xcb.so.1": "libx11-xcb1",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-sync.so.1": "libxcb-sync1",
    "libxcb-xfixes.so.0": "libxcb-xfixes0",
    "libxcb-xkb.so.1": "libxcb-xkb1",
}


def _platform() -> str:
    chosen = os.environ.get("QT_QPA_PLATFORM")
    return chosen or ("wayland" if os.environ.get("WAYLAND_DISPLAY") else "xcb")


def has_display() -> bool:
    if sys.platform != "linux" or _platform() != "xcb":
        return True
    return bool(os.environ.get("DISPLAY")) and _x_server_answers()


def _x_server_answers() -> bool:
    try:
        xcb = ctypes.CDLL("libxcb.so.1")
    except OSError:
        return True  # `require_qt_libraries` has the better message
    xcb.xcb_connect.restype = ctypes.c_void_p
    connection = ctypes.c_void_p(xcb.xcb_connect(None, None))
    # Left open: a server whose only client leaves resets, and refuses the next for a moment.
    return not xcb.xcb_connection_has_error(connection)


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def require_qt_libraries() -> None:
    if sys.platform != "linux":
        return
    needed = _ALWAYS | (_ON_X11 if _platform() == "xcb" else {})
    if missing := [package for library, package in needed.items() if not _loads(library)]:
        raise UserError(
            "The window needs system libraries that are not installed. On Debian or Ubuntu run: "
            f"sudo apt-get install {' '.join(missing)}"
        )
