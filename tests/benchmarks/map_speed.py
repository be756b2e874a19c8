"""Time and memory of the map's layout, and what each gesture costs the window's thread.

    python tests/benchmarks/map_speed.py FOLDER [COUNT ...]

Large libraries are made from the points of FOLDER's sounds: each is a random blend of two of
them from one class, with a little noise. Times are CPU times on one core.
"""

import os
import sys
import time
import tracemalloc

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

import numpy as np
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication
from threadpoolctl import threadpool_limits

from soundbrowser.features.registry import feature_set
from soundbrowser.gui.map.canvas import Canvas
from soundbrowser.gui.map.colouring import by_class
from soundbrowser.gui.map.scene import filtered
from soundbrowser.library.indexer import scratch_library
from soundbrowser.library.map import SoundMap
from soundbrowser.library.search_index import current_index
from soundbrowser.models import layout
from soundbrowser.progress import silent

LEFT, SHIFT = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.ShiftModifier


def blended(points, labels, count):
    rng = np.random.default_rng(0)
    first = rng.integers(len(points), size=count)
    second = first.copy()
    for label in np.unique(labels):
        rows = labels[first] == label
        second[rows] = rng.choice(np.flatnonzero(labels == label), rows.sum())
    share = rng.random((count, 1), np.float32)
    noise = rng.standard_normal((count, points.shape[1]), np.float32) * 0.2 * points.std(0)
    return share * points[first] + (1 - share) * points[second] + noise, labels[first]


def longest(actions):
    """The longest that one action and its repaint took, in ms."""
    times = []
    for action in actions:
        started = time.thread_time()
        action()
        QApplication.processEvents()
        times.append(time.thread_time() - started)
    return f"{1000 * max(times):.0f} ms"


def gestures(positions, labels):
    ids = np.arange(1, len(positions) + 1)
    points = filtered(SoundMap(ids, positions, ids), ids)
    canvas = Canvas()
    canvas.resize(1460, 940)
    canvas.selected.connect(canvas.show_selection)
    canvas.show_points(points, by_class(labels + 1.0).colours(points.rows))
    canvas.show_all()
    canvas.show()
    QApplication.processEvents()
    path = [QPoint(700 + int(450 * np.cos(a)), 470 + int(400 * np.sin(a))) for a in np.r_[0:6:0.2]]

    def moves(scale=1.0):
        return [lambda p=p: QTest.mouseMove(canvas, path[0] + (p - path[0]) * scale) for p in path]

    def dragged(modifier, scale):
        QTest.mousePress(canvas, LEFT, modifier, path[0])
        return longest([*moves(scale), lambda: QTest.mouseRelease(canvas, LEFT, modifier, path[0])])

    plain = Qt.KeyboardModifier.NoModifier
    return (
        f"hover {longest(moves())}, pan {dragged(plain, 0.2)}, lasso {dragged(SHIFT, 1)}, "
        f"pan with {len(canvas.selection):,} selected {dragged(plain, 0.2)}, "
        f"zoom {longest([lambda: canvas.zoom(1)] * 12)}"
    )


def main(folder, *counts):
    application = QApplication([])
    features = feature_set("fused")
    with scratch_library(folder, [features], silent) as library:
        index = current_index(library, features)
        real = np.array(index.sound_points), index.labels
    layout.arrange(real[0][:30])  # imports
    for count in map(int, counts or (1000, 10_000, 100_000)):
        points, labels = blended(*real, count)
        tracemalloc.start()
        started = time.process_time()
        with threadpool_limits(1):
            positions = layout.arrange(points)
        seconds, peak = time.process_time() - started, tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        print(f"{count:,} sounds: layout {seconds:.1f} s, {peak / 1e6:.0f} MB of arrays; ", end="")
        print(gestures(positions, labels), flush=True)
    application.quit()


if __name__ == "__main__":
    main(*sys.argv[1:])
