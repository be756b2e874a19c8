"""Finds the icons, themes, models and manual that ship with the program."""

from pathlib import Path

_PACKAGE = Path(__file__).parent


def resource(*parts: str) -> Path:
    """A file under `resources/`: inside the package in a wheel, beside it in a checkout."""
    packaged = _PACKAGE / "_resources"
    return (packaged if packaged.is_dir() else _PACKAGE.parent / "resources").joinpath(*parts)


def manual_folder() -> Path:
    """The folder that holds README.md and `docs/`."""
    packaged = _PACKAGE / "_manual"
    return (packaged if packaged.is_dir() else _PACKAGE.parent).resolve()
