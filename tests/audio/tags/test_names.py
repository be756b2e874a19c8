import pytest

from soundbrowser.audio.tags.names import read_names
from soundbrowser.audio.tags.notes import key_number, written_key


def claims(path):
    """Sure claims end in "!" and bare ones in "?"."""
    named = read_names(f"{path}.wav")
    return " ".join(
        f"{each.value:{'g' if isinstance(each.value, float) else ''}}" + ("?", "", "!")[each.weight]
        for each in (*named.tempos, *named.keys, *named.roots)
    )


@pytest.mark.parametrize(
    ("path", "expected"),
    [
        ("Bass_128bpm_F#m", "128! F#m!"),
        ("pad Eb minor 87.5 BPM", "87.5! Ebm!"),
        ("BPM140-gmaj", "140! G!"),
        ("Kit_32_BPM140", "140!"),
        ("Kit_64_BPM140", "140!"),
        ("140BPM_64", "140!"),
        ("Loop 90 BPM 01", "90!"),
        ("admin 9999bpm", ""),
        ("drum_loop_174", "174"),
        ("DrumLoop_085", "85"),
        ("Hardcore_Loop_200", "200"),
        ("Kick 120", "120?"),
        ("Rain_Loop_96_24", ""),
        ("Rain loop 24bit 96kHz", ""),
        ("Engine loop 90 mph take 101", ""),
        ("Keys_92_Am_dry", "92 Am!"),
        ("XY_125_Bass_G", "125 G"),
        ("Bass_126_8A", "126 Am"),
        ("Scene 8A", ""),
        ("xy_pad_124bpm_f#m", "124! F#m!"),
        ("xy_pad_124bpm_dm", "124! Dm"),
        ("FM Bass 120bpm", "120!"),
        ("R&B Drum Loop 90bpm", "90!"),
        ("D'n'B loop 174", "174"),
        ("E-Piano Loop 100bpm G", "100! G"),
        ("Loop_100_E_Piano", "100 E"),
        ("Maker - Heavy 808 - C", "C"),
        ("Riff in Bb", "Bb"),
        ("Snare B", "B?"),
        ("I Am Legend", "Am?"),
        ("Violin_Bb3_forte", "Bb3"),
        ("flute_Cs5_1", "C#5"),
        ("F#2v16", "F#2!"),
        ("VEHCar_Audi A4 Pass By_XY_LIB", ""),
        ("Interview_04.A1", ""),
        ("1-100032-A-0", ""),
        ("A101_3", ""),
        ("Loops 124 BPM/Top 01", "124"),
        ("D:\\Kit 90bpm Gmin\\Stems\\bass 180bpm", "180! 90 Gm"),
        ("Loops 120-130 BPM/Top", ""),
        ("/home/b/Loops/124/Top", "124?"),
    ],
)
def test_what_a_path_claims(path, expected):
    assert claims(path) == expected


@pytest.mark.parametrize(
    ("path", "expected"),
    [
        ("DrumLoop01", [True]),
        ("Prime Loops/One-Shots/a", [False, True]),
        ("Loops and One Shots/a", []),
        ("Loopmasters/bloop", []),
    ],
)
def test_loop_or_one_shot(path, expected):
    assert [claim.value for claim in read_names(f"{path}.wav").loops] == expected


def test_keys_as_tags_write_them():
    written = (
        "8A",
        "8B",
        "1A",
        "12B",
        "1m",
        "2d",
        "A#m +50",
        "e flat minor",
        "4A - Fm",
        "o",
        "13A",
    )
    keys = ["Am", "C", "G#m", "E", "Am", "G", "A#m", "Ebm", "Fm", None, None]
    assert [written_key(text) for text in written] == keys
    assert key_number("A#m") == key_number("Bbm") == 22
