"""The Review window's longest stalls with long lists: `python -m tests.benchmarks.review`.

The lists are invented, so this measures the window and not the search. A stall is the CPU time
that the GUI thread spends between two ticks of a 1 ms timer.
"""

import os
import tempfile
import time
from pathlib import Path

from PySide6.QtTest import QTest

from soundbrowser.gui.state.index_loader import IndexLoader
from soundbrowser.gui.state.indexing import Indexing
from soundbrowser.gui.tools.organise.review.review_page import ReviewPage
from soundbrowser.gui.tools.organise.review.review_window import ReviewWindow
from soundbrowser.library.organising.review import Proposal
from soundbrowser.library.store.store import Store
from tests.benchmarks.driven_window import Driver
from tests.support.listed import invented
from tests.support.window import click, click_row, press

SUGGESTIONS, GROUPS, CLASSES = 50_000, 10_000, 50


def invent(folder):
    """What each page's search would find. The sounds have no files."""
    names = [f"{n}.wav" for n in range(SUGGESTIONS)]
    names += [f"kind {n % CLASSES}/{n}.wav" for n in range(2 * GROUPS)]
    with Store() as library:
        invented(library, folder, names)
        library.database.execute("UPDATE sounds SET status = 'ok', content = randomblob(16)")
    proposals = [
        Proposal(n + 1, 0, 1 + n % CLASSES, 1 - n / (2 * SUGGESTIONS)) for n in range(SUGGESTIONS)
    ]
    groups = [(SUGGESTIONS + 2 * n + 1, SUGGESTIONS + 2 * n + 2) for n in range(GROUPS)]
    return {"Suggested classes": proposals, "Duplicates": groups}


def report(driver, title, *steps):
    """Takes the steps one by one, each when the window has nothing left to do."""
    waiting, longest, last, calm = list(steps), 0, time.thread_time(), 0

    def tick():
        nonlocal longest, last, calm
        now = time.thread_time()
        longest, last = max(longest, now - last), now
        calm = 0 if driver.session.busy else calm + 1
        if calm > 50 and waiting:
            calm = 0
            waiting.pop(0)()
        return calm > 50

    driver.wait(tick)
    print(f"{1000 * longest:4.0f} ms  {title}")


def measure(folder):
    found = invent(folder)
    Indexing.rescan = IndexLoader._prepare = lambda *_, **__: None
    ReviewPage.search = lambda page: page._take(found[page.title])
    driver = Driver([])
    driver.settle()

    def keys(*names):
        return [lambda name=name: press(driver.window, name) for name in names]

    report(driver, f"open {SUGGESTIONS:,} suggestions", *keys("Ctrl+Shift+C"))
    pages = driver.window.findChild(ReviewWindow).pages
    page = pages["suggestions"]
    assert page.count == SUGGESTIONS
    report(driver, "step and page", lambda: click_row(page.table, 0), *keys("Down", "PgDown"))
    report(driver, "accept, dismiss and undo", *keys("Return", "Del", "Ctrl+Z", "Return"))
    report(driver, "threshold", lambda: QTest.keyClick(page.threshold, "8"))
    report(driver, "accept in bulk and undo", lambda: click(page.accept_all), *keys("Ctrl+Z"))
    report(driver, "select all and dismiss", *keys("Ctrl+A", "Del"))
    assert page.count == 0
    report(driver, "undo that", *keys("Ctrl+Z"))
    assert page.count == SUGGESTIONS - 2
    report(driver, f"open {GROUPS:,} groups", *keys("Ctrl+D"))
    assert pages["duplicates"].count == GROUPS
    report(driver, "step, select all and copy", *keys("Down", "PgDown", "Ctrl+A", "Ctrl+C"))
    report(driver, "make all favourites", *keys("F"))
    driver.window.close()


if __name__ == "__main__":
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    with tempfile.TemporaryDirectory() as temporary:
        os.environ["SOUNDBROWSER_HOME"] = temporary
        measure(Path(temporary) / "sounds")
