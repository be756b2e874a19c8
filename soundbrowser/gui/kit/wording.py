"""Numbers and users' text as the window shows them."""

import html
import os
import re
import sys

from soundbrowser.library.basics.text import one_line, printable


def clock(seconds: float, decimals: int = 1) -> str:
    """0:01.2, or 1:02:03.4."""
    minutes, rest = divmod(round(max(seconds, 0), decimals), 60)
    hours, minutes = divmod(int(minutes), 60)
    tail = f"{rest:0{2 + decimals + bool(decimals)}.{decimals}f}"
    return f"{hours}:{minutes:02}:{tail}" if hours else f"{minutes}:{tail}"


def length(seconds: float | None) -> str:
    if seconds is None:
        return ""
    return f"{seconds:.2f} s" if seconds < 60 else clock(seconds, 0)


def kilohertz(rate: int | None) -> str:
    return f"{rate / 1000:g} kHz" if rate else ""


def channel_name(count: int) -> str:
    return {1: "Mono", 2: "Stereo"}.get(count, f"{count} channels")


def counted(count: int, noun: str) -> str:
    plural = "es" if noun.endswith(("s", "ch")) else "s"
    return f"{count:,} {noun}{'' if count == 1 else plural}"


def file_name(path: str) -> str:
    # Qt's dialogs give "/" on Windows too.
    return one_line(path.replace(os.sep, "/").rpartition("/")[2])


def tooltip(text: str) -> str:
    """Qt guesses whether a tooltip is HTML; this makes any text show as it is."""
    return f"<p style='white-space:pre-wrap'>{html.escape(printable(text))}</p>" if text else ""


def menu_text(text: str) -> str:
    """For menus and buttons, where & would mark a key."""
    return one_line(text).replace("&", "&&")


def native_keys(text: str) -> str:
    """A hint with this system's keys. On a Mac, Qt's Ctrl is ⌘, and Ctrl-click is a right click."""
    if sys.platform != "darwin":
        return text
    return re.sub(r"\b(Ctrl|Alt)\b\+?", lambda key: "⌘" if key[1] == "Ctrl" else "⌥", text)
