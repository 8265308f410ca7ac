"""What a release promises, as data that `test_release.py` compares.

`release.json` holds the interface of commit 932c4e8, and seeded results. A
change that corrects a result records it on purpose, and says why in its commit:

    python3 dev.py record zheng/logit whang/clustered
"""

import dataclasses
import inspect
import json
import sys
import warnings
from functools import cache, partial
from pathlib import Path

import numpy as np
import pandas as pd

import spectest as st
from spectest import cli

RECORD = Path(__file__).with_name("release.json")


@cache
def simulated():
    rng, n = np.random.default_rng(932), 160
    x, z, noise = rng.normal(size=(3, n))
    group = rng.integers(3, size=n)
    index = x + z / 2 + group / 3 + x**2 / 8
    return pd.DataFrame(
        {
            "y": index + noise * (0.7 + np.abs(x) / 4),
            "yes": 1.0 * (index + rng.logistic(size=n) > 0),
            "visits": rng.poisson(np.exp(index / 2)),
            "x": x,
            "z": z,
            "group": np.array(list("abc"))[group],
            "w": rng.uniform(1, 2, n),
            "site": np.arange(n) % 32,
        }
    )


def from_statsmodels(formula, data):
    import statsmodels.formula.api as smf

    return smf.logit(formula, data).fit(disp=False)


def growth(x, theta):
    return theta[0] * np.exp(theta[1] * x.x) + theta[2] * x.z


MODELS = {
    "linear": partial(st.Linear, "y ~ x + z + group"),
    "weighted": partial(st.Linear, "y ~ x + z", weights="w"),
    "logit": partial(st.GLM, "yes ~ x + z", family="binomial"),
    "poisson": partial(st.GLM, "visits ~ x + z", family="poisson", offset="w"),
    "nonlinear": partial(st.Nonlinear, "y ~ x + z", mean=growth, start=[1] * 3),
    "kernel": partial(st.Nonparametric, "y ~ x"),
    "local_linear": partial(st.Nonparametric, "y ~ x", degree=1, bandwidth=1),
    "partially_linear": partial(st.PartiallyLinear, "y ~ z", smooth="x"),
    "single_index": partial(st.SingleIndex, "y ~ x + z"),
    "sieve": partial(st.Sieve, "y ~ x", blocks=5),
    "statsmodels": partial(from_statsmodels, "yes ~ x + z"),
}
TESTS = [
    "check", "hsiao_li_racine", "zheng", "whang", "fan_linton",
    "ait_sahalia_bickel_stoker", "bickel_ritov_stoker", "hardle_mammen",
    "bierens", "horowitz_spokoiny", "fan_li", "escanciano",
]  # fmt: skip
# Each is a model and the options of the test, and is tried with every test.
SETTINGS = {name: (name, {}) for name in MODELS} | {
    "clustered": ("linear", {"cluster": "site"}),
    "clustered_kernel": ("kernel", {"cluster": "site"}),
    "dependent": ("linear", {"calibration": "dependent"}),
    "parametric": ("logit", {"calibration": "parametric"}),
    "full_refits": ("nonlinear", {"calibration": st.Wild(refit="full")}),
    "hc3": ("weighted", {"calibration": st.Wild("rademacher", "hc3")}),
}
OWN_OPTIONS = {
    "hsiao_li_racine/reselect": ("linear", {"reselect": True}),
    "hsiao_li_racine/paper": (
        "linear",
        {"reselect": False, "calibration": st.Wild("mammen", "none")},
    ),
    "hsiao_li_racine/normal": ("linear", {"calibration": "normal"}),
    "zheng/blocks": ("linear", {"exact": False}),
    "zheng/flat": ("weighted", {"bandwidth": 50}),
    "whang/ks": ("linear", {"statistic": "ks"}),
    "fan_linton/first_order": ("linear", {"order": 1}),
    "fan_linton/two_sided": ("linear", {"alternative": "two-sided"}),
    "ait_sahalia_bickel_stoker/order": ("linear", {"order": 4, "weight": "w"}),
    "ait_sahalia_bickel_stoker/subsamples": (
        "kernel",
        {"calibration": "m-out-of-n", "centre": False},
    ),
    "bickel_ritov_stoker/no_trend": (
        "sieve",
        {"calibration": st.WithinCell(trend=False)},
    ),
    "bierens/bound": (
        "linear",
        {"calibration": "bound", "weight": "exponential"},
    ),
}
CASES = {
    f"{test}/{name}": setting
    for test in TESTS
    for name, setting in SETTINGS.items()
} | OWN_OPTIONS


@cache
def model(name):
    return MODELS[name](simulated())


def result(case, **changes):
    name, options = CASES[case]
    options = options | changes
    with warnings.catch_warnings(action="ignore", category=st.SpecTestWarning):
        return getattr(st, case.split("/")[0])(
            model(name), against=["x", "z"], n_resamples=99, rng=1, **options
        )


def outcome(case, **changes):
    "The statistic, the p-value and the mean draw; or None, if refused."
    try:
        found = result(case, **changes)
    except st.InputError:
        return None
    draws = found.null_distribution
    return [found.statistic, found.pvalue, 0 if draws is None else draws.mean()]


def parameters(function):
    "Each public parameter's kind and default, in order."
    if getattr(function, "__objclass__", None) is BaseException:
        # Only newer Pythons give these methods a signature.
        return {}
    try:
        given = inspect.signature(function).parameters
    except ValueError:  # a built-in
        return {}
    return {
        name: p.kind.name + ("" if p.default is p.empty else f" {p.default!r}")
        for name, p in given.items()
        if not name.startswith("_") and name != "self"
    }


def interface():
    "The parameters of every public name and attribute, and of each flag."
    found = {}
    items = {name: getattr(st, name) for name in st.__all__}
    instances = {type(model(name)): model(name) for name in MODELS}
    for name, item in items.items():
        found[name] = parameters(item) if callable(item) else {}
        if inspect.ismodule(item):
            members = set(item.__all__)
        elif inspect.isclass(item):
            members = set(dir(instances.get(item, item)))
            if dataclasses.is_dataclass(item):
                members |= {field.name for field in dataclasses.fields(item)}
        else:
            continue
        for member in sorted(m for m in members if not m.startswith("_")):
            value = getattr(item, member, None)
            routine = inspect.isroutine(value)
            found[f"{name}.{member}"] = parameters(value) if routine else {}
    for action in cli._parser()._actions:
        for flag in action.option_strings or [action.dest]:
            kind = getattr(action.type, "__name__", "str")
            takes = f"{kind} nargs={action.nargs} {action.default!r}"
            found[f"spectest {flag}"] = {"value": takes}
    return found


def write(record):
    "One entry a line, so that a change shows as that entry alone."
    parts = [
        f'"{part}": {{\n'
        + ",\n".join(f"{json.dumps(k)}: {json.dumps(v)}" for k, v in d.items())
        + "\n}"
        for part, d in record.items()
    ]
    RECORD.write_text("{\n" + ",\n".join(parts) + "\n}\n")


if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(CASES):
        sys.exit(f"Not among the CASES of {__file__}: {', '.join(unknown)}")
    record = json.loads(RECORD.read_text())
    record["results"] |= {case: outcome(case) for case in sys.argv[1:]}
    write(record)
