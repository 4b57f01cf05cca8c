"""Small members with trusses that statics can solve by hand."""

import copy

import pytest

from eso.case.read import build_case
from eso.design.run import design
from eso.member.given_truss import own_truss

# One load of 1000 kN at midspan, on struts at 45°: each carries 707 kN, and the tie 500 kN.
BEAM = {
    "geometry": {"thickness": 300, "outline": {"x": [0, 3600], "y": [0, 1600]}},
    "concrete": {"fc": 30},
    "steel": {"fy": 420},
    "support": [
        {"at": [400, 0], "plate": 400, "fix": "xy"},
        {"at": [3200, 0], "plate": 400, "fix": "y"},
    ],
    "load": [{"at": [1800, 1600], "plate": 500, "force": [0, -1000]}],
    "design": {"cover": 30},
    "truss": {
        "nodes": {"A": [400, 100], "B": [3200, 100], "C": [1800, 1500]},
        "members": [["A", "C"], ["B", "C"], ["A", "B"]],
    },
}


def _merged(base, changes):
    if not (isinstance(base, dict) and isinstance(changes, dict)):
        return copy.deepcopy(changes)
    return copy.deepcopy(base) | {key: _merged(base.get(key), new) for key, new in changes.items()}


@pytest.fixture(scope="session")
def beam():
    """The case and the truss of that beam, with any of its tables changed."""

    def build(**changes):
        case = build_case(_merged(BEAM, changes))
        return case, own_truss(case)

    return build


@pytest.fixture(scope="session")
def designed(beam):
    return lambda **changes: design(*beam(**changes))


@pytest.fixture(scope="session")
def caged(beam):
    """Quicker, as it has neither remedies nor a load factor."""
    return lambda **changes: design(*beam(**changes), advice=False)


@pytest.fixture(scope="session")
def find():
    """The one check whose name starts with these words."""

    def only(result, words):
        (check,) = (check for check in result.checks if check.name.startswith(words))
        return check

    return only
