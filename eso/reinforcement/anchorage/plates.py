"""An anchor plate, welded to bars that have room for nothing else."""

import math
from dataclasses import replace

from eso.codes.base import Provision
from eso.member.outline import left_of
from eso.reinforcement.anchorage.base import Approach, BarEnd, Proof
from eso.reinforcement.model import Termination

PLATE_YIELD = 250.0  # MPa: the mildest structural steel
PLATE_PHI = 0.9  # on the plastic bending of an anchor plate
SQUARE = 0.05  # gap at one edge of a plate over its height, up to which it can bed on a face

PLATES = (
    "An anchor plate bears on its net area at the stress of the node that it anchors, and bends "
    "as a cantilever of 250 MPa steel. Its welds are not designed."
)


def plate(bars: Approach) -> BarEnd:
    """Within the cover if it can be; else as wide as the member, and inside it or on its face."""
    member, end, bearing, space = bars.member, bars.end, _stress(bars), bars.space
    room = min(member.concrete.chord(end.at, left_of(end.direction)))
    height, width, thickness = _size(bars, space.thickness - 2 * member.cover, room - member.cover)
    inside = bars.placed.clearances[end.node] > member.cover
    reach = space.inset(member.cover).reach(end.at, end.direction, height / 2) if inside else 0.0
    furthest = reach - thickness
    # Some codes want it wholly behind the nodal zone.
    nearest = end.behind if bars.code.share_behind_node else 0.0
    too_small = _net(bars, height, width) * bearing.value < end.force or height < 2 * bars.half
    if too_small or furthest < nearest:
        height, width, thickness = _size(bars, space.thickness, room)
        reach = member.concrete.reach(end.at, end.direction, height / 2 - member.tolerance)
        square = member.concrete.reach(end.at, end.direction) - reach <= SQUARE * height
        furthest = min(reach - thickness, max(bars.reach, nearest))
        if square and furthest < nearest:
            furthest, nearest = reach, min(nearest, reach)
    placed, furthest = furthest >= nearest - member.tolerance, max(furthest, 0.0)
    extension = (
        furthest if end.is_tip else min(furthest, max(end.behind + bars.diameter, end.onward))
    )
    area = member.text(bars.layout.area, "area")
    proof = Proof(
        clause=f"{bars.code.anchorage_clause}, {bearing.clause}",
        formula=f"Fu ≤ {bearing.formula} × (area of the anchor plate − As)",
        substituted=lambda: (
            f"{member.force(end.force)} ≤ {bearing.substituted} × "
            f"({member.length(height)} × {member.length(width)} − {area})"
        ),
        demand=end.force,
        capacity=bearing.value * _net(bars, height, width),
        dimension="force",
        unconfirmed=(PLATES,),
    )
    if not placed and proof.holds:
        proof = replace(
            proof,
            clause=bars.code.anchorage_clause,
            formula="length behind the node + thickness of the plate ≤ length of concrete",
            substituted=lambda: (
                f"{member.length(nearest)} + {member.length(thickness)} ≤ {member.length(reach)}"
            ),
            demand=nearest + thickness,
            capacity=reach,
            dimension="length",
        )
    anchorage = bars.anchorage("plate", 0.0, end.ahead + extension, extension)
    anchorage = replace(anchorage, plate=(height, width, thickness))
    return BarEnd(
        anchorage, bars.stops(extension), Termination("plate", plate=anchorage.plate), proof
    )


def _stress(bars: Approach) -> Provision:
    joints = (joints[bars.end.node] for joints in bars.placed.joints)
    ties = max(joint.tie_directions for joint in joints)
    return bars.code.anchor_plate_stress(ties, bars.code.minimum_web(bars.space.thickness))


def _net(bars: Approach, height: float, width: float) -> float:
    return max(height * width - bars.layout.area, 0.0)


def _size(bars: Approach, width: float, room: float) -> tuple[float, float, float]:
    """`room` is the most that it may reach to each side of the tie's axis."""
    stress, force, tolerance = _stress(bars).value, bars.end.force, bars.member.tolerance
    step, width = bars.code.either(5.0, 0.25), max(width, tolerance)
    needed = (force / stress + bars.layout.area) / width
    height = step * math.ceil(max(needed, 2 * bars.half + bars.diameter) / step)
    if height > 2 * room:
        fine = bars.code.either(1.0, 0.125)
        rounded = fine * math.floor(2 * room / fine)
        height = max(rounded if rounded >= needed else 2 * room, tolerance)
    # The pressure bends the plate beyond the outer bars, and between them.
    span = min(bars.layout.spacing, width) / 2
    overhang = max(height / 2 - bars.half + bars.diameter / 2, span)
    pressure = min(force / max(_net(bars, height, width), tolerance), stress)
    thickness = overhang * math.sqrt(2 * pressure / (PLATE_PHI * PLATE_YIELD))
    return float(height), width, step * math.ceil(max(thickness, bars.diameter / 2) / step)
