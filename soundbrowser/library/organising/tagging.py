"""Giving and taking tags. Each function is a transaction and returns its `Edit`."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace

from soundbrowser.errors import UserError
from soundbrowser.library.basics.text import one_line
from soundbrowser.library.contents.sounds import LISTED, id_list
from soundbrowser.library.contents.tags import packed, tag_counts, tag_key, unpacked
from soundbrowser.library.organising import saved_searches
from soundbrowser.library.organising.edits import Cells, Edit, apply
from soundbrowser.library.store.store import Store

LONGEST_TAG = 255


def add_tag(library: Store, ids: Iterable[int], tag: str) -> Edit:
    return add_tags(library, {int(number): [tag] for number in ids})


def add_tags(library: Store, tags: Mapping[int, Sequence[str]]) -> Edit:
    """Gives each sound id its own. A tag that is in use keeps its spelling."""
    with library.database.writing():
        spellings = {tag_key(tag): tag for tag in tag_counts(library)}
        spelled = {
            tag: spellings.setdefault(tag_key(checked(tag)), checked(tag))
            for tag in dict.fromkeys(tag for given in tags.values() for tag in given)
        }

        def added(number: int, had: list[str]) -> list[str]:
            return [*(spelled[tag] for tag in tags[number]), *had]

        return apply(library, _rewritten(library, "sounds", tags, added))


def remove_tag(library: Store, ids: Iterable[int], tag: str) -> Edit:
    key = tag_key(checked(tag))
    with library.database.writing():
        edit = _rewritten(library, "sounds", ids, lambda _, had: _without(had, key))
        return apply(library, edit)


def rename_tag(library: Store, tag: str, name: str | None) -> Edit:
    """Onto another tag's name, the two become one. None deletes it."""
    key, new = tag_key(tag), [] if name is None else [checked(name)]
    with library.database.writing() as connection:
        others = {tag_key(each): each for each in _without(list(tag_counts(library)), key)}
        new = [others.get(tag_key(each), each) for each in new]

        def renamed(_: int, had: list[str]) -> list[str]:
            return [*_without(had, key), *new] if key in map(tag_key, had) else had

        def everywhere(table: str) -> Edit:
            rows = connection.execute(f"SELECT rowid FROM {table} WHERE user_tags IS NOT NULL")
            return _rewritten(library, table, [row for (row,) in rows], renamed)

        edit = everywhere("sounds")
        steps = [*edit.steps, *everywhere("departures").steps]
        if new:
            steps += saved_searches.following(
                library, "tag", lambda saved: tag_key(saved) == key, new[0]
            )
        return apply(library, replace(edit, steps=tuple(steps)))


def tags_of(library: Store, ids: Iterable[int]) -> dict[str, int]:
    """How many of these sounds have each tag, the commonest first."""
    stored = library.database.execute(
        f"SELECT user_tags FROM sounds WHERE id {LISTED} AND user_tags IS NOT NULL", (id_list(ids),)
    )
    return dict(Counter(tag for (tags,) in stored for tag in unpacked(tags)).most_common())


def checked(tag: str) -> str:
    if not (tag := one_line(tag).strip()):
        raise UserError("A tag needs a name.")
    if len(tag) > LONGEST_TAG:
        raise UserError(f"A tag can have {LONGEST_TAG} characters, not {len(tag):,}.")
    return tag


def _without(tags: list[str], key: str) -> list[str]:
    return [tag for tag in tags if tag_key(tag) != key]


def _rewritten(
    library: Store, table: str, rows: Iterable[int], change: Callable[[int, list[str]], list[str]]
) -> Edit:
    changed: dict[tuple[str | None, str | None], list[int]] = defaultdict(list)
    for row, old in library.database.execute(
        f"SELECT rowid, user_tags FROM {table} WHERE rowid {LISTED}", (id_list(rows),)
    ):
        if (new := packed(change(row, list(unpacked(old))))) != old:
            changed[old, new].append(row)
    steps = (Cells(table, "user_tags", id_list(rows), *pair) for pair, rows in changed.items())
    return Edit(tuple(steps), sum(map(len, changed.values())))
