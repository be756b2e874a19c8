import numpy as np
import pytest
import soxr

from soundbrowser.audio.clip import Clip
from soundbrowser.audio.pictures.picture import picture
from soundbrowser.features import fused
from soundbrowser.features.fused.ultrasound import is_ultrasonic, within_hearing
from soundbrowser.library.analysing import analysis
from soundbrowser.library.analysing.amendments import CHECKED_KEY
from soundbrowser.library.indexing.indexer import index
from soundbrowser.library.searching.queries import query_file
from tests.support.cli import run
from tests.support.folders import RATE, sound, write


def calls(kilohertz, number=0, rate=384_000, seconds=0.2):
    """Falling sweeps of 6 ms, over hiss and the rumble of wind."""
    chance = np.random.default_rng([kilohertz, number])
    time = np.arange(int(seconds * rate)) / rate
    within = (time + chance.uniform(0, 0.02)) % chance.uniform(0.05, 0.08)
    hertz = 1000 * kilohertz * chance.uniform(0.95, 1.05)
    call = np.sin(2 * np.pi * hertz * (1.2 * within - 25 * within**2))
    call *= np.sin(np.pi * np.minimum(within / 0.006, 1)) ** 2
    wind = 0.1 * np.sin(2 * np.pi * chance.uniform(20, 90) * time)
    return (0.2 * call + wind + 0.005 * chance.standard_normal(len(time))).astype(np.float32)


def colony(folder, rates=(384_000, 256_000, 384_000)):
    for kilohertz in (25, 55, 100):
        for number, rate in enumerate(rates):
            write(folder / f"{kilohertz}/{number}.wav", calls(kilohertz, number, rate), rate)
    return folder


def ordinary(rate):
    noise = np.random.default_rng(0).standard_normal(rate // 2)
    fading = np.exp(-np.arange(len(noise)) / (0.02 * rate))
    raised = {kind: soxr.resample(sound(kind), RATE, rate) for kind in ("tone", "hiss", "thump")}
    return raised | {
        "silence": 0 * noise,
        "white noise": noise,
        "white burst": noise * fading,
        "a quiet room under a converter's rising noise": 1e-4 * (np.diff(noise) + 0.1 * noise[1:]),
        "sub bass under that noise": 1e-3 * np.diff(noise)
        + np.sin(250 * np.arange(len(noise) - 1) / rate),
    }


@pytest.mark.parametrize("rate", [96_000, 192_000])
def test_ordinary_sounds_at_high_rates_are_left_as_they_are(rate):
    clips = {name: Clip(np.float32(each), rate) for name, each in ordinary(rate).items()}
    assert [name for name, clip in clips.items() if within_hearing(clip) is not clip] == []


def test_a_steady_whistle_and_a_lone_pass_in_a_long_night_are_ultrasonic():
    time = np.arange(20_000) / 192_000
    assert is_ultrasonic(Clip(np.float32(np.sin(2 * np.pi * 40_000 * time)), 192_000))
    night = np.float32(0.005 * np.random.default_rng(0).standard_normal(6 * 192_000))
    night[900_000:][:96_000] = calls(48, rate=192_000, seconds=0.5)
    slowed = within_hearing(Clip(night, 192_000))
    spectrum = np.abs(np.fft.rfft(slowed.samples))
    assert slowed.seconds < 41
    assert spectrum.argmax() / slowed.seconds == pytest.approx(48_000 / 16, rel=0.15)


def test_calls_are_told_apart_whatever_their_rate_and_drawn_at_their_pitch(tmp_path):
    given = ("--features", "fused", "--method", "nn,nfl", "--protocol", "loo", "--json")
    results = run("evaluate", colony(tmp_path), *given).json["results"]
    assert [each["accuracy"] for each in results] == [1, 1]
    drawn = picture(str(tmp_path / "100/0.wav"))
    high = drawn.frequencies > 1000
    assert drawn.frequencies[high][drawn.spectrum[high].argmax()] == pytest.approx(1e5, rel=0.15)
    loudest = drawn.spectrogram[high].max(axis=0)
    assert (loudest > loudest.max() - 20).mean() < 0.15  # the calls are not smeared


def as_release_1_left_it(library, paths, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(fused, "within_hearing", lambda clip: clip)
        tasks = [analysis.Task(str(path), ("fused",), True, None) for path in paths]
        entries = [analysis.analyse_file(task).entry for task in tasks]
    for entry in entries:
        del entry.arrays[CHECKED_KEY]
    library.cache.store(entries)
    library.cache.drop_arrays(CHECKED_KEY, [entry.content for entry in entries])


def test_an_upgraded_library_tells_them_apart_after_its_next_scan(library, tmp_path, monkeypatch):
    def nearest():
        matches = query_file(library, tmp_path / "55/0.wav")[1].matches[:2]
        return [(match.sound.label, round(match.distance, 3)) for match in matches]

    index(library, [colony(tmp_path)], jobs=1)
    fresh = nearest()
    as_release_1_left_it(library, tmp_path.glob("*/*.wav"), monkeypatch)
    with library.database.writing() as connection:
        connection.execute("UPDATE sounds SET status = 'ok'")  # outdates the search index
    assert nearest() != fresh
    index(library, jobs=1)
    assert [label for label, _ in nearest()] == ["55", "55"]
    assert len(library.cache.holders(CHECKED_KEY)) == 9


def test_only_the_ultrasonic_windows_are_described_anew(library, tmp_path, monkeypatch):
    samples = soxr.resample(sound("hiss", seconds=22), RATE, 96_000)
    samples[: 5 * 96_000] = calls(30, rate=96_000, seconds=5)
    path = write(tmp_path / "dusk.wav", samples, 96_000)
    as_release_1_left_it(library, [path], monkeypatch)
    described, extract = [], analysis.extract
    monkeypatch.setattr(
        analysis, "extract", lambda part, clip: described.append(part.key) or extract(part, clip)
    )
    task = analysis.Task(str(path), ("fused",), True, library.cache.path)
    library.cache.store([analysis.analyse_file(task).entry])
    assert described == ["fused"]
    assert analysis.analyse_file(task).entry.arrays == {}
