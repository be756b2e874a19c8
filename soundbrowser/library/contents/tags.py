"""The user's tags. A sound's are one text, a tag a line, so they travel as its other marks do."""

from collections import Counter

from soundbrowser.library.basics.text import printable, sort_key
from soundbrowser.library.store.store import Store


def tag_key(tag: str) -> str:
    """What the spellings of one tag have in common."""
    return printable(tag).strip().casefold()


def unpacked(stored: str | None) -> tuple[str, ...]:
    return tuple(stored.split("\n")) if stored else ()


def packed(tags: list[str]) -> str | None:
    return "\n".join(sorted({tag_key(tag): tag for tag in tags}.values(), key=sort_key)) or None


def tag_sets(library: Store) -> dict[str, int]:
    """Each combination of tags that is in use, as it is stored, and how many sounds have it."""
    counting = "SELECT user_tags, count(*) FROM sounds WHERE user_tags IS NOT NULL GROUP BY 1"
    return dict(library.database.execute(counting))


def tag_counts(library: Store) -> dict[str, int]:
    """In the order of their names."""
    counts: Counter[str] = Counter()
    spellings: dict[str, str] = {}
    for stored, count in tag_sets(library).items():
        for tag in unpacked(stored):
            counts[spellings.setdefault(tag_key(tag), tag)] += count
    return {tag: counts[tag] for tag in sorted(counts, key=sort_key)}
