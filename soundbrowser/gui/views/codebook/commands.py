"""The Codebook view's menu entries and keys."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from soundbrowser.gui.kit.actions import Command
from soundbrowser.gui.kit.view_commands import (
    SAVE_GROUP,
    SAVE_KEY,
    page_commands,
    work_commands,
    zoom_commands,
)
from soundbrowser.gui.views.codebook.track_header import TITLES

if TYPE_CHECKING:
    from soundbrowser.gui.views.codebook.view import CodebookView

_MENU = "Codebook"
SAVE_MENU = f"{_MENU}/Save as WAV"


def add_commands(view: "CodebookView") -> list[str]:
    """Returns their names."""
    listening, chooser, saving = view.listening, view.chooser, view.saving

    def hear(signal: int) -> Command:
        text, run = f"Hear the {TITLES[signal].title()}", partial(listening.hear, signal)
        return Command(f"codebook.hear{signal}", _MENU, text, run, str(signal + 1), group=10)

    tries = [
        Command(f"codebook.{name}", _MENU, text, run, key, group=20)
        for name, text, run, key in (
            ("fewer", "Try Fewer Codewords", partial(chooser.step, -1), "<"),
            ("more", "Try More Codewords", partial(chooser.step, 1), ">"),
            ("source", "Try the Codebook Of…", chooser.source.showPopup, "K"),
            ("borrow", "Try the Selected Sound's Codebook", chooser.use_selected_sound, "U"),
        )
    ]

    def save(name: object, text: str, run: Callable[[], object]) -> Command:
        return Command(f"codebook.save.{name}", SAVE_MENU, f"{text}…", run, group=SAVE_GROUP)

    commands = [
        *work_commands(_MENU, "Build the Codebook…", view.ask_to_build, view.bench.cancel),
        *map(hear, range(len(TITLES))),
        *tries,
        *page_commands(_MENU, "List", view.lists.turn),
        *zoom_commands(
            _MENU, lambda steps: view.zoomed.zoom(steps), lambda: view.zoomed.show_all()
        ),
        save("heard", "What You Hear", saving.heard),
        save("all", "All Four", saving.all_four),
        *(save(n, title.title(), partial(saving.signal, n)) for n, title in enumerate(TITLES)),
        save("codeword", "Chosen Codeword", lambda: saving.codeword(view.codewords.chosen)),
    ]
    view.session.actions.add(*commands)
    view.session.actions.give_key(SAVE_MENU, SAVE_KEY)
    return [command.name for command in commands]
