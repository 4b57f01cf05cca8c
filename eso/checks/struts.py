"""The design stress and the width of each strut, and whether it fits in the concrete.

A strut's kind and its available width follow from the geometry alone. If they depended on its
force, more load could turn a failure into a pass.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
import shapely

from eso.checks.faces import end_section
from eso.checks.joints import Joint, PlacedTruss, Surroundings, acute
from eso.checks.model import Check, CheckKind, Strut, Topic
from eso.checks.parts import SMALL, framed, small_length, solid
from eso.codes.base import Code, Provision, StrutState, WebSteel
from eso.member.outline import Outline, band, left_of
from extract.truss import Floats

PARALLEL = 10.0  # degrees: a boundary strut is as nearly parallel to its face as this,
ALONGSIDE = 0.7  # and has that face beside it for this share of its length
COVERAGE_SAMPLES = 20  # points along a strut at which a face is looked for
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
    available: float  # the width of the widest prism that fits
    least_width: float = 0.0

    @property
    def width(self) -> float:
        force = max(self.state.force - self.steel, 0.0)
        return max(force / (self.limit.value * self.state.thickness), self.least_width)

    def bursting(self, code: Code) -> Provision | None:
        """The minimum `WebSteel.crossing` of the steel across it."""
        return None if self.state.boundary else code.bursting(self.state, self.width)


def weaker(*stresses: Provision) -> Provision:
    return min(stresses, key=lambda stress: stress.value)


def prisms(
    placed: PlacedTruss, web: WebSteel, nodes: list[Provision], steel: Floats
) -> dict[tuple[int, int], Prism]:
    """By combination and member. `nodes` holds the stress of each class of node."""
    code, found = placed.member.code, {}
    for member in np.flatnonzero(placed.compression).tolist():
        axis, length = placed.axes[member], float(placed.lengths[member])
        if member not in placed.surroundings:
            placed.surroundings[member] = Surroundings(
                *_largest_section(placed, member),
                _gap_to_face(placed, member),
                _spread(placed, member),
            )
        thickness, available, gap, spread = placed.surroundings[member]
        small = SMALL * placed.member.size
        for combination in np.flatnonzero(placed.forces[:, member] < 0).tolist():
            joints = [placed.joints[combination][node] for node in placed.truss.members[member]]
            angles = [acute(axis, tie.direction) for joint in joints for tie in joint.ties]
            widths = [_end_width(placed, joint, member) for joint in joints]
            # It cannot bulge if its ends are already half as wide as the face allows. Away from
            # the chords' zone, that holds only for a column.
            boundary = gap <= min(widths) * (1 + 1e-6) and (gap <= small * (1 + 1e-9) or not angles)
            concentrated = [
                w if j.seats else min(w, small) for w, j in zip(widths, joints, strict=True)
            ]
            state = StrutState(
                boundary=boundary,
                angle=min(angles, default=90.0),
                slope=math.degrees(math.atan2(abs(axis[1]), abs(axis[0]))),
                force=-float(placed.forces[combination, member]),
                length=length,
                thickness=thickness,
                end_width=min(concentrated),
                spread=spread,
                within_node=length <= min(2 * max(widths), small) * (1 + 1e-9),
            )
            own = code.strut_stress(state, web)
            limit = weaker(own, *(nodes[joint.tie_directions] for joint in joints))
            least = min(_slight_width(code, state, web, gap), available)
            found[combination, member] = Prism(
                member, combination, state, own, limit, float(steel[member]), available, least
            )
    return found


def _slight_width(code: Code, state: StrutState, web: WebSteel, gap: float) -> float:
    """A sloping boundary strut that is too slight to come near its face is as wide as any other."""
    if not state.boundary or not PARALLEL < state.slope < 90 - PARALLEL:
        return 0.0
    interior = code.strut_stress(replace(state, boundary=False), web).value
    return min(state.force / (interior * state.thickness), gap / 2)


def _end_width(placed: PlacedTruss, joint: Joint, member: int) -> float:
    strut = next(arm for arm in joint.struts if arm.member == member)
    if joint.seats:
        return min(seat.room(strut.direction) for seat in joint.seats)
    return end_section(placed, joint, strut, {}).width


def _local(placed: PlacedTruss, member: int, sides: Floats) -> Floats:
    """Sides as distances along the member from its start, and to its left: (sides, 2, 2)."""
    axis = placed.axes[member]
    return (sides - placed.ends[member, 0]) @ np.array([axis, left_of(axis)]).T


def _gap_to_face(placed: PlacedTruss, member: int) -> float:
    """The distance within which a face runs alongside the member. A small opening has none."""
    concrete, length = placed.member.concrete, placed.lengths[member]
    shortest = small_length(placed.member)
    long = np.hypot(*(concrete.sides[:, 1] - concrete.sides[:, 0]).T) >= shortest
    cosines = concrete.directions @ placed.axes[member]
    parallel = np.abs(cosines) >= math.cos(math.radians(PARALLEL))
    if not parallel.any():
        return math.inf
    middles = shapely.points(concrete.sides.mean(axis=1))
    outer = shapely.dwithin(solid(placed.member).boundary, middles, placed.member.tolerance)
    gap = math.inf
    for hand in (1, -1):  # the concrete is on the left of every side
        chosen = parallel & (long | outer) & (hand * cosines > 0)
        along, aside = _local(placed, member, concrete.sides[chosen]).transpose(2, 0, 1)
        within = np.clip(along, 0, length)
        slopes = np.diff(aside) / np.diff(along)
        distances = -hand * (aside[:, :1] + slopes * (within - along[:, :1]))
        covered = np.zeros(COVERAGE_SAMPLES, bool)
        stations = (np.arange(COVERAGE_SAMPLES) + 0.5) * length / COVERAGE_SAMPLES
        for side in np.argsort(distances.max(axis=1)):
            if distances[side].min() >= 0:
                covered |= (within[side].min() < stations) & (stations < within[side].max())
                if covered.mean() >= ALONGSIDE:
                    gap = min(gap, float(distances[side].max()))
                    break
    return gap


def _spread(placed: PlacedTruss, member: int) -> float:
    """The width of concrete about the middle half of a strut. A small opening does not stop it."""
    start, end = placed.ends[member]
    quarter = (end - start) / 4
    return 2 * framed(placed.member).half_room(start + quarter, end - quarter)


def _largest_section(placed: PlacedTruss, member: int) -> tuple[float, float]:
    """The thickness and the width of the largest prism that fits about the member."""
    axis = shapely.linestrings(placed.ends[member])
    if not placed.member.inside.covers(axis):
        return placed.layers[0][0], 0.0
    # Its very ends are in the nodal zones, which have their own thickness.
    thinnest = placed.member.minimum_thickness(shapely.linestrings(body(placed, member, np.inf)))
    sections = [
        (thickness, _available_width(placed, member, outline))
        for thickness, outline in placed.layers
        if thickness <= thinnest
    ]
    return max(sections, key=math.prod)


def _available_width(placed: PlacedTruss, member: int, outline: Outline) -> float:
    """The width up to which the body of every prism fits.

    A prism of width w ends w / 2 short of each node, so together they fill the square that has the
    strut as its diagonal, and the strip across its middle that even the widest one keeps.
    """
    middle = outline.half_room(*body(placed, member, np.inf))
    along, aside = _local(placed, member, outline.sides).transpose(2, 0, 1)
    slack = placed.member.tolerance
    first, last = np.zeros(len(along)), np.ones(len(along))
    for turned in (along + aside, along - aside):
        rise = turned[:, 1] - turned[:, 0]
        rise = np.where(np.abs(rise) < 1e-12, 1e-12, rise)
        limits = (np.array([slack, placed.lengths[member] - slack]) - turned[:, :1]) / rise[:, None]
        first, last = np.maximum(first, limits.min(axis=1)), np.minimum(last, limits.max(axis=1))
    shares, aside = np.column_stack([first, last])[first <= last], aside[first <= last]
    offsets = aside[:, :1] + shares * np.diff(aside)
    nearest = np.where(offsets.prod(axis=1) < 0, 0.0, np.abs(offsets).min(axis=1))
    return 2 * min(middle, float(nearest.min(initial=np.inf)))


def body(placed: PlacedTruss, member: int, width: float) -> Floats:
    """The ends of a strut less half a width each, which belongs to the nodal zones."""
    trim = min(width / 2, LONGEST_TRIM * placed.lengths[member]) * placed.axes[member]
    return placed.ends[member] + [trim, -trim]


def size_strut(placed: PlacedTruss, prism: Prism) -> tuple[Strut, Check]:
    """Reserve the prism, and compare its force with what the widest one there would carry."""
    member, index, state = placed.member, prism.member, prism.state
    available = prism.available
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
        f"{member.length(state.thickness)} × {member.length(available)}{bars}",
        demand=state.force,
        capacity=prism.limit.value * state.thickness * available + prism.steel,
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
