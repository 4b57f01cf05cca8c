"""Choose the members of a truss from many that could join a fixed set of nodes.

A linear programme finds the cheapest forces. It is solved again and again with higher prices for
members that carry little, and for those that meet another at too sharp an angle.
"""

from dataclasses import replace

import numpy as np

from extract.plane import dot
from extract.search import cost
from extract.search.constraints import STATICS, constrained
from extract.search.draft import NO_FORCE, Draft
from extract.search.space import SearchSpace
from extract.search.step import Step
from extract.search.tidy import without
from extract.truss import Floats

ROUNDS = 3  # of pricing, if no angle is too sharp
MOST_ROUNDS = 14
MENDABLE = np.radians(5)  # moving the nodes can open an angle that is this much too sharp
SHARP_PRICE = 2.0  # factor on the price of a member each time that it is too close to another
LARGEST_ENVELOPE = 700  # forces; with more, tension is priced at its mean over the combinations


def too_sharp(
    space: SearchSpace, ground: Draft, forces: Floats, mendable: float = MENDABLE
) -> Floats:
    """Which members should not be ties, and which not struts: (2, members)."""
    ends = ground.graph.members
    used = np.flatnonzero(forces.any(axis=0))
    least = np.cos(np.radians(space.limits.least_angle) - mendable)
    leaving = ground.directions[:, None] * [1, -1]
    sizes = np.stack([forces.max(axis=0), -forces.min(axis=0)]).clip(0)
    # (used, members): whether the two leave a node at too sharp an angle.
    meets = ends[used, None, :, None] == ends[:, None, :]
    sharp = (meets & (dot(leaving[used, None, :, None], leaving[:, None, :]) > least)).any((2, 3))
    sharp[np.arange(len(used)), used] = False
    ties, struts = sizes[:, used]
    clash = sharp[:, used] & (ties[:, None] > NO_FORCE) & (struts > NO_FORCE)
    # A tie is usually a chord that the truss cannot do without, so it stays unless it is slight.
    tie_stays = ties[:, None] > 0.3 * struts
    stays = np.stack([(clash & ~tie_stays).any(axis=0), (clash & tie_stays).any(axis=1)])
    barred = stays @ sharp
    return barred | barred[:, ground.graph.member_twins]


def choose(space: SearchSpace, ground: Draft, prices: Floats, sparseness: float = 1.0) -> Draft:
    """`prices`, (2, members), are factors on the cost of each member as a tie and as a strut."""
    step = constrained(Step(space, ground), STATICS)
    tension = step.unknowns.forces
    if tension.size <= LARGEST_ENVELOPE:
        tension = cost.envelope(step)
    weights = np.array([[1.0], [cost.STRUT_WEIGHT]]) * ground.lengths
    draft, scale = ground, ground.lengths.max()
    extra = np.full(len(ground.lengths), cost.MEMBER_COST / 0.25)
    for turn in range(1, MOST_ROUNDS + 1):
        tie, strut = prices * (weights / scale + sparseness * extra)
        cost.price_forces(step, tension, tie, strut)
        draft = step.read(step.programme.solve())
        barred = too_sharp(space, ground, draft.forces)
        if turn >= ROUNDS and not barred.any():
            break
        prices = prices * np.where(barred, SHARP_PRICE * np.array([[1], [2]]), 1)
        scale, extra = cost.work(space, draft), cost.MEMBER_COST / (draft.sizes + 0.05)
    return replace(without(space, draft, draft.sizes == 0), breach=np.inf)
