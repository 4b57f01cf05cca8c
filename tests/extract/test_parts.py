"""The pieces of the search, each against statics or another library."""

import numpy as np
import pytest
import shapely
from scipy.optimize import linprog

from extract.limits import Limits
from extract.plane import pairs
from extract.problem import Footprint, Picture, Problem
from extract.search.pool import Verdict
from extract.search.programme import Programme, Solver
from extract.search.run import Search
from extract.search.voids import voids_of
from extract.topology.quality import sts, trs
from extract.truss import NodalForce, Truss

LIMITS = Limits(
    thickness=200.0,
    least_angle=25.0,
    node_stress=(20.0, 16.0, 12.0),
    boundary_strut_stress=20.0,
    strut_angles=np.array([0.0, 90.0]),
    strut_stress=np.array([15.0, 15.0]),
    tie_forces=np.array([0.0, 1e7]),
    tie_depths=np.array([50.0, 50.0]),
    tie_stress=300.0,
    least_tie_force=1e4,
)


def plate(x, y, force, fix=""):
    ends, normal = np.array([[x - 100.0, y], [x + 100.0, y]]), np.array([0, -1.0 if y else 1.0])
    return Footprint(ends, normal, True, 1.0, np.array([[0.0, force]]), np.zeros(1), 230.0, fix)


def drawn(*lines):
    """A picture of limbs 120 mm wide in a 2 m by 1 m beam, with no stress."""
    xs, ys = np.arange(0, 2001, 20.0), np.arange(0, 1001, 20.0)
    limbs = shapely.MultiLineString(lines).buffer(60)
    solid = shapely.contains_xy(limbs, xs[:-1] + 10, ys[:-1, None] + 10)
    return Picture(xs, ys, solid, np.zeros((1, *solid.shape, 3)))


def search(picture):
    supports = (plate(200, 0, 1e5, "xy"), plate(1800, 0, 1e5, "y"))
    region, loads = shapely.box(0, 0, 2000, 1000), (plate(1000, 1000, -2e5),)
    centre = np.array([1000.0, 500.0])
    weight = (centre[None], np.ones(1))
    problem = Problem(region, region, loads, supports, np.zeros(1), LIMITS, weight, centre)
    return Search(problem, picture, lambda _: Verdict()).run()


def test_a_drawn_triangle_gives_the_textbook_truss():
    found = search(drawn([(200, 50), (1000, 950), (1800, 50), (200, 50)]))
    assert len(found.skeleton.members) == 3
    best = found.candidates[found.chosen]
    assert best.route.startswith("skeleton")
    (left, low), (middle, high), (right, _) = best.truss.nodes
    assert (left, middle, right) == pytest.approx((200, 1000, 1800))
    # The tie is as low as its bars allow, and the top node as deep as the thrust needs at 20 MPa.
    tension = 1e5 * 800 / (high - low)
    assert best.truss.tension.max() == pytest.approx(tension)
    assert low == pytest.approx(50, rel=0.02)
    assert 1000 - high == pytest.approx(tension / (2 * 20 * 200), rel=0.05)


def test_a_picture_that_is_no_truss_still_gives_one():
    found = search(drawn([(200, 50), (200, 950), (1800, 950), (1800, 50)]))
    truss = found.candidates[found.chosen].truss
    assert truss.tie_work == pytest.approx(1e5 * 800 / 940 * 1600, rel=0.1)


@pytest.mark.parametrize("seed", range(5))
def test_voids_agree_with_shapely(seed):
    rng = np.random.default_rng(seed)
    turns = np.sort(rng.uniform(0, 2 * np.pi, 9))
    star = shapely.Polygon(pairs(rng.uniform(0.1, 0.3, 9) * np.exp(1j * turns))).buffer(0)
    region = shapely.box(-1, -0.5, 1, 0.5) - star - shapely.box(0.6, -0.6, 1.1, -0.1)
    voids = voids_of(region)
    start, end = rng.uniform(-0.95, 0.95, (2, 300)) + 1j * rng.uniform(-0.45, 0.45, (2, 300))
    inside = shapely.contains_xy(region, start.real, start.imag)
    assert np.array_equal(voids.depth(start) > 0, inside)
    real = shapely.distance(region.boundary, shapely.points(pairs(start)))
    assert (voids.depth(start)[inside] <= real[inside] + 1e-9).all()
    both = inside & shapely.contains_xy(region, end.real, end.imag)
    lines = shapely.linestrings(pairs(np.column_stack([start, end])))
    assert np.array_equal((voids.clearance(start, end) > 0)[both], region.contains(lines)[both])


@pytest.mark.parametrize("seed", range(5))
def test_a_programme_agrees_with_scipy(seed):
    rng = np.random.default_rng(seed)
    slopes, wanted = rng.normal(size=(4, 9)), rng.normal(size=4)
    up, down = rng.uniform(0.1, 1, (2, 9))
    programme = Programme(Solver())
    index = programme.variables(rng.normal(size=9))
    programme.up[index], programme.down[index] = up, down
    programme.linear(np.tile(index, (4, 1)), slopes, -wanted, price=1e3, equal=True)
    solution = programme.solve()
    other = linprog(np.r_[up, down], A_eq=np.c_[slopes, -slopes], b_eq=wanted).x
    assert solution.values == pytest.approx(other[:9] - other[9:], abs=1e-8)
    assert solution.breach == pytest.approx(0, abs=1e-9)


def test_rows_that_cannot_hold_give_their_breach():
    programme = Programme(Solver())
    index = programme.variables(np.zeros(1), -1.0, 1.0)
    programme.linear(index[None], 1.0, -3.0, price=10.0)
    assert programme.solve().breach == pytest.approx(10 * (3 - 1))


def frame(nodes, members, loads):
    parts = tuple(NodalForce(node, 0, np.array([force], float)) for node, force in loads.items())
    ids = tuple(map(str, range(len(nodes))))
    return Truss(
        np.array(nodes, float), np.array(members), np.ones((1, len(members))), parts, (), ids
    )


def test_sts_is_one_for_a_truss_and_a_half_for_bending_at_45_degrees():
    nodes, loads = [(0, 0), (1, 1), (2, 0)], {0: (0, 1), 1: (0, -2), 2: (0, 1)}
    assert sts(frame(nodes, [(0, 1), (1, 2), (0, 2)], loads)) == pytest.approx(1, abs=1e-3)
    assert sts(frame(nodes, [(0, 1), (1, 2)], loads)) == pytest.approx(0.5, abs=1e-3)


def test_trs_falls_as_the_tension_moves():
    def tie_at(y):
        picture = drawn([(200, y), (1800, y)])
        picture.stress[0, picture.solid, 0] = 1.0
        return picture

    same, near, far = (trs(tie_at(100), tie_at(y)) for y in (100, 140, 800))
    assert same == pytest.approx(1)
    assert same > near > far
