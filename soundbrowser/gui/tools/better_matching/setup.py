"""Puts better matching into the window: its banner, its menu entry and its question."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QWidget

from soundbrowser.features.base import FeatureSet
from soundbrowser.features.registry import feature_set
from soundbrowser.gui.kit.actions import Command
from soundbrowser.gui.kit.widgets.dialogs import present
from soundbrowser.gui.shell.window import Window
from soundbrowser.gui.tools.better_matching.dialog import ConsentDialog, price
from soundbrowser.gui.tools.better_matching.upgrade import Upgrade
from soundbrowser.library.analysing.analyser import has_models
from soundbrowser.library.searching.better_matching import Cost

BANNER = "better-matching"


def install(window: Window) -> None:
    session = window.session
    upgrade = Upgrade(session)
    upgrade.changed.connect(partial(_post_banner, window, upgrade))
    upgrade.question.connect(partial(_ask, window, upgrade))
    session.index_loader.changed.connect(partial(_post_banner, window, upgrade))
    session.consent_wanted.connect(partial(_confirm_download, window, upgrade))
    session.actions.add(
        Command("better-matching", "Sound", "Better Matching…", upgrade.ask, "Ctrl+M", group=20)
    )


def _confirm_download(
    parent: QWidget, upgrade: Upgrade, features: FeatureSet, then: Callable[[], object]
) -> None:
    """Calls `then` once `features` may be used: at once, or when the user has agreed."""

    def ask(costs: list[Cost]) -> None:
        dialog = ConsentDialog(parent, costs, features.name)
        dialog.agreed.connect(lambda _: then())
        dialog.folder_chosen.connect(lambda name, folder: upgrade.read_folder(name, folder, then))
        present(dialog)

    if has_models(features):
        then()
    else:
        upgrade.with_costs([features.name], ask)


def _ask(window: Window, upgrade: Upgrade, costs: list[Cost], suggested: str) -> None:
    dialog = ConsentDialog(window, costs, suggested, window.session.index_loader.features)
    dialog.agreed.connect(upgrade.start)
    dialog.folder_chosen.connect(upgrade.start_from_folder)
    present(dialog)


def _post_banner(window: Window, upgrade: Upgrade) -> None:
    choices: list[tuple[str, Callable[[], object]]]
    if upgrade.job.running:
        current = feature_set(window.session.index_loader.features).title
        text = f"Preparing better matching. Search stays on {current} until it is complete."
        choices = [("Cancel", upgrade.job.cancel)]
    elif upgrade.problem:
        text, choices = upgrade.problem, [("Try Again…", upgrade.ask)]
    elif upgrade.offer:
        text = f"Better matching is available. {price(upgrade.offer)}"
        choices = [("Get Better Matching…", upgrade.ask)]
    else:
        text, choices = "", []
    shown = window.banners.shown.get(BANNER)
    if not text or upgrade.hushed:
        window.banners.withdraw(BANNER)
    elif not shown or shown.text.text() != text:
        window.banners.post(BANNER, text, *choices, dismissed=upgrade.dismiss)
