"""What the plates allow. These bound the load; a design, whose load is given, only checks them."""

import numpy as np

from extract.plane import Mask, dot, pairs, unit
from extract.search.draft import NO_FORCE
from extract.search.space import SearchSpace
from extract.search.step import BALANCE_PRICE, RULE_PRICE, Step
from extract.truss import Ints


def bearing_stress(step: Step) -> None:
    """F ≤ f t lb, at the stress of the plate's node."""
    space, draft, sizing = step.space, step.draft, step.sizing
    anchors, applied = space.anchors, draft.applied(space)
    on_plate = (anchors.plate[draft.graph.anchors] > 0) & draft.graph.leading_nodes
    k, node = np.nonzero(on_plate & (abs(applied) > NO_FORCE))
    mine, direction = draft.graph.anchors[node], unit(applied[k, node])
    strength = sizing.node_stress[k, node] * sizing.node_thickness[node] * anchors.plate[mine]
    index = step.with_load_factor(step.unknowns.reactions[k, node])
    slope = np.column_stack([pairs(direction), dot(direction, anchors.load[k, mine])])
    step.programme.linear(index, -slope, strength, RULE_PRICE)


def _is_loose(space: SearchSpace, mine: Ints) -> Mask:
    """Whether each of these anchors is on a supporting plate that is not tied down."""
    loose = [not (support.is_section or support.anchored) for support in space.problem.supports]
    return np.array([*loose, False])[space.anchors.support[mine]]


def no_lift_off(step: Step) -> None:
    """A plate that is not anchored only pushes."""
    mine = step.draft.graph.anchors
    nodes = np.flatnonzero(_is_loose(step.space, mine))
    index = step.unknowns.reactions[:, nodes].reshape(-1, 2)
    normals = np.tile(step.space.anchors.normal[mine[nodes]], step.space.combinations)
    step.programme.linear(index, pairs(normals), 0.0, BALANCE_PRICE)
