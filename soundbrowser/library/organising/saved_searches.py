"""Named filters. Each change returns its `Edit`."""

from collections.abc import Callable, Sequence
from dataclasses import asdict
from typing import Any

from soundbrowser.errors import UserError
from soundbrowser.library.basics.text import one_line
from soundbrowser.library.contents.filters import SoundFilter
from soundbrowser.library.organising.edits import Cells, Edit, apply, setting
from soundbrowser.library.store.store import Store

_SETTING = "saved_searches"


def save_search(library: Store, name: str, chosen: SoundFilter) -> Edit:
    """Replaces any search of that name."""
    with library.database.writing():
        return _store(library, {**library.setting(_SETTING, {}), _checked(name): asdict(chosen)})


def rename_search(library: Store, name: str, new_name: str) -> Edit:
    new_name = _checked(new_name)
    with library.database.writing():
        searches = library.setting(_SETTING, {})
        if new_name != name and new_name in searches:
            raise UserError(f"There is already a saved search called “{new_name}”.")
        return _store(library, {new_name if n == name else n: f for n, f in searches.items()})


def delete_search(library: Store, name: str) -> Edit:
    with library.database.writing():
        searches = library.setting(_SETTING, {})
        searches.pop(name, None)
        return _store(library, searches)


def following(
    library: Store, field: str, is_affected: Callable[[Any], bool], value: object
) -> Sequence[Cells]:
    """The steps that point the searches for a merged class, or a renamed tag, at `value`."""
    searches = library.setting(_SETTING, {})
    affected = [each for each in searches.values() if each.get(field) and is_affected(each[field])]
    for fields in affected:
        fields[field] = value
    return setting(library, _SETTING, searches) if affected else ()


def _checked(name: str) -> str:
    if not (name := one_line(name).strip()):
        raise UserError("A saved search needs a name.")
    return name


def _store(library: Store, searches: dict[str, Any]) -> Edit:
    return apply(library, Edit(setting(library, _SETTING, searches)))
