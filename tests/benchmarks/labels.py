"""CPU time of editing, exporting and importing labels: `python -m tests.benchmarks.labels`."""

import os
import tempfile
import time
from pathlib import Path

from soundbrowser.library.contents.filters import select_ids
from soundbrowser.library.label_csv import sheet as label_csv
from soundbrowser.library.organising import edits, labels
from soundbrowser.library.store.store import Store
from tests.support.listed import invented

SOUNDS = 100_000


def timed(title, function, *arguments):
    started = time.process_time()
    result = function(*arguments)
    print(f"{time.process_time() - started:5.1f} s  {title}")
    return result


def measure(library, folder):
    names = [f"pack {n % 2000}/kind {n % 50}/{n // 2000}.wav" for n in range(SOUNDS)]
    invented(library, folder / "sounds", names)
    own, foreign = folder / "own.csv", folder / "foreign.csv"
    rows = (f"D:/Audio/{name},other {n % 50}".replace("/", "\\") for n, name in enumerate(names))
    foreign.write_text("\n".join(["path,label", *rows]))

    def import_labels(path):
        sheet = label_csv.read_sheet(library, path)
        assert len(sheet.labels) == SOUNDS
        label_csv.apply_sheet(library, sheet)

    timed("export", label_csv.export_labels, library, own)
    edit = timed("set one class for all", labels.set_class, library, select_ids(library), "all")
    timed("undo that", edits.undo, library, edit)
    timed("import paths from another machine", import_labels, foreign)
    timed("import the export", import_labels, own)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        os.environ["SOUNDBROWSER_HOME"] = temporary
        with Store() as library:
            measure(library, Path(temporary))
