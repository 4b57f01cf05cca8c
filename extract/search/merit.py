"""How drafts are ranked. Lower is better, and a difference of 0.01 is worth 1 % of the steel.

Settling lowers the bare cost. Ranking adds what an engineer would also weigh.
"""

from collections.abc import Sequence

import numpy as np

from extract.plane import TINY, crossings, dot, unit
from extract.search.constraints.reactions import spread_lacking
from extract.search.cost import cost, work
from extract.search.draft import NO_FORCE, Draft, skews
from extract.search.sizing import tie_depth
from extract.search.space import SearchSpace
from extract.topology.raster import Raster
from extract.truss import Floats, Ints

# What a truss pays for being nowhere near the topology, against the share of the member that the
# topology keeps. One that keeps most of the member is not yet a truss, and says less.
ASTRAY_COSTS = ((0.45, 0.58), (1.35, 0.1))
ANCHORAGE = 2.5  # the length of bar that a tie's end counts as, in depths of its axis
IDLE_STEEL = 0.25  # share that counts of the steel that a slight tie has but does not need
SLOPING_TIE = 0.1  # share that is added for bars that are neither horizontal nor vertical
IN_LINE = np.cos(np.radians(15))  # bars run on through a node between ties this near a line
UNTIED_END = 0.15  # for an end bearing that no tie reaches: any thrust on it would split it off
WELL_TIED = 0.25  # of its reaction: the tie force at a bearing that is no longer slight
SUNKEN, SUNKEN_COST = (0.2, 0.7), 0.6  # heights, from 0 at mid-depth to 1 at the top; for each
SLIVER = np.radians(14)  # members that meet at less than this are hard to tell apart
FAN = np.radians([30, 44])  # two ties at a node count fully at the first, and not at the second
SLIVER_COST, CROSSING_COST, FAN_COST = 0.02, 0.02, 0.2  # for each
FEW_MEMBERS, MEMBER_CLUTTER = 16, 0.01  # each member beyond so many costs this much more
TOLERATED_EXCESS = 0.05  # of tie work over the least that was found
WASTE = 2.0  # the weight of any more, against that of straying from the topology
# A truss may have a few members more than another that is as lean. It pays for each beyond those.
SAME_WORK, SPARE_MEMBERS, NEEDLESS_COST = 1.005, 2, 0.05
NARROW_COST = 8.0  # for each share of the spread on a section that is lacking
FAULT_COST = 0.4  # for any breach of a rule, so that such a draft must be good to be mended


def _detailing(space: SearchSpace, draft: Draft) -> float:
    """What the steel costs beyond its work: anchorage, bars for slight ties, and sloping bars."""
    members, far, real = draft.graph.slots
    idle = (space.limits.least_tie_force - draft.tension).clip(0) * draft.ties
    tension = draft.tension + IDLE_STEEL * idle
    arms, pulls = unit(draft.nodes[far] - draft.nodes[:, None]), tension[members] * real
    onward = (dot(arms[:, :, None], arms[:, None]) < -IN_LINE) * pulls[:, None]
    ending = (pulls - onward.max(axis=2)).clip(0)
    anchorage = ANCHORAGE * (ending * tie_depth(space.limits, pulls)).sum()
    sloping = SLOPING_TIE * (skews(draft)[0] > 0.02)
    extra = anchorage + (tension * (1 + sloping) - draft.tension) @ draft.lengths
    return float(np.log1p(extra / work(space, draft)))


def _bearings(space: SearchSpace, draft: Draft) -> Ints:
    """The nodes of the support plates, from left to right."""
    mine = draft.graph.anchors
    bearings = np.flatnonzero((space.anchors.support[mine] >= 0) & (space.anchors.plate[mine] > 0))
    # Of a plate's two halves, the one that is nearer the middle of the member stands for both.
    bearings = bearings[np.argsort(abs(draft.nodes[bearings].real), kind="stable")]
    bearings = bearings[np.unique(space.anchors.support[mine[bearings]], return_index=True)[1]]
    return bearings[np.argsort(draft.nodes[bearings].real)]


def end_bearings(space: SearchSpace, draft: Draft) -> Ints:
    """The two outermost, or none."""
    ordered = _bearings(space, draft)
    return ordered[[0, -1]] if len(ordered) > 1 else ordered[:0]


def _sunken_ties(space: SearchSpace, draft: Draft) -> float:
    """Interior bearings whose highest tie is too far down to hold the cracks in the top face."""
    start, end = draft.nodes[draft.graph.members[draft.ties]].T
    places = draft.nodes[_bearings(space, draft)[1:-1], None].real
    along = (places - start.real) / ((end - start).real + TINY)
    heights = np.where((along >= 0) & (along <= 1), (start + along * (end - start)).imag, -np.inf)
    top = space.problem.concrete.bounds[3]
    return float(np.interp(heights.max(axis=1, initial=-top) / top, SUNKEN, (1, 0)).sum())


def untied_ends(space: SearchSpace, draft: Draft) -> float:
    """An end bearing counts as 1 with no tie, and as less with a slight one."""
    ends, (members, _, real) = end_bearings(space, draft), draft.graph.slots
    pulls = (draft.tension[members] * real).max(axis=1)[ends]
    wanted = WELL_TIED * abs(draft.reactions[:, ends]).max(axis=0) + NO_FORCE
    return float((1 - pulls / wanted).clip(0).sum())


def _fans(draft: Draft) -> float:
    """Pairs of ties that leave a node so close together that their bars would tangle."""
    lesser = draft.tension[draft.graph.corners[1]].min(axis=1)
    weights = np.minimum(lesser / (WELL_TIED * draft.tension.max() + NO_FORCE), 1)
    return float(weights @ np.interp(draft.angles, FAN, (1, 0)))


def _clutter(draft: Draft) -> float:
    start = draft.nodes[draft.graph.members[:, 0]]
    crossed = crossings(start, start + draft.spans)[0].sum() / 2
    slivers = (draft.angles < SLIVER).sum()
    surplus = max(len(start) - FEW_MEMBERS, 0)
    tangles = SLIVER_COST * slivers + CROSSING_COST * crossed + FAN_COST * _fans(draft)
    return float(tangles + MEMBER_CLUTTER * surplus)


def waste(
    drafts: Sequence[Draft], complete: Sequence[bool], untied: Floats, raster: Raster
) -> Floats:
    """What each pays for the steel and the members that another, `complete` one does without.

    Without it, trusses of very different weight can tie, and the mesh would decide between them.
    Members that tie an end bearing, which the other leaves `untied`, are not needless.
    """
    works = np.array([draft.tension @ draft.lengths + 1e-3 for draft in drafts])
    counts = np.array([len(draft.lengths) for draft in drafts])
    rivals = np.where(complete, works, np.inf)
    excess = np.log(np.maximum(works / rivals.min(initial=np.inf), 1)) - TOLERATED_EXCESS
    as_lean = (rivals <= SAME_WORK * works[:, None]) & (untied < untied[:, None] + 1)
    needless = ((counts[:, None] - counts - SPARE_MEMBERS) * as_lean).max(axis=1, initial=0)
    astray = np.interp(raster.fullness, *ASTRAY_COSTS)
    return WASTE * astray * excess.clip(0) + NEEDLESS_COST * needless


def merit(space: SearchSpace, draft: Draft, raster: Raster) -> float:
    if not len(draft.lengths) or np.isinf(draft.breach):
        return np.inf
    astray = np.interp(raster.fullness, *ASTRAY_COSTS) * (1 - draft.closeness(raster))
    looks = _clutter(draft) + UNTIED_END * untied_ends(space, draft)
    looks += SUNKEN_COST * _sunken_ties(space, draft)
    looks += NARROW_COST * spread_lacking(space, draft) * space.on_bar_lines
    fault = FAULT_COST + 2 * draft.breach if draft.breach else 0.0
    return round(cost(space, draft) + _detailing(space, draft) + astray + looks + fault, 6)
