"""Whatever is done to a case file, it is read to a finite case or refused with a message."""

import random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks import fuzz_input as fuzz
from eso.case.bundled import templates
from eso.case.issues import InputIssue
from eso.case.quantity import NAMES
from eso.case.read import build_case, load_case
from eso.case.write import case_data
from eso.errors import InputError
from eso.pipeline import optimise


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("mutations") / "case.toml"


@settings(derandomize=True, max_examples=600, deadline=None, database=None)
@given(st.integers(0, 2**32), st.sampled_from(fuzz.COMMANDS))
def test_mutated_files(path, seed, command):
    path.write_bytes(fuzz.mutated(random.Random(seed)))
    fuzz.try_file(path, command)


def faults_of(data):
    """The data with each of its keys and entries in turn misspelt or unreadable."""
    if isinstance(data, dict):
        for key, value in data.items():
            rest = {name: entry for name, entry in data.items() if name != key}
            yield from (rest | {key + "q": value}, rest | {key: [[True]]})
            yield from (rest | {key: inner} for inner in faults_of(value))
    elif isinstance(data, list) and data and isinstance(data[0], dict):
        yield from ([inner, *data[1:]] for inner in (0, *faults_of(data[0])))


@pytest.mark.parametrize("command", ["run", "preview"])
def test_a_fault_in_any_one_key_is_named(wall, command):
    text = wall.text() + "".join(fuzz.EXTRAS)
    whole = case_data(wall.read_bytes(text.encode()), defaults=True)
    whole["truss"]["nodes"], whole["combinations"] = (
        {},
        "code",
    )  # a user's name has no wrong spelling
    assert build_case(whole, command=command)
    for data in faults_of(whole):
        with pytest.raises(InputError) as caught:
            build_case(data, command=command)
        assert "object at" not in str(caught.value) and "None" not in str(caught.value)


def test_a_constraint_that_stops_moving_is_named():
    data = case_data(load_case(templates()["corbel"]))
    data["optimise"] = {"element_size": 41.53, "constraint": {"at": [50, 20], "limit": 5}}
    with pytest.raises(InputError, match="optimise.constraint: nothing moves there"):
        optimise(build_case(data))


def test_the_search_for_nan_finds_one():
    result = InputIssue((), {"forces": [1.0, np.array([[2.0, np.nan]])], "names": np.array(["a"])})
    assert list(fuzz.nans(result, "result")) == ["result.text['forces'][1]"]


def test_mutated_drawings(path):
    rng, read = random.Random(3), 0
    for _ in range(40):
        fuzz.write_drawing_case(path, rng)
        read += fuzz.try_file(path, "run") is not None
    assert read >= 10


def test_accepted_mutations_have_finite_results(path):
    rng, results = random.Random(7), 0
    for _ in range(60):
        path.write_bytes(fuzz.mutated(rng))
        if case := fuzz.try_file(path, "optimise"):
            fuzz.try_result(case, "optimise")
            results += 1
    assert results >= 10


@settings(derandomize=True, max_examples=400, deadline=None, database=None)
@given(
    st.text(max_size=12) | st.lists(st.sampled_from(fuzz.PIECES), max_size=7).map("".join),
    st.sampled_from(list(NAMES)),
)
def test_any_text_is_a_finite_quantity_or_is_refused(text, dimension):
    fuzz.try_quantity(text, dimension, "US")
