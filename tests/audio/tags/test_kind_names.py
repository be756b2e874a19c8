import pytest
from hypothesis import given
from hypothesis import strategies as st

from soundbrowser.audio.tags.kind_names import kind_of_category, kind_of_path
from soundbrowser.audio.tags.kind_words import KINDS

PATHS = {
    "kick": "BD_01|Kik 3|HardHse_K_01|Bass Drum 2|bassdrum|808 Kick|Kicks/808 3|XY_Kick_Hard_03"
    "|ROCK_Kick_01_Dry|BDs/001|PearlKick-Hard|909AttackBD|drum_bass_hard|Kit 120bpm/Kick|KICK01",
    "snare": "SN_2|Snare Rimshot|Piccolo Snare|tapesnare|Snares/Clap Snare"
    "|Drum Loops/One Shots/SD 1",
    "clap": "HandClap|Claps/07|TR-909/CP",
    "hat": "CHH|Hi-Hat Open|hatclsd|hhopen_1|Hi Hats/3|Drums/OH 2|FX_Chh|closehihat",
    "cymbal": "Ride Bell|Crashes/1|Kit 2/China|Drums/Glass Crash",
    "tom": "lotom|Floor Tom|Rim Tom|Toms/x|TomHigh-1",
    "percussion": "Djembe Bass|Side Stick|Cowbell|Perc/zap|rim5|Wood Block",
    "drum-loop": "Hat Loop 120|Drums/Loops/dirt|Drums_128BPM|Top Loop 3|120bpm_hse_drm_id_1",
    "bass": "Synth Bass|Bass Guitar|Bass Loop 120|808s/Long|Maker - Heavy 808 - C|Basses/a",
    "voice": "Vox_01|Vocals/Hey|femalevoice_aa|VOXScrm_Girl_XY_LIB",
    "winds": "Bass Clarinet C2|Flûte",
    "keys": "E-Piano Loop|Loops/Keys 2",
    "pad": "Synth Pad",
    "door": "DOORWood_Kick Open_XY_LIB|DOORWood-Old_a",
    "vehicle": "VEHCar_Audi A4 Crash_XY_LIB",
    "rain": "RAIN_Roof_XY_LIB",
    "ambience": "AMBForst_Dawn|Room Tone 2",
    None: "Atom|Tomorrow|Bottom|Custom|That|Chat|Embassy|Kickstand|Bride|ZOOM0042|take ch1|Keys"
    "|Car Crash|Bike Ride|Thunder Clap|Interview Tom|Water Splash|Drum & Bass/07|Kick Snare"
    "|Kicks & Snares/1|TR-808/MA|WIND_01|Deep Dark Bass Essentials Volume 2/Misc/1",
}


@pytest.mark.parametrize("kind", PATHS)
def test_names_and_folders_state_kinds(kind):
    paths = [f"{path}.wav".split("/") for path in PATHS[kind].split("|")]
    assert {
        "/".join(parts): found
        for parts in paths
        if (found := kind_of_path(parts[:-1], parts[-1])) != kind
    } == {}


def test_tags_state_kinds():
    found = [kind_of_category(text) for text in ("DOORWood", "DOOR", "Keyboards Clavinet", "")]
    assert found == ["door", "door", "keys", None]


@given(st.lists(st.text(), max_size=3), st.text())
def test_any_text_gives_a_known_kind_or_none(folders, name):
    assert kind_of_path(folders, name) in (*KINDS, None)
