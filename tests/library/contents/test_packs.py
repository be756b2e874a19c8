import os
from pathlib import Path
from types import SimpleNamespace

import pytest

from soundbrowser.library.contents.folders import Folder
from soundbrowser.library.contents.packs import Packs

LAYOUTS = {
    "by pack": {"Dusty": "Dusty", "Neon": "Neon", "": "Root"},
    "by pack and type": {"Dusty/Kicks": "Dusty", "Dusty/Odd": "Dusty", "Neon/Hi Hats": "Neon"},
    "by type and pack": {"Drums/Kicks/Dusty": "Dusty", "Drums/02 Snares/Neon": "Neon"},
    "by type": {"Kicks": "Root", "One-Shots/808s": "Root", "Basses": "Root"},
    "by day": {"Field Recordings/2024-05-12/a": "2024-05-12", "2024-06-01": "2024-06-01"},
    "under general folders": {
        "My Samples/Downloads/Dusty/Loops": "Dusty",
        "Splice/sounds/packs/Trap Drums/kicks": "Trap Drums",
        "hydrogen/data/drumkits/Black Pearl": "Black Pearl",
    },
    "by maker": {"Acme/Dusty/Kicks": "Dusty", "Acme/Neon/FX": "Neon", "Solo/Claves": "Solo"},
    "behind one folder": {"Backup/Dusty": "Dusty", "Backup/Neon/Toms": "Neon"},
    "one pack": {"Dusty/Kicks": "Dusty", "Dusty/Snares": "Dusty"},
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_pack_is_the_folder_that_says_where_a_sound_came_from(layout):
    root, expected = Path(os.sep, "Root"), LAYOUTS[layout]
    packs = Packs([Folder(7, root, "parent", None)], {7: dict.fromkeys(expected, 3)})
    named = {
        each: packs.name(SimpleNamespace(path=str(root / each / "a.wav"), directory=each))
        for each in expected
    }
    assert (named, packs.count) == (expected, len(set(expected.values())))
