"""The wall of Schlaich, Schäfer & Jennewein (1987), from its topology to its bars."""

import pytest

import eso
from eso.case.write import case_data
from eso.codes import CODES
from eso.design.extraction import model
from eso.progress import silent


@pytest.fixture(scope="module")
def wall():
    """A code changes only the modulus, on which the topology does not depend."""
    case = eso.load_case("schlaich")
    return case_data(case), eso.optimise_topology(case).evolution


@pytest.mark.parametrize("code", CODES)
def test_it_passes_under_every_code(wall, code):
    data, evolution = wall
    case = eso.build_case(data | {"design": data["design"] | {"code": code}})
    _, design = model(case, evolution, silent)
    assert design.code == code and design.ok
