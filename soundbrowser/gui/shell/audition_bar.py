"""The row above the transport: the project's tempo and key, pitch, direction and loudness."""

from collections.abc import Callable
from dataclasses import asdict, replace
from functools import partial

from PySide6.QtCore import QEvent, QRegularExpression, Qt, Signal
from PySide6.QtGui import QKeyEvent, QRegularExpressionValidator
from PySide6.QtWidgets import QApplication, QComboBox, QLineEdit, QWidget
from shiboken6 import isValid

from soundbrowser.audio.altering.keys import moved_key
from soundbrowser.audio.tags.notes import KEYS
from soundbrowser.errors import UserError
from soundbrowser.gui.kit.actions import Command
from soundbrowser.gui.kit.properties import configured
from soundbrowser.gui.kit.widgets.controls import ElidedLabel, label, row, tool_button
from soundbrowser.gui.parts.audition_words import audition_summary, semitones
from soundbrowser.gui.state.session import Session
from soundbrowser.library.exporting.audition import (
    MOST_SEMITONES,
    SLOWING,
    Audition,
    is_ultrasonic,
    new_tempo,
)
from soundbrowser.library.exporting.facts import Facts

_MENU = "Sound/Audition"
_USUAL_TEMPO = 120


class _TempoField(QLineEdit):
    """Empty for none, which a spin box could show only as text that gets in the way of typing."""

    stepped = Signal(int)

    def __init__(self) -> None:
        super().__init__(placeholderText="BPM")
        tip = "Loops play at this tempo. Leave it empty to hear their own."
        configured(self, accessibleName="Project tempo", toolTip=tip)
        self.setValidator(QRegularExpressionValidator(QRegularExpression(r"\d{0,3}([.,]\d{0,2})?")))
        self.setFixedWidth(self.fontMetrics().horizontalAdvance("000.00") + 22)
        self.setAlignment(Qt.AlignmentFlag.AlignRight)

    def event(self, event: QEvent) -> bool:
        is_offer = event.type() == QEvent.Type.ShortcutOverride
        if is_offer and isinstance(event, QKeyEvent) and event.key() == Qt.Key.Key_Space:
            self.editingFinished.emit()
            return False  # Space plays, at the tempo just typed
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Up, Qt.Key.Key_Down):
            self.editingFinished.emit()
            self.stepped.emit(1 if event.key() == Qt.Key.Key_Up else -1)
        else:
            super().keyPressEvent(event)


class AuditionBar(QWidget):
    """It folds away. `switch` and `slow` stay in view, so the transport lays them out."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._auditioning = session, session.auditioning
        self._came_from: QWidget | None = None
        self.is_compact = False
        self._add_commands()
        self.tempo = _TempoField()
        self.key = configured(
            QComboBox(),
            accessibleName="Project key",
            toolTip="Sounds that have a key are transposed to this one, or to its relative.",
            focusPolicy=Qt.FocusPolicy.TabFocus,
            maxVisibleItems=25,
        )
        self.key.addItem("Own key", None)
        for major, minor in zip(KEYS[:12], KEYS[12:], strict=True):
            self.key.addItem(f"{major} major", major)
            self.key.addItem(f"{minor[:-1]} minor", minor)
        names = ("audition", "slow", "pitch-down", "own-pitch", "pitch-up", "reverse", "level")
        self.switch, self.slow, self.deeper, self.pitch, self.higher, self.reverse, self.level = (
            tool_button(session.actions[name]) for name in names
        )
        self.pitch.setFixedWidth(self.fontMetrics().horizontalAdvance("+00 st") + 16)
        self.effect = ElidedLabel(role="muted")
        self._titles = tempo, key, pitch = [
            label(each, "muted") for each in ("Tempo", "Key", "Pitch")
        ]
        key.setIndent(8)
        pitch.setIndent(8)
        stepper = row(self.deeper, self.pitch, self.higher, spacing=0)
        parts = (tempo, self.tempo, key, self.key, pitch, stepper, self.reverse, self.level)
        self.setLayout(row(*parts, self.effect, margins=(4, 1)))
        self.tempo.editingFinished.connect(self._read_tempo)
        self.tempo.returnPressed.connect(self._go_back)
        self.tempo.stepped.connect(self._step_tempo)
        self.key.activated.connect(self._read_key)
        self._auditioning.changed.connect(self._show_wishes)
        self._auditioning.learnt.connect(self._show_effect)
        if application := QApplication.instance():
            assert isinstance(application, QApplication)
            application.focusChanged.connect(self._note_focus)
        self.setHidden(not session.actions["audition"].isChecked())
        self.set_compact(False)

    def _add_commands(self) -> None:
        def switch(name: str, text: str, field: str, key: str, picture: str = "") -> Command:
            def run(on: bool) -> None:
                self._auditioning.wish(**{field: on})

            return Command(name, _MENU, text, run, key, picture, 4, checked=False)

        def step(
            name: str, text: str, run: Callable[[], object], key: str, picture: str = ""
        ) -> Command:
            return Command(name, _MENU, text, run, key, picture, 3)

        is_open = self._session.preferences.get("audition/open", False)
        self._session.actions.add(
            Command(
                "audition",
                _MENU,
                "Show the Controls",
                self._unfold,
                "Shift+A",
                "metronome",
                2,
                is_open,
            ),
            Command(
                "tempo", _MENU, "Set the Tempo", lambda: self._go_to(self.tempo), "Shift+T", group=2
            ),
            Command("key", _MENU, "Set the Key", lambda: self._go_to(self.key), "Shift+K", group=2),
            step("pitch-up", "Semitone Up", partial(self._transpose, 1), "Alt+Up", "plus"),
            step("pitch-down", "Semitone Down", partial(self._transpose, -1), "Alt+Down", "minus"),
            step("own-pitch", "Own Pitch", partial(self._auditioning.wish, semitones=0), "Alt+0"),
            switch("reverse", "Reverse", "reverse", "Shift+R", "reverse"),
            switch("level", "Equal Loudness", "equal_loudness", "Shift+E", "level"),
            switch("slow", f"Slow Ultrasound {SLOWING} Times", "slow", "Shift+S"),
            Command("as-it-is", _MENU, "Play Sounds as They Are", self._clear, "Shift+X", group=5),
        )
        self._session.actions["slow"].setIconText(f"Slow ×{SLOWING}")

    def set_compact(self, compact: bool) -> None:
        self.is_compact, style = compact, Qt.ToolButtonStyle
        for title in self._titles:
            title.setHidden(compact)
        for button in (self.reverse, self.level):
            button.setToolButtonStyle(
                style.ToolButtonIconOnly if compact else style.ToolButtonTextBesideIcon
            )
        self._show_wishes()

    def _unfold(self, on: bool) -> None:
        if not on and self.isAncestorOf(QApplication.focusWidget() or self.window()):
            self._go_back()
        self.setVisible(on)
        self._session.actions["audition"].setChecked(on)
        self._session.preferences.set("audition/open", on)
        self._show_wishes()

    def _go_to(self, control: QWidget) -> None:
        self._unfold(True)
        control.setFocus(Qt.FocusReason.ShortcutFocusReason)
        if control is self.key:
            self.key.showPopup()

    def _note_focus(self, old: QWidget | None, new: QWidget | None) -> None:
        if new in (self.tempo, self.key) and old and old.window() is self.window():
            self._came_from = self._came_from if self.isAncestorOf(old) else old

    def _go_back(self) -> None:
        """So that the arrows go on through the sounds."""
        if self._came_from and isValid(self._came_from):
            self._came_from.setFocus()

    def _read_tempo(self) -> None:
        text = self.tempo.text().replace(",", ".").rstrip(".")
        self._set_tempo(float(text or 0) or None)

    def _step_tempo(self, by: int) -> None:
        wished, facts = self._auditioning.wishes.tempo, self._auditioning.facts
        self._set_tempo(wished + by if wished else (facts and facts.tempo) or _USUAL_TEMPO)

    def _set_tempo(self, tempo: float | None) -> None:
        try:
            self._auditioning.wish(tempo=tempo)
        except UserError as refusal:
            self._session.notify(str(refusal))
        self._show_wishes()

    def _read_key(self) -> None:
        self._auditioning.wish(key=self.key.currentData())

    def _transpose(self, by: int) -> None:
        if abs(wanted := self._auditioning.wishes.semitones + by) <= MOST_SEMITONES:
            self._auditioning.wish(semitones=wanted)

    def _clear(self) -> None:
        self._auditioning.wish(**asdict(Audition()))

    def _show_wishes(self) -> None:
        wishes, actions = self._auditioning.wishes, self._session.actions
        self.tempo.setText(f"{wishes.tempo:g}" if wishes.tempo else "")
        self.key.setCurrentIndex(max(0, self.key.findData(wishes.key)))
        actions["own-pitch"].setIconText(semitones(wishes.semitones))
        actions["reverse"].setChecked(wishes.reverse)
        actions["level"].setChecked(wishes.equal_loudness)
        actions["slow"].setChecked(wishes.slow)
        # Folded away, the controls must still tell that sounds are being changed.
        summary = audition_summary(replace(wishes, slow=False)) if self.isHidden() else ""
        if self.is_compact and "·" in summary:
            summary = summary.partition(" · ")[0] + "…"
        actions["audition"].setIconText(summary or "Tempo && Key")
        style = Qt.ToolButtonStyle
        self.switch.setToolButtonStyle(
            style.ToolButtonTextBesideIcon
            if summary or not self.is_compact
            else style.ToolButtonIconOnly
        )
        self._show_effect()

    def _show_effect(self) -> None:
        facts = self._auditioning.facts
        self.slow.setVisible(bool(facts and is_ultrasonic(facts)))
        self.effect.setText(_effect(self._auditioning.wishes, facts) if facts else "")
        self.effect.setHidden(self.is_compact)


def _effect(wishes: Audition, facts: Facts) -> str:
    """What the tempo and key do to the shown sound."""
    treatment, parts = wishes.treatment(facts), []
    if (tempo := new_tempo(facts, treatment)) and tempo != facts.tempo:
        parts.append(f"{facts.tempo:g} → {tempo:g} BPM")
    elif wishes.tempo and not treatment.tempos:
        parts.append("Not stretched: no loop of a known tempo")
    if facts.key and (shift := round(treatment.semitones)):
        parts.append(f"{facts.key} → {moved_key(facts.key, shift)} ({semitones(shift)})")
    elif wishes.key and not facts.key:
        parts.append("Not transposed: drums, or no known key")
    return " · ".join(parts)
