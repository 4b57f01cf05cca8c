"""The design of beam O-0.3/16 in Guan & Doh (2007), to ACI 318-05.

The paper gives every strut lb = 100 and wt = 50, and prints one decimal, hence 0.1 mm and 0.15 kN.
"""

import math

import numpy as np
import pytest

from eso.case.provisions import code_of
from eso.case.read import build_case, load_case
from eso.case.write import case_data
from eso.checks.bar_groups import BarSpace
from eso.checks.joints import Seat
from eso.codes.base import StrutState, WebSteel
from eso.design.run import design
from eso.member.given_truss import own_truss
from eso.member.model import Member

THICKNESS = 100.0
NO_WEB = WebSteel()


@pytest.fixture(scope="module")
def case():
    return load_case("O-0.3-16")


@pytest.mark.parametrize(
    ("boundary", "angle", "width", "strength"),
    [
        (False, 66.5, 111.6, 160.6),
        (False, 57.9, 111.3, 160.0),
        (False, 53.8, 110.2, 158.5),
        # Printed as 97.7 and 140.5, from the negative cosine of 92.5°.
        (False, 92.5, 102.1, 146.8),
        # Printed as 140.5, which is the row above.
        (True, 0.0, 50.0, 119.85),
    ],
)
def test_struts(case, boundary, angle, width, strength):
    seat = Seat(Member(case).supports[0], np.array([0.0, 1.0]), length=100.0, depth=25.0)
    room = seat.room(np.array([math.cos(math.radians(angle)), math.sin(math.radians(angle))]))
    stress = code_of(case).strut_stress(StrutState(boundary, angle, angle), NO_WEB)
    assert room == pytest.approx(width, abs=0.1)
    assert stress.value * room * THICKNESS / 1e3 == pytest.approx(strength, abs=0.15)


@pytest.mark.parametrize(("ties", "strength"), [(0, 239.7), (1, 191.8), (2, 143.8)])
def test_nodes(case, ties, strength):
    stress = code_of(case).node_stress(ties, NO_WEB).value
    assert stress * 100 * THICKNESS / 1e3 == pytest.approx(strength, abs=0.05)


@pytest.mark.parametrize(("force", "area"), [(46.4, 154.7), (38.8, 129.3), (14.3, 47.7)])
def test_ties(case, force, area):
    required = force * 1e3 / code_of(case).tie_stress().value
    options = case.design.model_copy(update={"bar_sizes": "Australian Y"})
    layouts = BarSpace(Member(case.model_copy(update={"design": options}))).layouts(required)
    lightest = min(layouts, key=lambda layout: layout.area)
    assert required == pytest.approx(area, abs=0.05)
    # The paper allows one Y12 in the weakest tie; here a tie has two bars wherever they fit.
    assert (lightest.label, lightest.area) == ("2 Y12", 220)


def test_the_papers_layout_passes_and_bears_the_whole_reaction(case, find):
    """The paper checks the support for 92.9 kN, but the reaction is 97.5 kN."""
    half = {1: [100, 60], 2: [118, 305], 3: [360, 25], 4: [425, 720], 5: [450, 268]}
    nodes = half | {11 - node: [1325 - x, y] for node, (x, y) in half.items()}
    members = [(1, 2), (2, 4), (3, 5), (4, 5), (1, 3), (2, 5)]
    members += [(11 - a, 11 - b) for a, b in members] + [(4, 7), (3, 8), (5, 6)]
    truss = {"nodes": {str(node): at for node, at in nodes.items()}, "members": members}
    own = build_case(case_data(case) | {"truss": truss})
    result = design(own, own_truss(own))
    support, load = find(result, "support 1, bearing"), find(result, "load 1, bearing")
    assert result.ok
    assert (support.demand, support.capacity) == pytest.approx((97.5e3, 191.8e3), abs=50)
    assert (load.demand, load.capacity) == pytest.approx((97.5e3, 239.7e3), abs=50)
