"""The objective of an assessment, greatest load, and the constraints that it is sought within."""

from functools import partial

import numpy as np

from extract.plane import dot, pairs
from extract.search.constraints import (
    FIT,
    STATICS,
    Constraints,
    bearings,
    given_steel,
    nodes,
    reactions,
)
from extract.search.draft import Draft
from extract.search.space import SearchSpace
from extract.search.step import Step

# The gain of doubling the load, to first order. It is small against the price of a broken row, or
# a slight load would be dropped and a thin strut overstressed for it.
WEIGHT = 0.05
SETTLED = 1e-3 * WEIGHT
# As shares of that:
THRIFT = 0.02  # given up to do without all the members, which clears away the idle ones
FRICTION = 0.004  # for a unit move, so that a node with nothing to gain stays
KEEPING = 0.5  # for each unit of force that a member loses beyond FALL
FALL = 0.7  # share of its force that a member loses in one step, if it is not slight
SLIGHT = 0.01  # of the load

# The lower-bound theorem allows any reactions that balance, and the ties are where the steel is.
_OF_A_DESIGN = (
    "elastic reactions",
    "elastic moments of a continuous member",
    "depth of the bars of a tie",
    "straight bars",
)
ANGLE = "angle between a strut and a tie"
ON_STEEL = "ties only where there is steel"

PLASTIC_STATICS: Constraints = {
    **{name: rows for name, rows in STATICS.items() if name not in _OF_A_DESIGN},
    "plane sections": partial(reactions.plane_sections, at_held_edges=False),
    "no lift-off": bearings.no_lift_off,
}
RATING: Constraints = {
    **PLASTIC_STATICS,
    **{name: rows for name, rows in FIT.items() if name not in _OF_A_DESIGN},
    "faces of a node on a plate": partial(nodes.plate_faces, as_one_strut=True),
    "bearing stress": bearings.bearing_stress,
    ON_STEEL: given_steel.ties_on_steel,
    "strength of a tie": given_steel.tie_strength,
    "web steel within the concrete": given_steel.band_within_concrete,
    "web steel within the fans of its struts": given_steel.band_within_fans,
    "no web steel counted twice": given_steel.bands_apart,
}
AT_ANY_ANGLE: Constraints = {name: rows for name, rows in RATING.items() if name != ANGLE}
# The judge holds a truss to the rest by lowering its load, so they need not be met exactly.
_ESSENTIAL = (*PLASTIC_STATICS, "node at its bearing", "width of a held edge or cut section")
_EXACT = (*_ESSENTIAL, ON_STEEL, ANGLE)
ESSENTIAL: Constraints = {name: RATING[name] for name in _ESSENTIAL}


def exact_part(constraints: Constraints) -> Constraints:
    return {name: rows for name, rows in constraints.items() if name in _EXACT}


def _price_load(step: Step, rise: float, friction: float) -> None:
    """The load may grow by the share `rise`. No member changes sign, as it has no width then."""
    draft, programme, unknowns = step.draft, step.programme, step.unknowns
    factor = draft.load_factor
    programme.low[unknowns.load_factor] = -0.6 * factor
    programme.high[unknowns.load_factor] = rise * factor
    programme.up[unknowns.load_factor] = -WEIGHT / factor
    programme.down[unknowns.load_factor] = WEIGHT / factor
    lowest = np.where(draft.struts, -np.inf, -SLIGHT * factor * (draft.sizes == 0))
    programme.low[unknowns.forces] = np.maximum(programme.low[unknowns.forces], lowest)
    thrift = WEIGHT * THRIFT * draft.lengths / max(float(draft.sizes @ draft.lengths), 1e-9)
    programme.up[unknowns.forces] = programme.down[unknowns.forces] = thrift
    programme.up[unknowns.nodes] = programme.down[unknowns.nodes] = WEIGHT * friction


def _price_edges(step: Step) -> None:
    """A node that pulls and takes shear inside a held edge hides the moment between the two."""
    draft, anchors, programme = step.draft, step.space.anchors, step.programme
    mine = draft.graph.anchors
    normals = anchors.normal[mine] * (anchors.is_section & (anchors.support >= 0))[mine]
    pushes = dot(normals, draft.reactions[0])
    shears = abs(dot(1j * normals, draft.reactions[0])) * (pushes < 0)
    if shears.any():
        couples = abs(pushes) @ anchors.half_length[mine] / 2
        slope = WEIGHT * pairs(normals * shears / max(couples, 0.3 * shears.sum()))
        programme.up[step.unknowns.nodes] += slope
        programme.down[step.unknowns.nodes] -= slope


def weakness(_: SearchSpace, draft: Draft) -> float:
    """Lower is better, and 0.01 is worth 1 % of the load."""
    return float(-np.log(max(draft.load_factor, 1e-12)))


def greatest_load(step: Step) -> None:
    """Members fade over a few steps, because one that is gone cannot come back."""
    draft = step.draft
    _price_load(step, 1.0, FRICTION)
    _price_edges(step)
    kept = np.flatnonzero(draft.graph.leading_members & (draft.sizes > SLIGHT * draft.load_factor))
    index, signs = step.unknowns.forces[0, kept, None], np.sign(draft.forces[0, kept, None])
    price = WEIGHT * KEEPING / draft.load_factor
    step.programme.linear(index, signs, (FALL - 1) * draft.sizes[kept], price, hard=False)


def no_more_load(step: Step, friction: float) -> None:
    """For `finish`: give up load sooner than move far."""
    _price_load(step, 0.0, friction)
