"""The Compare view's menu entries and keys."""

from collections.abc import Callable
from typing import Protocol

from soundbrowser.gui.kit.actions import Command
from soundbrowser.gui.kit.view_commands import SAVE_GROUP, SAVE_KEY, page_commands, work_commands
from soundbrowser.gui.state.session import Session
from soundbrowser.gui.views.compare.class_table import TITLES
from soundbrowser.gui.views.compare.detail import Detail
from soundbrowser.gui.views.compare.saving import Saving
from soundbrowser.gui.views.compare.scores import Scores
from soundbrowser.gui.views.compare.state import Board

_MENU = "Compare"
_SORT_MENU = f"{_MENU}/Sort Classes By"
SAVE_MENU = f"{_MENU}/Save"


class Parts(Protocol):
    """What the commands act on."""

    session: Session
    board: Board
    scores: Scores
    detail: Detail
    saving: Saving

    def run(self) -> None: ...

    def enlarge(self, wanted: bool) -> None: ...


def add_commands(view: Parts) -> list[str]:
    """Returns their names. They are made before the parts, so each finds its part when run."""

    def command(name: str, text: str, run: Callable[[], object], key: str) -> Command:
        return Command(f"compare.{name}", _MENU, text, run, key, group=10)

    def switch(name: str, text: str, run: Callable[[bool], object], key: str) -> Command:
        return Command(f"compare.{name}", _MENU, text, run, key, group=20, checked=False)

    def sort(column: int) -> Command:
        return Command(
            f"compare.sort{column}",
            _SORT_MENU,
            TITLES[column],
            lambda: view.detail.sort_classes(column),
            group=20,
            chosen=lambda: view.detail.panes[0].classes.sorted_by == column,
        )

    def save(name: str, text: str) -> Command:

        return Command(
            f"compare.{name}",
            SAVE_MENU,
            text,
            lambda: getattr(view.saving, name)(),
            group=SAVE_GROUP,
        )

    commands = [
        *work_commands(_MENU, "Run the Comparison", view.run, view.board.job.cancel),
        command("use", "Use for Search", lambda: view.detail.headings[0].use.click(), "U"),
        command("measure", "Show Another Score…", lambda: view.scores.measure.showPopup(), "K"),
        switch("pair", "Side by Side", view.board.set_side_by_side, "Shift+B"),
        switch("enlarge", "Enlarge", view.enlarge, "E"),
        switch("fit", "Fit All Classes", lambda _: view.detail.style_matrices(), "Ctrl+0"),
        switch("percent", "Percent", lambda _: view.detail.style_matrices(), "%"),
        *map(sort, range(len(TITLES))),
        *page_commands(_MENU, "Page", lambda step: view.detail.turn_page(step)),
        save("scores_table", "Scores as CSV…"),
        save("confusion_table", "Confusion Matrix as CSV…"),
        save("answers_table", "Every Sound's Answer as CSV…"),
        save("scores_picture", "Scores as PNG…"),
        save("detail_picture", "Open Page as PNG…"),
    ]
    actions = view.session.actions
    actions.add(*commands)
    actions.give_key(_SORT_MENU, "O")
    actions.give_key(SAVE_MENU, SAVE_KEY)
    return [each.name for each in commands]
