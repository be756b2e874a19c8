"""Tables in the shapes that public data sets ship, and those whose columns the user picks."""

import pytest

from soundbrowser.library.label_csv.columns import UNSAID, Columns
from soundbrowser.library.label_csv.sheet import read_or_preview
from soundbrowser.library.store.classes import find_class
from soundbrowser.progress import silent
from tests.support.cli import run
from tests.support.listed import labels, listed

DOG, SIREN = "audio/fold1/1001-3-0-0.wav", "audio/fold2/501.WAV"
BARE = f"{DOG}\tb020\t0.5\n{SIREN}\tb021\t0.7\n"
UNUSUAL = "My list\nn;Klang;Datei\n1;Hund;1001-3-0-0\n2;Sirene;501\n"


@pytest.fixture
def table(library, tmp_path):
    listed(library, tmp_path / "set", DOG, SIREN, "twin.wav", "twin.flac")

    def write(text):
        (tmp_path / "set/meta.csv").write_text(text, encoding="utf-8")
        return str(tmp_path / "set/meta.csv")

    return write


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        (
            "slice_file_name,fsID,start,end,salience,fold,classID,class\n"
            "1001-3-0-0.wav,1001,0.0,0.3,1,1,3,dog_bark\n",
            "",
            ["dog_bark", "fold2"],
        ),
        ('fname,labels,mids,split\n501,"Siren,Alarm","/m/a,/m/b",train\n', "", ["fold1", "Siren"]),
        (f"filename\tscene_label\tidentifier\n{DOG}\tpark\tlyon-1\n", "", ["park", "fold2"]),
        ("filename\tonset\toffset\tevent_label\n501.wav\t0\t1\tAlarm\n", "", ["fold1", "Alarm"]),
        (BARE, "--path-column 1 --label-column 2", ["b020", "b021"]),
        (UNUSUAL, "--path-column datei --label-column Klang", ["Hund", "Sirene"]),
        (UNUSUAL, "--path-column Datei --label-column 1", ["1", "2"]),
        ("file,class,mood\n501,x,calm\n", "--label-column mood", ["fold1", "calm"]),
        (f"path,label\n{DOG},Deep\xa0kick\n{SIREN},Deep kick\u200b\n", "", ["Deep kick"] * 2),
    ],
    ids=["UrbanSound8K", "FSD50K", "scenes", "events", "numbers", "names", "both", "one", "spaces"],
)
def test_a_table_is_imported(library, table, tmp_path, text, options, expected):
    assert not run("labels", "import", table(text), *options.split(), "--json").json["skipped"]
    found = labels(library, tmp_path / "set")
    assert [found[DOG], found[SIREN]] == expected


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        (UNUSUAL, "", "--label-column a name or a number from its first row: n, Klang, Datei"),
        (UNUSUAL, "--path-column Datei --label-column Art", "from “Datei” and “Art”"),
        (BARE, "--path-column 1 --label-column 4", "from “1” and “4”"),
        (BARE, "--path-column 1 --label-column 1", "the same column"),
        ("fname,label\ntwin,x\n", "", "any of 2 sounds. Give its extension"),
    ],
    ids=["unsaid", "no such name", "no such number", "the same", "two extensions"],
)
def test_what_is_unclear_is_refused(table, text, options, cause):
    ran = run("labels", "import", table(text), *options.split())
    assert (ran.status, cause in ran.err) == (1, True), ran.err


@pytest.mark.parametrize(
    ("text", "likely", "count"),
    [
        (UNUSUAL, ("Datei", "Klang"), 2),
        (BARE, ("1", "2"), 2),
        ("path,label,label\n501,a,b", ("1", "2"), 1),
    ],
    ids=["header", "bare", "twice"],
)
def test_the_likely_columns_are_offered(library, table, text, likely, count):
    shown = read_or_preview(library, table(text), UNSAID, silent)
    assert (shown.names[shown.likely_path], shown.names[shown.likely_label]) == likely
    assert len(shown.rows) == count
    sheet = read_or_preview(library, table(text), Columns(*likely), silent)
    assert (len(sheet.labels), sheet.skipped) == (count, [])


def test_a_class_that_release_1_stored_with_a_no_break_space_is_found(library):
    with library.database.writing() as connection:
        old = connection.execute(
            "INSERT INTO classes (key, name, words, sort_name) VALUES (?1, ?1, '', '')", ["a\xa0b"]
        ).lastrowid
        assert [find_class(connection, name) for name in ("A b", "A\xa0B")] == [old, old]
