"""What a file's tags say: text to search, what it is, loop or one-shot, tempo, key and root."""

import re
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice

from soundbrowser.audio.reading.files import Span, open_regular
from soundbrowser.audio.tags.containers import embedded_fields
from soundbrowser.audio.tags.names import Claim, Value, plausible_tempo, read_names
from soundbrowser.audio.tags.notes import written_key

MOST_TEXT = 8000
"""Characters kept of a file's tags."""
_MOST_CATEGORY = 200
_MOST_FIELDS = 5000

_TEMPO_FIELDS = {"bpm", "tbpm", "tempo", "tmpo"}
_KEY_FIELDS = {"key", "tkey", "initialkey", "keysignature"}
_CATEGORY_FIELDS = {"category", "subcategory", "catid", "instrument"}
_TECHNICAL_FIELD = re.compile(
    r"encod|replaygain|r128|^itun|^track(total|number)?$|^disc|musicbrainz|acoustid|picture|cover"
    r"|xmp|^priv|^geob|brand|version|handler|vendor|^language|duration|channelmask|^tlen|^wm"
)
_NOTE = re.compile(r"[A-G][#b]?-?\d")
EDITORS_DEFAULT_ROOT = "C4"


@dataclass(frozen=True)
class Tags:
    text: str = ""
    """Each distinct value on a line of its own."""
    tempo: float | None = None
    """Beats per minute."""
    key: str | None = None
    """Such as "Eb" or "F#m"."""
    root: str | None = None
    """Such as "A2", with middle C as "C4"."""
    loop: bool | None = None
    """False for a one-shot."""
    category: str = ""
    """The lines of `text` that say what the sound is: instruments and categories."""
    root_has_octave: bool = True
    """An `acid` root is written as a note, but only its pitch class is meant."""


def embedded_tags(path: str) -> Tags:
    """What the file itself holds, whatever it is called. Never raises."""
    fields: list[tuple[str, str]] = []
    # Whatever a broken tag raises, the sound is still good, and so are the fields before it.
    with suppress(Exception), open_regular(path) as file:
        fields.extend(islice(embedded_fields(Span(file)), _MOST_FIELDS))
    return _interpreted(fields)


def read_tags(path: str) -> Tags:
    """`embedded_tags`, with tempo, key and root filled in from the path, the sound unheard."""

    def first(claims: tuple[Claim[Value], ...]) -> Value | None:
        return claims[0].value if claims and claims[0].weight else None

    tags, named = embedded_tags(path), read_names(path)
    is_root_open = tags.root in (None, EDITORS_DEFAULT_ROOT)
    return replace(
        tags,
        tempo=tags.tempo or first(named.tempos),
        key=tags.key or first(named.keys),
        root=(first(named.roots) if is_root_open else None) or tags.root,
    )


def _interpreted(fields: list[tuple[str, str]]) -> Tags:
    lines: dict[str, bool] = {}
    tempo = key = root = loop = pitch_class = None
    for field, value in fields:
        field = re.sub(r"[ _-]", "", field.lower())
        if field in _TEMPO_FIELDS:
            with suppress(ValueError):
                number = value.lower().removesuffix("bpm").replace(",", ".")
                tempo = tempo or plausible_tempo(float(number))
        elif field in _KEY_FIELDS:
            key = key or written_key(value)
        elif field == "loop" and value in ("yes", "no"):
            loop = value == "yes" if loop is None else loop
        elif field == "root" and _NOTE.fullmatch(value):
            root = root or value
        elif field == "pitchclass" and _NOTE.fullmatch(value):
            pitch_class = pitch_class or value
        elif not _TECHNICAL_FIELD.search(field) and (line := _printable(value[:MOST_TEXT])):
            lines[line] = lines.get(line, False) or field in _CATEGORY_FIELDS
    if pitch_class and loop:
        # Editors copy it into the sampler chunk too.
        key, root, pitch_class = key or pitch_class.rstrip("-0123456789"), None, None
    has_octave = not pitch_class or root not in (None, EDITORS_DEFAULT_ROOT)
    category = "\n".join(line for line, is_category in lines.items() if is_category)
    text, root = "\n".join(lines)[:MOST_TEXT], root if has_octave else pitch_class
    return Tags(text, tempo, key, root, loop, category[:_MOST_CATEGORY], has_octave)


def _printable(value: str) -> str:
    return " ".join(re.sub("[\0-\x1f\x7f-\x9f\ud800-\udfff\ufeff]", " ", value).split())
