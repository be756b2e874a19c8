"""The stretcher beside Signalsmith Stretch and FFmpeg's atempo, on sounds with known answers.

    python -m tests.benchmarks.stretching

Each loop is built twice from the same real hits, at 120 BPM and at the wanted tempo, so the second
is what a perfect stretch of the first would be. Needs `python-stretch`. Times are CPU time.
"""

import time
from fractions import Fraction

import numpy as np
import soxr

from soundbrowser.audio.altering.stretch import Stretched
from soundbrowser.audio.reading.mono import read_clip
from tests.benchmarks.measuring import table
from tests.conftest import SHARED_DATA

RATE, BEATS, TEMPOS = 44100, 16, (90, 110, 128, 150)


def ours(samples, frames):
    return Stretched(samples, RATE, frames).blocks()


def signalsmith(samples, frames):
    from python_stretch import Signalsmith

    stretch = Signalsmith.Stretch()
    stretch.preset(2, RATE)
    stretch.timeFactor = len(samples) / frames
    yield stretch.process(np.ascontiguousarray(samples.T)).T


def atempo(samples, frames):
    import av

    graph = av.filter.Graph()
    source = graph.add_abuffer(
        sample_rate=RATE, format="flt", layout="stereo", time_base=Fraction(1, RATE)
    )
    graph.link_nodes(
        source, graph.add("atempo", str(len(samples) / frames)), graph.add("abuffersink")
    )
    graph.configure()
    for first in [*range(0, len(samples), 4096), None]:
        frame = None
        if first is not None:
            block = samples[first : first + 4096].reshape(1, -1)
            frame = av.AudioFrame.from_ndarray(block, format="flt", layout="stereo")
            frame.sample_rate, frame.pts = RATE, first
        graph.push(frame)
        try:
            while True:
                yield graph.pull().to_ndarray().reshape(-1, 2)
        except (BlockingIOError, EOFError):
            pass


def drum_loop(hits, tempo):
    """Eighth notes, and where they start."""
    frames = round(BEATS * 60 / tempo * RATE)
    loop, starts = np.zeros(frames + RATE, np.float32), []
    for step, hit in enumerate(hits):
        starts.append(round(step * 30 / tempo * RATE))
        loop[starts[-1] :][: len(hit)] += hit
    return np.c_[loop, loop][:frames], starts


def attack_errors(stretched, ideal, starts):
    """Each hit's shift in ms, and the likeness of its first 20 ms once that is undone."""
    reach, size = RATE // 40, RATE // 50
    for start in starts[1:-1]:
        wanted, near = ideal[start : start + size, 0], stretched[start - reach :, 0]
        near = near[: 2 * reach + size].astype(float)
        energy = np.convolve(near**2, np.ones(size), "valid") * (wanted @ wanted)
        likeness = np.correlate(near, wanted) / np.sqrt(energy + 1e-12)
        yield abs(likeness.argmax() - reach) * 1000 / RATE, likeness.max()


def chord():
    """A minor chord over a low E, of whole cycles, so that it loops."""
    times = np.arange(BEATS * RATE // 2) / RATE
    notes = [hertz * n for hertz in (41.25, 164.75, 196.0, 247.0) for n in (1, 2, 3, 5)]
    tone = sum(np.sin(2 * np.pi * hertz * times + n) for n, hertz in enumerate(notes)) / 20
    return np.c_[tone, tone].astype(np.float32), notes


def impurity(stretched, notes):
    """Decibels of all that lies over 2 Hz from a note, with the loop played twice."""
    twice = np.tile(stretched[:, 0], 2)
    power = np.abs(np.fft.rfft(twice * np.hanning(len(twice)))) ** 2
    hertz = np.fft.rfftfreq(len(twice), 1 / RATE)
    return 10 * np.log10(power[np.abs(hertz[:, None] - notes).min(1) > 2].sum() / power.sum())


def main():
    rng = np.random.default_rng(0)
    paths = sorted((SHARED_DATA / "packs" / "mck-drum-machines").rglob("*.ogg"))
    kits = []
    for _ in range(6):
        clips = [read_clip(str(path)) for path in rng.choice(paths, 4)]
        hits = [soxr.resample(clip.samples, clip.rate, RATE)[: RATE // 3] for clip in clips]
        hits = [hit / np.abs(hit).max() * np.linspace(0.5, 0, len(hit)) for hit in hits]
        kits.append([hits[n] for n in rng.integers(4, size=2 * BEATS)])
    rows = []
    for name, stretch in {"ours": ours, "Signalsmith": signalsmith, "atempo": atempo}.items():
        errors, first, whole, impure = [], [], [], []
        for tempo in TEMPOS:
            for hits in kits:
                ideal, starts = drum_loop(hits, tempo)
                loop, began = drum_loop(hits, 120)[0], time.process_time()
                blocks = stretch(loop, len(ideal))
                opening = next(blocks)
                first.append(1000 * (time.process_time() - began))
                stretched = np.concatenate([opening, *blocks])
                whole.append(1000 * (time.process_time() - began))
                errors += attack_errors(stretched, ideal, starts)
            tone, notes = chord()
            impure.append(impurity(np.concatenate([*stretch(tone, len(ideal))]), notes))
        shifts, likeness = np.transpose(errors)
        rows.append(
            (
                name,
                f"{np.median(first):.0f}, {np.median(whole):.0f} ms",
                "{:.1f}, {:.1f} ms".format(*np.percentile(shifts, [50, 95])),
                f"{likeness.mean():.2f}",
                f"{np.mean(impure):.0f} dB",
            )
        )
    heads = ["first samples, all", "hits off the beat: median, p95", "attacks' likeness"]
    table(["8 s of stereo", *heads, "chord's impurity"], rows)


if __name__ == "__main__":
    main()
