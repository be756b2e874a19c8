"""The Codebook view's menu entries and keys."""

from collections.abc import Callable
from functools import partial
from typing import Protocol

from soundbrowser.gui.kit.actions import Command
from soundbrowser.gui.kit.view_commands import (
    SAVE_GROUP,
    SAVE_KEY,
    page_commands,
    work_commands,
    zoom_commands,
)
from soundbrowser.gui.state.session import Session
from soundbrowser.gui.views.codebook.chooser import Chooser
from soundbrowser.gui.views.codebook.codewords import Codewords
from soundbrowser.gui.views.codebook.listening import Listening
from soundbrowser.gui.views.codebook.lists import Lists
from soundbrowser.gui.views.codebook.plots import Linked
from soundbrowser.gui.views.codebook.saving import Saving
from soundbrowser.gui.views.codebook.study_state import StudyState
from soundbrowser.gui.views.codebook.track_header import TITLES

_MENU = "Codebook"
SAVE_MENU = f"{_MENU}/Save as WAV"


class Parts(Protocol):
    """What the commands act on."""

    session: Session
    state: StudyState
    listening: Listening
    chooser: Chooser
    codewords: Codewords
    lists: Lists
    saving: Saving

    @property
    def zoomed(self) -> Linked: ...

    def ask_to_build(self) -> None: ...


def add_commands(view: Parts) -> list[str]:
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
        *work_commands(_MENU, "Build the Codebook…", view.ask_to_build, view.state.cancel),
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
