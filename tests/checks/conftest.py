"""A beam whose statics is plain, and ways to change it."""

import pytest

from eso.case.read import build_case
from eso.checks.joints import PlacedTruss
from eso.member.given_truss import own_truss
from eso.member.model import Member

# 1000 kN at midspan, on struts at 45°: each carries 707 kN, and the tie 500 kN.
BEAM = {
    "geometry": {"thickness": 300, "outline": {"x": [0, 3400], "y": [0, 1400]}},
    "concrete": {"fc": 30},
    "steel": {"fy": 420},
    "support": [
        {"at": [500, 0], "plate": 400, "fix": "xy"},
        {"at": [2900, 0], "plate": 400, "fix": "y"},
    ],
    "load": [{"at": [1700, 1400], "plate": 500, "force": [0, -1000]}],
    "truss": {
        "nodes": {"A": [500, 100], "B": [2900, 100], "C": [1700, 1300]},
        "members": ["A-B", "A-C", "B-C"],
    },
}


@pytest.fixture(scope="session")
def case():
    """That beam, with any of its tables replaced."""
    return lambda **tables: build_case(BEAM | tables)


@pytest.fixture(scope="session")
def placed(case):
    def build(**tables):
        built = case(**tables)
        return PlacedTruss(Member(built), own_truss(built))

    return build
