import random
from collections import Counter

import pytest

from soundbrowser.errors import Cancelled
from soundbrowser.library.contents import filters
from soundbrowser.library.contents.conditions import Conditions
from soundbrowser.library.contents.filters import ORDERS, SoundFilter, select_ids
from soundbrowser.library.contents.sounds import get_sounds
from soundbrowser.library.contents.summary import summarise
from soundbrowser.library.organising import labels
from soundbrowser.library.organising.tagging import add_tag
from tests.support.listed import invented


@pytest.fixture
def listed(library, tmp_path):
    chance = random.Random(0)
    folders, words = ["a", "B", "b", "c/d", "."], ["kick", "kicker", "snare", "rain"]
    names = [f"{chance.choice(folders)}/{chance.choice(words)} {n}.wav" for n in range(60)]
    invented(library, tmp_path / "sounds", [name.removeprefix("./") for name in names])
    for number in range(1, 61):
        choices = [[None, 1, 2], [None, 8000, 44100], [100, 7, 3000], [0, 1], [0, 0, 1, 2]]
        choices += [["ok", "ok", "pending", "failed"], [None, -20.5, -3.0], [None, "Am", "Eb"]]
        library.database.execute(
            """UPDATE sounds SET (channels, rate, frames, favourite, absence, status,
            found_loudness, found_key) = (?, ?, ?, ?, ?, ?, ?, ?) WHERE id = ?""",
            (*map(chance.choice, choices), number),
        )
    labels.set_classes(library, {3: "Mine", 4: "", 5: "a"})
    return library


@pytest.mark.parametrize("few", [0, 1])
def test_every_order_is_that_of_one_plain_statement(listed, monkeypatch, few):
    monkeypatch.setattr(filters, "_FEW", few)
    for chosen in (SoundFilter(), SoundFilter("kick"), SoundFilter(class_id=0), SoundFilter("zz")):
        by_class = {"class": "(SELECT sort_name FROM classes WHERE id = class_id)"}
        for order, key in (ORDERS | by_class).items():
            for direction in ("ASC", "DESC"):
                sql = Conditions(listed)
                where, by = chosen.where(sql), f"{key} {direction} NULLS LAST, sort_name, id"
                if chosen.text and order in ("name", "folder"):
                    by = f"{sql.whole_words(chosen.text)} DESC, {by}"
                plain = f"SELECT id FROM sounds WHERE {where} ORDER BY {by}"
                found = select_ids(listed, chosen, order=order, descending=direction == "DESC")
                expected = [number for (number,) in listed.database.execute(plain, sql.parameters)]
                assert found.tolist() == expected, (chosen, order, direction)


def test_the_summary_counts_what_the_rows_say(listed):
    summary, sounds = summarise(listed), get_sounds(listed, range(1, 61))
    assert summary.sounds == 60
    assert summary.searchable == len(select_ids(listed, searchable=True))
    assert summary.pending == sum(sound.status == "pending" for sound in sounds)
    assert summary.problems == sum(sound.status in ("failed", "missing") for sound in sounds)
    assert summary.favourites == sum(sound.favourite for sound in sounds)
    classes = {each.name: each.count for each in summary.classes} | {None: summary.unlabelled}
    assert classes == Counter(sound.label for sound in sounds)
    assert summary.kinds == Counter(sound.kind or "" for sound in sounds)
    assert summary.directories == {1: Counter(sound.directory for sound in sounds)}
    assert (summary.rates, summary.channels) == ([8000, 44100], [1, 2])


def test_a_long_statement_is_given_up_when_its_caller_is_cancelled(library):
    def cancelled():
        raise Cancelled

    count = (
        "WITH n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n LIMIT 100000) SELECT max(i) FROM n"
    )
    with pytest.raises(Exception, match="interrupted"), library.database.interruptible(cancelled):
        library.database.value(count)
    assert library.database.value(count) == 100_000


def test_a_tag_is_due_for_a_backup_which_closing_does_not_repeat(listed, monkeypatch):
    listed.back_up()
    add_tag(listed, [1], "dark")
    assert listed.needs_backup
    listed.back_up()
    backups = []
    monkeypatch.setattr(listed, "back_up", lambda: backups.append(1))
    listed.close()
    assert not backups
    listed.database.execute("UPDATE sounds SET peak = 0")
    listed.close()
    assert backups
