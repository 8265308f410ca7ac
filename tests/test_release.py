"""A program written against the release keeps working, and its results hold."""

import json

import pytest
import release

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
