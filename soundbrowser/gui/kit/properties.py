"""Sets Qt properties by name. PySide's type stubs reject inherited ones in a constructor."""

from typing import TypeVar

from PySide6.QtCore import QObject

_Object = TypeVar("_Object", bound=QObject)


def configured(target: _Object, **properties: object) -> _Object:
    for name, value in properties.items():
        if not target.setProperty(name, value):
            raise TypeError(f"{type(target).__name__} has no property {name} that takes {value!r}")
    return target
