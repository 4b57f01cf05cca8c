"""What `run` writes can be checked again, and its steel carries the loads."""

import pytest

import eso
from eso.design.existing import with_steel
from eso.member.given_truss import with_truss


@pytest.fixture(
    scope="module", params=["O-0.3-16", "transfer-girder", "two-span-ducts", "schlaich"]
)
def saved(request, tmp_path_factory):
    """Among them are openings, US units, combinations, redundant reactions and a diagonal tie."""
    if request.param == "O-0.3-16":
        result = request.getfixturevalue("beam16")
    else:
        result = eso.run(eso.load_case(f"{request.param}.toml"))
    folder = tmp_path_factory.mktemp("run")
    result.save(folder, figures=False)
    return result, folder


def test_the_truss_file_gives_the_same_design(saved):
    result, folder = saved
    again = eso.check(eso.load_case(folder / "truss.toml"))
    first, second = result.design, again.design
    assert again.status == result.status == "pass"
    assert second.truss.member_ids == first.truss.member_ids
    assert second.truss.forces == pytest.approx(first.truss.forces, rel=1e-5, abs=1.0)
    assert [tie.bars for tie in second.ties] == [tie.bars for tie in first.ties]


def test_the_designed_bars_carry_the_loads_on_the_designed_truss(saved):
    result, _ = saved
    case = with_steel(with_truss(result.case, result.design.truss), result.design)
    assessed = eso.assess(case)
    assert assessed.status == "pass" and assessed.capacity.design_load_factor >= 1


def test_the_search_finds_a_truss_for_the_designed_bars(saved, hinge_demand):
    assessed = eso.assess(eso.load_case(saved[1] / "steel.toml"))
    assert assessed.status == "pass" and assessed.capacity.design_load_factor >= 1
    assert not assessed.capacity.own_truss
    assert hinge_demand(assessed.case, assessed.capacity.nominal) < 1.02
