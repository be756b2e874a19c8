"""What the window remembers between runs, for any library."""

import json
import zlib
from typing import Any, TypeVar

from PySide6.QtCore import QByteArray, QSettings

from soundbrowser.library.basics.locations import data_dir

_Value = TypeVar("_Value")


def _checksum(key: str, text: str) -> str:
    """A value that is spoiled yet well-formed could keep the window from ever opening again."""
    return f"{zlib.crc32(ascii((key, text)).encode()):08x}"


class Preferences:
    def __init__(self) -> None:
        self._stored = QSettings(str(data_dir() / "window.ini"), QSettings.Format.IniFormat)

    def get(self, key: str, default: _Value) -> _Value:
        """The default stands in for anything that is absent, damaged or of another type."""
        checksum, _, text = str(self._stored.value(key, "")).partition(" ")
        if checksum != _checksum(key, text):
            return default
        value = json.loads(text)
        return value if isinstance(value, type(default)) else default

    def set(self, key: str, value: Any) -> None:
        text = json.dumps(value)
        self._stored.setValue(key, f"{_checksum(key, text)} {text}")

    def layout(self, key: str) -> QByteArray:
        return QByteArray.fromBase64(self.get(f"layout/{key}", "").encode())

    def set_layout(self, key: str, state: QByteArray) -> None:
        self.set(f"layout/{key}", bytes(state.toBase64().data()).decode())

    def save(self) -> None:
        self._stored.sync()
