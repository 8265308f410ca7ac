"""Names and labels are shown as typed, and never run as code."""

import io
import re
from html.parser import HTMLParser
from xml.etree import ElementTree

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

import spectest as st

pytestmark = pytest.mark.filterwarnings(
    "error", "ignore::spectest.SpecTestWarning"
)

MARKUP = [
    "hours worked",
    "âge",
    "<b>x</b>",
    "R&D &amp;",
    "$ per $",
    "% of_total",
    "_x",
    "{x}",
    r"\(a\b\)",
    r"$\alpha^$",
    "it's",
    '5" disc',
    "m²",
    "\N{MICRO SIGN}g",
]
CODE = ["print(1)", "1/0", "a+b", "a~b", "lambda", "None", "np", "C", "I", "Q"]
NAMES = MARKUP + CODE


def simulated(name, kind="number"):
    "A frame whose mean bends in the column `name`, and interacts with z."
    rng = np.random.default_rng(0)
    x, z, noise = rng.uniform(1, 3, (3, 120))
    x = x if kind == "number" else np.floor(2 * x)
    column = [f"level {v:g}" for v in x] if kind == "labels" else x
    y = (x - 2) ** 2 + x * z + noise / 4
    return pd.DataFrame({"y": y, name: column, "z": z})


class Page(HTMLParser):
    "The tags of some HTML, and the runs of text between them."

    def __init__(self, result):
        super().__init__()
        self.tags, self.runs = set(), []
        self.feed(result._repr_html_())

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)

    def handle_data(self, data):
        self.runs.append(data)


def assert_shown(text, result):
    assert text in " ".join(str(result).split())
    page = Page(result)
    assert text in "".join(page.runs)
    assert page.tags <= {"table", "tr", "th", "td", "br", "span"}
    # A browser finds mathematics only within one run of text.
    assert not any(re.search(r"[$\\].|.[$\\]", run) for run in page.runs)


def drawn(result):
    "The pieces of text in a figure, after matplotlib has interpreted them."
    figure, file = result.plot(), io.StringIO()
    with plt.rc_context({"svg.fonttype": "none"}):
        figure.savefig(file, format="svg")
    plt.close(figure)
    tree = ElementTree.fromstring(file.getvalue())
    return {element.text for element in tree.findall(".//{*}text")}


@pytest.fixture(autouse=True)
def nothing_is_printed(capsys):
    yield
    assert not capsys.readouterr().out


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("test", [st.check, st.zheng])
def test_names_in_text_and_html(test, name):
    result = test(f"y ~ `{name}` + z", simulated(name), n_resamples=19, rng=0)
    assert_shown(f"is linear in `{name}` + z", result)
    assert_shown(f"function of {name}, z", result)
    plain = test("y ~ x + z", simulated("x"), n_resamples=19, rng=0)
    assert result.statistic == pytest.approx(plain.statistic)


@pytest.mark.parametrize("label", NAMES)
def test_labels_in_text_and_html(label):
    data = simulated("x").assign(group=[label, "other", "another"] * 40)
    data["y"] += 50 * (data["group"] == label)
    result = st.bickel_ritov_stoker(
        "y ~ 1", data, against=["group"], n_resamples=19
    )
    assert_shown(f"where group is {label}:", result)


def test_a_long_name_is_not_cut():
    name = "-".join(["year-on-year"] * 6)
    result = st.zheng(f"y ~ `{name}`", simulated(name), n_resamples=19)
    assert_shown(f"{name}: continuous", result)


@pytest.mark.parametrize("names", np.reshape(NAMES, (-1, 4)).tolist(), ids=str)
def test_names_and_labels_in_figures(names):
    rng = np.random.default_rng(0)
    data = pd.DataFrame(rng.normal(size=(80, 5)), columns=["y", *names])
    data["group"] = names * 20
    options = {"n_resamples": 19, "rng": 0}
    by_name = st.zheng("y ~ 1", data, against=names, **options)
    by_label = st.zheng("y ~ 1", data, against=["group"], **options)
    assert set(names) <= drawn(by_name) & drawn(by_label)


@pytest.mark.parametrize(
    "test",
    [st.check, st.whang, st.bickel_ritov_stoker, st.bierens, st.escanciano],
)
def test_figures_of_each_kind(test):
    names = [r"$\alpha^$", "$ per $"]
    data = simulated(names[0]).rename(columns={"z": names[1]})
    formula = "y ~ `{}` + `{}`".format(*names)
    texts = drawn(test(formula, data, n_resamples=19, rng=0))
    assert set(names) <= texts
    assert not any("\\$" in text for text in texts if text)


@pytest.mark.parametrize("kind", ["number", "few values", "labels"])
@pytest.mark.parametrize("name", [*NAMES, "1", "bs", "path\\"])
def test_suggested_terms_can_be_appended(name, kind):
    data, options = simulated(name, kind), {"n_resamples": 19, "rng": 0}
    found = st.check("y ~ z", data, against=[name, "z"], **options).suggestions
    assert found["gain"].iloc[0] > 0.5
    before = (st.Linear("y ~ z", data).residuals ** 2).sum()
    for term, gain in zip(found["term"], found["gain"], strict=True):
        after = (st.Linear(f"y ~ z + {term}", data).residuals ** 2).sum()
        assert 1 - after / before == pytest.approx(gain, abs=1e-8)


def test_no_term_is_suggested_that_cannot_be_spelt():
    name = "a`b"
    report = st.check("y ~ z", simulated(name), against=[name], n_resamples=19)
    assert_shown(f"function of {name} (continuous)", report)
    assert report.suggestions.empty
