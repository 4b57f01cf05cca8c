import pytest

from eso.case.read import build_case

BEAM = {
    "geometry": {"thickness": 300, "outline": {"x": [0, 3600], "y": [0, 1600]}},
    "concrete": {"fc": 30},
    "steel": {"fy": 420},
    "support": [
        {"at": [400, 0], "plate": 300, "fix": "xy"},
        {"at": [3200, 0], "plate": 300, "fix": "y"},
    ],
    "load": [{"at": [1800, 1600], "plate": 250, "force": [0, -500]}],
}


@pytest.fixture
def beam():
    """A deep beam with some of its tables replaced, or left out where they are None."""

    def build(command=None, **tables):
        data = {key: value for key, value in (BEAM | tables).items() if value is not None}
        return build_case(data, command=command)

    return build
