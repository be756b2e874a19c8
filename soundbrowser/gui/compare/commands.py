"""The Compare view's menu entries and keys."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from soundbrowser.gui.actions import Command

if TYPE_CHECKING:
    from soundbrowser.gui.compare.view import CompareView

MENU = "View/Compare Results"
EXPORT_MENU = "File/Export from Compare"


def commands(view: "CompareView") -> list[Command]:
    """They are made before the view's parts, which show them, so each finds its part when run."""

    def command(
        name: str, text: str, run: Callable[..., object], key: str, *, switch: bool = False
    ) -> Command:
        checked = False if switch else None
        return Command(f"compare.{name}", MENU, text, run, key, group=60, checked=checked)

    def export(name: str, text: str, key: str = "") -> Command:
        return Command(
            f"compare.{name}", EXPORT_MENU, text, lambda: getattr(view.saving, name)(), key
        )

    return [
        command("run", "Run the Comparison", view.run, "F7"),
        command("cancel", "Cancel the Comparison", view.board.job.cancel, "Shift+F7"),
        command(
            "use", "Use for Search", lambda: view.detail.headings[0].use_for_search(), "Ctrl+F7"
        ),
        command("pair", "Side by Side", view.board.set_side_by_side, "Shift+B", switch=True),
        command("enlarge", "Enlarge", view.enlarge, "Shift+E", switch=True),
        command(
            "fit", "Fit All Classes", lambda _: view.detail.style_matrices(), "Shift+A", switch=True
        ),
        command(
            "percent",
            "Matrix in Percent",
            lambda on: view.detail.show_percent(on),
            "%",
            switch=True,
        ),
        command("next", "Next Page", partial(view.turn_page, 1), "Ctrl+PgDown"),
        command("previous", "Previous Page", partial(view.turn_page, -1), "Ctrl+PgUp"),
        export("scores_table", "Scores as CSV…", "Ctrl+Shift+F7"),
        export("confusion_table", "Confusion Matrix as CSV…"),
        export("answers_table", "Every Sound's Answer as CSV…"),
        export("scores_picture", "Scores as PNG…"),
        export("detail_picture", "Matrix or Plot as PNG…", "Alt+Shift+F7"),
    ]
