"""The bars of a cage, with their ends, as the analysis takes them."""

import math

import numpy as np
import pytest

from eso.case.read import build_case
from eso.member.model import Member
from eso.reinforcement.model import Bar, Termination
from eso.simulation.materials import concrete_of, reinforcement_of
from eso.simulation.run import simulate
from eso.simulation.structure import meshed
from tests.simulation.members import tie

CASE = build_case(tie(simulate={"element_size": 25, "steel_hardening": 1}))
AREA = math.pi * 12**2 / 4


def cage_bar(start, end, *kinds, role="main", y=50):
    points = np.array([[start, y], [end, y]], float)
    ends = tuple(Termination(kind) for kind in kinds)
    return Bar("T1", role, "Ø12", 12, AREA, points, (), ends, (-20.0, 20.0))


@pytest.mark.parametrize(
    ("kind", "share"), [("straight", 0), ("lap", 0), ("hook", 0.3), ("head", 1), ("closed", 1)]
)
def test_an_end_gives_its_share_of_the_strength_and_bond_gives_the_rest(kind, share):
    member, concrete = Member(CASE), concrete_of(CASE)
    steel = reinforcement_of(member, [cage_bar(100, 900, kind, "plate")])
    pieces = meshed(member, concrete, steel).mesh.pieces
    embedded = pieces.ends[..., 0].mean(axis=1) - 100
    by_bond = 2.25 * 0.7 * concrete.ft * math.pi * 12 * embedded / AREA  # EN 1992-1-1, 8.4.2
    assert pieces.strength == pytest.approx(np.minimum(500 * share + by_bond, 500))


def test_starters_are_cut_at_the_faces_and_anchored_there():
    simulation = simulate(CASE, cage=[cage_bar(-400, 1400, "starter", "starter")], service=False)
    assert simulation.load_factor * 100e3 == pytest.approx(2 * AREA * 500, rel=0.025)
    assert np.ptp(simulation.segments[..., 0]) == pytest.approx(1000)


def test_a_lap_that_is_too_short_pulls_out():
    cage = [cage_bar(0, 575, "starter", "lap"), cage_bar(425, 1000, "lap", "starter")]
    simulation = simulate(CASE, cage=cage, service=False)
    by_bond = 2.25 * 0.7 * concrete_of(CASE).ft * 2 * math.pi * 12 * 150
    assert simulation.load_factor * 100e3 == pytest.approx(by_bond, rel=0.1)
    assert simulation.response.failure.mode == "bar pull-out"
