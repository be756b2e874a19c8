import codecs
import csv
import os
import random
import sys
import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

from soundbrowser.errors import UserError
from soundbrowser.library.contents.filters import select_ids
from soundbrowser.library.label_csv import decoding as label_csv_text
from soundbrowser.library.label_csv import table as label_csv_table
from soundbrowser.library.label_csv.sheet import apply_sheet, export_labels, read_sheet
from soundbrowser.library.organising.labels import set_class, set_classes
from soundbrowser.library.store.store import Store
from tests.support.listed import ids, labels, listed

FILES = ("dog/a.wav", "dog/Café.wav", "one/kick/01.wav", "two/kick/01.wav", "loose.wav")
PLAIN = "path,label\r\ndog/a.wav,Bark\r\ndog/Café.wav,Küche\r\n"
WANTED = {"dog/a.wav": "Bark", "dog/Café.wav": "Küche"}

on_linux = pytest.mark.skipif(
    sys.platform != "linux", reason="Wine, like Windows, forbids such names"
)


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "sounds"


@pytest.fixture
def library(folder):
    with Store() as library:
        listed(library, folder, *FILES)
        yield library


@pytest.fixture
def imported(library, folder, tmp_path):
    """Imports a text, and returns the labels that changed and the sheet."""

    def run(content, at=tmp_path / "labels.csv", **options):
        before = labels(library, folder)
        at.write_bytes(content if isinstance(content, bytes) else content.encode())
        sheet = read_sheet(library, at, **options)
        apply_sheet(library, sheet)
        return dict(labels(library, folder).items() - before.items()), sheet

    return run


AS_SAVED = {
    **{name: PLAIN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be")},
    **{name: PLAIN.encode(name) for name in ("utf-32", "cp1252", "mac-roman", "cp850")},
    "semicolons": PLAIN.replace(",", ";"),
    "tabs": PLAIN.replace(",", "\t").encode("utf-16"),
    "old Mac lines": PLAIN.replace("\r\n", "\r"),
    "no last line end": PLAIN.rstrip(),
    "sep": "sep=:\r\n" + PLAIN.replace(",", ":"),
    "sep, saved again": '"sep=;";\r\n' + PLAIN.replace(",", ";"),
    "title": 'My "best; sounds, 2024\r\n,\r\n' + PLAIN,
    "quoted title": '"Labels, by path;\r\nsecond line",\r\n\r\n' + PLAIN,
    "empty rows": PLAIN.replace("\r\n", "\r\n,\r\n\r\n"),
    "header's case": PLAIN.replace("path,label", " PATH , Label "),
    "other names": PLAIN.replace("path,label", "File name,Category"),
    "no header": PLAIN.partition("\n")[2],
    "two files joined": "\ufeffpath,label\ndog/a.wav,Bark\n\ufeffpath,label\ndog/Café.wav,Küche\n",
    "columns": 'n;Label;note;Path;\n1;Bark;"a;\nb";dog/a.wav;\n2;Küche;;dog/Café.wav;\n',
    "spaces": 'path, label\n"dog/a.wav" , "Bark" \n dog/Café.wav\xa0, Küche\n',
    "as formulas": 'path,label\ndog/a.wav,"=""Bark"""\ndog/Café.wav,="Küche"\n',
    "backslashes": PLAIN.replace("dog/", ".\\dog\\"),
    "decomposed": unicodedata.normalize("NFD", PLAIN),
    "path's case": PLAIN.replace("dog/Café", "DOG/CAFÉ"),
    "bare names": PLAIN.replace("dog/", ""),
    "other drive": PLAIN.replace("dog/", "D:\\Sounds\\dog\\"),
    "other share": PLAIN.replace("dog/", "\\\\nas\\audio\\dog\\"),
    "other machine": PLAIN.replace("dog/", "/Volumes/Audio/dog/"),
}


@pytest.mark.parametrize("form", AS_SAVED)
def test_a_csv_is_read_as_spreadsheets_save_it(imported, form):
    changed, sheet = imported(AS_SAVED[form])
    assert (changed, sheet.skipped) == (WANTED, [])


@pytest.mark.parametrize(
    ("encoding", "word"), [("cp1251", "Собака"), ("cp932", "ソ犬の声"), ("cp1250", "Łódź")]
)
def test_the_library_s_own_names_tell_the_code_page(library, folder, imported, encoding, word):
    listed(library, folder, f"x/{word}.wav")
    changed, _ = imported(f"path;label\nx\\{word}.wav;{word}\n".encode(encoding))
    assert changed == {f"x/{word}.wav": word}


def test_a_code_page_is_never_assumed_silently(imported):
    changed, sheet = imported("path,label\ndog/a.wav,Küche\n".encode("cp1252"))
    assert changed == {"dog/a.wav": "Küche"}
    assert "cp1252" in sheet.notes[0]
    russian = "path,label\ndog/a.wav,Собака\n".encode("cp1251")
    with pytest.raises(UserError, match=r"line 2 .*--encoding"):
        imported(russian)
    assert imported(russian, encoding="cp1251")[0] == {"dog/a.wav": "Собака"}


def test_relative_paths_start_beside_the_csv_or_in_the_current_folder(
    imported, folder, monkeypatch
):
    monkeypatch.chdir(folder / "two")
    text = "path,label\nkick/01.wav,{}\n"
    assert imported(text.format("x"), at=folder / "one/l.csv")[0] == {"one/kick/01.wav": "x"}
    assert imported(text.format("y"))[0] == {"two/kick/01.wav": "y"}
    assert imported("path,label\n../loose.wav,z\n")[0] == {"loose.wav": "z"}


@on_linux
def test_a_path_may_go_through_a_link_and_exact_case_wins(library, imported, folder, tmp_path):
    listed(library, folder, "dog/A.wav")
    (tmp_path / "link").symlink_to(folder / "dog")
    changed, sheet = imported(f"path,label\n{tmp_path}/link/A.wav,x\nDOG/a.wav,y\n")
    assert changed == {"dog/A.wav": "x"}
    assert "any of 2" in sheet.skipped[0].reason


def test_doubtful_rows_are_reported_and_the_rest_apply(imported, folder):
    rows = {
        "dog/a.wav,Bark": None,
        "DOG/A.WAV,bark": None,
        "nowhere.wav,x": "No such sound",
        "kick/01.wav,x": "any of 2",
        "C:\\cat\\Café.wav,x": "another folder",
        f"{folder}/three/one/kick/01.wav,x": "No such sound",
        "loose.wav,x": "Line 9 gives",
        f"{folder}/loose.wav,y": "Line 8 gives",
        "dog/Café.wav,hot, black": "more cells",
        ",x": "no path",
        f"dog/Café.wav,{'x' * 256}": "longer than",
        "E:\\one\\kick\\01.wav,One": None,
        "two/kick/01.wav,Two": None,
        "E:\\two\\kick\\01.wav,Other": "line 14 fits",
    }
    changed, sheet = imported("\n".join(["path,label", *rows]))
    assert changed == {"dog/a.wav": "Bark", "one/kick/01.wav": "One", "two/kick/01.wav": "Two"}
    expected = {line: cause for line, cause in enumerate(rows.values(), 2) if cause}
    assert [row.line for row in sheet.skipped] == list(expected)
    assert all(expected[row.line] in row.reason for row in sheet.skipped)
    assert sheet.notes == ["Rows matched by the end of their path alone: 1."]


def test_a_blank_label_takes_the_class_away(imported):
    changed, sheet = imported("path,label\ndog/a.wav,\nloose.wav,\n")
    assert changed == {"dog/a.wav": None}
    assert sheet.notes == ["Rows whose blank label takes a class away: 1."]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"PK\x03\x04...", "workbook"),
        (b"RIFF\x24\x08\0\0WAVEfmt \x10\0\0\0\x01\0\xff\xfe", "not a text file"),
        (b"name,size\nx,1\n", "header row"),
        (b"path,label,label\ndog/a.wav,x,y\n", "two columns"),
        (b'path,label\nloose.wav,x\ndog/a.wav,"y\n', "Line 3 opens a quote"),
        (b'path,label\nloose.wav,"x\ndog/a.wav,"y"\n', "Line 2 opens a quote"),
        (b'path,label\nloose.wav,x\ndog/a.wav,"y', "Line 3 opens a quote"),
        (PLAIN.encode("utf-16")[:-1], "not valid UTF-16"),
        ("path,label\nloose.wav,é\n".encode() + b"dog/a.wav,\xe9\n", "encoding of line 2"),
        (b"path,label\nnowhere.wav,x\n", "No row can be used. Line 2"),
        pytest.param(b"path,label\n" + b"x" * 100_001, "100,000 characters", id="long line"),
    ],
)
def test_a_broken_file_is_refused_with_its_cause(imported, content, cause):
    with pytest.raises(UserError, match=f"Nothing was imported.*{cause}"):
        imported(content)


def test_a_file_past_the_limits_is_refused(library, imported, tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(label_csv_text.LARGEST_CSV + 1)
    with pytest.raises(UserError, match="larger than 256 MB"):
        read_sheet(library, tmp_path / "huge.csv")
    with pytest.raises(UserError, match="2,000,000 lines"):
        imported(b"\n" * (label_csv_table.MOST_LINES + 1))


def test_no_exported_label_is_a_formula(library, tmp_path):
    risky = ["=1+1", "+6 dB", "-12", "@home", "'90s"]
    set_classes(library, dict(zip(select_ids(library).tolist(), risky, strict=True)))
    export_labels(library, tmp_path / "out.csv")
    assert (tmp_path / "out.csv").read_bytes().startswith(codecs.BOM_UTF8)
    with (tmp_path / "out.csv").open(encoding="utf-8-sig", newline="") as file:
        assert {row["label"] for row in csv.DictReader(file)} == {f"'{each}" for each in risky}


@on_linux
def test_an_export_round_trips_whatever_the_names_and_labels(library, folder, tmp_path):
    odd = ['a,"b";.wav', "line\nbreak/x\r.wav", "back\\slash.wav", " 🥁 <b>%41.wav", "e\u0301.wav"]
    listed(library, folder, *odd, "é.wav", *map(os.fsdecode, [b"\xe8/\xe9.wav", b"\xe8/\xea.wav"]))
    some = ids(library, folder, *FILES)

    @given(st.lists(st.text("='+-@\",;\t\n a1é🥁") | st.text(), min_size=5, max_size=5))
    def check(names):
        set_classes(library, dict(zip(some, names, strict=True)))
        before = labels(library, folder)
        export_labels(library, tmp_path / "out.csv")
        set_class(library, select_ids(library), "scrambled")
        sheet = read_sheet(library, tmp_path / "out.csv")
        apply_sheet(library, sheet)
        assert (labels(library, folder), sheet.skipped) == (before, [])

    check()


@on_linux
def test_a_script_s_list_may_hold_names_that_are_not_utf8(library, folder, imported):
    name = os.fsdecode(b"caf\xe9.wav")
    listed(library, folder, name)
    assert imported(b"path,label\ncaf\xe9.wav," + "Küche".encode())[0] == {name: "Küche"}


def test_damaged_files_give_a_sheet_or_a_one_line_error(library, tmp_path):
    chance = random.Random(0)
    seeds = [each if isinstance(each, bytes) else each.encode() for each in AS_SAVED.values()]
    pieces = [*(bytes([byte]) for byte in b'",;\t\r\n\0\\/.~=\xff\x81'), b"sep=", b"..", b"path"]
    outcomes = set()
    for _ in range(int(os.environ.get("FUZZ_ROUNDS", 600))):
        data = bytearray(chance.choice(seeds))
        for _ in range(chance.randint(1, 5)):
            at = chance.randrange(len(data) + 1)
            data[at : at + chance.choice([0, 0, 1, 8])] = chance.choice(
                [*pieces, chance.randbytes(2)]
            )
        (tmp_path / "fuzz.csv").write_bytes(data)
        try:
            apply_sheet(library, read_sheet(library, tmp_path / "fuzz.csv"))
            outcomes.add("read")
        except UserError as error:
            outcomes.add(f"{str(error).count(chr(10)) + 1} line")
    assert outcomes == {"read", "1 line"}
