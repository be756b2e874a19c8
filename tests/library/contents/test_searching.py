import shutil

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from soundbrowser.library.basics.text import folded
from soundbrowser.library.contents.filters import SoundFilter, select_ids
from soundbrowser.library.contents.keys import compatible_keys
from soundbrowser.library.contents.language import parse
from soundbrowser.library.contents.sounds import get_sounds
from soundbrowser.library.organising import labels
from soundbrowser.library.organising.corrections import correct
from soundbrowser.library.organising.tagging import add_tag
from soundbrowser.library.store.store import Store
from soundbrowser.library.store.tokens import singular
from tests.support.cli import run
from tests.support.listed import invented

TRAITS = {
    "Groove": {"loop": True, "tempo": 120.2, "key": "Am", "loudness": -9.0},
    "Slow": {"loop": True, "tempo": 60.0, "key": "Em", "loudness": -20.0},
    "Fast": {"loop": True, "tempo": 174.0, "key": "Gbm", "brightness": 4000.0},
    "Low": {"loop": False, "root": "E1", "brightness": 90.0},
    "High": {"loop": False, "root": "Eb4"},
}
NAMES = [
    *TRAITS,
    *("Train Pass", "Rain Roof", "Roof Rain", "Extra Intro", "WetRain", "Carpet", "Driver’s Door"),
    *("Kick_Hard", "BD_01", "Hi-Hat Open", "Gunshot", "Cookie Tin", "001 - Dog bark", "雨の音"),
    *("Tone -12dB", "-6dB", "This OR That", '12" Vinyl', "Take 10:30", "len:gth", "Café 100%"),
]


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    folder = tmp_path_factory.mktemp("z")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SOUNDBROWSER_HOME", str(folder))
        opened = Store()
    with opened as library:
        invented(library, folder / "z", [f"{name}.wav" for name in NAMES])
        number = dict(zip(NAMES, select_ids(library).tolist(), strict=True))
        for name, values in TRAITS.items():
            correct(library, [number[name]], values)
        for name, seconds in {"Low": 0.4, "High": 2, "Groove": 8, "Slow": 90}.items():
            timed = "UPDATE sounds SET rate = 1000, frames = ? WHERE id = ?"
            library.database.execute(timed, (1000 * seconds, number[name]))
        add_tag(library, [number["Low"], number["Slow"]], "Dark")
        add_tag(library, [number["Slow"]], "night drives")
        add_tag(library, [number["Fast"]], "darker")
        labels.set_class(library, [number["Carpet"]], "Soft-Steps")
        yield library


def found(library, text="", order="name", **fields):
    ids = select_ids(library, SoundFilter(text, **fields), order=order)
    return [sound.name.removesuffix(".wav") for sound in get_sounds(library, ids)]


SEARCHES = {
    "rain": ["Rain Roof", "Roof Rain", "WetRain", "Train Pass"],
    "rain -train": ["Rain Roof", "Roof Rain", "WetRain"],
    "train -rain": ["Train Pass"],
    '"rain roof"': ["Rain Roof"],
    "“roof rain”": ["Roof Rain"],
    '"rain roof': ["Rain Roof"],
    'roof -"rain roof"': ["Roof Rain"],
    "train OR door pass": ["Train Pass"],
    "train OR door OR bpm:>170": ["Driver’s Door", "Fast", "Train Pass", "WetRain"],
    "hihat": ["Hi-Hat Open"],
    "hi-hats": ["Hi-Hat Open"],
    "gun-shots": ["Gunshot"],
    "driver's": ["Driver’s Door"],
    "kick, hard": ["Kick_Hard"],
    "kick,hard": ["Kick_Hard"],
    "kicks": ["BD_01", "Kick_Hard"],
    "cookies": ["Cookie Tin"],
    "cars": [],
    "softstep": ["Carpet"],
    "cafe 100%": ["Café 100%"],
    "雨": ["雨の音"],
    "001 - Dog bark": ["001 - Dog bark"],
    "Tone -12dB.wav": ["Tone -12dB"],
    '12" vinyl': ['12" Vinyl'],
    "10:30": ["Take 10:30"],
    "len:gth": ["len:gth"],
    "kind:kick -hard": ["BD_01"],
    "KIND:Hats": ["Hi-Hat Open"],
    "is:loop": ["Fast", "Groove", "Slow"],
    "is:one-shot -root:E": ["High"],
    "is:loop -bpm:>100": ["Slow"],
    "bpm:120": ["Groove"],
    "bpm:120.0": [],
    "bpm:118-122": ["Groove"],
    "bpm:<60": [],
    "bpm:<=60": ["Slow"],
    "174": ["Fast"],
    "120 bpm loops": ["Groove"],
    "key:am": ["Groove"],
    "key:8A": ["Groove"],
    "key:F#m": ["Fast"],
    "f#m": ["Fast"],
    "key:A": [],
    "root:E": ["Low"],
    "root:D#4": ["High"],
    "root:E2": [],
    "len:<2": ["Low"],
    "len:300-500ms": ["Low"],
    "len:1..10": ["Groove", "High"],
    "len:>1m": ["Slow"],
    "len:1:30": ["Slow"],
    "tag:dark": ["Low", "Slow"],
    'tag:dark -tag:"Night Drives"': ["Low"],
    "dark": ["Low", "Slow", "Fast"],
}


def test_searches(library):
    assert {text: found(library, text) for text in SEARCHES} == SEARCHES


def test_a_chosen_order_goes_before_whole_words(library):
    assert found(library, "dark", "tempo") == ["Slow", "Fast", "Low"]
    assert found(library, "is:loop", "key") == ["Slow", "Fast", "Groove"]


def test_a_pasted_name_finds_its_file(library):
    assert [name for name in NAMES if name not in found(library, f"{name}.wav")] == []


@settings(max_examples=150)
@given(st.sampled_from(NAMES), st.integers(0, 8), st.integers(1, 12))
def test_any_part_of_a_name_still_finds_it(library, name, start, length):
    part = name[start : start + length]
    terms = [term for group in parse(part).groups for term in group]
    if all(term.field == "word" and not term.negated for term in terms):
        assert name in found(library, folded(part))


@settings(max_examples=150)
@given(
    st.lists(st.sampled_from([*"-\"“,:<>. /%'\0\udcff1eé", "OR", "bpm:", "len:", "key:", "tag:"]))
)
@example(["a OR b "] * 500)
@example(["a,"] * 2000)
def test_no_text_breaks_the_search(library, parts):
    assert set(found(library, "".join(parts))) <= set(NAMES)


@pytest.mark.parametrize(
    ("text", "hint"),
    [
        ("kind:kik", "kind:kick"),
        ("is:fast", "is:oneshot"),
        ("bpm:fast", "bpm:118-122"),
        ("bpm:", "needs a value"),
        ("key:H", "key:Am"),
        ("root:Am", "root:E"),
        ("len:2h", "len:<2"),
        ("rain OR", "between two words"),
        ('""', "between the quotes"),
    ],
)
def test_a_mistake_gets_a_hint(text, hint):
    assert hint in parse(text).hint


def test_filters(library):
    assert found(library, slowest=118, fastest=122) == ["Groove"]
    assert found(library, slowest=118, fastest=122, half_and_double=True) == ["Groove", "Slow"]
    assert found(library, key="Am") == ["Groove"]
    assert found(library, key="Am", compatible=True) == ["Groove", "Slow"]
    assert found(library, loop=False, root="D#") == ["High"]
    assert (found(library, quietest=-12), found(library, brightest=100)) == (["Groove"], ["Low"])
    assert set(compatible_keys("Am")) == {"Am", "C", "Em", "Dm"}
    assert set(compatible_keys("F")) == {"F", "Dm", "C", "Bb"}


def test_filters_narrow_the_matches_and_the_sidebar_only_on_request():
    chosen = SoundFilter("dark", kind="kick", tag="x", class_id=3, loop=True, compatible=True)
    assert chosen.for_matches() == SoundFilter(loop=True)
    assert chosen.for_matches(True) == SoundFilter(kind="kick", tag="x", class_id=3, loop=True)


def test_plurals_meet_their_singulars():
    pairs = "kick:s bass:es crash:es box:es noise:s echo:es bongo:s shoe:s key:s movie:s bus:es"
    for word, ending in (pair.split(":") for pair in pairs.split()):
        assert singular(word + ending) == singular(word), word
    assert singular("bodies") == singular("body")
    assert singular("bass") != singular("base")


def test_the_reported_searches(shared_data, tmp_path):
    folder = shutil.copytree(shared_data / "reports/search", tmp_path / "z")
    shutil.copy(shared_data / "reports/tags/tagged_only.wav", folder)
    run("index", folder)
    for text, name in {
        "F#m": "tagged_only",
        "133": "tagged_only",
        "rain -train": "Rain Roof",
        "hihat": "Hi-Hat Open",
        "driver's": "Driver’s Door",
        "kick, hard": "Kick_Hard",
        '"rain roof"': "Rain Roof",
    }.items():
        assert [each["path"] for each in run("list", text, "--json").json] == [
            str(folder / f"{name}.wav")
        ], text
