"""Which sounds to test, and how to split them."""

from PySide6.QtWidgets import QSizePolicy, QSpinBox, QWidget

from soundbrowser.evaluation.comparing.protocols import (
    DEFAULT_FOLDS,
    PROTOCOLS,
    RANDOM_REPEATS,
    Protocol,
)
from soundbrowser.gui.kit.properties import configured
from soundbrowser.gui.kit.widgets.view_bar import labelled_row
from soundbrowser.gui.parts.choices import Choice, ClassesChoice, Entry, FolderChoice, GroupsField
from soundbrowser.gui.state.session import Session


class ProtocolBar(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._preferences = preferences = session.preferences
        self.setSizePolicy(QSizePolicy.Policy.Maximum, QSizePolicy.Policy.Fixed)
        self.folder = FolderChoice(session)
        self.classes = ClassesChoice(session, "compare/classes")
        self.name = Choice(preferences, "compare/protocol", "Protocol", "kfold", 11)
        self.name.offer(Entry(name, *words) for name, words in PROTOCOLS.items())
        self.folds = self._number("folds", DEFAULT_FOLDS, minimum=2, maximum=50)
        self.folds.setToolTip("Each fold is tested once, on what was learnt from the others.")
        self.repeats = self._number("times", 1, minimum=1, maximum=100, specialValueText="once")
        self.repeats.setAccessibleName("Repeats")
        self.repeats.setToolTip("How many times the random split is drawn.")
        self.groups = GroupsField(preferences, "compare/groups")
        self.setLayout(
            labelled_row(
                *(
                    "Sounds",
                    self.folder,
                    self.classes,
                    "Test by",
                    self.name,
                    self.folds,
                    self.repeats,
                ),
                *("Groups", self.groups),
            )
        )
        self.name.chosen.connect(self._choose_protocol)
        self._show_numbers()

    def _number(self, unit: str, default: int, **properties: object) -> QSpinBox:
        box = configured(QSpinBox(), accessibleName=unit.title(), suffix=f" {unit}", **properties)
        box.setFixedWidth(self.fontMetrics().horizontalAdvance(f"100 {unit}") + 34)
        box.setValue(self._preferences.get(f"compare/{unit}", default))
        box.valueChanged.connect(lambda value: self._preferences.set(f"compare/{unit}", value))
        return box

    @property
    def protocol(self) -> Protocol:
        """Raises `UserError` for a faulty pattern."""
        self.groups.commit()
        repeats = None if self.repeats.isHidden() else self.repeats.value()
        return Protocol(
            self.name.name,
            self.folds.value(),
            repeats,
            self.groups.pattern,
            classes=self.classes.name,
        )

    def _choose_protocol(self) -> None:
        self.repeats.setValue(RANDOM_REPEATS if self.name.name == "random" else 1)
        self._show_numbers()

    def _show_numbers(self) -> None:
        self.folds.setVisible(self.name.name == "kfold")
        self.repeats.setVisible(self.name.name in ("kfold", "random"))
