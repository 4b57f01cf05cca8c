"""What every truss must obey, whatever the objective. A failed search names one of these.

Each adds rows to a step's programme, to first order in the moves of the nodes. Only a rule that the
next move could break becomes a row.
"""

from collections.abc import Callable, Mapping

from extract.search.constraints import members, nodes, reactions, statics, straight_bars
from extract.search.step import Step

Constraints = Mapping[str, Callable[[Step], None]]

STATICS: Constraints = {
    "equilibrium of the nodes": statics.equilibrium,
    "line of action of the self-weight": statics.weight_at_centroid,
    "reaction through the centre of its plate": statics.reaction_through_centre,
    "forces on a cut section": statics.section_forces,
    "elastic reactions": reactions.near_elastic,
    "elastic moments of a continuous member": reactions.continuity,
    "plane sections": reactions.plane_sections,
}
"""All that a choice of members on fixed nodes obeys."""

FIT: Constraints = {
    "node at its bearing": statics.node_at_bearing,
    "depth of the bars of a tie": members.tie_width,
    "stress in a strut": members.strut_width,
    "width of concrete for struts and ties": members.inside_concrete,
    "angle between a strut and a tie": members.strut_tie_angle,
    "width of concrete between two struts": members.struts_apart,
    "no crossing of struts": members.struts_uncrossed,
    "width of concrete between struts that do not meet": members.struts_clear,
    "width of a node for its struts": nodes.strut_ends,
    "back face of a node": nodes.back_faces,
    "faces of a node on a plate": nodes.plate_faces,
    "width of a held edge or cut section": nodes.through_section,
    "straight bars": straight_bars.on_lines,
}

BALANCE: Constraints = {**STATICS, "node at its bearing": statics.node_at_bearing}
"""All that a truss whose members had no width would obey."""

CONSTRAINTS: Constraints = {**STATICS, **FIT}


def constrained(step: Step, constraints: Constraints = CONSTRAINTS) -> Step:
    for name, add_rows in constraints.items():
        step.programme.name_rows(name)
        add_rows(step)
    step.programme.name_rows("")
    return step
