"""What makes one truss better than another.

The cost is the logarithm of the truss's work, so a difference of 0.01 is 1 % of the steel.
"""

import numpy as np

from extract.plane import dot
from extract.search.balance import Unknowns
from extract.search.draft import NO_FORCE, Draft
from extract.search.programme import Programme
from extract.search.space import SearchSpace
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


def stub_prices(space: SearchSpace, draft: Draft) -> tuple[Floats, Floats]:
    """The work that each node adds for a unit of depth, and for each unit past its usual depth."""
    mine, applied = draft.graph.anchors, draft.applied(space)
    pushed = np.where(space.anchors.half_length[mine] > 0, HELD_STUB, PUSHED_STUB)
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


def envelope(programme: Programme, space: SearchSpace, draft: Draft, unknowns: Unknowns) -> Ints:
    """Variables for each member's largest tension: (1, members)."""
    if space.combinations == 1:
        return unknowns.forces
    largest = programme.variables(draft.tension, 0.0)
    programme.same(largest, largest[draft.graph.member_twins])
    forces = unknowns.forces[:, draft.graph.leading_members]
    index = np.stack(np.broadcast_arrays(largest[draft.graph.leading_members], forces), axis=2)
    programme.linear(index.reshape(-1, 2), np.array([1.0, -1.0]), 0, 1e3)
    return largest[None]


def price_forces(
    programme: Programme, unknowns: Unknowns, tension: Ints, tie: Floats, strut: Floats
) -> None:
    """Set the cost of a unit of tension and of compression in each member."""
    count = len(unknowns.forces)
    programme.up[unknowns.forces] = 0.02 * tie / count  # so that idle members stay idle
    programme.up[tension] = tie / len(tension)
    programme.down[unknowns.forces] = strut / count
