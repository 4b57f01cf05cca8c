"""Small members for the nonlinear analysis. Their steel does not harden, to suit hand sums."""

from eso.case.read import build_case
from eso.simulation.run import simulate


def bar(*points, area, **more):
    return {"points": [list(p) for p in points], "area": area, "anchored": True} | more


def plate(x, y, length, **more):
    return {"at": [x, y], "plate": length} | more


def member(length, depth, thickness, size=None, **tables):
    outline = {"x": [0, length], "y": [0, depth]}
    return {
        "geometry": {"thickness": thickness, "outline": outline},
        "concrete": {"fc": 30},
        "steel": {"fy": 500},
        "simulate": {"element_size": size} if size else {},
    } | tables


def deep_beam(size=50, **tables):
    """Two loads of 300 kN, each 600 from its support, on a depth of 600."""
    return (
        member(
            2100,
            600,
            150,
            size,
            support=[plate(200, 0, 200, fix="xy"), plate(1900, 0, 200, fix="y")],
            load=[plate(x, 600, 200, force=[0, -300]) for x in (800, 1300)],
            bar=[bar((30, 60), (2070, 60), area=1200)],
            web={"vertical": 0.003, "horizontal": 0.003},
        )
        | tables
    )


def tie(**tables):
    """1000 long and 100 square, pulled by 100 kN."""
    return member(
        1000,
        100,
        100,
        50,
        support=[{"from": [0, 0], "to": [0, 100], "fix": "xy"}],
        load=[{"from": [1000, 0], "to": [1000, 100], "intensity": [1000, 0]}],
        **tables,
    )


def analyse(data, service=False, **options):
    options = {"steel_hardening": 1} | data.get("simulate", {}) | options
    return simulate(build_case(data | {"simulate": options}), service=service)
