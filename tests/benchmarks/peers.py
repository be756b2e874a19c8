"""What a user would script instead: `python -m tests.benchmarks.peers NAME FOLDER`."""

import sys
from pathlib import Path

import numpy as np


def decoding(path):
    import soundfile

    return soundfile.read(path, dtype="float32")[0]


def librosa_recipe(path):
    """One load and one STFT feed every feature; then means and spreads."""
    import librosa

    samples, rate = librosa.load(path)
    magnitudes = np.abs(librosa.stft(samples))
    spectral = {"S": magnitudes, "sr": rate}
    mel = librosa.feature.melspectrogram(S=magnitudes**2, sr=rate)
    tracks = np.vstack(
        [
            librosa.feature.mfcc(S=librosa.power_to_db(mel), n_mfcc=20),
            librosa.feature.spectral_contrast(**spectral),
            librosa.feature.spectral_centroid(**spectral),
            librosa.feature.spectral_bandwidth(**spectral),
            librosa.feature.spectral_rolloff(**spectral),
            librosa.feature.rms(S=magnitudes),
            librosa.feature.zero_crossing_rate(samples),
            librosa.yin(samples, fmin=50, fmax=1000, sr=rate),
        ]
    )
    return np.r_[tracks.mean(1), tracks.std(1)]


_essentia = {}


def essentia_recipe(path):
    """The same features, frames and rate, by Essentia's own algorithms."""
    import essentia
    import essentia.standard as es

    if not _essentia:
        essentia.log.warningActive = False
        rate = {"sampleRate": 22050}
        _essentia.update(
            window=es.Windowing(type="hann"),
            spectrum=es.Spectrum(),
            mfcc=es.MFCC(numberCoefficients=20, **rate),
            contrast=es.SpectralContrast(**rate),
            centroid=es.Centroid(range=11025),
            moments=es.CentralMoments(range=11025),
            roll_off=es.RollOff(**rate),
            rms=es.RMS(),
            crossings=es.ZeroCrossingRate(),
            pitch=es.PitchYinFFT(minFrequency=50, maxFrequency=1000, **rate),
        )
    do, rows = _essentia, []
    samples = es.MonoLoader(filename=str(path), sampleRate=22050, resampleQuality=4)()
    for frame in es.FrameGenerator(samples, frameSize=2048, hopSize=512):
        spectrum = do["spectrum"](do["window"](frame))
        single = [do[name](spectrum) for name in ("centroid", "roll_off")]
        single += [do["moments"](spectrum)[2], do["pitch"](spectrum)[0]]
        single += [do["rms"](frame), do["crossings"](frame)]
        rows.append(np.concatenate([do["mfcc"](spectrum)[1], do["contrast"](spectrum)[0], single]))
    return np.r_[np.mean(rows, 0), np.std(rows, 0)]


if __name__ == "__main__":
    for file in sorted(Path(sys.argv[2]).rglob("*.ogg")):
        globals()[sys.argv[1]](file)
