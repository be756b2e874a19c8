"""The commands that several views have, each under the same key in all of them."""

from collections.abc import Callable
from functools import partial

from soundbrowser.gui.kit.actions import Command

SAVE_KEY = "Ctrl+S"
SAVE_GROUP = 90


def work_commands(
    menu: str, text: str, run: Callable[[], object], cancel: Callable[[], object]
) -> list[Command]:
    """`<menu>.run` and `<menu>.cancel`, for a view's long job."""
    return [
        Command(f"{menu.lower()}.run", menu, text, run, "F7", group=0),
        Command(f"{menu.lower()}.cancel", menu, "Cancel", cancel, "Shift+F7", group=0),
    ]


def page_commands(menu: str, noun: str, turn: Callable[[int], object]) -> list[Command]:
    return [
        Command(f"{menu.lower()}.{way.lower()}", menu, f"{way} {noun}", run, key, group=60)
        for way, run, key in (
            ("Next", partial(turn, 1), "Ctrl+PgDown"),
            ("Previous", partial(turn, -1), "Ctrl+PgUp"),
        )
    ]


def zoom_commands(
    menu: str, zoom: Callable[[int], object], show_all: Callable[[], object]
) -> list[Command]:
    return [
        Command(f"{menu.lower()}.{name}", menu, text, run, key, group=70)
        for name, text, run, key in (
            ("zoom-in", "Zoom In", partial(zoom, 1), "Ctrl++"),
            ("zoom-out", "Zoom Out", partial(zoom, -1), "Ctrl+-"),
            ("zoom-all", "Show All", show_all, "Ctrl+0"),
        )
    ]
