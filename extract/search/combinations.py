"""Search under the few combinations that govern, and carry the rest on the truss that is found."""

from dataclasses import replace

import numpy as np

from extract.plane import cross, pairs
from extract.search.bar_lines.layout import OUT_OF_BALANCE, Layout
from extract.search.bar_lines.prices import prices_of
from extract.search.bar_lines.reserves import ground_among
from extract.search.cost import least_steel
from extract.search.draft import Draft, draft_of
from extract.search.settle import settle
from extract.search.space import SearchSpace
from extract.topology.raster import Raster
from extract.truss import Floats, Ints

COVERED = 0.985  # share of the envelope of the section forces that the governing ones must reach
AT_ONCE = 6  # further combinations in one programme
CLEARING_ROUNDS = 8
NEW_MEMBER = 6.0  # factor on the price of a member that the truss does not yet have
NEAR_MISS = 0.6  # a draft with less breach may need only a few other members
CUTS = 24  # across the member in each direction


def _section_forces(space: SearchSpace) -> Floats:
    """Forces at the anchors, and N, V and M on upright and level cuts: (combinations, many)."""
    anchors = space.anchors
    forces = anchors.load + anchors.resultant
    places = anchors.origin
    found = [pairs(forces).reshape(len(forces), -1)]
    right, top = space.normalisation.extent / 2
    for axis, extent in ((1, right), (1j, top)):
        cuts = axis * np.linspace(-extent, extent, CUTS + 2)[1:-1]
        before = ((places[:, None] - cuts) / axis).real < 0
        arms = places[:, None] - cuts
        moments = cross(arms, forces[:, :, None]) + anchors.moment[:, :, None]
        found += [forces.real @ before, forces.imag @ before, (moments * before).sum(axis=1)]
    return np.column_stack(found)


def governing(space: SearchSpace, most: int) -> Ints:
    """Those that set the envelope, taken one at a time for the most that each adds to it."""
    if space.combinations <= 2:
        return np.arange(space.combinations)
    effects = _section_forces(space)
    effects = np.column_stack([effects, -effects]).clip(0) ** 0.5  # a small reversal matters too
    chosen, reached = np.zeros(space.combinations, bool), np.zeros(effects.shape[1])
    while chosen.sum() < most and reached.sum() < COVERED * effects.max(axis=0).sum():
        best = np.maximum(effects, reached).sum(axis=1).round(9).argmax()
        chosen[best] = True
        if space.mirrored is not None:
            chosen[space.mirrored[best]] = True
        reached = effects[chosen].max(axis=0)
    return np.flatnonzero(chosen)


def extended(space: SearchSpace, draft: Draft, solved: Ints, raster: Raster) -> tuple[Draft, Ints]:
    """The draft with forces for every combination of an unfolded space, on the same nodes.

    It has those of `solved`. The others keep within its members and their present largest forces
    where they can. Also returns the combinations that cannot be balanced so, worst first.
    """
    ground, own = ground_among(space, draft)
    prices = prices_of(space, ground, raster)
    factors, paid = np.full(len(ground.on_line), NEW_MEMBER), prices.paid.copy()
    factors[own], paid[own] = 1.0, np.maximum(draft.tension, paid[own])
    new_strut = np.where(factors > 1, prices.depth, 0.0)
    prices = replace(prices, tie=prices.tie * factors, strut=prices.strut + new_strut, paid=paid)
    forces = np.zeros((space.combinations, len(factors)))
    reactions = np.zeros((space.combinations, len(draft.nodes)), complex)
    if len(solved):
        forces[np.ix_(solved, own)], reactions[solved] = draft.forces, draft.reactions
    unbalanced: list[int] = []
    rest = np.setdiff1d(np.arange(space.combinations), solved)
    for some in np.array_split(rest, -(-len(rest) // AT_ONCE)):
        part = space.under(some)
        start = replace(ground.draft, forces=forces[some], reactions=reactions[some])
        layout = Layout(part, start, prices, bounded=False, is_settled=True)
        found = layout.cheapest()
        if found.breach <= OUT_OF_BALANCE and found.sizes.any():
            found, _ = layout.cleared(found, layout.cheapest, CLEARING_ROUNDS)
        forces[some], reactions[some] = found.forces, found.reactions
        if found.breach > OUT_OF_BALANCE:
            residuals = abs(found.out_of_balance(part)).sum(axis=1).round(9)
            unbalanced.append(int(some[residuals.argmax()]))
    used = forces.any(axis=0)
    whole = draft_of(
        space,
        draft.nodes,
        draft.graph.anchors,
        ground.draft.graph.members[used],
        forces[:, used],
        reactions,
        draft,
    )
    if len(whole.nodes) == len(draft.nodes):
        whole = replace(whole, shares=draft.shares)
    return whole, np.array(unbalanced, int)


def settled(space: SearchSpace, draft: Draft, raster: Raster) -> Draft:
    """After a near miss, its forces are found again round the members that are in conflict."""
    draft = settle(space, draft, least_steel)
    is_near = draft.breach < NEAR_MISS or np.isinf(draft.breach)
    can_reroute = space.on_bar_lines and (space.mirrored is None or space.combinations <= AT_ONCE)
    if not (draft.breach and is_near and can_reroute and len(draft.lengths)):
        return draft
    rerouted, unbalanced = extended(space, draft, np.zeros(0, int), raster)
    if len(unbalanced):
        return draft
    return min(draft, settle(space, rerouted, least_steel), key=lambda draft: draft.breach)


def setting_the_envelope(draft: Draft, solved: Ints) -> Ints:
    """Combinations that load some member more than any of `solved` does, the most first."""
    both = np.concatenate([draft.forces, -draft.forces], axis=1).clip(0)
    reached, found = both[solved].max(axis=0), []
    while (excess := (both - reached).clip(0).max(axis=1)).max() > 0.003 * both.max():
        found.append(int(excess.round(9).argmax()))
        reached = np.maximum(reached, both[found[-1]])
    return np.array(found, int)
