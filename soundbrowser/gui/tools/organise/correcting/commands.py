"""The commands that correct kinds, traits, and the verdict on a class."""

from collections.abc import Mapping
from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QApplication, QMenu, QWidget

from soundbrowser.arrays import Ints
from soundbrowser.gui.kit.actions import Command
from soundbrowser.gui.kit.widgets.dialogs import present
from soundbrowser.gui.kit.wording import counted
from soundbrowser.gui.shell.window import Window
from soundbrowser.gui.tools.organise.correcting.dialogs import KindDialog, TraitsDialog
from soundbrowser.gui.tools.organise.history import History
from soundbrowser.library.contents.kinds import kind_title
from soundbrowser.library.organising import corrections, labels
from soundbrowser.library.organising.corrections import Correction
from soundbrowser.library.organising.edits import Edit

_VERDICTS = {
    False: ("A Kind of Sound", "now counts as a kind of sound"),
    True: ("Just a Place", "now counts as just a place"),
    None: ("Judge by Its Sounds", "is judged by its sounds again"),
}


def install(window: Window, history: History) -> None:
    own = _Corrections(window, history)
    on_sounds = partial(Command, menu="Edit", group=24, on_sounds=True)
    window.session.actions.add(
        on_sounds("set-kind", text="Set Kind…", run=own.ask_kind, key="Y"),
        on_sounds("correct", text="Correct Tempo, Key…", run=own.ask_traits, key="Shift+Y"),
        on_sounds("halve-tempo", text="Halve Tempo", run=partial(own.scale, 0.5), key="/"),
        on_sounds("double-tempo", text="Double Tempo", run=partial(own.scale, 2), key="*"),
    )
    window.sidebar.menu_wanted.connect(own.fill_menu)


class _Corrections(QObject):
    def __init__(self, window: Window, history: History) -> None:
        super().__init__(window)
        self._window, self._history, self._session = window, history, window.session
        self._lane = window.session.background.lane()
        self._last_kind = ""

    @property
    def _front(self) -> QWidget:
        return QApplication.activeWindow() or self._window

    def ask_kind(self) -> None:
        ids = self._session.selection
        heading = f"Kind of {counted(len(ids), 'sound')}"
        kinds = self._session.catalogue.summary.kinds
        dialog = KindDialog(self._front, heading, kinds, self._last_kind)
        dialog.accepted.connect(lambda: self._set_kind(ids, dialog.kind))
        present(dialog)

    def _set_kind(self, ids: Ints, kind: str | None) -> None:
        self._last_kind = kind_title(kind)
        outcome = "left to tags, name and audio" if kind is None else "given no kind"
        outcome = f"given the kind {kind_title(kind)}" if kind else outcome
        self._history.do(
            "Set Kind",
            partial(labels.set_kind, ids=ids, kind=kind),
            lambda _: f"{counted(len(ids), 'sound')} {outcome}.",
        )

    def ask_traits(self) -> None:
        ids = self._session.selection

        def ask(shared: Mapping[str, corrections.Shared]) -> None:
            dialog = TraitsDialog(self._front, f"Correct {counted(len(ids), 'sound')}", shared)
            dialog.accepted.connect(lambda: self._correct(ids, dialog.values))
            present(dialog)

        self._lane.run(lambda _: corrections.shared_traits(self._session.library, ids), ask)

    def _correct(self, ids: Ints, values: Mapping[str, Correction]) -> None:
        self._history.do(
            "Correction",
            partial(corrections.correct, ids=ids, values=values),
            lambda edit: f"{counted(edit.sounds, 'sound')} changed.",
        )

    def scale(self, factor: float) -> None:
        verb = "Halve" if factor < 1 else "Double"

        def tell(edit: Edit) -> str:
            if edit.sounds:
                return f"{verb}d the tempo of {counted(edit.sounds, 'sound')}."
            return f"There is no tempo to {verb.lower()} within 20 to 400 BPM."

        change = partial(corrections.scale_tempo, ids=self._session.selection, factor=factor)
        self._history.do(f"{verb} Tempo", change, tell)

    def fill_menu(self, menu: QMenu, kind: str, number: int, name: str) -> None:
        classes = self._session.catalogue.summary.classes if kind == "class" else []
        if chosen := next((each for each in classes if each.id == number), None):
            menu.addSeparator()
            for verdict, (text, outcome) in _VERDICTS.items():
                sentence = f"“{chosen.name}” {outcome}."
                action = menu.addAction(text, partial(self._overrule, number, verdict, sentence))
                action.setCheckable(True)
                action.setChecked(verdict == (chosen.is_place if chosen.overruled else None))

    def _overrule(self, class_id: int, is_place: bool | None, sentence: str) -> None:
        change = partial(labels.set_place, class_ids=[class_id], is_place=is_place)
        self._history.do("Verdict on Class", change, lambda _: sentence)
