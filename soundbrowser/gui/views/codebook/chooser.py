"""The controls that choose the codebook: whose it is, and its size."""

from dataclasses import replace

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QSlider, QWidget

from soundbrowser.gui.kit import theme
from soundbrowser.gui.kit.icons import dot, icon
from soundbrowser.gui.kit.widgets.controls import label
from soundbrowser.gui.kit.widgets.view_bar import labelled_row
from soundbrowser.gui.parts.choices import Dropdown
from soundbrowser.gui.state.session import Session
from soundbrowser.gui.views.codebook.study_state import StudyState
from soundbrowser.library.basics.text import one_line
from soundbrowser.library.codebook.stored import SIZE_LIMITS
from soundbrowser.library.codebook.variants import Choice
from soundbrowser.library.contents.sounds import find_sound, get_sounds

SELECTED_SOUND = "The selected sound"
_POWERS = {2**power for power in range(SIZE_LIMITS["size"].bit_length())}
_SETTLE_MS = 150


class Chooser(QWidget):
    def __init__(self, session: Session, state: StudyState) -> None:
        super().__init__()
        self._session, self._state = session, state
        self._sizes = sorted(_POWERS)
        self._sources: list[tuple[str, Choice | None]] = []
        self._drawn_in = ""
        self.source = Dropdown("Codebook of", 15)
        self.source.setToolTip(
            "Play the sound through the library's, a class's or a sound's codebook (K)."
        )
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setAccessibleName("Codebook size")
        self.slider.setPageStep(1)
        self.slider.setToolTip(
            "Try fewer or more codewords (< and >); a few sounds cannot fill a large codebook."
        )
        self.slider.setFixedWidth(130)
        self.count = label()
        self.count.setFixedWidth(self.fontMetrics().horizontalAdvance("1,024") + 6)
        self._settling = QTimer(self, singleShot=True, interval=_SETTLE_MS)
        self._settling.timeout.connect(self._choose_size)
        self.slider.valueChanged.connect(self._slide)
        self.source.activated.connect(self._choose_source)
        self.setLayout(labelled_row("Codebook of", self.source, "Size", self.slider, self.count))
        state.changed.connect(self._show_choice)
        session.selection_changed.connect(self._follow_selection)
        theme.follow(self._show_choice)

    @property
    def chosen_size(self) -> int:
        return self._sizes[self.slider.value()]

    def step(self, by: int) -> None:
        self.slider.setValue(self.slider.value() + by)

    def use_selected_sound(self) -> None:
        library, shown = self._session.library, self._session.shown
        selected = get_sounds(library, self._session.selection[:1])
        sound = selected[0] if selected else shown and find_sound(library, shown.path)
        if sound:
            self._state.choose(Choice(self._state.choice.size, sound_id=sound.id))
        else:
            self._session.notify("Select one of the library's sounds first.")
            self._show_choice()

    def _follow_selection(self) -> None:
        if self._state.choice.sound_id is not None:
            self._show_choice()

    def _slide(self) -> None:
        self.count.setText(f"{self.chosen_size:,}")
        self._settling.start()

    def _choose_size(self) -> None:
        self._state.choose(replace(self._state.choice, size=self.chosen_size))

    def _choose_source(self, place: int) -> None:
        source = self._sources[place][1]
        if source is None:
            self.use_selected_sound()
        else:
            self._state.choose(replace(source, size=self._state.choice.size))

    def _show_choice(self) -> None:
        choice, standing = self._state.choice, self._state.standing
        self._list_sources(choice)
        sources = [source for _, source in self._sources]
        current = replace(choice, size=None)
        self.source.setCurrentIndex(sources.index(current) if current in sources else 0)
        if standing and not self._settling.isActive():
            size = choice.size or standing.sizes["size"]
            self._sizes = sorted(_POWERS | {standing.sizes["size"], size})
            self.slider.blockSignals(True)
            self.slider.setMaximum(len(self._sizes) - 1)
            self.slider.setValue(self._sizes.index(size))
            self.slider.blockSignals(False)
            self.count.setText(f"{size:,}")

    def _list_sources(self, choice: Choice) -> None:
        sources: list[tuple[str, Choice | None]] = [("The whole library", Choice())]
        lenders = [] if choice.sound_id is None else [choice.sound_id]
        for sound in get_sounds(self._session.library, lenders):
            sources.append((sound.name, Choice(sound_id=sound.id)))
        # Beside its own name this entry would lead back there, and trap the arrow keys.
        if not lenders or self._session.selection[:1].tolist() not in ([], lenders):
            sources.append((SELECTED_SOUND, None))
        for each in self._session.catalogue.summary.classes:
            sources.append((one_line(each.name), Choice(class_id=each.id)))
        if (sources, theme.colours().name) == (self._sources, self._drawn_in):
            return
        self._sources, self._drawn_in = sources, theme.colours().name
        self.source.clear()
        for text, source in sources:
            if source and source.class_id is not None:
                self.source.addItem(dot(theme.class_colour(source.class_id)), text)
            else:
                self.source.addItem(icon("codebook" if source == Choice() else "wave"), text)
