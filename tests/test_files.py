"""Files as people save them give the clean frame or a message naming why."""

import bz2
import contextlib
import csv
import gzip
import io
import lzma
import unicodedata
import warnings
import zipfile

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

from spectest.base.errors import InputError, SpecTestWarning
from spectest.io import decoding
from spectest.io.files import read_table

pytestmark = pytest.mark.filterwarnings("error")

CLEAN = pd.DataFrame(
    {
        "town": ["Zürich", "São Paulo", "Málaga", "Köln, Süd"],
        "wage": [12.5, 1234.75, np.nan, -9.25],
        "hours": [40, 1200, 35, 42],
        "hired": pd.to_datetime(
            ["2024-01-15", "2024-02-03", "2023-11-28", "2021-12-31"]
        ).as_unit("us"),
    }
)
TEXT = CLEAN.to_csv(index=False, lineterminator="\n")
HEAD, BODY = TEXT.split("\n", 1)


def saved(**options):
    return CLEAN.to_csv(index=False, lineterminator="\n", **options)


def respelt(**columns):
    return CLEAN.assign(**columns).to_csv(index=False, sep=";")


def zipped(**members):
    held = io.BytesIO()
    with zipfile.ZipFile(held, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return held.getvalue()


def workbook(engine="openpyxl", **sheets):
    held = io.BytesIO()
    with pd.ExcelWriter(held, engine=engine) as writer:
        for name, rows in sheets.items():
            pd.DataFrame([dict(enumerate(row)) for row in rows]).to_excel(
                writer, sheet_name=name, header=False, index=False
            )
    return held.getvalue()


def rows_of(frame):
    return [list(frame), *frame.astype(object).to_numpy().tolist()]


@pytest.fixture
def read(tmp_path):
    """Read this content from a file whose extension says nothing."""

    def read(content, **options):
        path = tmp_path / "données (2).dat"
        raw = content.encode() if isinstance(content, str) else content
        path.write_bytes(raw)
        return read_table(path, **options)

    return read


SAME = {
    "clean": TEXT,
    **{
        name: TEXT.encode(name)
        for name in ["utf-8-sig", "utf-16", "utf-16-be", "utf-32"]
    },
    "decomposed accents": unicodedata.normalize("NFD", TEXT),
    "crlf": TEXT.replace("\n", "\r\n"),
    "cr": TEXT.replace("\n", "\r"),
    "empty rows": "\n" + TEXT.replace("\n", "\n  \n,,,\n"),
    "empty columns": "," + TEXT.replace("\n", ",,\n,"),
    "padding": TEXT.replace(",", " , ").replace("n ,  S", "n, S"),
    "nul padding": TEXT.replace("Zürich", "Zürich\0\0\0\0\0\0\0\0"),
    "quoted": saved(quoting=csv.QUOTE_ALL),
    **{f"separator {mark!r}": saved(sep=mark) for mark in ";\t|"},
    "spaces": saved(sep=" ", na_rep="NA").replace(" 4", "    4"),
    "numpy header": "# " + saved(sep=" ", na_rep="nan"),
    "sep line": "sep=:\n" + saved(sep=":"),
    "decimal comma": saved(sep=";", decimal=","),
    "quoted decimal comma": saved(decimal=","),
    "exponents": saved(float_format="%.6E"),
    "thousands commas": respelt(hours=["40", "1,200", "35", "42"]),
    "thousands points": respelt(
        wage=["12,5", "1.234,75", "", "-9,25"],
        hours=["40", "1.200", "35", "42"],
    ),
    "thousands spaces": respelt(wage=["12,5", "1\u202f234,75", "", "−9,25"]),
    "accounts": respelt(wage=["$12.50", "$1,234.75", "-", "($9.25)"]),
    "trailing minus": respelt(wage=["１２.５", "1'234.75", "", "9.25-"]),
    **{
        f"gap {mark}": saved(na_rep=mark)
        for mark in ["NA", "n/a", ".", "-", "#N/A", "NULL", "None", "#DIV/0!"]
    },
    "gap :": saved(na_rep=": "),
    **{
        f"date {style}": saved(date_format=style)
        for style in ["%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%Y/%m/%d"]
    },
    "month names": saved(date_format="%b %d, %Y"),
    "gzip": gzip.compress(TEXT.encode(), mtime=0),
    "bzip2": bz2.compress(TEXT.encode()),
    "xz": lzma.compress(TEXT.encode()),
    "zip": zipped(data=TEXT),
    "xlsx": workbook(pay=rows_of(CLEAN)),
    "ods": workbook("odf", pay=rows_of(CLEAN)),
    "xlsx of text": workbook(pay=list(csv.reader(io.StringIO(TEXT)))),
    "xlsx, partly text": workbook(
        pay=rows_of(CLEAN.assign(wage=[12.5, "1.234,75", "n/a", -9.25]))
    ),
    "xlsx, one debit as text": workbook(
        pay=rows_of(CLEAN.assign(wage=[12.5, 1234.75, None, "(9.25)"]))
    ),
    "xlsx, offset": workbook(pay=[[None, *row] for row in rows_of(CLEAN)]),
    "parquet": CLEAN.to_parquet(),
}


@pytest.mark.parametrize("name", SAME)
def test_gives_the_clean_frame(read, name):
    assert_frame_equal(read(SAME[name]), CLEAN, check_exact=True)


NOTED = {
    "code page": (TEXT.encode("cp1252"), "Line 2 .* cp1252"),
    "stray byte": (TEXT.encode().replace("á".encode(), b"\xe1"), "Line 4"),
    "title": ("Pay, 2024\n\n" + TEXT, r"line 1 \('Pay, 2024'\)"),
    "export notes": ("Date:,2024-01-01\n# Draft\n" + TEXT, "line 1.*line 2"),
    "group names": ("Who,What,,When\n" + TEXT, "above the header"),
    "footnotes": (TEXT + "\nSource: A, B\nDraft,,,\n", "line 7.*line 8"),
    "total": (TEXT + "Total,1238,1317,\n", "summary.*line 6"),
    "total and mean": (TEXT + "Sum,1238,,\nMean,,329.25,\n", "6.*line 7"),
    "longer label": (TEXT + "Total pay,1238,1317,\n", "summary.*line 6"),
    "bare total": (TEXT + ",1238,1317,\n", "summary.*line 6"),
    "header again": (TEXT.replace("Mál", HEAD + "\nMál"), "repeated.*line 4"),
    "short years": (saved(date_format="%d/%m/%y"), "two digits"),
    "short years, named": (saved(date_format="%d-%b-%y"), "two digits"),
    "xlsx title": (workbook(pay=[["Pay"], [], *rows_of(CLEAN)]), "row 1"),
    "xlsx total": (
        workbook(pay=[*rows_of(CLEAN), ["Total", 1238, 1317]]),
        "summary.*row 6",
    ),
    "notes sheet": (
        workbook(about=[["Draft"], ["2024"]], pay=rows_of(CLEAN)),
        "skipped 'about'",
    ),
}


@pytest.mark.parametrize("name", NOTED)
def test_gives_the_clean_frame_and_says_how(read, name):
    content, message = NOTED[name]
    with pytest.warns(SpecTestWarning, match=message):
        assert_frame_equal(read(content), CLEAN)


TWO_SHEETS = workbook(
    a=[["x", "y"], [1, 2], [3, 4]], b=[["x", "y"]] + [[5, 6]] * 2
)
SETTLED = [
    ('x,y\n"1,234",1\n5,2', "'1,234' in line 2", {"decimal": "."}, [1234, 5]),
    ("x;y\n5;1\n1.234;2", "'1.234' in line 3", {"decimal": ","}, [5, 1234]),
    ("x\n01/02/2024", "dayfirst=True", {"dayfirst": True}, ["2024-02-01"]),
    ("x\n01/02/2024", "line 2", {"dayfirst": False}, ["2024-01-02"]),
    ("1,2\n3,5", "header=0", {"header": 0}, [1, 3]),
    ("x,2019,2020\na,1,2\nb,3,5", "header=1", {"header": 1}, ["a", "b"]),
    ("Pay, draft\nx,y\n1,2\n3,5", "header=2", {"header": 2}, [1, 3]),
    ("x,y\nkg,cm\n1,2\n3,5", "header=1", {"header": 1}, [1, 3]),
    ("x;y,z\n1;2,5\n3;4,5", "separator=';'", {"separator": ";"}, [1, 3]),
    ("x\n1,5\n2,5", "separator=';'", {"separator": ";"}, [1.5, 2.5]),
    (TWO_SHEETS, "sheet='a'", {"sheet": "b"}, [5, 5]),
    (TWO_SHEETS, "'a', 'b'", {"sheet": 1}, [1, 3]),
]


@pytest.mark.parametrize(
    ("content", "message", "options", "first"), SETTLED, ids=range(len(SETTLED))
)
def test_an_option_settles_a_doubt(read, content, message, options, first):
    with pytest.raises(InputError, match=message):
        read(content)
    with warnings.catch_warnings(action="ignore", category=SpecTestWarning):
        column = read(content, **options).iloc[:, 0]
    assert list(column.astype(str)) == list(map(str, first))


REFUSED = [
    ("", {}, "empty"),
    (" \n,,\n", {}, "empty"),
    (HEAD, {}, "no rows"),
    (bytes(range(256)) * 9, {}, "not delimited text"),
    ("<html><table>", {}, "HTML"),
    (SAME["xlsx"][:900], {}, "damaged"),
    (SAME["parquet"][:900], {}, "damaged"),
    (SAME["gzip"][:40], {}, "damaged"),
    (b"\xd0\xcf\x11\xe0" + bytes(600), {}, "damaged"),
    (b"<stata_dta><header>", {}, "damaged"),
    (zipped(a=TEXT, b=TEXT), {}, "2 files"),
    ("x,y\n1,2\n3,4,5\n6,7", {}, "2 fields in line 3"),
    ("x,y,z\n1,2,3\n4,5\n6,7,8", {}, "3 fields in line 3"),
    ("x,y\n1,2,5\n3,4,5", {}, "2 fields in line 2"),
    ("x,y\n" + "1,2\n" * 300 + "3\n1,2", {}, "line 302"),
    ('x,y\n1,"a\n2,b\n3,"c"\n', {}, "Line 2"),
    ("x;y\n1,5;2.5\n2,5;3.5", {}, "'1,5' in line 2 but .* '2.5'"),
    (TEXT + "Total,7,7,\n", {}, "total in line 6"),
    ("x\n31/01/2024", {"dayfirst": False}, "no date with dayfirst=False"),
    (TEXT, {"encoding": "ascii"}, "Line 2"),
    (TEXT, {"encoding": "klingon"}, "Unknown encoding"),
    (TEXT, {"header": 99}, "header=99"),
    (TEXT, {"header": -1}, "at least 0"),
    (TEXT, {"decimal": ";"}, "decimal"),
    (TEXT, {"separator": ",,"}, "one character"),
    (TEXT, {"missing": {"x": 1}}, "missing must"),
    (TEXT, {"sheet": 1}, "sheet=1 does not apply"),
    (SAME["xlsx"], {"sheet": "pai"}, "Did you mean 'pay'"),
    (SAME["xlsx"], {"encoding": "utf-8"}, "does not apply"),
    (SAME["parquet"], {"missing": -99}, "does not apply"),
]


@pytest.mark.parametrize(
    ("content", "options", "message"), REFUSED, ids=range(len(REFUSED))
)
def test_is_refused_in_one_line(read, content, options, message):
    with pytest.raises(InputError, match=message) as caught:
        read(content, **options)
    assert "\n" not in str(caught.value)


def test_only_local_files(tmp_path):
    for path, message in [
        (tmp_path / "absent.csv", "No such file"),
        (tmp_path, "directory"),
        ((tmp_path / "a.csv").as_uri(), "URL"),
        (3, "must name a file"),
    ]:
        with pytest.raises(InputError, match=message):
            read_table(path)


def test_the_limit_on_size_holds_after_unpacking(read, monkeypatch):
    monkeypatch.setattr(decoding, "LARGEST_FILE", 1000)
    with pytest.raises(InputError, match="over 1,000 bytes"):
        read(gzip.compress(b"1,2\n" * 1000))


def test_a_zip_past_the_limit_is_not_unpacked(read, monkeypatch):
    held = io.BytesIO()
    with zipfile.ZipFile(held, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("data", b"1,2\n" * 1000)
    assert held.tell() < 1000
    monkeypatch.setattr(decoding, "LARGEST_FILE", 1000)
    monkeypatch.delattr(zipfile.ZipFile, "open")
    with pytest.raises(InputError, match="over 1,000 bytes"):
        read(held.getvalue())


@pytest.mark.parametrize(
    "cells",
    [
        ["02134", "10001", "94110"],
        ["12345678901234567", "12345678901234568", "1"],
        ["-12345678901234567", "12345678901234568", "1"],
        ["2000-01", "2001-02", "2002-03"],
        ["2000Q1", "2000Q5", "2000Q2"],
        ["about 5", "6", "7"],
        ["5", "refused", "7"],
        ["$5", "€6", "$7"],
        ["(1)", "(2)", "(3)"],
        ["1.2.10", "1.3.11", "2.1.12"],
        ["2024-02-30", "2024-02-01", "2024-02-02"],
        ["=1+1", "__import__('os')", "<b>"],
        ["two\nlines", 'a "b"', "c;d"],
    ],
)
def test_text_is_kept_as_typed(read, cells):
    frame = pd.DataFrame({"x": cells, "y": [1, 2, 4]})
    assert_frame_equal(read(frame.to_csv(index=False)), frame)


@pytest.mark.parametrize("mark", ["NA", "None", "-"])
def test_a_label_that_looks_like_a_gap(read, mark):
    text = f"x,y\nEU,1\n{mark},2\nAsia,4\n"
    with pytest.warns(SpecTestWarning, match="kept as a category"):
        assert read(text)["x"][1] == mark
    assert read(text, missing=mark)["x"].count() == 2
    text += f"EU,{mark}\n"
    with pytest.warns(SpecTestWarning, match="read as a gap"):
        assert list(read(text).count()) == [3, 3]
    assert list(read(text, missing="").count()) == [4, 3]


def as_text(rows):
    return "\n".join(",".join(map(str, row)) for row in rows)


def as_workbook(rows):
    return workbook(data=rows)


@pytest.mark.parametrize("save", [as_text, as_workbook])
@pytest.mark.parametrize(
    ("cell", "start"),
    [
        *[(c, "2000-04-01") for c in ["2000-04", "2000M04", "2000m4"]],
        *[(c, "2000-04-01") for c in ["2000Q2", "2000-Q2", "2000 q2"]],
        ("2000h2", "2000-07-01"),
        ("2000w2", "2000-01-08"),
        ("2020-W01", "2019-12-30"),
        *[(c, "9999-12-31") for c in ["9999-12-31", "31/12/9999", "31dec9999"]],
        ("9999-12-31T23:00:00+01:00", "9999-12-31 22:00:00+00:00"),
        ("1600-02-29", "1600-02-29"),
    ],
)
def test_periods_and_distant_dates_are_times(read, save, cell, start):
    times = read(save([["t", "y"], [cell, 1], [":", 2], [cell, 4]]))["t"]
    assert times.dtype.kind == "M" and list(times.isna()) == [0, 1, 0]
    assert str(times[2]).startswith(start)


def test_long_integers_with_a_gap_stay_exact(read):
    ids = read(f"id,y\n{2**60 + 1},1\nNA,2\n{2**60 + 2},4\n5,NA", missing="NA")
    assert list(map(int, ids["id"].dropna())) == [2**60 + 1, 2**60 + 2, 5]


@pytest.mark.parametrize("save", [as_text, as_workbook])
@pytest.mark.parametrize(
    "second",
    [
        [["a", "b", "c"], [7, 8, 9], [1, 5, 2]],
        [["a", "b"], [7, 8], [1, 5]],
        [["a", "b", "c", "d"], [7, 8, 9, 1], [1, 5, 2, 1]],
        [["Women"], ["town", "x", "y"], ["Bonn", 8, 9]],
        [["Table 2"], [], ["a", "b", "c"], [7, 8, 9]],
    ],
)
def test_a_second_table_is_named(read, save, second):
    first = [["town", "x", "y"], ["Ulm", 1, 2], ["Kiel", 3, 5], ["Hof", 2, 9]]
    content = save([*first, [], *second])
    with pytest.raises(InputError, match=r"second table.* (line|row) 6") as no:
        read(content)
    header = int(str(no.value).split("header=")[1].split()[0])
    with pytest.warns(SpecTestWarning, match="above the header"):
        assert list(read(content, header=header).iloc[-1]) == second[-1]


def test_empty_rows_alone_make_no_second_table(read):
    spaced = "town,sex,y\n\nUlm,m,1\n\nHof,f,refused\n\nKiel,f,2"
    grouped = "town,sex,y\nUlm,m,1\n\nHof,f,NA\nKiel,f,2"
    assert len(read(spaced)) == len(read(grouped)) == 3


def test_words_between_rows_of_numbers_are_named(read):
    with pytest.warns(SpecTestWarning, match="line 4.*second table"):
        assert len(read("x,y\n1,2\n3,5\na,b\n7,8\n1,1")) == 5


def test_further_marks_for_gaps(read):
    frame = read("x,y\n1,2\n-99.0,3\nrefused,4\n5,6", missing=[-99, "refused"])
    np.testing.assert_array_equal(frame["x"], [1, np.nan, np.nan, 5])


def test_truth_values_and_percentages(read):
    with pytest.warns(SpecTestWarning, match="percentages"):
        frame = read("a,b,c\nTRUE,true,7%\nFALSE,,12.5%")
    assert list(frame.dtypes.astype(str)) == ["bool", "boolean", "float64"]
    assert (list(frame["a"]), list(frame["c"])) == ([1, 0], [0.07, 0.125])


def test_shared_and_absent_names(read):
    with pytest.warns(SpecTestWarning, match="by position"):
        frame = read(",x,x,y\n0,1,2,3\n1,4,5,6")
    assert list(frame) == ["column_1", "x_2", "x_3", "y"]
    with pytest.warns(SpecTestWarning, match="column_1"):
        assert list(read('"x" "y"\n"1" 5 6\n"2" 7 8')["x"]) == [5, 7]


def test_a_last_row_that_is_data_is_kept(read):
    assert len(read("x,y\ngood,1\npoor,2\ngood,4\naverage,9")) == 4
    assert len(read("x,y\n1,1\n2,2\n3,3\n4,")) == 4
    assert len(read("x,y\na,1\nb,2\nc,")) == 3
    assert len(read("x,y\na,1\n* b,2")) == 2
    with pytest.warns(SpecTestWarning, match="Kept line 5"):
        assert len(read("x,y\na,1\nb,2\nc,3\nAll,6")) == 4


def test_one_column_of_names_is_not_split(read):
    towns = ["New York", "Los Angeles", "San Jose"]
    assert list(read("\n".join(["town", *towns]))["town"]) == towns


@pytest.mark.parametrize(
    ("encoding", "word"),
    [("cp1251", "Москва"), ("shift_jis", "東京都"), ("gbk", "北京市")],
)
def test_other_code_pages(read, encoding, word):
    raw = f"x,y\n{word},1\n{word[::-1]},2\n{word},4".encode(encoding)
    assert read(raw, encoding=encoding)["x"][0] == word
    with pytest.warns(SpecTestWarning, match="encoding="):
        assert list(read(raw)["x"].factorize()[0]) == [0, 1, 0]


@pytest.mark.parametrize("label", ["plain", "with, comma", "two\nlines"])
def test_a_long_file_is_read_to_the_last_digit(read, label):
    rng = np.random.default_rng(0)
    frame = pd.DataFrame(
        {
            "x": rng.normal(size=900) * 10.0 ** rng.integers(-9, 9, 900),
            "group": ["a"] * 800 + [label] * 100,
        }
    )
    assert_frame_equal(read(frame.to_csv(index=False)), frame, check_exact=True)


def test_cells_merged_down_a_column(read):
    import openpyxl

    rows = [["x", "y"], ["a", 1], [None, 2], ["b", 4]]
    book = openpyxl.load_workbook(io.BytesIO(workbook(pay=rows)))
    book.active.merge_cells("A2:A3")
    book.save(held := io.BytesIO())
    assert list(read(held.getvalue())["x"]) == ["a", "a", "b"]


@pytest.mark.parametrize("version", [114, 118])
def test_stata_labels_and_gaps(read, version):
    columns = {"sex": [2, 1, 1], "pay": [5, 99, 7], "age": [30, 77, 78]}
    data = pd.DataFrame(columns, dtype="int8").assign(town=["a", "", "NA"])
    labels = {"sex": {1: "male", 2: "female"}, "pay": {99: "top"}}
    data.to_stata(
        held := io.BytesIO(),
        write_index=False,
        value_labels=labels,
        version=version,
    )
    # In a column of bytes, 102 is the extended missing value .a
    raw = held.getvalue().replace(bytes([1, 99, 77]), bytes([1, 99, 102]))
    with pytest.warns(SpecTestWarning, match="'pay' stays numeric.*99"):
        frame = read(raw)
    assert list(frame["sex"]) == ["female", "male", "male"]
    assert not frame["sex"].cat.ordered
    assert list(frame["pay"]) == [5, 99, 7]
    np.testing.assert_array_equal(frame["age"], [30, np.nan, 78])
    assert list(frame["town"].isna()) == [False, True, False]


def test_mangled_text_raises_nothing_else(read):
    warnings.simplefilter("ignore", SpecTestWarning)
    rng = np.random.default_rng(0)
    pieces = [*'",;\t\n .-%(0', "NA", "Total", "x", "1", "1/2/2024", "1e999"]
    for _ in range(150):
        with contextlib.suppress(InputError):
            assert len(read("".join(rng.choice(pieces, rng.integers(1, 25)))))
