"""Drives the real window with clicks and keys, and prints what it measured as JSON.

python -m tests.benchmarks.driven_window SCENE [FOLDER]
"""

import gc
import json
import sys
import time
import timeit
from collections import defaultdict
from functools import partial

import numpy as np
import psutil
from PySide6.QtCore import QEventLoop, QPoint, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from soundbrowser.gui import application
from soundbrowser.library.contents.filters import EVERYTHING
from soundbrowser.library.contents.sounds import get_sounds
from soundbrowser.library.organising.labels import set_class
from tests.support.window import LEFT, PLAIN, click, click_place, click_row, press

_INDEXING_SECONDS = 15


class Driver:
    def __init__(self, folders):
        self.app = QApplication([])
        application.prepare(self.app)
        self.window = application.open_window(None, folders)
        self.window.activateWindow()
        gc.freeze()
        self.session, self.browse = self.window.session, self.window.view("browse")

    def wait(self, condition, seconds=900, every_ms=1):
        deadline = time.perf_counter() + seconds
        loop, timer = QEventLoop(), QTimer(interval=every_ms, timerType=Qt.TimerType.PreciseTimer)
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
            self.wait(lambda: not self.session.busy, every_ms=17)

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

    def until_listed(self, act):
        """Seconds until the table shows the outcome, and the longest stall in ms."""
        catalogue, started = self.session.catalogue, time.perf_counter()

        def steps():
            nonlocal started
            for _ in act():
                started = time.perf_counter()
                yield
            while catalogue._lister.busy:
                yield
            self.browse.table.viewport().repaint()

        stall = self.longest_stall(steps(), every=0)
        return time.perf_counter() - started, stall

    def until_matched(self, is_new):
        """Until matches from an index of which `is_new` holds are painted."""
        loader, matching = self.session.index_loader, self.session.query_runner
        self.wait(lambda: is_new(loader.index) and not matching.ranking)
        self.browse.matches.first.viewport().repaint()
        return time.perf_counter()

    def change_class(self):
        """Seconds from giving the best match a new class until the matches reflect that."""
        best, name = self.session.query_runner.result.matches[0].sound, f"Changed {time.time()}"
        before, started = self.session.index_loader.index, time.perf_counter()
        self.session.catalogue.edit(lambda library: set_class(library, [best.id], name))
        seconds = self.until_matched(lambda index: index is not before) - started
        index, changed = (
            self.session.index_loader.index,
            get_sounds(self.session.library, [best.id]),
        )
        assert (
            index.class_ids[index.labels[index.rows_of(np.array([best.id]))]] == changed[0].class_id
        )
        return seconds

    def scrolling(self):
        bar = self.browse.table.verticalScrollBar()
        for step in range(150):
            yield bar.setValue(bar.maximum() * step // 150 if step % 2 else bar.value() + 3)

    def control(self):
        """A steady 10 ms of work at the machine's best. The rest is the machine's doing."""
        best = min(timeit.repeat(lambda: sum(range(100_000)), number=1, repeat=50))
        count = int(100_000 * 0.01 / best)
        return (sum(range(count)) for _ in range(150))

    def sorting(self):
        table = self.browse.table
        for key in ("class", "seconds", "name", "name", "name"):
            table.sort_by(key)
            yield from [None] * 25

    def typing(self):
        press(self.window, "Ctrl+F")
        for key in [*"dog bark", *"\b" * 8, *"tabla", *"\b" * 5]:
            QTest.keyClick(self.window.top_bar.search, key)
            yield from [None] * (20 if key in "ka" else 4)

    def stepping(self, pause=4):
        for _ in range(200 // (1 + pause)):
            press(self.window, "Down")
            yield from [None] * (1 + pause)
        yield from [None] * 15

    def holding(self):
        return self.stepping(pause=0)

    def panning(self):
        canvas = self.window.view("map").canvas
        QTest.mousePress(canvas, LEFT, PLAIN, canvas.rect().center())
        for step in range(150):
            yield QTest.mouseMove(canvas, canvas.rect().center() + QPoint(step, step % 50))
        QTest.mouseRelease(canvas, LEFT, PLAIN, canvas.rect().center())


def start(driver):
    driver.wait(lambda: len(driver.session.catalogue.ids))
    driver.app.processEvents()
    usable, process, catalogue = time.time(), psutil.Process(), driver.session.catalogue
    counted = [usable] if catalogue.loaded else []
    catalogue.changed.connect(lambda: counted.append(time.time()))
    driver.wait(lambda: driver.session.index_loader.index)
    click_row(driver.browse.table, 0)
    driver.wait(lambda: driver.session.query_runner.result)
    matched, megabytes = time.time(), process.memory_info().rss / 1e6
    driver.wait(lambda: counted)
    return {"usable": usable, "counted": counted[0], "matched": matched, "megabytes": megabytes}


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
    painted = {}

    def paint():
        # At once: a timer that noticed the answer only after Qt had painted it would count twice.
        driver.browse.matches.first.viewport().repaint()
        painted.setdefault(matching.answer.query, time.perf_counter())

    matching.answered.connect(paint)
    for row in range(0, 360, 9):
        started = time.perf_counter()
        click_row(driver.browse.table, row)
        driver.wait(lambda: matching.query in painted)
        to_matches.append(1000 * (painted[matching.query] - started))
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
        for name in ("control", "scrolling", "sorting", "typing")
    }
    click_row(driver.browse.table, 0)
    driver.settle()
    found["stepping through sounds, seven a second"] = driver.longest_stall(driver.stepping())
    found["holding an arrow key"] = driver.longest_stall(driver.holding())
    press(driver.window, "Ctrl+2")
    driver.settle()
    found["panning the map"] = driver.longest_stall(driver.panning())
    press(driver.window, "Ctrl+1")
    driver.settle()

    def indexing():
        driver.session.indexing.add(sys.argv[2:])
        deadline = time.perf_counter() + _INDEXING_SECONDS
        while driver.session.indexing.job.running and time.perf_counter() < deadline:
            yield from driver.scrolling()

    found["scrolling while indexing"] = driver.longest_stall(indexing())
    return found


def changes(driver):
    """Seconds until matches reflect a change. Each folder of the arguments has ten new files."""
    session, found = driver.session, defaultdict(list)
    driver.settle()
    for row, folder in enumerate(sys.argv[2:]):
        click_row(driver.browse.table, 7 * row)
        driver.settle()
        found["a changed class"].append(driver.change_class())
        started = time.perf_counter()
        driver.settle()
        found["the refit that follows"].append(time.perf_counter() - started)

        ask, count = session.library.database.value, len(session.index_loader.index.ids)
        last, started = ask("SELECT max(id) FROM sounds"), time.perf_counter()
        session.indexing.add([folder])
        new = f"SELECT count(*) FROM sounds WHERE id > {last} AND status = 'ok'"
        driver.wait(lambda ask=ask, new=new: ask(new) == 10)
        analysed = time.perf_counter()
        matched = driver.until_matched(lambda index, count=count: len(index.ids) == count + 10)
        found["ten new files, once they are analysed"].append(matched - analysed)
        found["ten new files, from adding their folder"].append(matched - started)
        driver.settle()
    return found


def everyday(driver):
    """For each thing done: seconds until it shows, and the longest stall in ms."""
    session, window, table = driver.session, driver.window, driver.browse.table
    driver.rest(7)  # the check of a large library starts after five
    driver.settle()

    def typed(text):
        press(window, "Ctrl+F")
        for key in text:
            due = time.perf_counter() + 0.12
            while time.perf_counter() < due:
                yield
            QTest.keyClick(window.top_bar.search, key)

    def once(act, *arguments):
        def steps():
            yield
            act(*arguments)

        return steps

    acts = {f"typing {text}": partial(typed, text) for text in ("dog bark", "tabl", "kind:snare")}
    summary = session.catalogue.summary
    places = {"a class": summary.classes[7].name, "a kind": "Snare", "Favourites": "Favourites"}
    acts |= {f"the sidebar: {name}": once(click_place, window, x) for name, x in places.items()}
    acts |= {f"sorting by {key}": once(table.sort_by, key) for key in ("class", "seconds", "name")}
    found = {}
    for name, act in acts.items():
        found[name] = driver.until_listed(act)
        driver.settle()
        session.catalogue.set_filter(EVERYTHING)
        driver.settle()

    click_row(table, 0)
    driver.settle()
    started, summary = time.perf_counter(), session.catalogue.summary
    found["a changed class: in the matches"] = driver.change_class(), None
    library = session.library
    for name, is_due in {
        "in the sidebar": lambda: session.catalogue.summary is summary,
        "in the backup": lambda: library.needs_backup,
        "in the refit": lambda: session.index_loader.busy,
    }.items():
        stall = driver.longest_stall(iter(is_due, False), every=0.1)
        found[f"a changed class: {name}"] = time.perf_counter() - started, stall
    driver.settle()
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
    driver = Driver([] if scene in ("stalls", "changes") else sys.argv[2:])
    print(json.dumps(globals()[scene](driver)))
    driver.window.close()
