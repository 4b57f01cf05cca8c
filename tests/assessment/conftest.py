"""A beam that statics can solve by hand, and an upper bound that shares no code with `assess`."""

import numpy as np
import pytest
import shapely

import eso

# One load of 1000 kN at midspan. With TRUSS, the struts are at 45° and the tie carries 500 kN.
BEAM = {
    "geometry": {"thickness": 300, "outline": {"x": [0, 3600], "y": [0, 1600]}},
    "concrete": {"fc": 30},
    "steel": {"fy": 420},
    "support": [
        {"at": [400, 0], "plate": 400, "fix": "xy"},
        {"at": [3200, 0], "plate": 400, "fix": "y"},
    ],
    "load": [{"at": [1800, 1600], "plate": 500, "force": [0, -1000]}],
}
TRUSS = {
    "nodes": {"A": [400, 100], "B": [3200, 100], "C": [1800, 1500]},
    "members": ["A-B", "A-C", "B-C"],
}
CUTS, SAMPLES = 150, 300


@pytest.fixture(scope="session")
def beam():
    """That beam, with any of its tables replaced."""
    return lambda **tables: eso.build_case(BEAM | tables)


@pytest.fixture(scope="session")
def triangle():
    """Its truss, with nodes moved or added and members added."""

    def build(*members, **nodes):
        return {"nodes": TRUSS["nodes"] | nodes, "members": [*TRUSS["members"], *members]}

    return build


@pytest.fixture(scope="session")
def bar():
    """A level bar: by default 1000 mm², anchored, along the beam's tie."""

    def build(start=50, end=3550, y=100, **keys):
        return {"points": [[start, y], [end, y]], "area": 1000, "anchored": True} | keys

    return build


@pytest.fixture(scope="session")
def hinge_demand():
    return _hinge_demand


def _hinge_demand(case, rating):
    """The work of the loads over that of the steel and concrete, at the worst of many hinges.

    A hinge is a straight cut that opens on one side of a pivot and crushes on the other. By the
    upper-bound theorem, no nominal capacity may give more than 1.
    """
    places, forces = _actions(case, rating)
    left, bottom, right, top = case.region.bounds
    reach, rng = np.hypot(right - left, top - bottom), np.random.default_rng(0)
    held = [shapely.LineString(case.contact(s)) for s in case.supports if s.at is None]
    # No truss models the small moments that plain concrete carries round a plate.
    worst, small = 0.0, 0.025 * np.abs(forces).sum() * min(right - left, top - bottom)
    origins = rng.uniform([left, bottom], [right, top], (CUTS, 2)) @ [1, 1j]
    turns = np.where(np.arange(CUTS) % 2, rng.uniform(0, 2, CUTS), rng.integers(2, size=CUTS))
    centres = [case.contact(load).mean(0) @ [1, 1j] for load in case.loads]
    under_loads = [(centre, way) for centre in centres for way in (1j, -1j)]
    for origin, way in (*under_loads, *zip(origins, 1j**turns, strict=True)):
        ends = origin + way * np.array([-reach, reach])
        line = shapely.LineString(np.column_stack([ends.real, ends.imag]))
        cut = line.intersection(case.region)
        if cut.length < 0.3 * min(right - left, top - bottom) or any(map(line.intersects, held)):
            continue
        along = ((shapely.get_coordinates(cut) @ [1, 1j] - origin) / way).real
        edges = np.linspace(along.min(), along.max(), SAMPLES + 1)
        middles = origin + way * (edges[1:] + edges[:-1]) / 2
        areas = shapely.contains_xy(case.region, middles.real, middles.imag) * np.diff(edges)
        areas, pivots = areas * case.geometry.thickness, origin + way * edges[:, None]
        if held and ((complex(*held[0].coords[0]) - origin) / way).imag > 0:
            way = -way
        moving = ((places - origin) / way).imag > 0
        moment = (np.conj(places[moving] - pivots) * forces[moving]).imag.sum(1)
        turn = np.sign(moment)[:, None]
        opening = turn * ((middles - pivots) / way).real
        work = 0.85 * case.concrete.fc * np.maximum(-opening, 0) @ areas
        if case.web:
            ratio = case.web.horizontal * way.imag**2 + case.web.vertical * way.real**2
            work += ratio * (case.web.fy or case.steel.fy) * np.maximum(opening, 0) @ areas
        for bar in case.bars:
            local = (np.array(bar.points) @ [1, 1j] - origin) / way
            for a, b in zip(local, local[1:], strict=False):
                if (a.imag > 0) != (b.imag > 0):  # a corner on the cut counts once
                    met = origin + way * (a + (b - a) * a.imag / (a - b).imag)
                    stretch = (turn * ((met - pivots) / way).real)[:, 0].clip(0)
                    strength = bar.area * (bar.fy or case.steel.fy)
                    work += strength * stretch * abs((b - a).imag) / abs(b - a)
        worst = max(worst, (np.abs(moment) / np.maximum(work, small)).max())
    return worst


def _actions(case, rating):
    """The case's own loads and the plates' reactions, spread evenly where they really act."""
    row, steps = case.combination_names.index(rating.combination), (np.arange(40) + 0.5) / 40
    totals = [(load, rating.load_factor * case.factored(load)[row]) for load in case.loads]
    for number, support in enumerate(case.supports):
        parts = [part.force[0] for part in rating.truss.reactions if part.source == number]
        if support.at is not None:
            totals.append((support, sum(parts, np.zeros(2))))
    ends = [case.contact(entry) @ [1, 1j] for entry, _ in totals]
    places = [start + (end - start) * steps for start, end in ends]
    forces = [np.full(len(steps), force @ [1, 1j] / len(steps)) for _, force in totals]
    left, bottom, right, top = case.region.bounds
    grid = (
        (left + (right - left) * steps)[:, None] + 1j * (bottom + (top - bottom) * steps)
    ).ravel()
    grid = grid[shapely.contains_xy(case.region, grid.real, grid.imag)]
    weight = -1j * rating.load_factor * case.self_weight[row] / len(grid)
    return np.concatenate([*places, grid]), np.concatenate([*forces, np.full(len(grid), weight)])
