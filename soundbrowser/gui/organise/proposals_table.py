"""Sounds, each with the class that is proposed for it and how sure that is."""

from collections.abc import Mapping, Sequence

import numpy as np
from PySide6.QtCore import QRect, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QPainter
from PySide6.QtWidgets import QStyle, QStyledItemDelegate, QStyleOptionViewItem

from soundbrowser.gui import theme
from soundbrowser.gui.session import Session
from soundbrowser.gui.widgets.painting import RIGHT, draw_dot, draw_text
from soundbrowser.gui.widgets.sound_model import Index
from soundbrowser.gui.widgets.sound_table import SoundList
from soundbrowser.library.organising.review import Proposal

_CONFIDENCE = "Confidence"
_PERCENT_WIDTH = 38


def percent(confidence: float) -> int:
    """Rounded down, so that nothing is shown as certain or passes a threshold by rounding."""
    return min(99, int(100 * confidence))


class ProposalsTable(SoundList):
    accept_pressed = Signal()
    dismiss_pressed = Signal()

    def __init__(self, session: Session, name: str, keys: Sequence[str], heading: str) -> None:
        super().__init__(session, name, [*keys, heading, _CONFIDENCE])
        self.proposals: list[Proposal] = []
        self._heading = heading
        self.setColumnWidth(len(keys), 150)
        for place in (len(keys), len(keys) + 1):
            self.setItemDelegateForColumn(place, _Verdict(self))

    def show_proposals(self, proposals: list[Proposal], names: Mapping[int, str]) -> None:
        self.proposals = proposals
        texts = {
            self._heading: [names.get(each.proposed, "") for each in proposals],
            _CONFIDENCE: [f"{percent(each.confidence)}%" for each in proposals],
        }
        self.set_ids([each.sound_id for each in proposals], texts)

    def selected_rows(self) -> list[int]:
        return list(np.flatnonzero(np.isin(self.sounds.ids, self.selected_ids())).tolist())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.accept_pressed.emit()
        elif event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            self.dismiss_pressed.emit()
        else:
            super().keyPressEvent(event)


class _Verdict(QStyledItemDelegate):
    def __init__(self, table: ProposalsTable) -> None:
        super().__init__(table)
        self._table = table

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        proposal, colours = self._table.proposals[index.row()], theme.colours()
        if option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(option.rect, QColor(colours.selection))
        area = option.rect.adjusted(6, 0, -6, 0)
        middle = area.center().y() + 1
        if self._table.sounds.keys[index.column()] != _CONFIDENCE:
            draw_dot(painter, area.left() + 4, middle, theme.class_colour(proposal.proposed))
            draw_text(painter, area.adjusted(13, 0, 0, 0), index.data(), colours.text)
            return
        bar = QRect(area.left(), middle - 2, area.width() - _PERCENT_WIDTH, 4)
        painter.fillRect(bar, QColor(colours.border))
        bar.setWidth(round(bar.width() * proposal.confidence))
        painter.fillRect(bar, QColor(colours.accent))
        draw_text(painter, area, index.data(), colours.text, RIGHT)
