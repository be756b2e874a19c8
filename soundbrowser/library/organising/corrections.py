"""The user's corrections of traits. Each function is a transaction and returns its `Edit`."""

import json
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from soundbrowser.audio.tags.names import plausible_tempo
from soundbrowser.audio.tags.notes import written_key
from soundbrowser.errors import UserError
from soundbrowser.library.contents.language import note_named
from soundbrowser.library.contents.sounds import FOUND_BY, LISTED, id_list
from soundbrowser.library.organising.edits import Cells, Edit, apply, cells
from soundbrowser.library.store.schema import TRAITS
from soundbrowser.library.store.store import Store

Correction = bool | float | str | None
"""Blank says that the sound has no such value. None leaves it to tags, name and audio again."""

_LIMITS = {"tempo": (20, 400), "loudness": (-120, 20), "brightness": (1, 200_000)}
_EXPECTED = {
    "tempo": "A tempo is a number from 20 to 400.",
    "key": "A key is written as Am, F# or 8A.",
    "root": "A root is a note with its octave, such as E1 or C#4.",
    "loudness": "Loudness is a number of LUFS from -120 to 20.",
    "brightness": "Brightness is a number of Hz.",
}


class Shared(NamedTuple):
    """What some sounds have in common of one trait."""

    value: float | str | None
    source: str | None
    differs: bool
    is_corrected: bool


def shared_traits(library: Store, ids: Iterable[int]) -> dict[str, Shared]:
    def shared(trait: str, listed: str) -> Shared:
        found = library.database.execute(
            f"""SELECT DISTINCT {trait}, CASE WHEN user_{trait} IS NOT NULL THEN 'user'
                WHEN {trait} IS NOT NULL THEN {FOUND_BY[trait]} END
            FROM sounds WHERE id {LISTED}""",
            (listed,),
        ).fetchall()
        values, sources = {value for value, _ in found}, {source for _, source in found}
        value, source = (next(iter(each)) if len(each) == 1 else None for each in (values, sources))
        return Shared(value, source, len(values) > 1, "user" in sources)

    listed = id_list(ids)
    return {trait: shared(trait, listed) for trait in TRAITS}


def typed_value(trait: str, text: str) -> Correction:
    """What the user typed, in the form in which it is stored."""
    value: Correction = None
    if not (text := text.strip()):
        return ""
    if trait in _LIMITS:
        try:
            number = float(text.replace(",", ".").replace("−", "-"))
        except ValueError:
            raise UserError(_EXPECTED[trait]) from None
        value = round(number, 2) if _LIMITS[trait][0] <= number <= _LIMITS[trait][1] else None
    elif trait == "root":
        value = note_named(text) if text[-1].isdigit() else None
    else:
        value = written_key(text)
    if value is None:
        raise UserError(_EXPECTED[trait])
    return value


def correct(library: Store, ids: Iterable[int], values: Mapping[str, Correction]) -> Edit:
    """`values` are by the names in `TRAITS`."""
    chosen = [int(number) for number in ids]
    with library.database.writing():
        steps = [
            step
            for trait, value in values.items()
            for step in cells(library, "sounds", f"user_{trait}", chosen, value)
        ]
        return apply(library, _edit(steps))


def scale_tempo(library: Store, ids: Iterable[int], factor: float) -> Edit:
    """Of those that have one. Scaled back to what was found, a tempo is no longer a correction."""
    with library.database.writing() as connection:
        steps = [
            Cells("sounds", "user_tempo", members, old, None if _is_same(new, found) else new)
            for members, tempo, old, found in connection.execute(
                f"""SELECT json_group_array(id), tempo, user_tempo,
                    iif(user_loop = 0, NULL, found_tempo) FROM sounds
                WHERE id {LISTED} AND tempo GROUP BY 2, 3, 4""",
                (id_list(ids),),
            )
            if plausible_tempo(new := tempo * factor)
        ]
        return apply(library, _edit(steps))


def _is_same(tempo: float, found: float | None) -> bool:
    return found is not None and abs(tempo - found) < 1e-6


def _edit(steps: list[Cells]) -> Edit:
    return Edit(tuple(steps), len({number for step in steps for number in json.loads(step.keys)}))
