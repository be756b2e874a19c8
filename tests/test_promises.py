"""What releases have offered. Add to these lists; never take from them.

The comparisons are exact, so that nothing becomes public by accident.
"""

import dataclasses
import inspect
import os
import re
import shutil
import sys
from pathlib import Path

import click
import pytest

import soundbrowser
from soundbrowser.cli.main import cli
from soundbrowser.evaluation.comparing.protocols import PROTOCOLS
from soundbrowser.evaluation.studies.rankings import RANKERS
from soundbrowser.features.registry import feature_set, listed_names
from soundbrowser.library.contents.filters import SoundFilter, select_ids
from soundbrowser.library.contents.folders import all_folders, relocate_folder
from soundbrowser.library.contents.sounds import get_sounds
from soundbrowser.library.contents.summary import summarise
from soundbrowser.library.indexing.indexer import index
from soundbrowser.library.organising import review
from soundbrowser.library.searching import better_matching
from soundbrowser.library.searching.queries import search_method
from soundbrowser.library.store import schema
from soundbrowser.library.store.classes import NO_CLASS
from soundbrowser.library.store.safety.salvage import open_wreck, salvage
from soundbrowser.library.store.store import Store
from soundbrowser.models.methods import method
from tests.support import library_2
from tests.support.cli import run
from tests.support.folders import small_folder, sound, write

REFERENCE = Path(__file__).parents[1] / "docs" / "reference.md"

# An argument is `1`, or `?` if it is optional, or `*` or `+` if it repeats.
COMMANDS = {
    "": "--library --version",
    "demo": "--library",
    "index": "* --jobs --scheduler --library --json",
    "list": "* --library --json",
    "query": "? --words --features --method --top=10 --start --end --where --library --json",
    "features": "1 --features=fused --library --json",
    "evaluate": (
        "? --features=fused --method --protocol=kfold --folds=5 --repeats --groups "
        "--occurrences=10 --classes=class --library --json"
    ),
    "rank-features": "? --features --by=bhattacharyya --classes=class --library --json",
    "robustness": "? --features --library --json",
    "codebook": "? --size --library --json",
    "decompose": "1 --out --start --end --library --json",
    "segment": "+ --model=default --library --json",
    "train-segmenter": "1 1 --out --model=default --orders --depth --rate --library --json",
    "labels": "--library",
    "labels set": "1 + --library --json",
    "labels import": "1 --encoding --path-column --label-column --library --json",
    "labels export": "? --library --json",
    "labels suggest": "--library --json",
    "tags": "--library",
    "tags add": "1 + --library --json",
    "tags remove": "1 + --library --json",
    "tags import": "1 --library --json",
    "tags export": "1 --library --json",
    "export": "+ --out --format=wav --rate --bits --tempo --semitones=0 --library --json",
    "duplicates": "--library --json",
    "desktop-entry": "",
}

COUNTS = dict.fromkeys(["added", "updated", "moved", "missing", "unchanged", "failed"], int)
SOUND = {"path": str, "label": str, "rate": int, "channels": int, "frames": int, "status": str}
SOUND |= {"reason": str, "tempo": float, "key": str, "root": str}
SOUND |= {"kind": str, "loop": bool, "loudness": float, "brightness": float, "tags": [str]}
SOUND["sources"] = dict.fromkeys(
    ["kind", "loop", "tempo", "key", "root", "loudness", "brightness"], str
)
CHANGES = {"changed": int, "unchanged": int}
MATCH = {"path": str, "label": str, "distance": float, "partner": str, "mu": float}
MATCH |= {"start": float, "end": float, "kind": str}
SCORES = {"features": str, "method": str, "accuracy": float, "balanced_accuracy": float}
SCORES |= {"classes": [str], "confusion": [[int]]}
NEIGHBOURS = ["1", "5"]
MORE_SCORES = {
    **dict.fromkeys(["spread", "r_precision", "hubness", "seconds"], float),
    **{name: [float] for name in ["precision", "recall", "weighted_score"]},
    "knn_accuracy": dict.fromkeys(NEIGHBOURS, float),
    "knn_accuracy_by_class": {count: [float] for count in NEIGHBOURS},
}

# Each command line's document: the type of every value that is not null.
JSON = {
    "index .": COUNTS,
    "tags add warm tone/tone_0.wav tone/tone_1.wav": CHANGES,
    "tags remove warm tone/tone_1.wav": CHANGES,
    "tags export ../tags.csv": [{"path": str, "tag": str}],
    "tags import labels.csv": CHANGES
    | {"skipped": [{"line": int, "path": str, "tag": str, "reason": str}]},
    "list": [SOUND],
    "query tone/tone_0.wav --top 30": {"label": str, "matches": [MATCH]},
    "query --words hiss --top 30": {"label": str, "matches": [MATCH]},
    "features tone/tone_0.wav": {"names": [str], "values": [[float]]},
    "evaluate --features gaussian --method nn,nfl": {
        "results": [SCORES | MORE_SCORES],
        "skipped": [{"features": str, "method": str, "reason": str}],
        "notes": [str],
    },
    "rank-features --features perc": {"ranking": [{"name": str, "score": float}], "notes": [str]},
    "robustness --features perc": {
        "results": [{"features": str, "bitrate": int, "mean": float, "max": float}],
        "notes": [str],
    },
    "codebook": {"size": int, "sounds": int},
    "decompose tone/tone_0.wav --out ../parts": {"files": [str]},
    "segment tone/tone_0.wav": [
        {"path": str, "segments": [{"start": float, "end": float, "label": str}]}
    ],
    "train-segmenter tone thump --out ../model.json --model paper": {
        "path": str,
        "orchestra": int,
        "percussion": int,
    },
    "labels set tone tone/tone_0.wav": {"changed": int, "unchanged": int},
    "labels import labels.csv": {
        "changed": int,
        "unchanged": int,
        "skipped": [{"line": int, "path": str, "label": str, "reason": str}],
    },
    "labels export": [{"path": str, "label": str}],
    "labels suggest": [{"path": str, "label": str, "confidence": float}],
    "export tone/tone_0.wav --out ../copies --rate 48000": {"files": [str]},
    "duplicates": {"groups": [[str]]},
}

SIGNATURES = {
    "open_library": "(path=None)",
    "Library": "(path=None)",
    "Library.index": "(self, *folders, jobs=None)",
    "Library.sounds": "(self, text='')",
    "Library.query": "(self, file, *, features=None, method=None, top=10, start=None, end=None, "
    "where='')",
    "Library.add_tag": "(self, tag, *files)",
    "Library.remove_tag": "(self, tag, *files)",
    "Library.export": (
        "(self, *files, out, format='wav', rate=None, bits=None, tempo=None, semitones=0)"
    ),
    "Library.evaluate": (
        "(self, features='fused', methods=(), *, protocol='kfold', folds=5, repeats=None, "
        "groups=None, classes='class', occurrences=10)"
    ),
    "Library.close": "(self)",
}

FEATURES = [
    "fused",
    "deep",
    "deep-max",
    "perc",
    "sll",
    "mfcc-mod",
    "pa",
    "afte",
    "mlvq",
    "gaussian",
]
FEATURES += [f"{kind}{count}" for kind in ("ceps", "percceps") for count in (5, 8, 40, 120)]
FEATURES += [
    base + delta + klt
    for base in ("mfcc", "obsc", "sbsc", "sbsc9", "mfcc-8k", "obsc-8k")
    for delta in ("", "+delta")
    for klt in ("", "+klt-sound", "+klt-library", "+klt-off")
]
METHODS = ["nfl", "nn", "knn", "nc", "qda", "qda9", "qda3", "tree", "svm", "logistic", "random"]
PROTOCOL_NAMES = {"kfold", "loo", "alternate", "random"}
RANKINGS = {"bhattacharyya", "chernoff", "infogain", "gain-ratio", "chi-square", "svm", "cfs"}


def usage(parameter):
    if isinstance(parameter, click.Argument):
        return (
            ("1" if parameter.required else "?")
            if parameter.nargs == 1
            else "*+"[parameter.required]
        )
    default = parameter.default[0] if isinstance(parameter.default, list) else parameter.default
    return " ".join(parameter.opts) + (f"={default}" if type(default) in (str, int) else "")


def offered(command, line=""):
    found = {line.strip(): " ".join(map(usage, command.params))}
    if isinstance(command, click.Group):
        context = click.Context(command)
        for name in command.list_commands(context):
            found |= offered(command.get_command(context, name), f"{line} {name}")
    return found


def test_commands_arguments_flags_and_defaults():
    assert offered(cli) == COMMANDS


def test_names_of_features_methods_protocols_and_rankings():
    assert [feature_set(name).name for name in FEATURES] == FEATURES
    assert set(listed_names()) <= set(FEATURES)
    assert [method(name).name for name in METHODS] == METHODS
    assert (set(PROTOCOLS), set(RANKERS)) == (PROTOCOL_NAMES, RANKINGS)


def leaves(document, place=""):
    """Each value's place and type, in a document or in its promised shape."""
    if isinstance(document, list):
        return {leaf for item in document for leaf in leaves(item, f"{place}[]")}
    if isinstance(document, dict):
        return {leaf for key, item in document.items() for leaf in leaves(item, f"{place}.{key}")}
    kind = document if isinstance(document, type) else type(document)
    return set() if document is None else {(place, kind)}


def test_json_keys_and_types(tmp_path, monkeypatch):
    folder = small_folder(tmp_path / "sounds", each=6)
    write(folder / "unsorted 120bpm Am.wav", sound("hiss", 2) + sound("hiss", 3))
    write(folder / "long/long C4.wav", sound("tone", 7, seconds=21))
    write(folder / "thump/kick copy.wav", sound("thump", 0))
    (folder / "bad.wav").write_text("no sound")
    (folder / "labels.csv").write_text(
        "path,label,tag\ntone/tone_0.wav,tone,a\nabsent.wav,tone,b\n"
    )
    monkeypatch.chdir(folder)
    for line, shape in JSON.items():
        document = run(*line.split(), "--json").json
        if isinstance(shape, dict):
            assert document.keys() == shape.keys(), line
        assert leaves(document) | {(".notes[]", str)} == leaves(shape) | {(".notes[]", str)}, line
    takes_json = {line for line, flags in COMMANDS.items() if "--json" in flags}
    assert all(any(line.startswith(name) for line in JSON) for name in takes_json)


def test_python_api(tmp_path):
    assert set(soundbrowser.__all__) == {"open_library", "Library", "UserError", "__version__"}
    methods = {f"Library.{name}" for name in dir(soundbrowser.Library) if name[0] != "_"}
    assert methods <= SIGNATURES.keys()
    for name, promised in SIGNATURES.items():
        target = soundbrowser
        for part in name.split("."):
            target = getattr(target, part)
        parameters = inspect.signature(target).parameters.values()
        bare = inspect.Signature([each.replace(annotation=each.empty) for each in parameters])
        assert str(bare) == promised, name

    folder = small_folder(tmp_path / "sounds", each=2)
    with soundbrowser.open_library() as library:
        for result, shape in [
            (library.index(folder), COUNTS),
            (library.add_tag("warm", folder / "hiss/hiss_0.wav"), CHANGES),
            (library.sounds()[0], SOUND),
            (library.remove_tag("warm", folder / "hiss/hiss_0.wav"), CHANGES),
            (
                found := library.query(folder / "tone/tone_0.wav"),
                {"label": str, "matches": [MATCH]},
            ),
            (found.matches[0], MATCH),
            (library.export(folder / "tone/tone_0.wav", out=tmp_path / "copies"), {"files": [str]}),
            (library.evaluate(folds=2)[0], SCORES),
        ]:
            assert vars(result).keys() == shape.keys()
            assert leaves(dataclasses.asdict(result)) <= leaves(shape)


def test_the_reference_names_every_promise():
    promised = [re.sub(r"=\S+", "", f"{line} {flags}") for line, flags in COMMANDS.items()]
    promised += [place for shape in JSON.values() for place, _ in leaves(shape)]
    promised += [*SIGNATURES, *PROTOCOL_NAMES, *RANKINGS]

    def words(text):
        return set(re.findall(r"-*[A-Za-z][\w-]*", text))

    assert words(" ".join(promised)) <= words(REFERENCE.read_text("utf-8"))


@pytest.fixture
def first_format(tmp_path):
    """Made by release 1.0.0. /sounds was `small_folder(each=2)` and more; /drive was unplugged."""
    copy = shutil.copy(Path(__file__).parent / "fixtures" / "library-1.sqlite", tmp_path)
    with Store(copy) as library:
        assert library.notice is None
        yield library


def by_name(library):
    return {each.name: each for each in get_sounds(library, select_ids(library))}


def marks(library):
    return {name: (s.label, s.favourite, s.status) for name, s in by_name(library).items()}


MARKS = {
    "bad.wav": (None, False, "failed"),
    "hiss_0.wav": ("Noise", False, "ok"),  # its folder's class was renamed
    "hiss_1.wav": ("Noise", True, "ok"),
    "new.wav": ("Noise", False, "pending"),
    "sine.wav": ("tone", False, "ok"),  # its folder's class was merged
    "thump_0.wav": (None, False, "ok"),  # its class was taken away
    "moved.wav": ("Kick", True, "ok"),  # it was thump_1.wav
    "tone_0.wav": ("Flûte =1+1", True, "ok"),
    "tone_1.wav": ("tone", False, "ok"),
    "gone.wav": ("Lost", False, "missing"),
    "caf\ufffd 120bpm Am.wav": ("Kick", False, "missing"),
    "Piano C#4.wav": (None, False, "missing"),
}

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="Wine cannot name its Linux paths")


@linux_only
def test_a_library_of_format_1_ends_up_with_the_tables_of_a_new_one(first_format):
    """Or a migration has been edited, and not added."""
    tables = "SELECT type, name, sql FROM sqlite_master ORDER BY name"
    with Store() as new:
        made = new.database.execute(tables).fetchall()
    assert first_format.database.execute(tables).fetchall() == made


@linux_only
def test_a_library_of_format_1_opens_whole(first_format):
    library, sounds = first_format, by_name(first_format)
    assert marks(library) == MARKS
    loop, note, hiss = (
        sounds[n] for n in ("caf\ufffd 120bpm Am.wav", "Piano C#4.wav", "hiss_0.wav")
    )
    assert os.fsencode(loop.path) == b"/drive/loops/caf\xe9 120bpm Am.wav"
    assert (loop.tempo, loop.key, note.root) == (120, "Am", "C#4")
    assert (hiss.rate, hiss.channels, hiss.frames, hiss.format) == (22050, 1, 11025, "WAV 16-bit")
    assert 0 <= hiss.percussive <= 1
    assert sounds["bad.wav"].reason == "not a known sound format"
    assert select_ids(library, SoundFilter("upright"), searchable=True).tolist() == [note.id]
    assert sounds["gone.wav"].id not in select_ids(library, searchable=True)
    assert [(str(f.path), f.class_rule, f.problem) for f in all_folders(library)] == [
        ("/drive", "none", "/drive: No such file or directory"),
        ("/sounds", "top", None),
    ]

    features = library.feature_set()
    assert (features.name, search_method(library, features).name) == ("percceps8", "nn")
    assert library.feature_set("mlvq").options == {"size": 32, "centres": 4, "events": 40}
    assert better_matching.wanted(library) == "deep"
    assert {
        name: [
            each.name
            for each in get_sounds(
                library, select_ids(library, SoundFilter.from_fields(fields), order="name")
            )
        ]
        for name, fields in summarise(library).saved_searches.items()
    } == {
        "Short favourites": ["hiss_1.wav", "moved.wav", "tone_0.wav"],
        "Every field": ["hiss_1.wav"],
    }
    dismissed, other = (
        review.Proposal(sounds["thump_0.wav"].id, NO_CLASS, like.class_id, 1)
        for like in (hiss, loop)
    )
    assert review.still_open(library, [dismissed, other]) == [other]


@linux_only
def test_a_library_of_format_1_goes_on_where_it_was(first_format, tmp_path):
    here = small_folder(tmp_path / "sounds", each=2)
    (here / "bad.wav").write_text("no sound")
    write(here / "thump/moved.wav", sound("thump", 1))
    write(here / "hiss/new.wav", sound("hiss", 9))
    write(here / "sine/high/sine.wav", sound("tone", 5))
    write(here / "sine/later.wav", sound("tone", 11))
    relocate_folder(first_format, all_folders(first_format)[1], here)
    index(first_format, [here])
    assert marks(first_format) == MARKS | {
        "new.wav": ("Noise", False, "ok"),
        "later.wav": ("tone", False, "ok"),
        "thump_1.wav": ("Kick", True, "ok"),  # back where a marked sound once was
    }


@pytest.fixture
def second_format(tmp_path):
    """`tests/support/library_2.py` tells what was done to it."""
    with Store(shutil.copy(library_2.FIXTURE, tmp_path)) as library:
        assert library.notice is None
        yield library


def assert_has_the_marks_of_format_2(library):
    sounds, summary = by_name(library), summarise(library)
    tone, moved, bass = (sounds[name] for name in ("tone_0.wav", "moved.wav", "Bass.wav"))
    assert {name: getattr(tone, name) for name in library_2.CORRECTED} == library_2.CORRECTED
    assert (tone.kind, tone.tags, set(tone.sources.values())) == (
        "pad",
        ("Été, =1", "warm"),
        {"user"},
    )
    assert (moved.label, moved.kind, moved.tags) == ("Kick", "kick", ("warm",))
    assert (bass.kind, bass.root, sounds["Beat 120bpm.wav"].tempo) == (None, None, 60)
    assert (sounds["hiss_1.wav"].label, sounds["hiss_1.wav"].favourite) == ("Noise", True)
    assert sounds["thump_0.wav"].label is None
    assert {c.name: c.is_place for c in summary.classes if c.overruled} == {
        "Pack": True,
        "tone": False,
    }


@linux_only
def test_a_library_of_format_2_opens_whole_and_goes_on(second_format, tmp_path):
    library, sounds = second_format, by_name(second_format)
    tables = "SELECT type, name, sql FROM sqlite_master ORDER BY name"
    with Store() as new:
        assert (
            library.database.execute(tables).fetchall() == new.database.execute(tables).fetchall()
        )
    assert_has_the_marks_of_format_2(library)
    saved = SoundFilter.from_fields(summarise(library).saved_searches["Every filter"])
    assert saved == library_2.EVERY_FILTER
    assert select_ids(library, saved).tolist() == [sounds["tone_0.wav"].id]
    assert search_method(library, library.feature_set()).name == "nn"
    dismissed = review.Proposal(
        sounds["thump_0.wav"].id, NO_CLASS, sounds["hiss_0.wav"].class_id, 1
    )
    assert review.still_open(library, [dismissed]) == []

    here = library_2.folder_2(tmp_path / "sounds")
    shutil.copy(here / "thump/thump_1.wav", here / "thump/moved.wav")
    relocate_folder(library, all_folders(library)[0], here)
    index(library, [here])
    assert_has_the_marks_of_format_2(library)
    assert by_name(library)["thump_1.wav"].tags == ("warm",)  # back where a marked sound once was


@linux_only
def test_the_marks_of_format_2_are_carried_over_from_a_damaged_library(second_format, tmp_path):
    unmarked = ", ".join(f"{column} = ?" for column in schema.MARKS)
    with (
        second_format.database.writing() as restored,
        open_wreck(
            Path(shutil.copy(library_2.FIXTURE, tmp_path / "wreck")), tmp_path / "x", []
        ) as wreck,
    ):
        restored.execute(f"UPDATE sounds SET {unmarked}", list(schema.MARKS.values()))
        restored.execute("UPDATE classes SET user_place = NULL")
        salvage(wreck, restored, library_2.FIXTURE.stat().st_size)
    assert_has_the_marks_of_format_2(second_format)


@pytest.mark.parametrize("kind", ["default", "paper"])
def test_a_percussion_model_trained_by_the_first_release_still_applies(kind, tmp_path):
    """It took tones for the orchestra and hiss for percussion."""
    model = Path(__file__).parent / "fixtures" / f"segmenter-1-{kind}.json"
    files = [write(tmp_path / f"{name}.wav", sound(name, 8)) for name in ("tone", "hiss")]
    longest = [
        max(each["segments"], key=lambda segment: segment["end"] - segment["start"])["label"]
        for each in run("segment", *files, "--model", model, "--json").json
    ]
    assert longest == ["orchestra", "percussion"]
