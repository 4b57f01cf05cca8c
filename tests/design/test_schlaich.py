"""The wall of Schlaich, Schäfer & Jennewein (1987), from its topology to its bars."""

import pytest

import eso
from eso.case.write import case_data
from eso.design.extraction import model
from eso.progress import silent


@pytest.fixture(scope="module")
def wall():
    """A code changes only the modulus, on which the topology does not depend."""
    case = eso.load_case("schlaich")
    return case_data(case), eso.optimise_topology(case).evolution


@pytest.mark.parametrize("code", ["ACI 318-19", "EN 1992-1-1", "AS 3600", "AASHTO LRFD"])
def test_it_passes_under_each_family_of_codes(wall, code):
    data, evolution = wall
    case = eso.build_case(data | {"design": data["design"] | {"code": code}})
    _, design = model(case, evolution, silent)
    assert design.code == code and design.ok
