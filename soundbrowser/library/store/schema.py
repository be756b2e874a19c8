"""The library's format, as the migrations that build it. Add to the end; never edit one."""

from dataclasses import dataclass

APPLICATION_ID = 0x536E6442  # "SndB"


@dataclass(frozen=True)
class Migration:
    name: str
    statements: tuple[str, ...]


def _revision_trigger(name: str, event: str, topic: str) -> str:
    # Random, not counted: a restored or copied library must never repeat a revision.
    return (
        f"CREATE TRIGGER {name} AFTER {event} BEGIN "
        f"UPDATE revisions SET token = random() WHERE topic = '{topic}'; END"
    )


def _journal_trigger(name: str, event: str) -> str:
    return (
        f"CREATE TRIGGER {name} AFTER {event} BEGIN "
        "INSERT INTO journal (sound_id, token) VALUES (old.id, random()); "
        "DELETE FROM journal WHERE number = last_insert_rowid() - 5000; END"
    )


_FIRST = (
    f"PRAGMA application_id = {APPLICATION_ID}",
    "CREATE TABLE settings (key TEXT PRIMARY KEY, value TEXT NOT NULL)",
    "CREATE TABLE revisions (topic TEXT PRIMARY KEY, token INTEGER NOT NULL)",
    """INSERT INTO revisions VALUES
        ('library', random()), ('sounds', random()), ('classes', random()),
        ('favourites', random())""",
    """CREATE TABLE folders (
        id INTEGER PRIMARY KEY AUTOINCREMENT,
        path BLOB NOT NULL UNIQUE,
        class_rule TEXT NOT NULL DEFAULT 'parent',
        problem TEXT
    )""",
    """CREATE TABLE classes (
        id INTEGER PRIMARY KEY AUTOINCREMENT,
        key TEXT NOT NULL UNIQUE,
        name TEXT NOT NULL,
        words TEXT NOT NULL,
        sort_name TEXT NOT NULL
    )""",
    "CREATE TABLE renamed_folders (key TEXT PRIMARY KEY, class_id INTEGER)",
    """CREATE TABLE sounds (
        id INTEGER PRIMARY KEY AUTOINCREMENT,
        folder_id INTEGER NOT NULL REFERENCES folders ON DELETE CASCADE,
        relative BLOB NOT NULL,
        size INTEGER NOT NULL,
        modified INTEGER NOT NULL,
        content BLOB,
        status TEXT NOT NULL DEFAULT 'pending',
        absence INTEGER NOT NULL DEFAULT 0,
        folder_class INTEGER,
        user_class INTEGER,
        class_id INTEGER AS (nullif(coalesce(user_class, folder_class), 0)),
        favourite INTEGER NOT NULL DEFAULT 0,
        rate INTEGER,
        channels INTEGER,
        frames INTEGER,
        seconds REAL AS (1.0 * frames / rate),
        format TEXT,
        tempo REAL,
        key TEXT,
        root TEXT,
        percussive REAL,
        directory TEXT NOT NULL,
        sort_name TEXT NOT NULL,
        path_words TEXT NOT NULL,
        tag_words TEXT NOT NULL DEFAULT '',
        reason TEXT,
        UNIQUE (folder_id, relative)
    )""",
    """CREATE TABLE departures (
        folder_id INTEGER NOT NULL REFERENCES folders ON DELETE CASCADE,
        relative BLOB NOT NULL,
        size INTEGER NOT NULL,
        user_class INTEGER,
        favourite INTEGER NOT NULL,
        PRIMARY KEY (folder_id, relative)
    )""",
    _revision_trigger("sound_changed", "UPDATE OF content, status, absence ON sounds", "sounds"),
    _revision_trigger("sound_removed", "DELETE ON sounds", "sounds"),
    _revision_trigger("class_changed", "UPDATE OF user_class, folder_class ON sounds", "classes"),
    _revision_trigger("class_renamed", "UPDATE OF name ON classes", "classes"),
    _revision_trigger("favourite_changed", "UPDATE OF favourite ON sounds", "favourites"),
)

TRAITS = ("loop", "tempo", "key", "root", "loudness", "brightness")
"""Each is the column `user_…` where that is set, and otherwise `found_…`. Blank means none."""

_SECOND = (
    *(f"ALTER TABLE sounds RENAME {name} TO found_{name}" for name in ("tempo", "key", "root")),
    *(
        f"ALTER TABLE sounds ADD COLUMN {column}"
        for column in (
            "user_kind TEXT",
            "tag_kind TEXT",
            "name_kind TEXT",
            "heard_kind TEXT",
            # Nothing of over a minute is a drum hit: "Tom 2" is an interview, "ch1" a channel.
            """stated_kind TEXT AS (coalesce(user_kind, tag_kind, iif(
                seconds > 60 AND name_kind IN ('kick', 'snare', 'clap', 'hat', 'cymbal', 'tom'),
                NULL, name_kind)))""",
            "kind TEXT AS (nullif(coalesce(stated_kind, heard_kind), ''))",
            "found_loop INTEGER",
            "found_loudness REAL",
            "found_brightness REAL",
            "peak REAL",
            "loop_source TEXT",
            "tempo_source TEXT",
            "key_source TEXT",
            "root_source TEXT",
        )
    ),
    *(
        f"ALTER TABLE {table} ADD COLUMN {column}"
        for table in ("sounds", "departures")
        for column in (
            "user_tags TEXT",
            "user_loop INTEGER",
            "user_tempo REAL",
            "user_key TEXT",
            "user_root TEXT",
            "user_loudness REAL",
            "user_brightness REAL",
        )
    ),
    *(
        f"ALTER TABLE sounds ADD COLUMN {column}"
        for column in (
            "loop INTEGER AS (nullif(coalesce(user_loop, found_loop), ''))",
            # A tempo that was only heard goes when the user says that this is no loop.
            """tempo REAL AS (nullif(coalesce(user_tempo, iif(
                user_loop = 0 AND tempo_source = 'audio', NULL, found_tempo)), ''))""",
            "key TEXT AS (nullif(coalesce(user_key, found_key), ''))",
            "root TEXT AS (nullif(coalesce(user_root, found_root), ''))",
            "loudness REAL AS (nullif(coalesce(user_loudness, found_loudness), ''))",
            "brightness REAL AS (nullif(coalesce(user_brightness, found_brightness), ''))",
            "name_tokens TEXT NOT NULL DEFAULT ''",
            "tag_tokens TEXT NOT NULL DEFAULT ''",
        )
    ),
    # Format 1 did not record the source. This guess lasts until the file is read again.
    *(
        f"""UPDATE sounds SET {name}_source = iif(instr(path_words, {written}), 'name', 'tag')
        WHERE found_{name} IS NOT NULL"""
        for name, written in (
            ("tempo", "CAST(found_tempo AS INTEGER)"),
            ("key", "lower(found_key)"),
            ("root", "lower(found_root)"),
        )
    ),
    # More formats are read now, so the next scan tries again what was refused.
    "UPDATE sounds SET modified = -1 WHERE status = 'failed' AND reason NOT LIKE 'The decoder %'",
    "CREATE INDEX tagged ON sounds (user_tags) WHERE user_tags IS NOT NULL",
    """CREATE TABLE evidence (
        sound_id INTEGER PRIMARY KEY REFERENCES sounds ON DELETE CASCADE,
        version TEXT NOT NULL,
        tags TEXT NOT NULL,
        heard BLOB NOT NULL
    )""",
    "ALTER TABLE departures ADD COLUMN user_kind TEXT",
    "ALTER TABLE folders ADD COLUMN volume TEXT",
    "ALTER TABLE folders ADD COLUMN on_volume BLOB",
    "ALTER TABLE classes ADD COLUMN user_place INTEGER",
    "ALTER TABLE classes ADD COLUMN heard_place INTEGER",
    _revision_trigger(
        "kind_stated", "UPDATE OF user_kind, tag_kind, name_kind ON sounds", "classes"
    ),
    _revision_trigger("place_stated", "UPDATE OF user_place ON classes", "classes"),
    # So that the backup is seen to lag behind these marks too.
    _revision_trigger(
        "mark_changed",
        "UPDATE OF user_tags, user_loop, user_tempo, user_key, user_root, user_loudness, "
        "user_brightness ON sounds",
        "favourites",
    ),
    # The sounds that changed last, so that a search catches up without reading all of them.
    "CREATE TABLE journal (number INTEGER PRIMARY KEY, sound_id INTEGER, token INTEGER NOT NULL)",
    "INSERT INTO journal (token) VALUES (random())",
    _journal_trigger(
        "change_noted", "UPDATE OF content, status, absence, user_class, folder_class ON sounds"
    ),
    _journal_trigger("removal_noted", "DELETE ON sounds"),
    # A large library is listed, searched and counted from these, without reading its wide rows.
    """CREATE INDEX by_name ON sounds (
        sort_name, id, kind, loop, tempo, key, root, seconds, user_tags
    )""",
    """CREATE INDEX tally ON sounds (
        folder_id, directory, user_class, folder_class, kind, status, absence, favourite, rate,
        channels
    )""",
)

MIGRATIONS = [Migration("first", _FIRST), Migration("second", _SECOND)]
"""A library's format version is the number of these that it has been through."""

MARKS = {"user_class": None, "favourite": 0, "user_kind": None, "user_tags": None}
MARKS |= {f"user_{trait}": None for trait in TRAITS}
"""The columns of `sounds` that the user sets, each with its value until then. `departures` has them
too, so they follow a sound through moves, and are salvaged from a damaged library."""

IS_MARKED = " OR ".join(
    f"{column} IS NOT {'NULL' if unset is None else repr(unset)}" for column, unset in MARKS.items()
)
