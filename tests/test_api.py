import subprocess
import sys

import pytest
import soundfile

import soundbrowser
from tests.support.folders import small_folder


def test_open_index_query_and_evaluate(tmp_path):
    folder = small_folder(tmp_path / "sounds")
    with soundbrowser.open_library(tmp_path / "mine.sqlite") as library:
        assert library.index(folder).added == 12
        assert [sound.label for sound in library.sounds("hiss")] == ["hiss"] * 4
        result = library.query(folder / "tone/tone_0.wav", top=3)
        assert [result.label, *(match.label for match in result.matches)] == ["tone"] * 4
        (scores,) = library.evaluate("percceps8", "nn", folds=2)
        assert scores.confusion == [[4, 0, 0], [0, 4, 0], [0, 0, 4]]
        with pytest.raises(soundbrowser.UserError, match="no method"):
            library.query(folder / "tone/tone_0.wav", method="nope")
        for cause, call in [
            ("at least 1", lambda: library.index(jobs=-1)),
            ("empty path", lambda: library.index("")),
            ("empty path", lambda: soundbrowser.open_library("")),
        ]:
            with pytest.raises(soundbrowser.UserError, match=cause):
                call()


def test_an_export_goes_on_past_a_bad_file(tmp_path):
    tone = small_folder(tmp_path / "sounds", each=1) / "tone/tone_0.wav"
    with soundbrowser.open_library() as library:
        with pytest.raises(soundbrowser.UserError, match=r"absent\.wav was not exported"):
            library.export(tmp_path / "absent.wav", tone, out=tmp_path / "out", format="FLAC")
        (copy,) = library.export(tone, out=tmp_path / "out", rate=48000, semitones=12).files
    assert (soundfile.info(copy).samplerate, soundfile.info(copy).frames) == (48000, 12000)
    assert (tmp_path / "out/tone_0.flac").exists()


def test_a_script_needs_no_main_guard(tmp_path):
    folder = small_folder(tmp_path / "sounds", each=1)
    script = tmp_path / "script.py"
    script.write_text(
        f"import soundbrowser\nprint(soundbrowser.open_library().index({str(folder)!r}).added)"
    )
    assert subprocess.check_output([sys.executable, script], text=True).strip() == "3"
