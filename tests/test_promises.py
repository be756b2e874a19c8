"""What releases have offered. Add to these lists; never take from them."""

import inspect
import shutil
from pathlib import Path

import click
import pytest

import soundbrowser
from soundbrowser.cli.main import cli
from soundbrowser.features.registry import feature_set
from soundbrowser.library.filters import SoundFilter, select_ids
from soundbrowser.library.folders import all_folders, relocate_folder
from soundbrowser.library.indexer import index
from soundbrowser.library.sounds import get_sounds
from soundbrowser.library.store import Library
from soundbrowser.library.summary import summarise
from soundbrowser.models.methods import method
from tests.support.cli import run
from tests.support.folders import small_folder, sound, write

FLAGS = {
    "": "--library --version",
    "demo": "--library",
    "index": "--jobs --scheduler --library --json",
    "list": "--library --json",
    "query": "--words --features --method --top --start --end --library --json",
    "features": "--features --library --json",
    "evaluate": "--features --method --protocol --folds --repeats --groups --library --json",
    "rank-features": "--features --by --library --json",
    "robustness": "--features --library --json",
    "codebook": "--size --library --json",
    "decompose": "--out --start --end --library --json",
    "segment": "--model --library --json",
    "train-segmenter": "--out --model --library --json",
    "labels set": "--library --json",
    "labels import": "--encoding --library --json",
    "labels export": "--library --json",
    "labels suggest": "--library --json",
    "duplicates": "--library --json",
    "desktop-entry": "",
}

SIGNATURES = {
    "open_library": "path=None",
    "Library.index": "self *folders jobs=None",
    "Library.sounds": "self text=''",
    "Library.query": "self file features=None method=None top=10 start=None end=None",
    "Library.evaluate": (
        "self features='fused' methods=() protocol='kfold' folds=5 repeats=None groups=None"
    ),
    "Library.close": "self",
}


@pytest.mark.parametrize("line", FLAGS)
def test_commands_and_flags(line):
    command = cli
    for word in line.split():
        command = command.get_command(click.Context(command), word)
    assert {flag for each in command.params for flag in each.opts} >= set(FLAGS[line].split())


def test_names_of_features_and_methods():
    names = [
        "fused",
        "deep",
        "deep-max",
        "perc",
        "ceps5",
        "percceps120",
        "sll",
        "mfcc-mod",
        "pa",
        "afte",
        "mlvq",
        "gaussian",
    ]
    for base in ("mfcc", "obsc", "sbsc", "sbsc9"):
        names += [
            base + d + k
            for d in ("", "+delta")
            for k in ("", "+klt-sound", "+klt-library", "+klt-off")
        ]
    assert [feature_set(name).name for name in names] == names
    names = ["nfl", "nn", "knn", "nc", "qda", "qda9", "qda3", "tree", "svm", "logistic", "random"]
    assert [method(name).name for name in names] == names


def keys(document, prefix=""):
    if isinstance(document, list):
        return {key for item in document for key in keys(item, prefix)}
    if isinstance(document, dict):
        return {
            key
            for name, value in document.items()
            for key in {prefix + name} | keys(value, f"{name}.")
        }
    return set()


def test_json_keys(tmp_path):
    folder = small_folder(tmp_path / "sounds", each=6)
    tone = folder / "tone/tone_0.wav"
    write(folder / "unsorted.wav", sound("hiss", 2) + sound("hiss", 3))
    write(folder / "long/long.wav", sound("tone", 7, seconds=21))
    sheet = tmp_path / "labels.csv"
    sheet.write_text(f"path,label\n{tone},tone\nabsent.wav,tone\n")
    scores = "features method accuracy balanced_accuracy spread classes confusion precision recall"
    scores += " weighted_score r_precision knn_accuracy knn_accuracy_by_class hubness seconds"

    def under(name, inner):
        return " ".join(f"{name}.{key}" for key in inner.split())

    for promised, *line in [
        ("added updated moved missing unchanged failed", "index", folder),
        ("path label rate channels frames status reason tempo key root", "list"),
        (
            "label " + under("matches", "path label distance partner mu start end"),
            "query",
            tone,
            "--top",
            30,
        ),
        ("label " + under("matches", "path label distance"), "query", "--words", "hiss"),
        ("names values", "features", tone),
        (
            f"notes {under('results', scores)} {under('skipped', 'features method reason')}",
            *("evaluate", "--features", "gaussian", "--method", "nn,nfl"),
        ),
        ("notes ranking.name ranking.score", "rank-features", "--features", "perc"),
        (
            "notes " + under("results", "features bitrate mean max"),
            "robustness",
            "--features",
            "perc",
        ),
        ("size sounds", "codebook"),
        ("files", "decompose", tone, "--out", tmp_path / "parts"),
        ("path " + under("segments", "start end label"), "segment", tone),
        (
            "path orchestra percussion",
            "train-segmenter",
            folder / "tone",
            folder / "thump",
            "--out",
            tmp_path / "model.npz",
            "--model",
            "paper",
        ),
        ("changed unchanged", "labels", "set", "tone", tone),
        (
            "changed unchanged " + under("skipped", "line path label reason"),
            "labels",
            "import",
            sheet,
        ),
        ("path label", "labels", "export"),
        ("path label confidence", "labels", "suggest"),
        ("groups", "duplicates"),
    ]:
        assert keys(run(*line, "--json").json) >= set(promised.split()), line


def test_python_api(tmp_path):
    assert set(soundbrowser.__all__) >= {"open_library", "Library", "UserError", "__version__"}
    for name, promised in SIGNATURES.items():
        target = soundbrowser
        for part in name.split("."):
            target = getattr(target, part)
        parameters = inspect.signature(target).parameters.values()
        offered = [str(each.replace(annotation=each.empty)) for each in parameters]
        assert offered[: len(promised.split())] == promised.split(), name

    folder = small_folder(tmp_path / "sounds", each=2)
    with soundbrowser.open_library() as library:
        for result, promised in [
            (library.index(folder), "added updated moved missing unchanged failed"),
            (library.sounds()[0], "path label rate channels frames status reason"),
            (found := library.query(folder / "tone/tone_0.wav"), "label matches"),
            (found.matches[0], "path label distance partner mu start end"),
            (
                library.evaluate(folds=2)[0],
                "features method accuracy balanced_accuracy classes confusion",
            ),
        ]:
            assert set(vars(result)) >= set(promised.split())


def test_a_library_of_format_1_opens_whole(tmp_path):
    """Made from `small_folder(each=2)` and a bad file, with its folder then set to /sounds."""
    copy = shutil.copy(Path(__file__).parent / "fixtures" / "library-1.sqlite", tmp_path)

    def state(library):
        sounds = get_sounds(library, select_ids(library, order="name"))
        return [
            (each.name, each.label, each.favourite, each.frames, each.status) for each in sounds
        ]

    expected = [
        ("bad.wav", None, False, None, "failed"),
        ("hiss_0.wav", "Noise", False, 11025, "ok"),
        ("hiss_1.wav", "Noise", True, 11025, "ok"),
        ("thump_0.wav", None, False, 11025, "ok"),
        ("thump_1.wav", "thump", False, 11025, "ok"),
        ("tone_0.wav", "Flûte =1+1", True, 11025, "ok"),
        ("tone_1.wav", "tone", False, 11025, "ok"),
    ]
    with Library(copy) as library:
        assert (state(library), library.notice) == (expected, None)
        assert (library.feature_set().name, library.setting("search/method")) == ("percceps8", "nn")
        assert library.feature_set("mlvq").options["size"] == 32
        saved = SoundFilter.from_fields(summarise(library).saved_searches["Short favourites"])
        assert len(select_ids(library, saved)) == 2
        (folder,) = all_folders(library)
        assert folder.class_rule == "top"

        here = small_folder(tmp_path / "sounds", each=2)
        (here / "bad.wav").write_text("no sound")
        relocate_folder(library, folder, here)
        index(library)
        assert state(library) == expected
        write(here / "hiss/hiss_2.wav", sound("hiss", 2))
        index(library)
        assert ("hiss_2.wav", "Noise", False, 11025, "ok") in state(library)
