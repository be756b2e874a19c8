"""Adds the strip, its models and their commands to the window."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QActionGroup
from PySide6.QtWidgets import QMenu, QToolButton, QWidget

from soundbrowser.gui.kit.actions import Command
from soundbrowser.gui.kit.panes import follow_switch
from soundbrowser.gui.kit.widgets.controls import ElidedLabel, column, row
from soundbrowser.gui.kit.widgets.dialogs import confirm, present
from soundbrowser.gui.kit.wording import counted, menu_text
from soundbrowser.gui.shell.window import Window
from soundbrowser.gui.tools.percussion.marking import DEFAULT_MODEL, Marking
from soundbrowser.gui.tools.percussion.shares import Shares
from soundbrowser.gui.tools.percussion.strip import Strip
from soundbrowser.gui.tools.percussion.training_dialog import TrainingDialog
from soundbrowser.gui.tools.percussion.tree_viewer import TreeViewer
from soundbrowser.gui.views.browse.time_plots import AXIS_WIDTH
from soundbrowser.gui.views.browse.view import BrowseView
from soundbrowser.library.basics.text import one_line
from soundbrowser.library.percussion.segments import load_segmenter
from soundbrowser.library.percussion.user_models import own_models, remove_model, train_on_classes

_MENU = "Browse/Orchestra and Percussion"
_EXPLANATION = "Finds percussion in music. Any other sound counts as “orchestra”."
_SHIPPED = {
    DEFAULT_MODEL: ("Default", "Boosted trees on partials, pitch and decay; the more accurate."),
    "paper": ("Paper", "Wang et al.: one tree on MFCCs 11–13, smoothed by a vote."),
}


def install(window: Window) -> None:
    Percussion(window)


def _title(model: str) -> str:
    return _SHIPPED[model][0] if model in _SHIPPED else one_line(Path(model).stem)


class Percussion(QObject):
    def __init__(self, window: Window) -> None:
        super().__init__(window)
        self._window, self._session = window, window.session
        browse = window.view("browse")
        assert isinstance(browse, BrowseView)
        self.strip = Strip()
        self.marking = Marking(self._session, self.strip)
        self.shares = Shares(self._session, browse.table)
        self.training, self._lane = self._session.background.job(), self._session.background.lane()
        self._trial = self._session.background.job()
        self.menu = QMenu(window, toolTipsVisible=True)
        self.menu.aboutToShow.connect(self._fill_menu)
        self._choices = QActionGroup(self)
        self.button = QToolButton(popupMode=QToolButton.ToolButtonPopupMode.InstantPopup)
        self.button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.button.setAccessibleName("Orchestra/percussion model")
        self.button.setToolTip("The model that marks orchestra and percussion in the strip.")
        self.button.setMenu(self.menu)
        self.explanation = ElidedLabel(_EXPLANATION, "muted")
        self.explanation.setToolTip(_EXPLANATION)
        self.explanation.setContentsMargins(AXIS_WIDTH, 0, 0, 0)
        self._rows = QWidget()
        self._rows.setLayout(column(self.strip, row(self.explanation, self.button), spacing=0))
        browse.detail.timeline.strips.addWidget(self._rows)
        browse.detail.timeline.view_changed.connect(self.strip.set_view)
        self.strip.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.strip.customContextMenuRequested.connect(
            lambda place: self.menu.popup(self.strip.mapToGlobal(place))
        )
        self._add_commands()
        self.marking.model_changed.connect(self._name_model)
        self._name_model()

    def _add_commands(self) -> None:
        preferences, step = self._session.preferences, self.marking.step
        details = self._session.actions["details"]
        shown = preferences.get("percussion/strip", details.isChecked())
        raw = preferences.get("percussion/raw", True)
        keep = partial(preferences.set, "percussion/strip")
        showing, stepping, models, shares = (
            partial(Command, menu=_MENU, group=group) for group in range(40, 44)
        )
        self._session.actions.add(
            showing("strip", text="Show the Strip", run=keep, key="P", checked=shown),
            showing("strip-raw", text="Show Its Raw Row", run=self._raw, key="S", checked=raw),
            stepping("next-segment", text="Next Segment", run=partial(step, 1), key="N"),
            stepping("last-segment", text="Previous Segment", run=partial(step, -1), key="Shift+N"),
            models("next-segmenter", text="Next Model", run=self._next_model, key="Ctrl+P"),
            models("view-tree", text="View the Trees…", run=self._view_tree, key="Ctrl+Shift+P"),
            models("train-segmenter", text="Train a Model…", run=self._ask, key="Ctrl+Shift+T"),
            models("remove-segmenter", text="Remove This Model…", run=self._confirm_removal),
            shares("measure-shares", text="Measure Shares", run=self.shares.measure_or_say),
        )
        self._session.actions.give_key(_MENU, "Shift+P")
        follow_switch(self._session.actions["strip"], self._rows.setVisible)
        details.toggled.connect(self._show_strip)
        self.strip.show_raw(raw)

    def _show_strip(self, on: bool) -> None:
        if self._session.actions["strip"].isChecked() != on:
            self._session.actions["strip"].trigger()

    def _raw(self, shown: bool) -> None:
        self._session.preferences.set("percussion/raw", shown)
        self.strip.show_raw(shown)

    def _name_model(self) -> None:
        model = self.marking.model
        name = self.button.fontMetrics().elidedText(_title(model), Qt.TextElideMode.ElideRight, 100)
        self.button.setText(menu_text(f"Model: {name} ▾"))
        self.button.setAccessibleDescription(_title(model))
        self._session.actions["remove-segmenter"].setEnabled(model not in _SHIPPED)

    @staticmethod
    def _models() -> list[str]:
        return [*_SHIPPED, *map(str, own_models())]

    def _next_model(self) -> None:
        models, model = self._models(), self.marking.model
        self.marking.use(models[(models.index(model) + 1) % len(models) if model in models else 0])

    def _fill_menu(self) -> None:
        self.menu.clear()
        for model in self._models():
            action = self.menu.addAction(menu_text(_title(model)), partial(self.marking.use, model))
            action.setToolTip(_SHIPPED[model][1] if model in _SHIPPED else "Trained by you.")
            action.setActionGroup(self._choices)
            action.setCheckable(True)
            action.setChecked(model == self.marking.model)
        for names in (("strip", "strip-raw"), ("view-tree", "train-segmenter")):
            self.menu.addSeparator()
            self.menu.addActions([self._session.actions[name] for name in names])
        if self.marking.model not in _SHIPPED:
            self.menu.addAction(self._session.actions["remove-segmenter"])

    def _confirm_removal(self) -> None:
        model = self.marking.model

        def remove() -> None:
            self.marking.use(DEFAULT_MODEL)
            self._lane.run(lambda _: remove_model(Path(model)))

        question = f"Remove the model “{_title(model)}”?"
        confirm(self._window, question, "Your sounds and classes stay.", "Remove", remove)

    def _view_tree(self) -> None:
        model = self.marking.model
        self._lane.run(
            lambda _: load_segmenter(model),
            lambda segmenter: present(TreeViewer(self._window, segmenter, _title(model))),
        )

    def _ask(self) -> None:
        if self.training.running:
            self._session.notify("A model is being trained. Wait for it, or cancel it first.")
            return
        classes = self._session.catalogue.summary.classes
        if len(classes) < 2:
            self._session.notify("A model learns from two classes. Set some with Edit ▸ Set Class.")
            return
        dialog = TrainingDialog(self._window, classes, self._trial)
        dialog.accepted.connect(lambda: self._train(dialog))
        present(dialog)

    def _train(self, dialog: TrainingDialog) -> None:
        path = dialog.path

        def trained(notes: list[str]) -> None:
            self.marking.use(str(path))
            self._show_strip(True)
            self._session.notify(f"“{path.stem}” is trained, and now marks the strip.")
            if notes:
                more = f" And {counted(len(notes) - 1, 'more remark')}." if notes[1:] else ""
                self._window.banners.post("training", f"{one_line(notes[0]).rstrip('.')}.{more}")

        choices = *dialog.classes, dialog.recipe
        self.training.start("Training", train_on_classes, *choices, path, done=trained)
