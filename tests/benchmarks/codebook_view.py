"""The time from choosing a sound until the Codebook view has drawn it.

python -m tests.benchmarks.codebook_view [--library FILE]
"""

import argparse
import time

import numpy as np
from PySide6.QtCore import QEventLoop
from PySide6.QtWidgets import QApplication

from soundbrowser.gui import application
from soundbrowser.library.contents.filters import SoundFilter, select_ids
from soundbrowser.library.contents.sounds import get_sounds


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--library")
    app = QApplication([])
    application.prepare(app)
    window = application.open_window(parser.parse_args().library)
    window.resize(1280, 720)
    window.show_view("codebook")
    session, view = window.session, window.current_view

    def wait_for(condition):
        while not condition():
            app.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)

    wait_for(lambda: view.state.study and not session.busy)
    ids = select_ids(session.library, SoundFilter(shortest=4.9, longest=5.1), searchable=True)
    times = []
    for sound in get_sounds(session.library, ids[:: max(len(ids) // 20, 1)]):
        started = time.perf_counter(), time.process_time()
        session.ask(sound.path, play=False)
        wait_for(lambda path=sound.path: view.state.study.path == path)
        view.repaint()
        times.append(np.subtract((time.perf_counter(), time.process_time()), started))
        wait_for(lambda: not session.busy)
    window.close()
    for name, seconds in zip(("clock", "CPU"), np.transpose(times), strict=True):
        print(f"{name}: median {np.median(seconds):.2f} s, longest {seconds.max():.2f} s")


if __name__ == "__main__":
    main()
