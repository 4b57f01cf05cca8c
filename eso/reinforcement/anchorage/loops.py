"""Ends that lie across the thickness: loops, and the bar that is welded across a corbel's tip."""

from dataclasses import replace

import numpy as np

from eso.codes.base import Provision
from eso.reinforcement.anchorage.base import Approach, BarEnd, Proof
from eso.reinforcement.links import along_bond
from eso.reinforcement.model import Termination

LOOPS = (
    "A loop joins two neighbouring bars. It anchors them if it has the radius of ACI 318 23.10 for "
    "a 180° bend (and of EN 1992-1-1 Eq. 8.1), or the development length of a standard hook."
)
TIPS = (
    "At the tip of a corbel or a nib, a loop or a welded cross bar of equal size anchors the main "
    "bars (ACI 318 16.5.6.3). Only the bearing behind it is counted. The weld is not designed."
)


def _widest(bars: Approach) -> float | None:
    """The inside radius of a half circle between neighbouring bars, if they can be so bent."""
    radius = (bars.layout.spacing - bars.diameter) / 2
    is_paired = bars.layout.per_layer % 2 == 0 and bars.reach > 0
    return radius if is_paired and radius >= bars.code.bend_radius(bars.diameter) else None


def _bearing_rule(bars: Approach, left: float = 1.0) -> Provision:
    """One loop of each layer shares the height of the tie. `left` is the share of their stress."""
    clearance = min(bars.space.outline.chord(bars.end.at, bars.left))
    height = min(2 * max(clearance, bars.half), bars.layout.layers * bars.space.thickness)
    area = 2 * bars.layout.layers * bars.layout.size.area
    return bars.code.loop_radius(area, height, replace(bars.bond, use=bars.use * left))


def _looped(bars: Approach, stop: float, radius: float, proof: Proof) -> BarEnd:
    """`stop` is the outside of the loop."""
    length = proof.dimension == "length"
    available = bars.end.ahead + stop
    anchorage = bars.anchorage(
        "loop", proof.demand * length, proof.capacity if length else available, stop
    )
    anchorage = replace(anchorage, hook=180, radius=radius)
    return BarEnd(
        anchorage, bars.stops(stop - bars.diameter / 2), Termination("loop", radius=radius), proof
    )


def loop(bars: Approach) -> BarEnd | None:
    radius, end = _widest(bars), bars.end
    if radius is None:
        return None
    developed = bars.developed("hook", bars.reach)
    if developed and not bars.code.hook_needs_links(bars.bond):
        length, stop = developed
        proof = bars.proof(length, bars.available(stop))
        proof = replace(proof, unconfirmed=(LOOPS, *proof.unconfirmed))
        stretch = np.array([bars.point(stop - length.value), bars.point(stop)])
        stirrups = along_bond(bars.space, bars.layout, stretch)
        if stirrups is None or stirrups.is_possible(bars.site.plan):
            return replace(_looped(bars, stop, radius, proof), confinement=stirrups)
    # The whole curve lies behind the critical section.
    curve = radius + bars.diameter
    stop = min(bars.reach, max(end.behind + curve, end.onward))
    if end.ahead + stop < curve:
        return None
    bonded = (end.ahead + stop - curve) / bars.site.development(bars.bond).value
    rule = _bearing_rule(bars, max(1 - bonded, 0.0))
    if rule.value > radius:
        return None
    proof = Proof(
        clause=f"{bars.code.anchorage_clause}, {rule.clause}",
        formula=f"{rule.formula} ≤ rb",
        substituted=lambda: f"{rule.substituted} ≤ {bars.member.length(radius)}",
        demand=rule.value,
        capacity=radius,
        unconfirmed=(LOOPS, *rule.unconfirmed),
    )
    return _looped(bars, stop, radius, proof)


def tip(bars: Approach) -> BarEnd | None:
    """The main bars of a corbel reach the front face, and hold the concrete under its bearing."""
    if not bars.end.is_tip or bars.reach <= 0 or bars.layout.per_layer < 2:
        return None
    proof = _bearing_behind(bars, bars.reach - bars.diameter)
    if proof is None or not proof.holds:
        return None
    widest, radius = _widest(bars), bars.code.bend_radius(bars.diameter)
    if bars.code.develops_round_bends:
        radius = max(radius, bars.space.rounded_up(_bearing_rule(bars).value))
    if widest is not None and radius <= widest:
        return _looped(bars, bars.reach, radius, proof)
    anchorage = bars.anchorage("cross bar", 0.0, bars.end.ahead + bars.reach, bars.reach)
    return BarEnd(anchorage, bars.stops(bars.reach), Termination("cross bar"), proof)


def _bearing_behind(bars: Approach, inside: float) -> Proof | None:
    """The pressure on the part of the bearing that lies behind the inner face of the anchor."""
    end, member, corbel = bars.end, bars.member, bars.end.corbel
    assert corbel is not None
    plate, joints = corbel.bearing, (joints[end.node] for joints in bars.placed.joints)
    low, high = sorted(((plate.ends - end.at) @ end.direction).tolist())
    if inside < (low + high) / 2:
        return None
    length = min(high, inside) - low
    stress = bars.site.zones.nodes.stress(max(joints, key=lambda j: j.tie_directions), "bearing")
    plates = (p for p in bars.placed.plates if np.allclose(p.bearing.centre, plate.centre))
    push = float(sum((p.total @ plate.normal for p in plates), np.zeros(1)).max())
    return Proof(
        clause=f"ACI 318-19 16.5.6.3, 16.5.2.3; {stress.clause}",
        formula=f"Vu ≤ {stress.formula} t × length of bearing behind the anchor",
        substituted=lambda: (
            f"{member.force(push)} ≤ {stress.substituted} × {member.length(plate.thickness)} × "
            f"{member.length(length)}"
        ),
        demand=push,
        capacity=stress.value * plate.thickness * length,
        dimension="force",
        unconfirmed=(TIPS,),
    )
