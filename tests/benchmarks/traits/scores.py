"""Tempo, root and key from the audio alone, beside Essentia's and librosa's estimators."""

from dataclasses import replace

import numpy as np

from soundbrowser.audio.clip import Clip
from soundbrowser.audio.reading.mono import read_clip
from soundbrowser.audio.tags.notes import key_number
from soundbrowser.features.traits.hearing import Heard, hear
from soundbrowser.features.traits.sound import RATE
from tests.benchmarks.measuring import table
from tests.benchmarks.traits import fit
from tests.benchmarks.traits.corpus import corpus


def percent(truths):
    return f"{100 * np.mean(list(truths)):.1f}"


def tempo_scores(found, wanted):
    """A blank counts as a miss."""
    errors = np.abs(np.outer([bpm or 0 for bpm in found], (1, 0.5, 2)) - np.c_[wanted])
    return f"{percent(errors[:, 0] <= 0.5)} / {percent(errors.min(1) <= 0.5)}"


def tempos(clips, heard):
    import essentia.standard as essentia
    import librosa

    known = fit.all_examples(clips.items())
    ours = {}
    for each, (bpm, confidence, loop) in zip(known, fit.held_out(known), strict=True):
        if each.item in heard:
            told = replace(heard[each.item], tempo=bpm, tempo_confidence=confidence, loop=loop)
            ours.setdefault((each.item.sort, each.variant), []).append((each, told))

    rows = []
    for (sort, variant), pairs in ours.items():
        if sort == "loop" or (sort == "rendered loop" and not variant):
            wanted = [each.bpm for each, _ in pairs]
            scores = [tempo_scores([told.sure_tempo for _, told in pairs], wanted), "", ""]
            if (sort, variant) == ("loop", ""):
                loops = [clips[each.item] for each, _ in pairs]
                percival = [essentia.PercivalBpmEstimator()(loop.at(44_100)) for loop in loops]
                plain = [librosa.feature.tempo(y=loop.at(RATE), sr=RATE)[0] for loop in loops]
                scores[1:] = tempo_scores(percival, wanted), tempo_scores(plain, wanted)
            rows += [(f"{sort} {variant}".strip(), len(pairs), *scores)]
    table(["% within 0.5 BPM / or half or double", "sounds", "ours", "Essentia", "librosa"], rows)
    table(
        ["", "sounds", "% with a tempo", "% called one-shots"],
        [
            (
                f"{sort} {variant}".strip(),
                len(pairs),
                percent(bool(told.sure_tempo) for _, told in pairs),
                "" if variant else percent(told.sure_loop is False for _, told in pairs),
            )
            for (sort, variant), pairs in ours.items()
            if not variant or sort == "field recording"
        ],
    )


def roots(clips, heard):
    import essentia.standard as essentia
    import librosa

    def median_note(samples, pitches):
        """Over the frames within 10 dB of the loudest."""
        levels = librosa.feature.rms(y=samples, frame_length=2048, hop_length=512)[0]
        loud = levels >= 0.316 * levels.max()
        return round(librosa.hz_to_midi(max(np.median(pitches[: len(loud)][loud]), 1)))

    def by_librosa(samples):
        return median_note(samples, librosa.yin(samples, fmin=26, fmax=4400, sr=RATE))

    def by_essentia(samples):
        yin = essentia.PitchYinFFT(frameSize=2048, sampleRate=RATE)
        spectrum, window = essentia.Spectrum(), essentia.Windowing(type="hann")
        cut = librosa.util.frame(np.pad(samples, 1024), frame_length=2048, hop_length=512).T
        return median_note(samples, np.array([yin(spectrum(window(f.copy())))[0] for f in cut]))

    rows = []
    for sort, tuning in (("note", False), ("rendered note", False), ("note", True)):
        items = [item for item in clips if (item.sort, item.tuning) == (sort, tuning)]
        scores = [percent(heard[item].sure_root == item.root for item in items)] + [
            percent(peer(clips[item].at(RATE)) == item.root for item in items)
            for peer in (by_essentia, by_librosa)
        ]
        rows += [(sort + ", tuned on" * tuning, len(items), *scores)]
    table(["% right note and octave", "sounds", "ours", "Essentia", "librosa"], rows)
    rows = []
    for sort in ("hat", "loop", "field recording"):
        told = [heard[item] for item in clips if item.sort == sort and not item.tuning]
        rooted = percent(each.sure_root is not None and not each.sure_loop for each in told)
        rows += [(sort, len(told), rooted, percent(bool(each.sure_key) for each in told))]
    table(["", "sounds", "% with a root", "% with a key"], rows)


def keys(clips, heard):
    import essentia.standard as essentia

    def by_essentia(clip, profile):
        tonic, scale, _ = essentia.KeyExtractor(profileType=profile)(clip.at(44_100))
        return tonic + "m" * (scale == "minor")

    def over_drums(item, drums):
        """A real drum loop, brought to the same tempo and power."""
        notes = clips[item].at(RATE)
        beat = Clip(clips[drums].at(RATE), round(RATE * item.tempo / drums.tempo)).at(RATE)
        return Clip(notes + np.resize(beat, len(notes)) * (notes.std() / beat.std()), RATE)

    items = [item for item in clips if item.key is not None and not item.tuning]
    drums = [item for item in clips if item.pack.startswith("waivops")]
    mixes = [over_drums(item, drums[n % len(drums)]) for n, item in enumerate(items)]
    rows = []
    for name, sounds, told in (
        ("rendered loops", [clips[item] for item in items], [heard[item] for item in items]),
        ("the same over drums", mixes, [Heard.of(hear([mix])) for mix in mixes]),
    ):
        found = [[each.sure_key for each in told]]
        found += [[by_essentia(c, profile) for c in sounds] for profile in ("bgate", "edma")]
        scores = [
            percent(
                bool(key) and key_number(key) == item.key
                for key, item in zip(f, items, strict=True)
            )
            for f in found
        ]
        rows += [(name, len(items), *scores, percent(key is None for key in found[0]))]
    table(["% right key", "sounds", "ours", "Essentia", "Essentia, edma", "ours blank"], rows)


def main():
    import essentia

    essentia.log.infoActive = False
    clips = {item: read_clip(item.path) for item in corpus()}
    heard = {item: Heard.of(hear([clip])) for item, clip in clips.items()}
    for part in (tempos, roots, keys):
        part(clips, heard)
