"""Choosing a kind, and typing traits."""

from collections.abc import Mapping

from PySide6.QtWidgets import QComboBox, QGridLayout, QLineEdit, QWidget

from soundbrowser.audio.tags.kind_words import KINDS
from soundbrowser.errors import UserError
from soundbrowser.gui.kit.properties import configured
from soundbrowser.gui.kit.widgets.controls import ElidedLabel, button, label
from soundbrowser.gui.kit.widgets.forms import FormDialog
from soundbrowser.gui.parts.sound_columns import SOURCES
from soundbrowser.gui.tools.organise.class_dialogs import NameChooser
from soundbrowser.library.contents.kinds import kind_number, kind_title
from soundbrowser.library.contents.summary import ClassCount
from soundbrowser.library.organising.corrections import Correction, Shared, typed_value

_NO_KIND, _AUTOMATIC = "No kind", "Automatic"
_TYPED = {
    "tempo": "Tempo, BPM",
    "key": "Key",
    "root": "Root note",
    "loudness": "Loudness, LUFS",
    "brightness": "Brightness, Hz",
}
_LOOP_CHOICES: dict[str, Correction] = {"Loop": True, "One-shot": False, "Neither": ""}
_ADVICE = "Only what you change is stored. An empty field means none."


class KindDialog(NameChooser):
    """Enter takes the first kind that fits what was typed."""

    def __init__(self, parent: QWidget, heading: str, counts: Mapping[str, int], name: str) -> None:
        self._kinds = {_AUTOMATIC: None, _NO_KIND: "", **{kind_title(k): k for k in KINDS}}
        offered = [
            ClassCount(kind_number(kind), title, counts.get(kind, 0) if kind else 0)
            for title, kind in self._kinds.items()
        ]
        super().__init__(parent, "Set Kind", "kind", offered, heading, name)

    @property
    def _meant(self) -> ClassCount | None:
        return self.joined or next(iter(self.classes.shown if self.name else ()), None)

    @property
    def kind(self) -> str | None:
        return self._kinds[self._meant.name] if self._meant else None

    def explained(self) -> tuple[str, str, bool]:
        if not self._meant:
            outcome = "There is no such kind. For your own words, use a tag." * bool(self.name)
        elif self.kind is None:
            outcome = "Leaves it to tags, name and audio."
        else:
            outcome = f"Sets it to {self._meant.name}."
        return outcome, "Set Kind", bool(self._meant)


class TraitsDialog(FormDialog):
    """Once it is accepted, `values` has what the user changed."""

    def __init__(self, parent: QWidget, heading: str, shared: Mapping[str, Shared]) -> None:
        super().__init__(parent, "Correct", "Correct")
        self.values: dict[str, Correction] = {}
        self._typed: dict[str, str] = {}
        self.loop = configured(QComboBox(), accessibleName="Type", placeholderText="Several")
        self.loop.addItems(list(_LOOP_CHOICES))
        if not (loop := shared["loop"]).differs:
            self.loop.setCurrentIndex(2 if loop.value is None else int(not loop.value))
        self.loop.textActivated.connect(self._choose_loop)
        self.fields = {trait: self._field(trait, shared[trait]) for trait in _TYPED}
        grid = QGridLayout()
        grid.setHorizontalSpacing(12)
        controls: dict[str, QWidget] = {"loop": self.loop, **self.fields}
        for place, (trait, control) in enumerate(controls.items()):
            grid.addWidget(label(_TYPED.get(trait, "Type")), place, 0)
            grid.addWidget(control, place, 1)
            grid.addWidget(label(SOURCES.get(shared[trait].source or "", ""), "muted"), place, 2)
        self.outcome = ElidedLabel(_ADVICE, "muted")
        self.forget = button("Forget My Corrections", self._forget)
        self.forget.setAutoDefault(False)
        self.forget.setEnabled(any(each.is_corrected for each in shared.values()))
        self.lay_out(heading, grid, self.outcome, aside=self.forget)
        self.setMinimumWidth(460)
        self.fields["tempo"].setFocus()
        self.fields["tempo"].selectAll()

    def _field(self, trait: str, shared: Shared) -> QLineEdit:
        value = shared.value
        text = f"{value:g}" if isinstance(value, float) else str(value or "")
        hint = "Several" if shared.differs else "None"
        field = configured(QLineEdit(text), accessibleName=_TYPED[trait], placeholderText=hint)
        field.textEdited.connect(lambda typed: self._take(trait, typed))
        return field

    def _choose_loop(self, choice: str) -> None:
        self.values["loop"] = _LOOP_CHOICES[choice]

    def _take(self, trait: str, text: str) -> None:
        self._typed[trait] = text
        try:
            self.values |= {name: typed_value(name, each) for name, each in self._typed.items()}
        except UserError as error:
            self.outcome.setText(str(error))
            self.ok.setEnabled(False)
        else:
            self.outcome.setText(_ADVICE)
            self.ok.setEnabled(True)

    def _forget(self) -> None:
        self.values = dict.fromkeys(["loop", *_TYPED])
        self.accept()
