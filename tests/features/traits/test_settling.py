import numpy as np
import pytest

from soundbrowser.audio.tags.file_tags import Tags
from soundbrowser.features.traits.hearing import TRAITS
from soundbrowser.features.traits.settling import Traits, settle
from tests.support.music import chord_loop, clip, drum_loop, noise, note


@pytest.fixture(scope="module")
def rows():
    sounds = {
        "drums": drum_loop(97),
        "chords": chord_loop(57, True),
        "e1": note(28),
        "hat": np.diff(noise(0.1)),
        "rain": noise(7.3, 0),
        "beep": note(82, 0.15, (1,), decay=0),
    }
    return {name: TRAITS(clip(samples)) for name, samples in sounds.items()}


def told(traits):
    values = {name: getattr(traits, name) for name in ("loop", "tempo", "key", "root")}
    return ", ".join(f"{v} {traits.sources[n]}" for n, v in values.items() if v is not None)


@pytest.mark.parametrize(
    ("sound", "path", "expected"),
    [
        ("drums", "x 194", "True audio, 194.0 name"),
        ("drums", "loop 120", "True name, 97.0 audio"),
        ("drums", "x 120bpm", "True audio, 120.0 name"),
        ("drums", "Kit 97bpm Am/beat B", "True audio, 97.0 name"),
        ("drums", "One Shots/x", "False name"),
        ("chords", "x_110_A", "True audio, 110.0 name, A name"),
        ("chords", "x B", "True audio, 110.0 audio, Am audio"),
        ("chords", "Kit F#m/x Cmin", "True audio, 110.0 audio, Cm name"),
        ("e1", "808 e", "False audio, E name, E1 audio"),
        ("e1", "808 B", "False audio, E1 audio"),
        ("e1", "808 E0", "False audio, E0 name"),
        ("e1", "808 B2", "False audio, E1 audio"),
        ("e1", "808 F#2", "False audio, F#2 name"),
        ("e1", "stab E7", "False audio, E1 audio"),
        ("chords", "funk A7", "True audio, 110.0 audio, Am audio"),
        ("hat", "Loops 124 BPM Am/hat A1 100", "False audio"),
        ("rain", "C4 120 B", ""),
        ("rain", "rain loop 120", "True name"),
        ("rain", "sweep loop 132", "True name, 132.0 name"),
        ("beep", "VEHCar_Audi A4 Pass By_XY_LIB", "False audio"),
        ("beep", "Interview_04.A1", "False audio"),
        ("beep", "XY_125_Bass_G", "125.0 name, G name"),
        ("beep", "Maker - Heavy 808 - C", "False audio, C name"),
        ("beep", "Loops 124 BPM/Top 01", "True name, 124.0 name"),
    ],
)
def test_the_sound_checks_what_a_name_only_hints_at(rows, sound, path, expected):
    assert told(settle(Tags(), f"/{path}.wav", rows[sound])) == expected


@pytest.mark.parametrize(
    ("sound", "tags", "expected"),
    [
        ("chords", Tags(tempo=55, key="C", loop=True), "True tag, 55 tag, C tag"),
        ("e1", Tags(root="G2"), "False audio, G2 tag"),
        ("e1", Tags(root="C4"), "False audio, E1 audio"),
        ("hat", Tags(root="C4"), "False audio"),
        ("e1", Tags(root="E3", loop=False, root_has_octave=False), "False tag, E1 tag"),
    ],
)
def test_tags_win_except_an_editors_default_root(rows, sound, tags, expected):
    assert told(settle(tags, "x.wav", rows[sound])) == expected


def test_levels_are_blank_for_silence_and_for_a_sound_not_yet_heard(rows):
    assert settle(Tags(), "x.wav", TRAITS(clip(np.zeros(99)))) == Traits()
    assert settle(Tags(), "x 90bpm.wav", None) == Traits(tempo=90, sources={"tempo": "name"})
    hat = settle(Tags(), "x.wav", rows["hat"])
    assert hat.loudness < hat.peak < 0 < 5000 < hat.brightness
