"""The sounds that the traits are scored on, with the answers that their authors' names give."""

import re
from dataclasses import dataclass

from tests.benchmarks.traits.renderings import renderings
from tests.conftest import SHARED_DATA

NOTES = {"c": 0, "d": 2, "e": 4, "f": 5, "g": 7, "a": 9, "b": 11}
OCTAVES_OFF = {"002-": 1, "045-": 1, "046-": 1, "034-": -1}
"""These instruments' names put middle C at C3, or write a bass an octave up."""
TUNING_PACKS = ("instruments", "freepats", "mck", "boochi", "libre")
"""The notes and hats that the root's constants were chosen on."""
MAYBE_LOOPS = r"comping|funk|gr?oov|riff|synth|syn_|vocoder|tone_|psr-gx76|libre/(fx|synths)"
"""Model-labelled by name. They are still scored as one-shots."""


@dataclass(frozen=True)
class Item:
    path: str
    pack: str
    sort: str
    """loop, rendered loop, note, rendered note, hat, one-shot, field recording or unknown."""
    tuning: bool = False
    tempo: float | None = None
    key: int | None = None
    root: int | None = None
    doubtful: bool = False
    """It may be a loop that names no tempo, so nothing is learned from it."""


def _root(path, pack):
    if pack == "instruments":
        number = re.fullmatch(r"\w+_(\d{3})", path.stem)
        is_note = number and not re.search("percussion|drum|bell", path.parent.name)
        return int(number[1]) if is_note else None
    is_notes = re.match("freepats-(?!electric|.*percussion)|discord", pack)
    if not (is_notes or (pack == "berklee" and re.search("voice|piano_D", path.stem))):
        return None
    if found := re.search(r"(?:^|[_-])([a-g])([#b]?)(\d)(?!\d)", path.stem, re.IGNORECASE):
        octave = int(found[3]) + 1 + OCTAVES_OFF.get(path.parent.name[:4], 0)
        return 12 * octave + NOTES[found[1].lower()] + {"#": 1, "b": -1, "": 0}[found[2]]
    return None


def _item(path):
    parts = path.relative_to(SHARED_DATA).parts
    pack, name = parts[parts[0] == "packs"], "/".join(parts[1:]).lower()
    facts = {"path": str(path), "pack": pack, "tuning": pack.startswith(TUNING_PACKS)}
    if pack == "esc10":
        return Item(**facts | {"pack": f"esc10 {parts[1]}"}, sort="field recording")
    if found := re.search(r"(\d+)bpm|loops/(\d+)|loop_(\d{3})", name):
        return Item(**facts, sort="loop", tempo=float(found[found.lastindex]))
    if re.search("loop|groove|rhythm|_beat", name):
        return Item(**facts, sort="unknown", doubtful=True)
    if root := _root(path, pack):
        return Item(**facts, sort="rendered note" if pack == "instruments" else "note", root=root)
    is_hat = re.search(r"hi.?hat|(?<![a-z])hat|clap|cymbal|crash|ride|[/_](hh|oh|cp|cr|rd)/", name)
    doubtful = pack in ("berklee", "garden", "libre") and bool(re.search(MAYBE_LOOPS, name))
    return Item(**facts, sort="hat" if is_hat else "one-shot", doubtful=doubtful)


def corpus():
    folders = ("packs", "sonic-pi", "instruments", "esc10")
    paths = sorted(path for folder in folders for path in (SHARED_DATA / folder).rglob("*"))
    return [_item(path) for path in paths if path.suffix in (".ogg", ".flac")] + [
        Item(**each, sort="rendered loop" if "key" in each else "rendered note")
        for each in renderings()
    ]
