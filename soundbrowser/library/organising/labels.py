"""Setting classes, kinds and favourites. Each function is a transaction and returns its `Edit`."""

import os
import sqlite3
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from soundbrowser.audio.tags.kind_words import KINDS
from soundbrowser.errors import UserError
from soundbrowser.library.basics.text import one_line, printable
from soundbrowser.library.contents.sounds import LISTED, class_names, find_sound, id_list
from soundbrowser.library.organising import saved_searches
from soundbrowser.library.organising.edits import Edit, Name, Step, apply, cells, classes_in_use
from soundbrowser.library.store.classes import NO_CLASS, class_key, find_class, named_class
from soundbrowser.library.store.store import Store
from soundbrowser.paths import system_path

LONGEST_LABEL = 255
"""Characters; as long as a folder's name can be."""


def set_class(library: Store, ids: Iterable[int], label: str) -> Edit:
    """A blank label takes the class away, whatever the folder says."""
    return set_classes(library, dict.fromkeys(map(int, ids), label))


def set_classes(library: Store, labels: Mapping[int, str]) -> Edit:
    """Gives each sound id its own label."""
    by_label: dict[str, list[int]] = defaultdict(list)
    for number, label in labels.items():
        by_label[label].append(number)
    with library.database.writing() as connection:
        names, spelled = class_names(library), classes_in_use(connection)
        steps: list[Step] = []
        changed = 0
        for given, ids in by_label.items():
            # A class taken from a folder's name may hold a line break, and must stay that class.
            label = printable(given).strip() if find_class(connection, given) else _checked(given)
            number = named_class(connection, label)
            if label and number not in spelled:  # a class that is not in use is spelled afresh
                steps.append(Name(number, names.get(number, label), label))
            spelled.add(number)
            changed += _count(library, ids, "class_id IS NOT ?", number or None)
            steps += cells(library, "sounds", "user_class", ids, number)
        return apply(library, Edit(tuple(steps), changed))


def use_folder_class(library: Store, ids: Iterable[int]) -> Edit:
    """Takes back what the user set, so that the sounds follow their folders again."""
    return _set_column(library, ids, "user_class", None)


def set_favourite(library: Store, ids: Iterable[int], favourite: bool) -> Edit:
    return _set_column(library, ids, "favourite", int(favourite))


def set_kind(library: Store, ids: Iterable[int], kind: str | None) -> Edit:
    """A blank kind says that there is none. None leaves it to the name and the audio again."""
    if kind and kind not in KINDS:
        raise UserError(f"There is no kind {kind!r}. Choose from: {', '.join(KINDS)}.")
    return _set_column(library, ids, "user_kind", kind)


def set_place(library: Store, class_ids: Sequence[int], is_place: bool | None) -> Edit:
    """Overrules the verdict on these classes. None leaves it to their sounds again."""
    with library.database.writing():
        return apply(
            library, Edit(tuple(cells(library, "classes", "user_place", class_ids, is_place)))
        )


def all_favourites(library: Store, ids: Iterable[int]) -> bool:
    return not _count(library, ids, "favourite = ?", 0)


def classes_of(library: Store, ids: Iterable[int]) -> list[int]:
    """The classes that these sounds have, the commonest first; `NO_CLASS` stands for none."""
    found = library.database.execute(
        f"SELECT coalesce(class_id, {NO_CLASS}) FROM sounds WHERE id {LISTED} "
        "GROUP BY 1 ORDER BY count(*) DESC",
        (id_list(ids),),
    )
    return [number for (number,) in found]


def rename_classes(library: Store, class_ids: Sequence[int], label: str) -> Edit:
    """Makes the classes one, named `label`. If another class has that name, they join it.

    Their folders follow: files that land in them later get the new class too.
    """
    label = _checked(label)
    with library.database.writing() as connection:
        names = class_names(library)
        sources = [number for number in dict.fromkeys(class_ids) if number in names]
        if not (label and sources):
            raise UserError("A class needs a name." if sources else "There is no class to rename.")
        holder = find_class(connection, label)
        joins = holder in sources or holder in classes_in_use(connection)
        target = holder if holder and joins else sources[0]
        merged = [number for number in sources if number != target]
        steps = _folders_follow(library, connection, {n: names[n] for n in sources}, target)
        if merged:
            for table, key in (("sounds", "id"), ("departures", "rowid")):
                rows = f"SELECT {key} FROM {table} WHERE user_class {LISTED}"
                keys = [row for (row,) in connection.execute(rows, (id_list(merged),))]
                steps += cells(library, table, "user_class", keys, target)
            steps += saved_searches.following(library, "class_id", merged.__contains__, target)
        renamed = [target] if target in sources and names[target] != label else []
        unused = [holder] if holder and not joins else []
        steps += [Name(number, names[number], label) for number in unused + renamed]
        if not (merged or renamed):
            return Edit()
        members = f"SELECT count(*) FROM sounds WHERE class_id {LISTED}"
        changed = library.database.value(members, (id_list(merged + renamed),))
        return apply(library, Edit(tuple(steps), changed, (target, *merged)))


def sounds_at(library: Store, paths: Sequence[str]) -> list[int]:
    """The ids of the sounds at `paths`; an error for the first that is not in the library."""
    ids = []
    for path in paths:
        if sound := find_sound(library, path):
            ids.append(sound.id)
        elif Path(system_path(path)).is_dir():
            raise UserError(f"{path} is a folder. Name the sound files in it.")
        elif os.path.lexists(system_path(path)):
            raise UserError(f"{path} is not in the library. Index its folder first.")
        else:
            raise UserError(f"No such file: {path}")
    return ids


def _folders_follow(
    library: Store, connection: sqlite3.Connection, names: Mapping[int, str], target: int
) -> list[Step]:
    """Points the names of the folders that give one of these classes at `target`."""
    listed = (id_list(names),)
    directories = f"SELECT DISTINCT directory FROM sounds WHERE folder_class {LISTED}"
    folder_names = {
        class_key(part)
        for (directory,) in connection.execute(directories, listed)
        for part in directory.split("/")
    }
    followed = dict(connection.execute("SELECT key, class_id FROM renamed_folders WHERE class_id"))
    keys = [key for key, number in followed.items() if number in names]
    keys += folder_names.intersection(map(class_key, names.values())) - followed.keys()
    connection.executemany(
        "INSERT OR IGNORE INTO renamed_folders (key) VALUES (?)", [(key,) for key in keys]
    )
    return [*cells(library, "renamed_folders", "class_id", keys, target)]


def _checked(label: str) -> str:
    label = one_line(label.replace("\r\n", "\n")).strip()
    if len(label) > LONGEST_LABEL:
        raise UserError(f"A class name can have {LONGEST_LABEL} characters, not {len(label):,}.")
    return label


def _count(library: Store, ids: Iterable[int], condition: str, value: object) -> int:
    counting = f"SELECT count(*) FROM sounds WHERE id {LISTED} AND {condition}"
    return int(library.database.value(counting, (id_list(ids), value)))


def _set_column(library: Store, ids: Iterable[int], column: str, value: object) -> Edit:
    chosen = [int(number) for number in ids]
    with library.database.writing():
        changed = _count(library, chosen, f"{column} IS NOT ?", value)
        return apply(library, Edit(tuple(cells(library, "sounds", column, chosen, value)), changed))
