"""Redundant forces stay near the elastic ones, because a deep member has little ductility."""

import numpy as np

from extract.plane import Mask, dot, pairs
from extract.search.constraints.statics import require_moment
from extract.search.draft import Draft
from extract.search.plane_section import SPREAD_KEPT, compressions, spread_of
from extract.search.space import SearchSpace
from extract.search.step import RULE_PRICE, Step
from extract.truss import Floats

REACTION_BAND = 0.08  # how far a redundant reaction may stray from the elastic one
EDGE_BAND = 0.05  # the same for each of N, V and M on a held edge
REACTION_FLOOR = 0.002  # of the whole load: the same for a reaction near zero
MOMENT_KEPT = 0.7  # share of the elastic moment, over a support or in a span, that must remain
# Far more than the steel that it costs. It gives way only where an opening leaves no path.
SPREAD_PRICE = 8.0


def _is_redundant(step: Step) -> bool:
    supports = step.space.problem.supports
    restraints = sum(len(support.fix) + support.is_section for support in supports)
    return restraints > 3 and len(supports) > 1


def near_elastic(step: Step) -> None:
    """Each redundant reaction is within a band about the elastic one."""
    if not _is_redundant(step):
        return
    supports, anchors, mine = (
        step.space.problem.supports,
        step.space.anchors,
        step.draft.graph.anchors,
    )
    shared = [sum(axis in support.fix for support in supports) > 1 for axis in "xy"]
    for number, support in enumerate(supports):
        own, nodes = anchors.support == number, anchors.support[mine] == number
        if not nodes.any():
            continue
        elastic = anchors.resultant[:, own].sum(axis=1)
        axes = [axis for axis, name in enumerate("xy") if name in support.fix and shared[axis]]
        for axis in axes:
            wanted = pairs(elastic)[:, axis]
            band = np.maximum(REACTION_BAND * abs(elastic), REACTION_FLOOR) / len(axes) ** 0.5
            if support.is_section:
                band = np.maximum(EDGE_BAND * abs(wanted), REACTION_FLOOR)
            for sign in (1, -1):
                index = step.unknowns.reactions[:, nodes, axis]
                step.proportional(index, sign, band - sign * wanted, RULE_PRICE)
        if support.is_section:
            edge = int(own.argmax())
            moment, half_length = anchors.moment[:, edge], anchors.half_length[edge]
            least = (EDGE_BAND * abs(elastic) / 3 + REACTION_FLOOR) * half_length
            band = np.maximum(EDGE_BAND * abs(moment), least)
            require_moment(step, nodes, anchors.origin[edge], moment, band, RULE_PRICE)


def continuity(step: Step) -> None:
    """Keep most of the elastic hogging over each interior support, and sagging in each span.

    Then each has a tie, and least steel cannot break a continuous beam into cantilevers.
    """
    space, anchors, mine = step.space, step.space.anchors, step.draft.graph.anchors
    if not _is_redundant(step) or anchors.is_section.any():
        return
    is_support = anchors.support >= 0
    xs = np.where(is_support, anchors.centre.real, anchors.origin.real)
    places = np.unique(xs[is_support])
    middles = (places[:-1] + places[1:]) / 2 if len(places) > 2 else places[:0]
    nodes = np.flatnonzero(is_support[mine])
    for place, sign in [*((x, -1) for x in places[1:-1]), *((x, 1) for x in middles)]:
        arms = np.maximum(place - xs, 0)
        weight_arm = space.weights @ np.maximum(place - space.samples.real, 0)
        of_reactions = anchors.resultant.imag @ arms
        of_loads = anchors.load.imag @ arms - weight_arm * space.problem.self_weight
        moment = sign * (of_reactions + of_loads)
        bent = moment > REACTION_FLOOR
        offset = (1 - MOMENT_KEPT) * moment - sign * of_reactions
        index = step.unknowns.reactions[bent][:, nodes, 1]
        step.proportional(index, sign * arms[mine[nodes]], offset[bent], RULE_PRICE)


def plane_sections(step: Step, at_held_edges: bool = True) -> None:
    """A section in compression is as widely pressed as beam theory has it, and holds no arch.

    Else a held edge would take a load on the load's own width, or hold the feet of two struts
    apart, and the member would lose its bursting tie. Nor does a plate hold its two halves apart.
    """
    anchors, mine = step.space.anchors, step.draft.graph.anchors
    applies = anchors.is_section & ((anchors.support < 0) | at_held_edges)
    for section in np.flatnonzero(applies).tolist():
        nodes = mine == section
        if nodes.any():
            _shear_one_way(step, nodes, section)
            _spread(step, nodes, section)
    for support in np.unique(anchors.support[anchors.held.all(axis=1) & ~anchors.is_section]):
        nodes = anchors.support[mine] == support
        if nodes.sum() > 1:
            _shear_one_way(step, nodes, mine[nodes][0])


def _shear_one_way(step: Step, nodes: Mask, anchor: int) -> None:
    anchors = step.space.anchors
    along = 1j * anchors.normal[anchor]
    signs = np.where(dot(along, anchors.resultant[:, anchor]) < -1e-9, -1.0, 1.0)
    slopes = np.repeat(pairs(signs * along), nodes.sum(), axis=0)
    index = step.unknowns.reactions[:, nodes].reshape(-1, 2)
    step.programme.linear(index, slopes, 0.0, RULE_PRICE)


def _spread(step: Step, nodes: Mask, section: int) -> None:
    """Σ push × |place − divide| over the nodes is at least that of the stresses."""
    anchor = step.space.entries[section]
    found = {k: block for k, block in enumerate(compressions(anchor)) if block is not None}
    if not found:
        return
    divides = np.array([block.divide for block in found.values()])
    wanted = SPREAD_KEPT * np.array([block.spread for block in found.values()])
    places = np.broadcast_to(step.unknowns.nodes[nodes].T.ravel(), (len(found), 2 * nodes.sum()))
    forces = step.unknowns.reactions[list(found)][:, nodes]
    index = step.with_load_factor(np.column_stack([places, forces[..., 0], forces[..., 1]]))

    def spare(values: Floats) -> Floats:
        x, y, fx, fy = np.split(values[:-1], 4)
        return spread_of(anchor, x + 1j * y, fx + 1j * fy, divides) - values[-1] * wanted

    step.programme.require(spare, index, SPREAD_PRICE, hard=False)


def spread_lacking(space: SearchSpace, draft: Draft) -> float:
    """The largest share by which any section, in any combination, lacks the spread it must have."""
    lacking = 0.0
    for index in np.flatnonzero(space.anchors.is_section):
        section, nodes = space.entries[index], draft.graph.anchors == index
        for forces, block in zip(draft.reactions, compressions(section), strict=True):
            if block is not None and block.thrust > REACTION_FLOOR:
                spread = spread_of(
                    section, draft.nodes[nodes], forces[nodes], np.array(block.divide)
                )
                lacking = max(lacking, SPREAD_KEPT - float(spread) / block.spread)
    return round(lacking, 3)
