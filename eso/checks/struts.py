"""The design stress and the width of each strut, and whether it fits in the concrete."""

import math
from dataclasses import dataclass

import numpy as np
import shapely

from eso.checks.joints import PlacedTruss, acute
from eso.checks.model import Check, CheckKind, Strut, Topic
from eso.codes.base import Provision, StrutState, WebSteel
from eso.member.outline import band
from extract.truss import Floats

PARALLEL = 10.0  # degrees: a boundary strut is as nearly parallel to its face as this
LONGEST_TRIM = 0.45  # share of a strut's length that each nodal zone may take from its body


@dataclass(frozen=True)
class Prism:
    """One strut in one combination."""

    member: int
    combination: int
    state: StrutState
    own: Provision  # the strut's own stress
    limit: Provision  # the lowest of that and its nodes' stresses
    steel: float  # the force that compression bars take from the concrete

    @property
    def width(self) -> float:
        return max(self.state.force - self.steel, 0.0) / (self.limit.value * self.state.thickness)


def weaker(*stresses: Provision) -> Provision:
    return min(stresses, key=lambda stress: stress.value)


def prisms(
    placed: PlacedTruss, web: WebSteel, nodes: list[Provision], steel: Floats
) -> dict[tuple[int, int], Prism]:
    """By combination and member. `nodes` holds the stress of each class of node."""
    code, found = placed.member.code, {}
    for member in np.flatnonzero(placed.compression).tolist():
        axis, gap = placed.axes[member], _gap_to_parallel_face(placed, member)
        slope = math.degrees(math.atan2(abs(axis[1]), abs(axis[0])))
        for combination in np.flatnonzero(placed.forces[:, member] < 0).tolist():
            joints = [placed.joints[combination][node] for node in placed.truss.members[member]]
            angle = min((acute(axis, t.direction) for j in joints for t in j.ties), default=90.0)
            at_nodes = weaker(*(nodes[joint.tie_directions] for joint in joints))
            force = -float(placed.forces[combination, member])
            sizes = (angle, slope, force, float(placed.lengths[member]), placed.member.thickness)
            state = StrutState(False, *sizes)
            own = code.strut_stress(state, web)
            # A face nearer than the width that it would need in the open stops it from spreading.
            widest = placed.compression[member] / (weaker(own, at_nodes).value * state.thickness)
            if gap <= widest:
                state = StrutState(True, *sizes)
                own = code.strut_stress(state, web)
            found[combination, member] = Prism(
                member, combination, state, own, weaker(own, at_nodes), float(steel[member])
            )
    return found


def _gap_to_parallel_face(placed: PlacedTruss, member: int) -> float:
    """From the member's further end to the nearest face that it runs along."""
    concrete = placed.member.concrete
    cosines = np.abs(concrete.directions @ placed.axes[member])
    gaps = np.maximum(*(concrete.distances(end) for end in placed.ends[member]))
    return float(gaps[cosines >= math.cos(math.radians(PARALLEL))].min(initial=np.inf))


def body(placed: PlacedTruss, member: int, width: float) -> Floats:
    """The ends of a strut less half a width each, which belongs to the nodal zones."""
    trim = min(width / 2, LONGEST_TRIM * placed.lengths[member]) * placed.axes[member]
    return placed.ends[member] + [trim, -trim]


def size_strut(placed: PlacedTruss, prism: Prism) -> tuple[Strut, Check]:
    """Reserve the prism, and compare its force with what the widest one there would carry."""
    member, index, state = placed.member, prism.member, prism.state
    within = member.inside.covers(shapely.linestrings(placed.ends[index]))
    available = 2 * member.concrete.half_room(*body(placed, index, prism.width)) if within else 0.0
    strut = Strut(
        member=index,
        kind="boundary" if state.boundary else "interior",
        force=state.force,
        stress=prism.limit.value,
        width=prism.width,
        room=available,
        polygon=band(placed.ends[index], prism.width),
    )
    bars = f" + {member.force(prism.steel)}" if prism.steel else ""
    check = Check(
        subject=f"strut {placed.ids[index]}",
        title=f"body ({strut.kind})",
        clause=prism.limit.clause,
        formula=f"Fu ≤ {prism.limit.formula} t w{' + bars' if bars else ''}, w = available width",
        substituted=f"{member.force(state.force)} ≤ {prism.limit.substituted} × "
        f"{member.length(member.thickness)} × {member.length(available)}{bars}",
        demand=state.force,
        capacity=prism.limit.value * member.thickness * available + prism.steel,
        dimension="force",
        combination=placed.combinations[prism.combination],
        members=(index,),
        remedy=f"It needs a width of {member.length(prism.width)} and has "
        f"{member.length(available)} near "
        f"{member.place(placed.ends[index].mean(axis=0))}: move it away from the face.",
        kind=CheckKind.STRUT,
        topic=Topic.STRUT_BODY,
        steel=prism.steel,
    )
    return strut, check
