"""The map's menu entries. The view itself is built when one of them, or its tab, is first used."""

from functools import partial
from typing import TYPE_CHECKING

from soundbrowser.gui.actions import Command

if TYPE_CHECKING:
    from soundbrowser.gui.window import Window

_ENTRIES = (
    ("show_everything", "Show All Sounds", "Alt+Shift+A"),
    ("choose_colours", "Colour By…", "Alt+Shift+C"),
    ("switch_tool", "Lasso On or Off", "Alt+Shift+L"),
    ("switch_hover", "Play on Hover On or Off", "Alt+Shift+H"),
    ("arrange_afresh", "Rearrange", "Alt+Shift+R"),
)
"""Each names a method of the view."""


def install(window: "Window") -> None:
    def run(method: str) -> None:
        window.show_view("map")
        getattr(window.view("map"), method)()

    for method, text, key in _ENTRIES:
        name = f"map-{method.replace('_', '-')}"
        window.session.actions.add(
            Command(name, "View/Map Tools", text, partial(run, method), key, group=40)
        )
