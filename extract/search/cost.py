"""The objective of a design: least steel.

The cost is the logarithm of the truss's work, so a difference of 0.01 is 1 % of the steel.
"""

import numpy as np

from extract.plane import dot, pairs
from extract.search.constraints.straight_bars import ALONG_A_LINE, align, nearest_bars
from extract.search.draft import NO_FORCE, Draft, skews
from extract.search.space import SearchSpace
from extract.search.step import Step
from extract.truss import Floats, Ints

STRUT_WEIGHT = 0.12  # of a strut's work against a tie's: enough to keep struts short and direct
DOUBLING_COST = 0.07  # twice the members must save this share of the steel
MEMBER_COST = 0.012  # about what one member more must save
SMALL_FORCE = 0.02  # of the whole load: members with less are pressed to vanish
# The stub between a face and its node counts like a member, and a little more, so that a node
# lies no deeper than it must.
PUSHED_STUB, PULLED_STUB, HELD_STUB = 0.5, 1.5, 0.2
USUAL_DEPTH = 0.6  # plate lengths; deeper, a node hides a strut and lifts its tie off the face
CLIMBING = 3.0
WATCHED_DEPTH = 0.06  # of the member's size: one step takes a node no further towards that depth
FRICTION = 0.004  # cost of a unit move, so that a node with nothing to gain stays
FAITHFUL_FRICTION = 0.03
FAIR_FORCE = 0.08  # of the largest: a member with less is not worth drawing
KEEP_PRICE = 2.0  # for each unit of force that a member falls short of that
NEARLY_SQUARE, ALL_BUT_SQUARE = np.sin(np.radians([7, 2.5]))
SQUARE_TIE, SQUARE_STRUT = 0.3, 0.04  # cost of a unit offset between the ends of such a member
LEVEL_TIE = 1.2  # added for the second kind: a fixer would lay those bars level anyway
# Bar lines were set out to give even panels. Steel weighs so little against their friction that
# they stay there, and a compression chord bends only where a constraint makes it.
LINE_WEIGHT, LINE_FRICTION, STRAIGHT_CHORD = 0.04, 0.1, 1.0


def stub_prices(space: SearchSpace, draft: Draft) -> tuple[Floats, Floats]:
    """The work that each node adds for a unit of depth, and for each unit past its usual depth."""
    mine, applied = draft.graph.anchors, draft.applied(space)
    pushed = np.where(space.anchors.is_section[mine], HELD_STUB, PUSHED_STUB)
    prices = np.where(dot(space.anchors.normal[mine], applied) < -NO_FORCE, PULLED_STUB, pushed)
    return (abs(applied) * prices).max(axis=0), CLIMBING * abs(applied).max(axis=0)


def usual_depths(space: SearchSpace, draft: Draft) -> Floats:
    mine = draft.graph.anchors
    usual = np.maximum(USUAL_DEPTH * space.anchors.plate[mine], 1.5 * space.inset)
    return np.where(mine >= 0, usual, np.inf)


def length_prices(draft: Draft) -> Floats:
    """The work that each member adds for a unit of length."""
    return draft.tension + STRUT_WEIGHT * np.maximum(-draft.forces, 0).mean(axis=0)


def work(space: SearchSpace, draft: Draft) -> float:
    mine = draft.graph.anchors
    depths = dot(space.anchors.direction[mine], draft.nodes - space.anchors.origin[mine])
    stub, climbing = stub_prices(space, draft)
    stubs = stub @ depths.clip(0) + climbing @ (depths - usual_depths(space, draft)).clip(0)
    return max(float(length_prices(draft) @ draft.lengths + stubs), 1e-3)


def cost(space: SearchSpace, draft: Draft) -> float:
    count = max(len(draft.lengths), 1)
    return float(
        np.log(work(space, draft)) + DOUBLING_COST * np.log2(count) + 0.3 * MEMBER_COST * count
    )


def presence_prices(sizes: Floats, small: float = SMALL_FORCE) -> Floats:
    """The slope of a smooth stand-in for the count of members, at forces of these sizes."""
    return MEMBER_COST * small / (sizes + small) ** 2


def envelope(step: Step) -> Ints:
    """Variables for each member's largest tension: (1, members)."""
    programme, graph = step.programme, step.draft.graph
    if step.space.combinations == 1:
        return step.unknowns.forces
    largest = programme.variables(step.draft.tension, 0.0)
    programme.same(largest, largest[graph.member_twins])
    forces = step.unknowns.forces[:, graph.leading_members]
    index = np.stack(np.broadcast_arrays(largest[graph.leading_members], forces), axis=2)
    programme.linear(index.reshape(-1, 2), np.array([1.0, -1.0]), 0, 1e3)
    return largest[None]


def price_forces(step: Step, tension: Ints, tie: Floats, strut: Floats) -> None:
    """Set the cost of a unit of tension and of compression in each member."""
    programme, forces = step.programme, step.unknowns.forces
    programme.up[forces] = 0.02 * tie / len(forces)  # so that idle members stay idle
    programme.up[tension] = tie / len(tension)
    programme.down[forces] = strut / len(forces)


def _price_work(step: Step, friction: float, weight: float = 1.0) -> None:
    """The work of the members and of the stubs under the bearings, to first order."""
    space, draft, programme, nodes = step.space, step.draft, step.programme, step.unknowns.nodes
    scale, presence = work(space, draft) / weight, weight * presence_prices(draft.sizes)
    lengths = draft.lengths / scale
    price_forces(step, envelope(step), lengths + presence, STRUT_WEIGHT * lengths + presence)

    stub, climbing = stub_prices(space, draft)
    direction = space.anchors.direction[draft.graph.anchors]
    origin, usual = space.anchors.origin[draft.graph.anchors], usual_depths(space, draft)
    deep = dot(direction, draft.nodes - origin) + WATCHED_DEPTH > usual
    price = climbing[deep] / scale
    offset = price * (usual + dot(direction, origin))[deep]
    programme.linear(nodes[deep], pairs(-price * direction[deep]), offset, 1.0, hard=False)

    slope = stub * direction
    along_members = np.outer(length_prices(draft) * draft.directions, [-1, 1])
    np.add.at(slope, draft.graph.members, along_members)
    programme.up[nodes] = friction + pairs(slope) / scale
    programme.down[nodes] = friction - pairs(slope) / scale


def _prefer_square(step: Step) -> None:
    """Members that are nearly level or upright become so, if that costs little."""
    draft = step.draft
    if step.space.on_bar_lines:
        directions, sines = nearest_bars(step.space, draft)
        chords = ~draft.ties & (sines < ALONG_A_LINE) & draft.graph.leading_members
        align(step, draft.graph.members[chords], directions[chords], STRAIGHT_CHORD, hard=False)
        return
    sines, across = skews(draft)
    for which, price in (
        (draft.ties & (sines < NEARLY_SQUARE), SQUARE_TIE),
        (draft.ties & (sines < ALL_BUT_SQUARE), LEVEL_TIE),
        (~draft.ties & (sines < NEARLY_SQUARE), SQUARE_STRUT),
    ):
        which = which & draft.graph.leading_members
        directions = np.where(across[which] == 0, 1j, 1)
        align(step, draft.graph.members[which], directions, price, hard=False)


def least_steel(step: Step) -> None:
    """Free nodes go wherever they save steel. Bar lines move only as far as the constraints ask."""
    _prefer_square(step)
    if step.space.on_bar_lines:
        _price_work(step, LINE_FRICTION, LINE_WEIGHT)
    else:
        _price_work(step, FRICTION)


def faithful_steel(step: Step) -> None:
    """The draft keeps its members if it can, and moves its nodes only for a clear gain."""
    draft = step.draft
    _prefer_square(step)
    _price_work(step, FAITHFUL_FRICTION)
    member = np.flatnonzero(draft.graph.leading_members & (draft.sizes > 0))
    k = abs(draft.forces[:, member]).argmax(axis=0)
    index, sign = step.unknowns.forces[k, member, None], np.sign(draft.forces[k, member, None])
    step.programme.linear(index, sign, -FAIR_FORCE * draft.sizes.max(), KEEP_PRICE, hard=False)


def least_movement(step: Step, friction: float) -> None:
    _prefer_square(step)
    if step.space.on_bar_lines:
        _price_work(step, LINE_FRICTION * friction, LINE_WEIGHT)
    else:
        _price_work(step, friction)
