"""How a match is drawn and put into words."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from PySide6.QtCore import QPointF, QRect, QRectF
from PySide6.QtGui import QColor, QFontMetrics, QPainter, QPen

from soundbrowser.gui.kit import theme
from soundbrowser.gui.kit.widgets.painting import (
    RIGHT,
    draw_dot,
    draw_text,
    draw_thumbnail,
)
from soundbrowser.gui.kit.wording import clock
from soundbrowser.gui.parts.sound_cells import draw_class, sound_colour
from soundbrowser.gui.parts.sound_columns import COLUMNS, SOURCES
from soundbrowser.library.basics.text import one_line
from soundbrowser.library.contents.kinds import kind_title
from soundbrowser.library.contents.summary import Summary
from soundbrowser.library.searching.search import Match

TRAITS = ("tempo", "key", "root")
_WIDE = 340
"""From this width on, a row has room for its thumbnail, partner and aspects."""
_CLOSE = 0.5
_POOR = 0.4


@dataclass(frozen=True)
class MatchRows:
    matches: Sequence[Match] = ()
    typical_distance: float = 1.0
    thumbnails: Mapping[int, bytes] = field(default_factory=dict)
    library: Summary = field(default_factory=Summary)
    shows_distance: bool = False
    """In the plain row, where the features give no likeness."""
    other_method: str = ""
    other_rows: Mapping[int, int] = field(default_factory=dict)
    """Each sound's row by the method that this list is compared with."""

    @cached_property
    def has_likeness(self) -> bool:
        return any(match.likeness is not None for match in self.matches)

    def is_poor(self, row: int) -> bool:
        likeness = self.matches[row].likeness
        return likeness is not None and likeness < _POOR

    def starts_the_poor(self, row: int) -> bool:
        return self.is_poor(row) and not (row and self.is_poor(row - 1))

    def place(self, row: int) -> str:
        """Its pack; in a library of one pack, its folder."""
        sound, packs = self.matches[row].sound, self.library.packs
        return (
            packs.name(sound) if packs.count > 1 else one_line(sound.directory.rpartition("/")[2])
        )

    @property
    def sizing(self) -> Sequence[Match]:
        """The first matches size the columns: one long name far down should not narrow them all."""
        return self.matches[:30]

    def rank_change(self, row: int) -> str:
        if not self.other_method:
            return ""
        other = self.other_rows.get(self.matches[row].sound.id)
        if other is None:
            return "new"
        return "" if other == row else f"▲{other - row}" if other > row else f"▼{row - other}"

    def class_width(self, metrics: QFontMetrics) -> int:
        return metrics.horizontalAdvance(self._longest_class)

    @cached_property
    def _longest_class(self) -> str:
        return max((one_line(match.sound.label or "") for match in self.sizing), key=len)

    def summary(self, row: int) -> str:
        """Why it matched, in a line."""
        match = self.matches[row]
        close = [aspect for aspect, value in match.closeness.items() if value >= _CLOSE]
        parts = [f"Close in {', '.join(close)}"] if close else []
        if match.closeness and not close:
            parts = [f"Closest in {max(match.closeness, key=match.closeness.__getitem__)}"]
        if match.partner:
            parts.append(f"query at {match.mu:.2f} on its line to {match.partner.name}")
        return "; ".join(parts)

    def description(self, row: int, *, details: bool) -> str:
        match = self.matches[row]
        sound, lines = match.sound, [match.sound.path]
        if sound.kind:
            by_ear = ", estimated from the audio" if sound.kind_source == "audio" else ""
            lines.append(f"Kind: {kind_title(sound.kind)}{by_ear}")
        if match.likeness is not None:
            lines.append(
                f"Likeness: {figure(match)}{', a poor match' if self.is_poor(row) else ''}"
            )
        for key in (*TRAITS, "tags"):
            if text := COLUMNS[key].text(sound):
                source = f", {SOURCES[sound.sources[key]]}" if key in sound.sources else ""
                lines.append(f"{COLUMNS[key].title}: {text}{source}")
        if details or match.likeness is None:
            lines += [f"Class: {sound.label or 'none'}", f"Distance: {match.distance:.4f}"]
        if match.span:
            lines.append(f"From {clock(match.span[0])} to {clock(match.span[1])}")
        if match.partner and details:
            lines.append(
                f"On the line from this sound (0) to {match.partner.name} (1), "
                f"the query is at {match.mu:.2f}"
            )
        if match.closeness:
            lines.append(
                ", ".join(
                    f"{name} {value:.0%}" for name, value in match.closeness.items()
                ).capitalize()
            )
        if details and sound.id in self.other_rows:
            lines.append(
                f"Rank {self.other_rows[match.sound.id] + 1} by {self.other_method.lower()}"
            )
        if match.sound.reason:
            lines.append(match.sound.reason)
        return "\n".join(lines)


def title(match: Match, *, ending: bool = True) -> str:
    name = match.sound.name if ending else match.sound.name.rpartition(".")[0]
    place = f" at {clock(match.span[0], 0)}" if match.span else ""
    return f"{'★ ' if match.sound.favourite else ''}{name or match.sound.name}{place}"


def figure(match: Match) -> str:
    """Rounded down, so that a poor match never reads as 40%."""
    return _distance(match) if match.likeness is None else f"{int(100 * match.likeness + 1e-9)}%"


def _distance(match: Match) -> str:
    return f"{match.distance:.3f}" if match.distance < 10 else f"{match.distance:.4g}"


def draw_detailed_match(painter: QPainter, area: QRect, rows: MatchRows, row: int) -> None:
    match, colours = rows.matches[row], theme.colours()
    sound, wide = match.sound, area.width() >= _WIDE
    area = area.adjusted(4, 3, -8, -3)
    half = area.height() // 2
    digit = painter.fontMetrics().horizontalAdvance("0")

    def cell(left: int, width: int, line: int) -> QRect:
        return QRect(left, area.top() + line * half, width, half)

    left, right = area.left() + 4 * digit, area.right() - 6 * digit
    draw_text(painter, cell(area.left(), 3 * digit + 2, 0), str(row + 1), colours.muted, RIGHT)
    if wide:
        box = QRect(left + 2, area.top() + 3, 56, area.height() - 6)
        draw_thumbnail(
            painter, box, rows.thumbnails.get(sound.id), sound_colour(sound, rows.library)
        )
        left += 66
    name_end = right - (36 if wide else 4)
    draw_text(
        painter,
        cell(left, name_end - left, 0),
        title(match),
        colours.text if sound.status == "ok" else colours.muted,
    )
    draw_text(painter, cell(right - digit, 7 * digit, 0), _distance(match), colours.muted, RIGHT)
    share = match.likeness
    if share is None:
        share = 1 - match.distance / rows.typical_distance if rows.typical_distance else 1
    draw_bar(painter, cell(right + 4, 6 * digit - 4, 1), share, poor=rows.is_poor(row))
    if wide:
        _draw_aspects(painter, cell(name_end + 6, 26, 0), list(match.closeness.values()))

    small = painter.font()
    small.setPointSizeF(small.pointSizeF() - 1)
    painter.setFont(small)
    change = rows.rank_change(row)
    colour = colours.muted if change.startswith("▼") else colours.accent
    draw_text(painter, cell(area.left() - 4, 3 * digit + 6, 1), change, colour, RIGHT)
    room = right - left - 4
    class_width = room
    if match.partner:  # the class comes first; of its line, the sketch at least has room
        class_width = min(rows.class_width(painter.fontMetrics()) + 22, room - (72 if wide else 40))
    draw_class(painter, cell(left, class_width - 4, 1), sound, colours.muted)
    if match.partner:
        _draw_line(painter, cell(left + class_width, 36, 1), match.mu)
        if wide:
            partner = cell(left + class_width + 40, room - class_width - 40, 1)
            has_room = partner.width() > 14 * digit
            place = f"{match.mu:.2f}" + (f" to {match.partner.name}" if has_room else "")
            draw_text(painter, partner, place, colours.muted)


def draw_bar(painter: QPainter, area: QRect, share: float, *, poor: bool) -> None:
    colours = theme.colours()
    track = QRectF(area.left(), area.center().y() - 1, area.width(), 4)
    painter.fillRect(track, QColor(colours.border))
    track.setWidth(track.width() * min(max(share, 0.03), 1))
    painter.fillRect(track, QColor(colours.muted if poor else colours.accent))


def _draw_aspects(painter: QPainter, area: QRect, values: Sequence[float]) -> None:
    colours = theme.colours()
    for place, value in enumerate(values):
        bar = QRectF(area.left() + 6 * place, area.top() + 3, 4, area.height() - 5)
        painter.fillRect(bar, QColor(colours.border))
        bar.setTop(bar.bottom() - max(1, value * bar.height()))
        painter.fillRect(bar, QColor(colours.accent if value >= _CLOSE else colours.muted))


def _draw_line(painter: QPainter, area: QRect, mu: float) -> None:
    """The match and its partner as a line's two ends, and the query as a dot along it."""
    colours, y = theme.colours(), area.center().y() + 1
    first, last = area.left() + 6, area.right() - 6
    painter.setPen(QPen(QColor(colours.muted), 1))
    painter.drawLine(QPointF(first, y), QPointF(last, y))
    for x in (first, last):
        painter.drawLine(QPointF(x, y - 3), QPointF(x, y + 3))
    draw_dot(
        painter, first + (last - first) * min(max(mu, -0.2), 1.2), y, QColor(colours.accent), 2.5
    )
