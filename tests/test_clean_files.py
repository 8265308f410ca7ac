"""The short cut for clean files agrees with the general reader, or declines."""

import csv
import warnings

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

from spectest.base.errors import InputError
from spectest.io.clean import clean_frame
from spectest.io.decoding import decoded
from spectest.io.delimited import text_grid
from spectest.io.grid_values import grid_frame
from spectest.io.grids import find_table
from spectest.io.text_values import Spelling


def general(raw, separator, spelling):
    grid = text_grid(decoded(raw), separator)
    return grid_frame(find_table(grid, None, spelling), spelling)


def outcome(reader, raw):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            result = reader(raw, None, Spelling())
        except InputError as error:
            result = str(error)
    return result, [str(warning.message) for warning in caught]


def agrees(text):
    """Whether the short cut took the file. If so, it must be right."""
    raw = text.encode(errors="surrogateescape")
    fast, said = outcome(clean_frame, raw)
    if fast is None:
        assert not said
        return False
    plain, expected = outcome(general, raw)
    assert said == expected, text
    assert type(fast) is type(plain), text
    if isinstance(plain, str):
        assert fast == plain
    else:
        assert_frame_equal(fast, plain, check_exact=True, obj=text[-300:])
    return True


def table(n, seed=0):
    rng = np.random.default_rng(seed)
    days = pd.Timestamp("2020-01-01") + pd.to_timedelta(np.arange(n), "D")
    return pd.DataFrame(
        {
            "town": rng.choice(["Zürich", "Hull, East", 'The "Bay"', None], n),
            "x": rng.normal(size=n) * 10.0 ** rng.integers(-9, 9, n),
            "age": rng.integers(-5, 70, n),
            "pay": np.where(np.arange(n) % 7 == 3, np.nan, rng.random(n)),
            "kids": pd.array([1, None, 0, 2] * n, "Int64")[:n],
            "band": rng.choice(["under 18", "18-24", "65+"], n),
            "zip": rng.choice(["02134", "10001"], n),
            "union": rng.random(n) < 0.5,
            "day": days.where(np.arange(n) != 5),
        }
    )


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"sep": ";"},
        {"sep": "\t"},
        {"sep": "|"},
        {"index": True},
        {"na_rep": "NA"},
        {"na_rep": "#N/A"},
        {"lineterminator": "\r\n"},
        {"quoting": csv.QUOTE_ALL},
        {"quoting": csv.QUOTE_NONNUMERIC},
        {"date_format": "%d/%m/%y"},
        {"date_format": "%Y-%m-%dT%H:%M+01:00"},
    ],
    ids=str,
)
def test_ordinary_files_take_the_short_cut(options):
    assert agrees(table(450).to_csv(**{"index": False, **options}))


@pytest.mark.parametrize("start", ["", "\ufeff"])
@pytest.mark.parametrize("end", ["", "\n", "\r\n\r\n"])
def test_how_a_file_starts_and_ends(start, end):
    assert agrees(start + table(9).to_csv(index=False).rstrip() + end)


def test_a_file_of_several_blocks_gives_a_frame_that_can_be_changed():
    text = table(20_000).to_csv(index=False)
    assert agrees(text)
    for part in text, table(9).to_csv(index=False):
        frame = clean_frame(part.encode(), None, Spelling())
        frame.iloc[0] = frame.iloc[1]


CELLS = [
    *[
        "",
        " ",
        "NA",
        " NA",
        "None",
        ".",
        "nan",
        "NAN",
        "nan(1)",
        "inf",
        "1e999",
    ],
    *["007", " 07", '"07"', "-0", "-07", "+3", "0x1F", "1_0", "1.234", " 4 "],
    *["1234567890123456", "-0000000000000001", '"1,234"', "5%", "$5", "(5)"],
    *["Total", "mean", "Note: a", "* a", "true", "2020Q1", "1/2/2024", "word"],
    *['"a\nb"', '"a\n1,2"', '"open', 'a"b', '"a"b', ' "a"', '"5', '"5"5', "a "],
    *["e\u0301", "a\u00a0", "\ufeffa", "a\0", "\x1a", "\udce9", "a\rb", "a;b"],
]


def test_awkward_cells_and_rows():
    rng, taken = np.random.default_rng(0), 0
    for seed in range(250):
        frame = table(rng.choice([4, 12, 40, 40, 230]), seed)
        frame = frame[rng.permutation(frame.columns)[: rng.integers(2, 6)]]
        text = frame.to_csv(index=False, sep="\1", lineterminator="\n")
        text = text.replace("Hull, East", '"Hull, East"')
        rows = [line.split("\1") for line in text.splitlines()]
        for _ in range(rng.integers(1, 3)):
            i = rng.choice([0, 1, -1, -1, *rng.integers(len(rows), size=3)])
            j, cell = rng.integers(frame.shape[1]), str(rng.choice(CELLS))
            change = rng.integers(10)
            if change == 0:
                rows[i] = list(rows[0])
            elif change == 1:
                rows[i] = [cell] * frame.shape[1]
            elif change == 2:
                rows[i] = [cell] + [""] * (frame.shape[1] - 1)
            elif change == 3:
                for row in rows[1:]:
                    row[j] = cell
            else:
                rows[i][j] = cell
        separator = rng.choice([",", ",", ";", "\t"])
        ending = rng.choice(["", "\n"])
        taken += agrees("\n".join(map(separator.join, rows)) + ending)
    assert taken > 25


@pytest.mark.parametrize(
    "text",
    [
        "a,b\n1,2\n3,4\n5,6\n9,12\n",
        "a;b\n1.234;2\n3.456;4\n5.678;6\n9.000;1\n",
        "a,b\n1,2\n\n3,4\n5,6\n9,1\n",
        "a,b\n1,2\nNA,NA\n3,4\n5,6\n9,1\n",
        "a,b,c\nkg,cm,\nx,y,1\nx,y,2\nx,y,9\n",
        "a,b,c\n" + "1%,2%,3\n" * 5 + "p,q,\n" + "1%,2%,3\n" * 5,
        "a,b\n" + "x,1\n" * 50 + "NA,NA\nNA,2\nx,NA\nx,3\n",
    ],
)
def test_files_that_need_the_general_reader(text):
    assert not agrees(text)
