import os
from contextlib import closing
from functools import partial

import numpy as np
import psutil
import pytest

from soundbrowser.audio.reading.decode import Source, open_sound
from soundbrowser.audio.reading.mono import read_clip
from soundbrowser.errors import UnreadableSound
from soundbrowser.library.contents.stamps import as_indexed
from soundbrowser.library.processes.quarantine import Quarantine
from soundbrowser.library.store.store import Store
from tests.support.faults import wait_for
from tests.support.folders import sound, write


@pytest.fixture
def quarantine(sounds, sabotage):
    with Store() as library, closing(Quarantine(partial(as_indexed, library))) as each:
        yield each


def test_only_what_was_indexed_as_it_is_now_is_decoded_here(quarantine, sounds):
    def is_here(path):
        with open_sound(str(path)) as source:
            return type(source) is Source

    assert is_here(sounds / "tone/tone_1.wav")
    os.utime(sounds / "tone/tone_1.wav", (1, 1))
    assert not is_here(sounds / "tone/tone_1.wav")
    assert not is_here(write(sounds / "tone/new.wav", sound("tone")))
    (worker,) = quarantine._pool._shifts
    worker = psutil.Process(worker._process.pid)
    wait_for(lambda: not any(file.path.endswith(".wav") for file in worker.open_files()))


def test_a_crash_spares_a_file_that_is_being_read_and_refusals_arrive(quarantine, tmp_path):
    good = str(write(tmp_path / "good.wav", sound("hiss", 1)))
    deadly = str(write(tmp_path / "crashes-later.wav", sound("hiss", 2, seconds=30)))
    with Source(good) as here, open_sound(good) as there:
        blocks = there.region(0.1, 0.4, size=1000)
        first = next(blocks)
        with pytest.raises(UnreadableSound, match="crashed"):
            read_clip(deadly)
        assert np.array_equal(np.vstack([first, *blocks]), np.vstack([*here.region(0.1, 0.4)]))
        assert np.array_equal(np.vstack([*there.blocks()]), np.vstack([*here.blocks()]))
    (tmp_path / "words.wav").write_text("Not a sound at all.")
    for name, reason in (("words.wav", "not a known sound format"), ("gone.wav", "no such file")):
        with pytest.raises(UnreadableSound, match=reason):
            open_sound(str(tmp_path / name))
