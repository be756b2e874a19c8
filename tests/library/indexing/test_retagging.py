import soundfile

from soundbrowser.library.contents.filters import SoundFilter, select_ids
from soundbrowser.library.contents.sounds import find_sound
from soundbrowser.library.indexing.indexer import IndexReport, index
from soundbrowser.library.organising.labels import set_class
from tests.support.folders import sound, write


def retagged(source, target, backwards=False):
    samples, rate = soundfile.read(source, dtype="int16")
    if backwards:  # the same length and the same peaks, but another sound
        samples = samples.copy()
        samples[1000:1100] = samples[1000:1100][::-1].copy()
    with soundfile.SoundFile(target, "w", rate, 1, "PCM_16") as file:
        file.comment = "Heavy oak door"
        file.write(samples)


def test_a_sound_is_known_by_its_audio_after_retagging_and_renaming(library, tmp_path):
    here, there = tmp_path / "here", tmp_path / "there"
    old = [write(here / f"{n}.wav", sound("tone", n)) for n in range(4)]
    write(there / "other.wav", sound("hiss"))
    index(library, [here, there], jobs=1)
    ids = [find_sound(library, path).id for path in old]
    set_class(library, ids, "Mine")

    retagged(old[0], here / "DOORWood_a.wav")
    retagged(old[1], here / "edited.wav", backwards=True)
    retagged(old[2], here / "copy.wav")
    for path in old[:2]:
        path.unlink()
    assert index(library, [here], jobs=1) == IndexReport(added=2, moved=1, missing=1, unchanged=2)
    found = find_sound(library, here / "DOORWood_a.wav")
    assert (found.id, found.label, found.status) == (ids[0], "Mine", "ok")
    assert ids[0] in select_ids(library, SoundFilter("oak"))

    retagged(old[3], there / "converted.flac")
    old[3].unlink()
    assert index(library, [there], jobs=1) == IndexReport(moved=1, unchanged=1)
    assert find_sound(library, there / "converted.flac").label == "Mine"
