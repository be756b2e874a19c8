"""Time and memory on recordings of 6, 60 and 120 minutes."""

from tests.benchmarks import corpus
from tests.benchmarks.measuring import PRODUCT, fresh, table, timed
from tests.benchmarks.window import drive

MINUTES = (6, 60, 120)


def measure(minutes):
    folder, home = corpus.recording(minutes), fresh("home")
    file = folder / "recording.wav"
    found = {
        "`index`": timed(*PRODUCT, "index", folder, home=home),
        "`query` with a clip": timed(*PRODUCT, "query", corpus.sources("esc10")[0], home=home),
        "`segment`": timed(*PRODUCT, "segment", file, home=home),
    }
    run, told = drive(fresh("home"), "long_file", folder)
    found["the window: indexed, drawn, played"] = (
        f"{run.megabytes:.0f} MB; drawn in {told['drawn']:.2f} s"
    )
    return found


def main():
    runs = [measure(minutes) for minutes in MINUTES]
    rows = [(job, *(each[job] for each in runs)) for job in runs[0]]
    table(["48 kHz 24-bit stereo WAV", *(f"{minutes} minutes" for minutes in MINUTES)], rows)
