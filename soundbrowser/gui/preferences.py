"""What the window remembers between runs, for any library."""

import json
from typing import Any, TypeVar

from PySide6.QtCore import QByteArray, QSettings

from soundbrowser.library.locations import data_dir

_Value = TypeVar("_Value")


class Preferences:
    def __init__(self) -> None:
        self._stored = QSettings(str(data_dir() / "window.ini"), QSettings.Format.IniFormat)

    def get(self, key: str, default: _Value) -> _Value:
        """The default stands in for anything that is absent, damaged or of another type."""
        try:
            value = json.loads(str(self._stored.value(key, "")))
        except ValueError:
            return default
        return value if isinstance(value, type(default)) else default

    def set(self, key: str, value: Any) -> None:
        self._stored.setValue(key, json.dumps(value))

    def layout(self, key: str) -> QByteArray:
        return QByteArray.fromBase64(self.get(f"layout/{key}", "").encode())

    def set_layout(self, key: str, state: QByteArray) -> None:
        self.set(f"layout/{key}", bytes(state.toBase64().data()).decode())

    def save(self) -> None:
        self._stored.sync()
