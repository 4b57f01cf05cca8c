"""The factor by which the loads can rise on a designed cage."""

from dataclasses import replace

import pytest

from eso.checks.concrete import check_concrete
from eso.checks.joints import PlacedTruss
from eso.checks.load_factor import load_factor
from eso.checks.model import Check, CheckKind, Topic
from eso.codes.base import WebSteel
from eso.member.model import Member

WEB = WebSteel(0.003, 0.003)
TIE = Check("tie A-B", "steel", "", "", "", 100.0, 120.0, "force", kind=CheckKind.TIE)
ANCHORAGE = replace(TIE, kind=CheckKind.ANCHORAGE, group="detailing", capacity=105.0)


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"dimension": "length"}, 1.05),  # it was shortened for the bars' spare strength
        ({"dimension": "length", "topic": Topic.STARTERS}, 1.2),  # a lap for their full strength
        ({"dimension": "force"}, 1.05),  # in lapped U-bars
    ],
)
def test_an_anchorage_limits_the_load_only_if_its_demand_grows_with_it(beam, changes, expected):
    load = [{"at": [1800, 1600], "plate": 500, "force": [0, -100]}]
    case, truss = beam(design={"code": "ACI 318-11"}, load=load)
    concrete = check_concrete(PlacedTruss(Member(case), truss), WEB)
    factor, _ = load_factor(concrete, [TIE, replace(ANCHORAGE, **changes)], WEB)
    assert factor == pytest.approx(expected)
