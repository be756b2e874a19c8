"""What the audio device gets while the keys 1 to 4 are pressed."""

from itertools import groupby, pairwise

import numpy as np
import soxr

from soundbrowser.features.seyerlehner.cent_bands import RATE
from tests.support.alsa import FileCard, find, needs_alsa
from tests.support.codebook import use_library_with_codebook
from tests.support.folders import sound, write

SESSION = """
    from PySide6.QtCore import Qt
    from PySide6.QtTest import QTest
    from PySide6.QtWidgets import QApplication
    from soundbrowser.gui import application

    app = QApplication([])
    application.prepare(app)
    window = application.open_window(None, [sys.argv[1]])
    session = window.session

    def until(condition):
        wait_until(lambda: app.processEvents() or condition(), 100)

    session.show(sys.argv[2])
    window.show_view("codebook")
    window.activateWindow()
    view = window.current_view
    until(lambda: view.state.study and not session.busy and window.isActiveWindow())
    np.save(sys.argv[3], view.state.study.parts.signals * view.state.study.gain)
    for key in "12341":
        QTest.keyClick(view, key)
        pressed = session.playback.player.position
        until(lambda: session.playback.player.position > pressed + 0.4)
    window.close()
"""


@needs_alsa
def test_keys_switch_the_signal_in_place_without_a_gap_or_click(
    tmp_path, tmp_path_factory, monkeypatch
):
    folder = use_library_with_codebook(tmp_path_factory, monkeypatch)
    card = FileCard(tmp_path)
    query = write(tmp_path / "query.wav", sound("tone", 7, 12.0) + sound("hiss", 5, 12.0))
    card.run(SESSION, folder, query, tmp_path / "signals.npy")
    signals = soxr.resample(np.load(tmp_path / "signals.npy").T, RATE, card.rate).T
    heard = card.heard()[:, 0]
    # The one alignment that is made: every later signal must be in step with it.
    skipped = card.rate // 20
    heard = heard[find(heard, signals[0, skipped : 4 * skipped]) :]
    step = card.rate // 500
    count = np.flatnonzero(heard)[-1] // step - 10
    heard = heard[: count * step].reshape(count, step)
    signals = signals[:, skipped:][:, : count * step].reshape(4, count, step)

    tolerance = 2e-4
    errors = np.abs(signals - heard).max(2)
    playing = np.where(errors.min(0) < tolerance, errors.argmin(0), -1)
    runs = [(signal, list(blocks)) for signal, blocks in groupby(range(count), playing.__getitem__)]
    steady = [(signal, blocks) for signal, blocks in runs if signal >= 0]
    assert [signal for signal, _ in steady] == [0, 1, 2, 3, 0]
    for (old, before), (new, after) in pairwise(steady):
        fade = slice(before[-1] + 1, after[0])
        assert 2 <= fade.stop - fade.start <= 10  # 4 to 20 ms
        # Throughout, the sound is a blend of the two, whose balance moves evenly.
        gap = (signals[new, fade] - signals[old, fade]).ravel()
        moved = (heard[fade] - signals[old, fade]).ravel()
        clear = np.abs(gap) > 50 * tolerance
        balance = moved[clear] / gap[clear]
        assert clear.mean() > 0.5
        assert balance.min() > -0.02
        assert balance.max() < 1.02
        assert np.abs(np.diff(balance)).max() < 0.15
