"""Sounds, each with the class that is proposed for it and how sure that is."""

from collections.abc import Mapping, Sequence

import numpy as np
from PySide6.QtCore import QRect, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QPainter

from soundbrowser.arrays import Bools, Ints
from soundbrowser.gui.kit import theme
from soundbrowser.gui.kit.widgets.painting import draw_dot
from soundbrowser.gui.kit.widgets.picking import ENTER
from soundbrowser.gui.parts.sound_table import SoundList
from soundbrowser.gui.state.session import Session
from soundbrowser.gui.tools.organise.review.proposal_rows import ProposalRows
from soundbrowser.gui.tools.organise.review.review_page import pick_row
from soundbrowser.library.contents.sounds import Sound

_CONFIDENCE = "Confidence"
_PERCENT_WIDTH = 38
_PERCENTS = [f"{percent}%" for percent in range(100)]


def _looked_up(texts: Sequence[str], places: Ints) -> list[str]:
    return list(np.array(texts, object)[places].tolist())


class ProposalsTable(SoundList):
    accept_pressed = Signal()
    dismiss_pressed = Signal()

    def __init__(self, session: Session, name: str, keys: Sequence[str], heading: str) -> None:
        super().__init__(session, name, [*keys, heading, _CONFIDENCE], numeric=[_CONFIDENCE])
        self.proposals = ProposalRows.of()
        self._heading = heading
        self.setColumnWidth(len(keys), 160)

    def show_proposals(self, proposals: ProposalRows, names: Mapping[int, str]) -> None:
        self.proposals = proposals
        classes, places = np.unique(proposals.proposed, return_inverse=True)
        texts = {
            self._heading: _looked_up([names.get(each, "") for each in classes.tolist()], places),
            _CONFIDENCE: _looked_up(_PERCENTS, proposals.percents),
        }
        self.set_ids(proposals.ids, texts)

    def is_selected(self) -> Bools:
        """For each row."""
        return np.isin(self.sounds.ids, self.selected_ids())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in ENTER and not self.selectionModel().hasSelection():
            pick_row(self, self.currentIndex().row())  # to be heard before it is judged
        elif event.key() in ENTER:
            self.accept_pressed.emit()
        elif event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            self.dismiss_pressed.emit()
        else:
            super().keyPressEvent(event)

    def draw_cell(self, painter: QPainter, area: QRect, sound: Sound, row: int, key: str) -> None:
        colours, middle = theme.colours(), area.center().y() + 1
        if key == self._heading:
            colour = theme.class_colour(self.proposals.proposed[row])
            draw_dot(painter, area.left() + 4, middle, colour)
            area = area.adjusted(13, 0, 0, 0)
        elif key == _CONFIDENCE:
            bar = QRect(area.left(), middle - 2, area.width() - _PERCENT_WIDTH, 4)
            painter.fillRect(bar, QColor(colours.border))
            bar.setWidth(bar.width() * int(self.proposals.percents[row]) // 100)
            painter.fillRect(bar, QColor(colours.accent))
        super().draw_cell(painter, area, sound, row, key)
