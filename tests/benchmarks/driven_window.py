"""Drives the real window with clicks and keys, and prints what it measured as JSON.

python -m tests.benchmarks.driven_window SCENE [FOLDER]
"""

import gc
import json
import sys
import time

import numpy as np
import psutil
from PySide6.QtCore import QEventLoop, QPoint, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from soundbrowser.gui import application
from tests.support.window import LEFT, PLAIN, click, click_row, press


class Driver:
    def __init__(self, folders):
        self.app = QApplication([])
        application.prepare(self.app)
        self.window = application.open_window(None, folders)
        self.window.activateWindow()
        gc.freeze()
        self.session, self.browse = self.window.session, self.window.view("browse")

    def wait(self, condition, seconds=300):
        deadline = time.perf_counter() + seconds
        loop, timer = QEventLoop(), QTimer(interval=1, timerType=Qt.TimerType.PreciseTimer)
        timer.timeout.connect(
            lambda: (condition() or time.perf_counter() > deadline) and loop.quit()
        )
        timer.start()
        loop.exec()
        assert time.perf_counter() < deadline, "the window never got there"

    def rest(self, seconds):
        until = time.perf_counter() + seconds
        self.wait(lambda: time.perf_counter() > until)

    def settle(self):
        for _ in range(3):
            self.rest(0.05)
            self.wait(lambda: not self.session.busy)

    def longest_stall(self, steps, every=0.03):
        """The longest time, in ms, for which a 1 ms timer could not fire."""
        steps, longest, last, due = iter(steps), 0, time.perf_counter(), 0

        def tick():
            nonlocal longest, last, due
            now = time.perf_counter()
            longest, last = max(longest, now - last), now
            if now < due:
                return False
            due = now + every
            return next(steps, "done") == "done"

        self.wait(tick)
        return round(1000 * longest)

    def scrolling(self):
        bar = self.browse.table.verticalScrollBar()
        for step in range(150):
            yield bar.setValue(bar.maximum() * step // 150 if step % 2 else bar.value() + 3)

    def sorting(self):
        table = self.browse.table
        for key in ("class", "seconds", "name", "name", "name"):
            left = table.horizontalHeader().sectionViewportPosition(table.sounds.keys.index(key))
            click(table.horizontalHeader().viewport(), QPoint(left + 30, 8))
            yield from [None] * 25

    def typing(self):
        press(self.window, "Ctrl+F")
        for key in [*"dog bark", *"\b" * 8, *"tabla", *"\b" * 5]:
            QTest.keyClick(self.window.top_bar.search, key)
            yield from [None] * (20 if key in "ka" else 4)

    def stepping(self):
        click_row(self.browse.table, 0)
        for _ in range(40):
            press(self.window, "Down")
            yield from [None] * 4

    def panning(self):
        canvas = self.window.view("map").canvas
        QTest.mousePress(canvas, LEFT, PLAIN, canvas.rect().center())
        for step in range(150):
            yield QTest.mouseMove(canvas, canvas.rect().center() + QPoint(step, step % 50))
        QTest.mouseRelease(canvas, LEFT, PLAIN, canvas.rect().center())


def start(driver):
    driver.wait(lambda: len(driver.session.catalogue.ids))
    driver.app.processEvents()
    usable, process = time.time(), psutil.Process()
    driver.wait(lambda: driver.session.index_loader.index)
    click_row(driver.browse.table, 0)
    driver.wait(lambda: driver.session.query_runner.result)
    return {"usable": usable, "matched": time.time(), "megabytes": process.memory_info().rss / 1e6}


def clicks(driver):
    """Milliseconds from a click to painted matches, and from a key to sound at the device."""
    from soundbrowser.audio.playing.output import Output

    driver.settle()
    player, write, handed = driver.session.playback.player, Output.write, {}

    def watched(output, block):
        voice = player._engine._voice
        if voice and voice.frames_read:
            handed.setdefault(voice.cue.sound, time.perf_counter())
        write(output, block)

    Output.write = watched
    matching, to_matches, to_sound = driver.session.query_runner, [], []
    for row in range(0, 360, 9):
        started = time.perf_counter()
        click_row(driver.browse.table, row)
        driver.wait(lambda: matching.answer and matching.answer.query == matching.query)
        driver.browse.matches.first.viewport().repaint()
        to_matches.append(1000 * (time.perf_counter() - started))
        driver.rest(0.2)
        started = time.perf_counter()
        press(driver.window, "Down")
        driver.wait(lambda: driver.session.playback.path in handed)
        to_sound.append(1000 * (handed[driver.session.playback.path] - started))
        driver.rest(0.2 + row % 7 / 1000)
    return {
        "matches": np.percentile(to_matches, [50, 95]).tolist(),
        "sound": np.percentile(to_sound, [50, 95]).tolist(),
    }


def stalls(driver):
    driver.settle()
    found = {
        name: driver.longest_stall(getattr(driver, name)())
        for name in ("scrolling", "sorting", "typing", "stepping")
    }
    press(driver.window, "Ctrl+2")
    driver.settle()
    found["panning the map"] = driver.longest_stall(driver.panning())
    press(driver.window, "Ctrl+1")
    driver.settle()

    def indexing():
        driver.session.indexing.add(sys.argv[2:])
        while driver.session.indexing.job.running:
            yield from driver.scrolling()

    found["scrolling while indexing"] = driver.longest_stall(indexing())
    return found


def long_file(driver):
    driver.settle()
    indexed = time.perf_counter()
    click_row(driver.browse.table, 0)
    driver.wait(lambda: driver.browse.detail.timeline.drawn)
    drawn = time.perf_counter() - indexed
    click(driver.browse.detail.timeline.waveform.viewport())
    driver.rest(3)
    assert driver.session.playback.player.position > driver.session.shown_seconds / 3
    driver.settle()
    return {"drawn": drawn}


if __name__ == "__main__":
    scene = sys.argv[1]
    driver = Driver([] if scene == "stalls" else sys.argv[2:])
    print(json.dumps(globals()[scene](driver)))
    driver.window.close()
