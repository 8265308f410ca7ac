"""A program written against the release keeps working, and its results hold."""

import json

import pytest
import release

import spectest as st

RECORD = json.loads(release.RECORD.read_text())


@pytest.fixture(scope="module")
def interface():
    return release.interface()


@pytest.mark.parametrize("name", RECORD["interface"])
def test_a_released_name_takes_what_it_took(name, interface):
    before, now = RECORD["interface"][name], interface[name]
    assert {key: now.get(key) for key in before} == before
    positional = [key for key in before if before[key].startswith("POSITIONAL")]
    assert list(now)[: len(positional)] == positional
    required = [key for key in now if " " not in now[key] and key not in before]
    assert not required


@pytest.mark.parametrize("case", release.CASES)
def test_a_seeded_result_is_as_recorded(case):
    recorded, found = RECORD["results"][case], release.outcome(case)
    if recorded is None:
        assert found is None
    else:  # a search ends a little differently on another processor
        assert found == pytest.approx(recorded, rel=1e-4, abs=1e-6)


# As the release computed them by default. These are never recorded again.
PAPERS = [
    ("zheng/linear", {}, [-1.50269, 0.9, -0.773891]),
    ("zheng/logit", {}, [-0.0803186, 0.17, -0.720333]),
    ("whang/linear", {}, [0.0492535, 0.51, 0.0517144]),
    ("whang/poisson", {}, [0.0980433, 0.67, 0.134898]),
    ("hardle_mammen/weighted", {}, [-0.448312, 0.09, -2.86146]),
    ("bierens/nonlinear", {}, [0.688848, 0.01, 0.0944868]),
    ("horowitz_spokoiny/linear", {}, [-0.795203, 0.66, -0.384615]),
    ("escanciano/linear", {}, [0.04268, 0.71, 0.0490854]),
    ("fan_li/kernel", {}, [4.15646, 0.01, -0.747186]),
    ("bickel_ritov_stoker/linear", {}, [0.342723, 0.88, 0.469364]),
    (
        "hsiao_li_racine/linear",
        {"reselect": False},
        [-1.41186, 0.85, -0.825736],
    ),
    (
        "ait_sahalia_bickel_stoker/linear",
        {"bias": "paper"},
        [-0.741374, 0.94, 0.435808],
    ),
]


@pytest.mark.parametrize(
    ("case", "options", "released"), PAPERS, ids=[row[0] for row in PAPERS]
)
def test_the_papers_bootstrap_gives_the_released_result(
    case, options, released
):
    found = release.outcome(case, calibration=st.Wild("mammen"), **options)
    assert found == pytest.approx(released, rel=1e-4, abs=1e-6)


def test_a_given_length_gives_the_released_dependent_bootstrap():
    scheme = st.DependentWild(length=3)  # which the release chose here
    found = release.outcome("zheng/dependent", calibration=scheme)
    assert found == pytest.approx([-1.25468, 0.82, -0.652827], rel=1e-4)


METHODS = {
    "check/linear": "Specification check",
    "hsiao_li_racine/linear": "Hsiao–Li–Racine test",
    "zheng/linear": "Zheng test",
    "whang/linear": "Whang test",
    "fan_linton/linear": "Fan–Linton test",
    "ait_sahalia_bickel_stoker/linear": (
        "Aït-Sahalia–Bickel–Stoker test, centred"
    ),
    "ait_sahalia_bickel_stoker/subsamples": "Aït-Sahalia–Bickel–Stoker test",
    "bickel_ritov_stoker/linear": "Bickel–Ritov–Stoker test",
    "hardle_mammen/linear": "Härdle–Mammen test",
    "bierens/linear": "Bierens test",
    "bierens/bound": "Bierens–Ploberger test",
    "horowitz_spokoiny/linear": "Horowitz–Spokoiny test",
    "fan_li/kernel": "Fan–Li test",
    "escanciano/linear": "Escanciano test",
}


@pytest.mark.parametrize("case", METHODS)
def test_a_method_keeps_its_name_and_prints_in_ascii(case):
    result = release.result(case)
    assert result.method == result.to_dict()["method"] == METHODS[case]
    assert str(result).isascii()


def test_a_report_keeps_its_labels():
    tests = release.result("check/linear").tests
    assert list(tests) == ["family", "along", "scale", "statistic", "pvalue"]
    assert set(zip(tests.family, tests.along, strict=True)) == {
        ("kernel", "all variables"),
        ("kernel", "x"),
        ("kernel", "z"),
        ("process", "all variables"),
        ("score", "cubic terms"),
        ("score", "squares and products"),
    }
