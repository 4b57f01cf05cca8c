"""Nodes so close that they are one nodal zone, and have the strength of all its ties together.

Without this, the search would part a bearing from its tie by a tiny strut, and call it CCC.
"""

from dataclasses import replace

from eso.checks.concrete import ConcreteChecks
from eso.checks.joints import PlacedTruss
from eso.checks.model import Check, CheckKind


def with_merged_nodes(placed: PlacedTruss, concrete: ConcreteChecks) -> list[Check]:
    """The checks of the concrete, with less capacity at such nodes."""
    classes = _classes(placed, concrete)
    if not classes:
        return list(concrete.checks)
    joints, stresses, checks = placed.joints[0], concrete.nodes.stresses, []
    plates = {plate.bearing.subject: list(plate.forces) for plate in placed.plates}
    for check in concrete.checks:
        if check.node is not None and check.group == "strength":
            nodes = plates.get(check.subject, [check.node])
            joint, merged = joints[check.node], max(classes.get(node, 0) for node in nodes)
            limits = stresses["strut" if check.members else "bearing"]
            used = limits[joint.tie_directions].value
            if check.kind is CheckKind.STRUT and joint.seats:
                used = min(used, concrete.prisms[0, check.members[0]].own.value)
            if (share := limits[merged].value / used) < 1:
                check = replace(
                    check,
                    formula=f"{check.formula}, reduced for the ties of a node in the same zone",
                    substituted=f"{check.substituted} × {share:.3g}",
                    capacity=check.capacity * share,
                )
        checks.append(check)
    return checks


def _classes(placed: PlacedTruss, concrete: ConcreteChecks) -> dict[int, int]:
    """The directions of tie in a node's zone, where a neighbour adds to its own."""
    joints, widths = placed.joints[0], {strut.member: strut.width for strut in concrete.struts}
    classes: dict[int, int] = {}
    for member in widths:
        pair = [joints[node] for node in placed.truss.members[member]]
        if placed.lengths[member] < max(widths[arm.member] for j in pair for arm in j.struts):
            for joint in pair:
                merged = replace(joint, ties=pair[0].ties + pair[1].ties).tie_directions
                if merged > classes.get(joint.node, joint.tie_directions):
                    classes[joint.node] = merged
    return classes
