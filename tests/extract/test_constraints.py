"""Each named constraint alone, just inside and just beyond a limit that is worked out by hand.

The member is 2 long, 1 deep and 1 thick about the origin, so it is in the search's own coordinates.
An example takes `usage`, the ratio of its demand to that limit.
"""

import numpy as np
import pytest
import shapely

from extract.given_steel import GivenSteel, SteelLine
from extract.limits import Limits
from extract.normalisation import Normalisation
from extract.plane import pairs
from extract.problem import Footprint, Problem
from extract.search.anchors import Lumping
from extract.search.constraints import CONSTRAINTS, constrained
from extract.search.draft import draft_of
from extract.search.programme import Solver
from extract.search.rating.objective import RATING
from extract.search.sizing import STRUT, TIE
from extract.search.space import space_of
from extract.search.step import Step

CCC, CCT, CTT, IN_STRUT = 20.0, 16.0, 12.0, 15.0
PLATE, REACH = 0.2, 0.23
BOX = shapely.box(-1, -0.5, 1, 0.5)
LIMITS = Limits(
    thickness=1.0,
    least_angle=25.0,
    node_stress=(CCC, CCT, CTT),
    boundary_strut_stress=CCC,
    strut_angles=np.array([0.0, 90.0]),
    strut_stress=np.full(2, IN_STRUT),
    tie_forces=np.array([0.0, 10.0]),
    tie_depths=np.array([0.03, 0.13]),
    tie_stress=300.0,
    least_tie_force=0.01,
)
NAMED = {**RATING, **CONSTRAINTS}
EXAMPLES = []


def example(name):
    def register(build):
        EXAMPLES.append(pytest.param(name, build, id=build.__name__))
        return build

    return register


def footprint(start, end, force, moment=0.0, **keys):
    """With the concrete on its left. A support's force is its elastic reaction."""
    ends, normal = np.array([start, end]), 1j * (end - start) / abs(end - start)
    force, is_plate = pairs(np.array([force], complex)), not keys.get("is_section")
    ends, normal = pairs(ends), pairs(np.array(normal))
    return Footprint(ends, normal, is_plate, 1.0, force, np.array([moment]), REACH, **keys)


def load(x, force):
    return footprint(x + PLATE / 2 + 0.5j, x - PLATE / 2 + 0.5j, -1j * force)


def support(x, reaction, fix="y", **keys):
    return footprint(x - PLATE / 2 - 0.5j, x + PLATE / 2 - 0.5j, 1j * reaction, fix=fix, **keys)


def member(loads=None, supports=None, region=BOX, weight=0.0, widest_plate=np.inf, **keys):
    """By default a simple beam. Its anchors are numbered loads first."""
    loads = loads or (load(0, 1),)
    supports = supports or (support(-0.8, 0.5, "xy"), support(0.8, 0.5))
    weighed = (np.zeros((1, 2)), np.ones(1)), np.zeros(2)
    problem = Problem(region, region, loads, supports, np.array([weight]), LIMITS, *weighed, **keys)
    as_it_is = Normalisation(0j, np.array([2, 1]), 1, 1, 1, False, np.array([0]), np.eye(1))
    return space_of(as_it_is, problem, Lumping(widest_plate=widest_plate), Solver())


def on_held_edge():
    return member(supports=(footprint(-1 - 0.5j, 1 - 0.5j, 1j, fix="xy", is_section=True),))


def two_spans():
    """With a load of 1/2 in the middle of each span, the end reactions are 5/16 of that."""
    supports = (support(-0.8, 5 / 32, "xy"), support(0, 11 / 16), support(0.8, 5 / 32))
    return member((load(-0.4, 0.5), load(0.4, 0.5)), supports)


def with_steel(web=0.0, stations=(0, 2), forces=(0.5, 0.5), region=BOX):
    """Bars along y = -0.4, and vertical web steel that carries `web` on a unit width."""
    line = SteelLine(-1 - 0.4j, 1 - 0.4j, np.array(stations, float), np.array(forces, float))
    steel = GivenSteel((line,), (0.0, web), np.ones(1), False)
    return member(region=region, ties="practical", steel=steel)


def truss(space, members, borne=None):
    """`members` are (start, end, force). `borne` gives a node's anchor and its reaction."""
    borne = borne or {}
    places = list(dict.fromkeys(node for start, end, _ in members for node in (start, end)))
    ends = [(places.index(start), places.index(end)) for start, end, _ in members]
    anchors, reactions = zip(*(borne.get(place, (-1, 0)) for place in places), strict=True)
    forces = np.array([[force for _, _, force in members]], float)
    nodes, reactions = np.array(places, complex), np.array([reactions], complex)
    draft = draft_of(space, nodes, np.array(anchors), np.array(ends), forces, reactions)
    return Step(space, draft, np.full((len(places), 2), 0.01))


def pressed(space, *borne):
    """Nodes (place, anchor, reaction), each joined to the centre by a slight strut."""
    members = [(place, 0j, -0.01) for place, _, _ in borne]
    return truss(space, members, {place: rest for place, *rest in borne})


def excess(usage):
    """For an equation, which has no inside: nothing, or an error of 5 %."""
    return max(usage - 1, 0.0)


def allows(name, step, constraints=NAMED):
    programme = step.programme
    programme.linear(step.unknowns.load_factor[None], 1.0, 0.0, 1.0)  # so that there is a row
    constrained(step, {name: constraints[name]})
    change = programme.now - programme.origin
    in_bounds = (change >= programme.low - 1e-12).all() and (change <= programme.high + 1e-12).all()
    assert set(programme.broken()) <= {name}
    return in_bounds and not programme.broken()


@example("equilibrium of the nodes")
def struts_at_45_degrees_give_the_tie_half_of_the_load(usage):
    left, right, top = -0.8 - 0.4j, 0.8 - 0.4j, 0.4j
    struts = [(foot, top, -np.sqrt(0.5)) for foot in (left, right)]
    borne = {top: (0, 0), left: (1, 0.5j), right: (2, 0.5j)}
    return truss(member(), [*struts, (left, right, 0.5 + excess(usage))], borne)


@example("line of action of the self-weight")
def two_nodes_share_the_weight_equally_only_astride_the_centroid(usage):
    return truss(member(weight=1.0), [(-0.5, 0.5 + excess(usage), -1)])


@example("reaction through the centre of its plate")
def the_halves_of_a_plate_obey_the_lever_rule(usage):
    halves = (-0.86 - 0.4j, 2, 0.2j), (-0.76 - 0.4j, 3, 0.3j + 1j * excess(usage))
    return pressed(member(widest_plate=0.0), *halves)


@example("forces on a cut section")
def two_chords_share_the_thrust_and_the_moment_of_a_cut(usage):
    cut = footprint(1 - 0.5j, 1 + 0.5j, -1, moment=0.3, is_section=True)
    couple = 0.3 / 0.8 + excess(usage)
    chords = (0.9 + 0.4j, 0, -0.5 - couple), (0.9 - 0.4j, 0, -0.5 + couple)
    return pressed(member(loads=(cut,)), *chords)


@example("elastic reactions")
def a_redundant_reaction_strays_by_8_percent(usage):
    return pressed(two_spans(), (-0.4j, 3, 11j / 16 * (1 - 0.08 * usage)))


@example("elastic moments of a continuous member")
def a_support_sheds_30_percent_of_its_hogging(usage):
    hogging, span = 3 / 16 * 0.5 * 0.8, 0.8
    end = 5 / 32 + 0.3 * usage * hogging / span
    ends = (-0.8 - 0.4j, 2, 1j * end), (0.8 - 0.4j, 4, 1j * end)
    return pressed(two_spans(), *ends, (-0.4j, 3, 1j * (1 - 2 * end)))


@example("plane sections")
def an_even_pressure_has_its_halves_near_the_quarter_points(usage):
    x = 0.88 * 0.5 / usage
    return pressed(on_held_edge(), (-x - 0.4j, 1, 0.5j), (x - 0.4j, 1, 0.5j))


@example("plane sections")
def a_held_edge_holds_no_arch(usage):
    thrust = excess(usage)
    return pressed(on_held_edge(), (-0.5 - 0.4j, 1, 0.5j + thrust), (0.5 - 0.4j, 1, 0.5j - thrust))


@example("node at its bearing")
def a_node_is_within_reach_of_its_plate(usage):
    return pressed(member(), (-0.8 + 1j * (usage * REACH - 0.5), 1, 0.5j))


@example("node at its bearing")
def a_node_is_on_the_line_of_its_load(usage):
    return pressed(member(), (excess(usage) + 0.4j, 0, 0))


@example("depth of the bars of a tie")
def a_tie_has_the_depth_in_the_table(usage):
    step = truss(member(), [(-0.5, 0.5, 5.0)])
    half = step.halves[TIE, 0]
    step.programme.now[half] = (0.03 + 0.13) / 2 / usage
    return step


@example("stress in a strut")
def a_strut_is_as_wide_as_its_force_over_its_stress(usage):
    step = truss(member(), [(-0.5, 0.5, -3.0)])
    half = step.halves[STRUT, 0]
    step.programme.now[half] = 3.0 / IN_STRUT / 2 / usage
    return step


@example("width of concrete for struts and ties")
def a_strut_fits_under_a_face(usage):
    return truss(member(), [(-0.5 + 0.45j, 0.5 + 0.45j, -usage * IN_STRUT * 2 * 0.05)])


@example("width of concrete for struts and ties")
def a_strut_passes_the_corner_of_an_opening(usage):
    space = member(region=BOX - shapely.box(0.05, -0.3, 0.4, -0.05))
    gap = 0.1 / np.sqrt(2)
    return truss(space, [(-0.3 - 0.3j, 0.3 + 0.3j, -usage * IN_STRUT * 2 * gap)])


@example("width of concrete for struts and ties")
def a_tie_has_room_for_its_bars(usage):
    level = 1j * (0.08 / usage - 0.5)
    return truss(member(), [(level - 0.5, level + 0.5, 5.0)])


@example("angle between a strut and a tie")
def a_strut_leaves_a_tie_at_25_degrees(usage):
    far = 0.5 * np.exp(1j * np.radians(25 / usage))
    return truss(member(), [(0, 0.5, 1), (0, far, -1)])


@example("width of concrete between two struts")
def the_centre_of_a_slight_strut_is_outside_its_neighbour(usage):
    half, length = 0.1, 0.8
    turn = np.exp(1j * np.arcsin(1.05 * half / usage / (length / 2)))
    return truss(member(), [(-0.5, 0.5, -2 * half * IN_STRUT), (-0.5, length * turn - 0.5, -0.3)])


@example("no crossing of struts")
def an_idle_member_becomes_a_strut_unless_it_crosses_one(usage):
    step = truss(member(ties="orthogonal"), [(-0.5, 0.5, -1), (-0.4j, 0.4j * (usage - 1), 0)])
    step.programme.now[step.unknowns.forces[0, 1]] = -0.1
    return step


@example("width of concrete between struts that do not meet")
def parallel_struts_share_less_than_half_of_their_width(usage):
    width = 0.2
    aside, force = 1j * width * (1 - 0.48 * usage), -width * IN_STRUT
    return truss(member(ties="orthogonal"), [(-0.5, 0.5, force), (aside - 0.5, aside + 0.5, force)])


@example("width of a node for its struts")
def a_strut_ends_half_its_width_from_a_face(usage):
    return truss(member(), [(0, 0.45j, -usage * IN_STRUT * 2 * 0.05)])


@example("back face of a node")
def a_tie_bears_on_the_concrete_behind_its_node(usage):
    return truss(member(), [(-0.9, 0, usage * CCT * 2 * 0.1)])


@example("back face of a node")
def ties_in_two_directions_bear_on_a_weaker_node(usage):
    each = usage * CTT * 2 * 0.1 / np.sqrt(2)
    return truss(member(), [(-0.9, -0.6 + 0.3j, each), (-0.9, -0.6 - 0.3j, each)])


@example("faces of a node on a plate")
def a_strut_has_the_width_of_its_plate_and_of_its_node(usage):
    foot, slope = -0.8 - 0.45j, np.radians(60)
    width = PLATE * np.sin(slope) + 2 * 0.05 * np.cos(slope)
    strut = (foot, foot + 0.8 * np.exp(1j * slope), -usage * IN_STRUT * width)
    return truss(member(), [strut], {foot: (1, 0.5j)})


@example("width of a held edge or cut section")
def a_reaction_is_half_its_width_from_the_end_of_its_edge(usage):
    return pressed(on_held_edge(), (1 - 0.1 / usage - 0.3j, 1, 1j * CCC * 2 * 0.1))


@example("straight bars")
def a_tie_is_level(usage):
    return truss(member(ties="orthogonal"), [(-0.5, 0.5 + 1j * excess(usage), 1)])


@example("no lift-off")
def a_loose_plate_only_pushes(usage):
    return pressed(member(), (-0.8 - 0.4j, 1, 1j * (1 - usage)))


@example("bearing stress")
def a_plate_bears_on_a_node_of_struts(usage):
    return pressed(member(), (-0.8 - 0.4j, 1, 1j * usage * CCC * PLATE))


@example("bearing stress")
def a_plate_bears_on_a_node_that_anchors_a_tie(usage):
    foot = -0.8 - 0.4j
    return truss(member(), [(foot, -0.4j, 1)], {foot: (1, 1j * usage * CCT * PLATE)})


@example("ties only where there is steel")
def a_tie_lies_on_its_bars(usage):
    level = 1j * (excess(usage) - 0.4)
    return truss(with_steel(), [(level - 0.5, level + 0.5, 0.1)])


@example("ties only where there is steel")
def a_tie_stops_where_half_of_its_bars_do(usage):
    space = with_steel(stations=(0, 1.497, 1.503, 2), forces=(1, 1, 0.5, 0.5))
    return truss(space, [(-0.5 - 0.4j, 0.5 + 0.04 * (usage - 1) - 0.4j, 0.1)])


@example("ties only where there is steel")
def a_tie_follows_the_web_steel(usage):
    return truss(with_steel(web=1.0), [(-0.3j, 0.3j + excess(usage) / 2, 0.1)])


@example("strength of a tie")
def bars_yield(usage):
    return truss(with_steel(), [(-0.5 - 0.4j, 0.5 - 0.4j, usage * 0.5)])


@example("strength of a tie")
def bars_have_half_their_force_at_half_their_development_length(usage):
    space = with_steel(stations=(0, 0.4, 2), forces=(0, 0.5, 0.5))
    return truss(space, [(-0.8 - 0.4j, 0.5 - 0.4j, usage * 0.25)])


@example("strength of a tie")
def a_band_of_web_steel_is_no_wider_than_long(usage):
    return truss(with_steel(web=2.0), [(-0.25j, 0.25j, usage * 2.0 * 0.5)])


@example("web steel within the concrete")
def a_band_stops_at_a_face(usage):
    return truss(with_steel(web=2.0), [(0.9 - 0.3j, 0.9 + 0.3j, usage * 2.0 * 2 * 0.1)])


@example("web steel within the concrete")
def a_band_stops_at_an_opening(usage):
    space = with_steel(web=2.0, region=BOX - shapely.box(0.1, -0.1, 0.4, 0.1))
    return truss(space, [(-0.3j, 0.3j, usage * 2.0 * 2 * 0.1)])


@example("web steel within the fans of its struts")
def a_band_reaches_three_quarters_of_the_way_along_a_strut(usage):
    hanger = (-0.3j, 0.3j, usage * 2.0 * 2 * 0.75 * 0.2)
    return truss(with_steel(web=2.0), [hanger, (-0.3j, 0.2 + 0.3j, -1)])


@example("no web steel counted twice")
def two_bands_share_the_steel_between_them(usage):
    hangers = [(x - 0.3j, x + 0.3j, usage * 2.0 * 0.2) for x in (0, 0.2)]
    return truss(with_steel(web=2.0), hangers)


@pytest.mark.parametrize(("name", "build"), EXAMPLES)
def test_a_constraint_binds_at_its_limit(name, build):
    assert allows(name, build(0.95))
    assert not allows(name, build(1.05))


def test_every_named_constraint_has_an_example():
    assert {entry.values[0] for entry in EXAMPLES} == set(NAMED)


def test_an_anchored_plate_may_pull():
    space = member(supports=(support(-0.8, 0.5, "xy", anchored=True), support(0.8, 0.5)))
    assert allows("no lift-off", pressed(space, (-0.8 - 0.4j, 1, -1j)))


def test_an_assessment_lets_a_held_edge_take_any_forces_that_balance():
    assert allows("plane sections", a_held_edge_holds_no_arch(1.05), RATING)
