import errno
import io
from pathlib import Path

import numpy as np
import pytest
import soundfile

from soundbrowser.audio.encode import FORMATS, write_sound
from soundbrowser.errors import Cancelled
from soundbrowser.features.traits.loudness import Meter
from soundbrowser.library.exporting.audition import Audition, copy_name
from soundbrowser.library.exporting.copies import Settings, export_files
from soundbrowser.library.exporting.dragged import DraggedCopies
from soundbrowser.library.exporting.facts import Facts
from soundbrowser.library.store.store import Store
from soundbrowser.progress import silent
from tests.support.cli import run
from tests.support.loops import beat_loop, pitch, tick_times
from tests.support.sound_files import sweep


@pytest.fixture
def library():
    with Store(None) as opened:
        yield opened


def source(folder, name, samples, rate=44100, subtype="PCM_24"):
    soundfile.write(folder / name, samples, rate, subtype)
    return folder / name


def export(folder, *arguments):
    return run("export", *arguments, "--out", folder / "out", "--json")


def test_a_stretched_loop_is_its_beats_long_and_named_for_what_it_now_is(tmp_path):
    loop = source(tmp_path, "Keys 120bpm Am.wav", beat_loop())
    hit = source(tmp_path, "Hit.wav", beat_loop()[:4410])
    ran = export(tmp_path, loop, hit, "--tempo", 128, "--semitones", -2, "--rate", 48000)
    names = ["Keys 128bpm Gm -2st.wav", "Hit -2st.wav"]
    assert ran.json == {"files": [str(tmp_path / "out" / name) for name in names]}
    assert "Hit.wav was not stretched" in ran.err
    copy, rate = soundfile.read(ran.json["files"][0])
    assert (copy.shape, rate) == ((90000, 2), 48000)
    assert pitch(copy[:, 0], rate) == pytest.approx(392, abs=0.6)
    np.testing.assert_allclose(np.diff(tick_times(copy[:, 1], rate)), 60 / 128, atol=1e-3)


@pytest.mark.parametrize(
    ("ending", "subtype"), [("flac", "PCM_16"), ("aiff", "PCM_24"), ("aiff", "FLOAT")]
)
def test_a_change_of_format_alone_changes_no_sample(tmp_path, ending, subtype):
    path = source(tmp_path, "six.wav", sweep(0.2, channels=6), subtype=subtype)
    (copy,) = export(tmp_path, path, "--format", ending).json["files"]
    assert (soundfile.info(copy).format, soundfile.info(copy).subtype) == (ending.upper(), subtype)
    np.testing.assert_array_equal(soundfile.read(copy)[0], soundfile.read(path)[0])


@pytest.mark.parametrize(("ending", "rate"), [("mp3", 48000), ("ogg", 96000)])
def test_lossy_copies_keep_length_and_pitch(tmp_path, ending, rate):
    path = source(tmp_path, "a.wav", beat_loop(beats=1, rate=96000), 96000)
    (copy,) = export(tmp_path, path, "--format", ending).json["files"]
    samples, found = soundfile.read(copy)
    assert (samples.shape, found) == ((rate // 2, 2), rate)
    assert pitch(samples[:, 0], rate) == pytest.approx(440, abs=0.5)


def test_sixteen_bits_keep_a_tone_below_their_last_bit(tmp_path):
    path = source(tmp_path, "a.wav", beat_loop()[:, 0] / 32768)
    (copy,) = export(tmp_path, path, "--bits", 16).json["files"]
    assert pitch(soundfile.read(copy)[0], 44100) == pytest.approx(440, abs=0.5)


def test_a_sound_past_full_scale_is_turned_down_and_the_user_told(tmp_path):
    tone = beat_loop()[:9000, 0] / 0.3
    ran = export(tmp_path, source(tmp_path, "hot.wav", 2 * tone, subtype="FLOAT"), "--bits", 24)
    assert "hot.wav was turned down by 6.02 dB" in ran.err
    np.testing.assert_allclose(soundfile.read(ran.json["files"][0])[0], tone, atol=1e-6)


def test_nothing_is_overwritten_and_a_bad_file_stops_no_other(tmp_path):
    good, bad = source(tmp_path, "a.wav", sweep(0.1)), tmp_path / "bad.wav"
    bad.write_text("words")
    before = good.read_bytes()
    ran = run("export", bad, good, "--out", tmp_path)
    assert (ran.status, ran.err) == (
        1,
        "Error: bad.wav was not exported: not a known sound format.\n",
    )
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a (2).wav", "a.wav", "bad.wav"]
    assert good.read_bytes() == (tmp_path / "a (2).wav").read_bytes() == before


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--format wma", "choose wav, aiff, flac, mp3 or ogg"),
        ("--format flac --bits 32", "FLAC has 16 or 24 bits"),
        ("--format mp3 --bits 16", "no bit depth"),
        ("--format mp3 --rate 96000", "48000 would do"),
        ("--format mp3", "MP3 cannot hold 4 channels"),
        ("--rate 48", "A rate is from"),
        ("--tempo nan", "A tempo is from 20 to 400"),
        ("--semitones 100", "at most 48"),
    ],
)
def test_an_impossible_wish_gets_one_line(tmp_path, options, cause):
    ran = export(tmp_path, source(tmp_path, "a.wav", sweep(0.1, channels=4)), *options.split())
    assert (ran.status, ran.out, ran.err.count("\n")) == (1, "", 1)
    assert cause in ran.err
    assert not [*tmp_path.glob("out/*")]


def test_a_region_keeps_every_channel_and_its_own_samples(tmp_path, library):
    sound = sweep(1, channels=4)
    path = source(tmp_path, "a.wav", sound, subtype="FLOAT")
    (copy,) = export_files(library, [path], tmp_path, Settings(), (0.25, 0.5)).files
    assert copy.endswith("a 0.25-0.50.wav")
    np.testing.assert_array_equal(soundfile.read(copy)[0], sound[11025:22050])


def test_a_dragged_copy_is_deleted_only_if_no_other_program_was_offered_it(tmp_path, library):
    hit, copies = str(source(tmp_path, "Hit.wav", beat_loop()[:4410])), DraggedCopies(library)
    own, given, unused = (
        copies.files([hit], None, Audition(semitones=n), silent) for n in range(3)
    )
    copies.keep(given)
    copies.discard([*own, *given, *unused])
    assert [Path(each).exists() for each in (*own, *given, *unused)] == [True, True, False]


def test_a_stopped_export_leaves_whole_files_only(tmp_path, library):
    calls = []

    def progress(stage, done, total):
        calls.append(done)
        if calls.count(1) == 3:
            raise Cancelled

    paths = [source(tmp_path, name, sweep(2)) for name in ("a.wav", "b.wav")]
    with pytest.raises(Cancelled):
        export_files(library, paths, tmp_path / "out", Settings("flac"), progress=progress)
    assert [path.name for path in (tmp_path / "out").iterdir()] == ["a.flac"]


@pytest.mark.parametrize("ending", FORMATS)
def test_a_full_disk_is_noticed_in_every_format(ending):
    class Small(io.BytesIO):
        def write(self, data):
            if self.tell() + len(data) > 5000:
                raise OSError(errno.ENOSPC, "No space left on device")
            return super().write(data)

    kind = FORMATS[ending]
    with pytest.raises(OSError, match="No space"):
        write_sound(Small(), lambda: [sweep(1)], kind, 44100, 2, min(kind.depths, default=None))


def test_quiet_and_loud_and_mono_sounds_come_out_equally_loud(tmp_path, library):
    tone, noise = beat_loop()[:, :1], np.random.default_rng(0).uniform(-1, 1, (44100, 2))
    click = np.r_[0.5, np.zeros(9000)]
    sounds = {"quiet.wav": tone / 30, "loud.wav": noise, "click.wav": click}
    paths = [source(tmp_path, name, samples) for name, samples in sounds.items()]
    settings = Settings(audition=Audition(equal_loudness=True))
    meters = []
    for copy in export_files(library, paths, tmp_path, settings).files:
        samples = soundfile.read(copy, dtype="float32", always_2d=True)[0]
        meters.append(Meter(44100, 2))
        meters[-1].add(np.broadcast_to(samples, (len(samples), 2)))
    assert [meter.loudness for meter in meters[:2]] == pytest.approx([-20, -20], abs=0.05)
    assert meters[2].peak == pytest.approx(-1, abs=0.01)


@pytest.mark.parametrize(
    ("name", "facts", "wishes", "expected"),
    [
        ("120bpm_id_120", {"tempo": 120}, {"tempo": 97.5}, "97.5bpm_id_120"),
        ("Groove", {"tempo": 120}, {"tempo": 128, "reverse": True}, "Groove 128bpm reversed"),
        ("Pad_90_F#min", {"tempo": 90, "key": "F#m"}, {"key": "C"}, "Pad_90_Am +3st"),
        ("Break 80 BPM", {"tempo": 80}, {"semitones": 12}, "Break 160 BPM +12st"),
        ("Bass_E1", {"root": "E1"}, {"semitones": -5, "key": "G"}, "Bass_B0 -5st"),
        ("Crash 120", {"tempo": 120, "loop": False}, {"tempo": 128, "slow": True}, "Crash 120"),
    ],
)
def test_a_copys_name_states_no_old_tempo_key_or_note(name, facts, wishes, expected):
    facts = Facts(44100, 8.0, **facts)
    assert copy_name(f"{name}.wav", facts, Audition(**wishes).treatment(facts)) == expected
