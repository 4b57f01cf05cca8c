"""What the published examples share. Lengths are in mm and forces in kN, unless a file says not."""

import math
from types import SimpleNamespace

import numpy as np
import pytest

import eso
from eso.checks.joints import Seat
from eso.member.given_truss import own_truss


@pytest.fixture(scope="session")
def beam():
    """A rectangular member. Supports are (x, plate), and loads on top (x, plate, force)."""

    def build(length, depth, thickness, supports, loads, *, fc, fy, start=0, **tables):
        outline = {"x": [start, start + length], "y": [0, depth]}
        data = {
            "geometry": {"thickness": thickness, "outline": outline},
            "concrete": {"fc": fc},
            "steel": {"fy": fy},
            "support": [
                {"at": [x, 0], "plate": plate, "fix": "y" if k else "xy"}
                for k, (x, plate) in enumerate(supports)
            ],
            "load": [
                {"at": [x, depth], "plate": plate, "force": [0, -force]}
                for x, plate, force in loads
            ],
        }
        data["geometry"]["openings"] = tables.pop("openings", [])
        return eso.build_case(data | tables)

    return build


@pytest.fixture(scope="session")
def mirrored():
    """A whole `[truss]` from its left half. The image of node A is A', so "A-A'" crosses over."""

    def build(span, nodes, members):
        images = {f"{name}'": [span - x, y] for name, (x, y) in nodes.items()}
        twins = [m.replace("-", "'-") + "'" for m in members if not m.endswith("'")]
        return {"nodes": nodes | images, "members": members + twins}

    return build


@pytest.fixture(scope="session")
def forces():
    """Of the members of a case's own truss, in kN. Tension is positive."""

    def solve(case):
        truss = own_truss(case)
        return dict(zip(truss.member_ids, truss.forces[0] / 1e3, strict=True))

    return solve


@pytest.fixture(scope="session")
def find():
    """The one check whose name starts with these words."""

    def only(checked, words):
        (check,) = (check for check in checked.checks if check.name.startswith(words))
        return check

    return only


@pytest.fixture(scope="session")
def strut_width():
    """The room for a strut at a node with that plate and that height of tie."""
    plate = SimpleNamespace(normal=np.array([0.0, 1.0]), along=np.array([1.0, 0.0]))

    def room(length, height, degrees):
        way = np.array([math.cos(math.radians(degrees)), math.sin(math.radians(degrees))])
        return Seat(plate, plate.normal, length=length, depth=height / 2).room(way)

    return room
