"""The Codebook view's menu entries and keys."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from soundbrowser.gui.actions import Command
from soundbrowser.gui.codebook.tracks import TITLES

if TYPE_CHECKING:
    from soundbrowser.gui.codebook.view import CodebookView

MENU = "Sound/Codebook"
SAVE_MENU = "File/Save from the Codebook"


def commands(view: "CodebookView") -> list[Command]:
    hear = [
        Command(
            f"codebook.hear{n}",
            MENU,
            f"Hear the {title.title()}",
            partial(view.listening.hear, n),
            str(n + 1),
            group=70,
        )
        for n, title in enumerate(TITLES)
    ]
    choose = [
        Command(f"codebook.{name}", MENU, text, run, key, group=70)
        for name, text, run, key in (
            ("fewer", "Try Fewer Codewords", partial(view.chooser.step, -1), "<"),
            ("more", "Try More Codewords", partial(view.chooser.step, 1), ">"),
            ("borrow", "Use the Selected Sound's Codebook", view.chooser.use_selected_sound, "U"),
            ("build", "Build the Codebook…", view.ask_to_build, "Ctrl+Alt+B"),
        )
    ]
    saves: list[tuple[object, str, Callable[[], None], str]] = [
        ("heard", "What You Hear…", view.save_heard, "Ctrl+Alt+S"),
        ("all", "All Four…", view.save_all, ""),
        *(
            (n, f"{title.title()}…", partial(view.save_signal, n), "")
            for n, title in enumerate(TITLES)
        ),
        ("codeword", "Chosen Codeword…", view.save_codeword, ""),
    ]
    save = [
        Command(f"codebook.save.{name}", SAVE_MENU, text, run, key)
        for name, text, run, key in saves
    ]
    return hear + choose + save
